/*
 * Several processes, the ranks, can do one job together. Each runs the same stages, holds every array that has one
 * entry a node, and owns some blocks of the lists. These operations are collective: every rank must make the same calls
 * in the same order, from the calling thread, so a choice that rests on one rank's memory or threads is first agreed
 * on. For a process that works alone they do next to nothing.
 */
#ifndef LLP_CORE_RANKS_H
#define LLP_CORE_RANKS_H

#include "host/core/buffer.h"

typedef struct llp_ranks {
    uint32_t rank;
    uint32_t count;
    llp_collectives table;
    /* For the operations' own use, one entry for each rank. */
    uint64_t *sizes_out, *sizes_in;
    const void **places_out;
    void **places_in;
} llp_ranks;

static inline uint32_t llp_rank(const llp_env *env) {
    return env->ranks ? env->ranks->rank : 0;
}

static inline uint32_t llp_rank_count(const llp_env *env) {
    return env->ranks ? env->ranks->count : 1;
}

/* Until the result is put back in env->ranks, this rank works alone. Work on node arrays is so repeated by each. */
static inline llp_ranks *llp_work_alone(llp_env *env) {
    llp_ranks *ranks = env->ranks;
    env->ranks = NULL;
    return ranks;
}

typedef struct llp_bytes {
    const uint8_t *at;
    uint64_t size;
} llp_bytes;

/* Sends out[r] to each rank r, and leaves in in[r] what rank r sent here. Those lie in `room`, each aligned to 16. */
llp_status llp_ranks_exchange(llp_env *env, const llp_bytes *out, llp_buffer *room, llp_bytes *in);

/* Puts every rank's bytes end to end in `all`, by rank. `mine` must lie elsewhere. */
llp_status llp_ranks_collect(llp_env *env, const void *mine, uint64_t size, llp_buffer *all, uint64_t *total);

/* Gives every rank the bytes that `root` has. */
llp_status llp_ranks_broadcast(llp_env *env, uint32_t root, void *bytes, uint64_t size);

typedef enum llp_reduction {
    LLP_SUM_64,
    LLP_MAX_64,
    LLP_MIN_64,
    LLP_SUM_32,
    LLP_MAX_32,
    LLP_MIN_8,
    LLP_OR_8
} llp_reduction;

/* Combines the ranks' arrays entry by entry, in place. */
llp_status llp_ranks_reduce(llp_env *env, llp_reduction how, void *array, uint64_t bytes);

/* Replaces a number by the least that any rank has. */
static inline llp_status llp_ranks_agree(llp_env *env, uint64_t *value) {
    return llp_ranks_reduce(env, LLP_MIN_64, value, sizeof *value);
}

#endif
