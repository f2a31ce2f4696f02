#include "host/core/ranks.h"

#include "host/core/error.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/core/report.h"

#include <string.h>

/* Arrays are reduced in parts of this size, which bounds the memory that it takes. */
#define REDUCED_AT_ONCE (2 * LLP_MIB)
/* Up to here, it is quicker that every rank gets all the arrays than that each reduces a share. */
#define SMALL_ARRAY 4096U

static llp_status account(llp_env *env, int failed, double started, uint64_t received) {
    const char *phase = env->phase.name ? env->phase.name : "other";
    llp_report_tally(env, 1, "communication.%s.collectives", phase);
    llp_report_tally(env, received, "communication.%s.received_bytes", phase);
    llp_report_add(env, llp_now() - started, "communication.%s.seconds", phase);
    return failed ? llp_fail(env, LLP_ERROR_IO, "the ranks could not reach each other") : LLP_OK;
}

static llp_status all_gather(llp_env *env, const void *mine, uint64_t size, void *all) {
    const llp_ranks *ranks = env->ranks;
    const double started = llp_now();
    return account(env, ranks->table.all_gather(ranks->table.user, mine, size, all), started,
                   size * (ranks->count - 1));
}

/* Carries out the transfers that the ranks' own arrays describe. */
static llp_status transfer(llp_env *env) {
    const llp_ranks *ranks = env->ranks;
    uint64_t received = 0;
    for (uint32_t rank = 0; rank < ranks->count; rank++)
        received += rank == ranks->rank ? 0 : ranks->sizes_in[rank];
    const double started = llp_now();
    const int failed = ranks->table.all_to_all(ranks->table.user, ranks->places_out, ranks->sizes_out, ranks->places_in,
                                               ranks->sizes_in);
    return account(env, failed, started, received);
}

static void plan(const llp_ranks *ranks, uint32_t rank, const void *out, uint64_t size_out, void *in,
                 uint64_t size_in) {
    ranks->places_out[rank] = out;
    ranks->sizes_out[rank] = size_out;
    ranks->places_in[rank] = in;
    ranks->sizes_in[rank] = size_in;
}

llp_status llp_ranks_exchange(llp_env *env, const llp_bytes *out, llp_buffer *room, llp_bytes *in) {
    const llp_ranks *ranks = env->ranks;
    const uint32_t me = llp_rank(env);
    in[me] = out[me];
    if (!ranks)
        return LLP_OK;
    for (uint32_t rank = 0; rank < ranks->count; rank++)
        plan(ranks, rank, &out[rank].size, sizeof(uint64_t), &in[rank].size, sizeof(uint64_t));
    LLP_TRY(transfer(env));
    uint64_t total = 0;
    for (uint32_t rank = 0; rank < ranks->count; rank++)
        total += rank == me ? 0 : llp_divide_up(in[rank].size, 16) * 16;
    LLP_TRY(llp_buffer_reserve(env, room, total, 1));
    uint8_t *next = room->items;
    for (uint32_t rank = 0; rank < ranks->count; rank++) {
        const uint64_t size = rank == me ? 0 : in[rank].size;
        plan(ranks, rank, out[rank].at, rank == me ? 0 : out[rank].size, next, size);
        in[rank].at = rank == me ? in[rank].at : next;
        next += llp_divide_up(size, 16) * 16;
    }
    return transfer(env);
}

llp_status llp_ranks_collect(llp_env *env, const void *mine, uint64_t size, llp_buffer *all, uint64_t *total) {
    const llp_ranks *ranks = env->ranks;
    *total = size;
    if (!ranks) {
        LLP_TRY(llp_buffer_reserve(env, all, size, 1));
        if (size)
            memcpy(all->items, mine, size);
        return LLP_OK;
    }
    LLP_TRY(all_gather(env, &size, sizeof size, ranks->sizes_in));
    *total = 0;
    for (uint32_t rank = 0; rank < ranks->count; rank++)
        *total += ranks->sizes_in[rank];
    LLP_TRY(llp_buffer_reserve(env, all, *total, 1));
    uint8_t *next = all->items;
    for (uint32_t rank = 0; rank < ranks->count; next += ranks->sizes_in[rank++])
        plan(ranks, rank, mine, size, next, ranks->sizes_in[rank]);
    return *total ? transfer(env) : LLP_OK;
}

llp_status llp_ranks_broadcast(llp_env *env, uint32_t root, void *bytes, uint64_t size) {
    const llp_ranks *ranks = env->ranks;
    if (!ranks)
        return LLP_OK;
    const bool sends = ranks->rank == root;
    for (uint32_t rank = 0; rank < ranks->count; rank++)
        plan(ranks, rank, bytes, sends && rank != root ? size : 0, bytes, !sends && rank == root ? size : 0);
    return transfer(env);
}

#define COMBINE(type, expression)                                                                                      \
    for (uint64_t i = 0; i < bytes / sizeof(type); i++) {                                                              \
        const type a = ((const type *)into)[i], b = ((const type *)other)[i];                                          \
        ((type *)into)[i] = (type)(expression);                                                                        \
    }                                                                                                                  \
    return

static void combine(llp_reduction how, void *into, const void *other, uint64_t bytes) {
    switch (how) {
    case LLP_SUM_64:
        COMBINE(uint64_t, a + b);
    case LLP_MAX_64:
        COMBINE(uint64_t, LLP_MAX(a, b));
    case LLP_MIN_64:
        COMBINE(uint64_t, LLP_MIN(a, b));
    case LLP_SUM_32:
        COMBINE(uint32_t, a + b);
    case LLP_MAX_32:
        COMBINE(uint32_t, LLP_MAX(a, b));
    case LLP_MIN_8:
        COMBINE(uint8_t, LLP_MIN(a, b));
    case LLP_OR_8:
        COMBINE(uint8_t, a | b);
    }
}

static uint64_t share_start(const llp_ranks *ranks, uint64_t bytes, uint32_t rank) {
    return LLP_MIN(llp_divide_up(bytes, UINT64_C(8) * ranks->count) * 8 * rank, bytes);
}

static uint64_t share_size(const llp_ranks *ranks, uint64_t bytes, uint32_t rank) {
    return share_start(ranks, bytes, rank + 1) - share_start(ranks, bytes, rank);
}

/* Each rank combines one share of the arrays, and then sends it to all the others. */
static llp_status reduce_by_shares(llp_env *env, llp_reduction how, uint8_t *array, uint64_t bytes, uint8_t *room) {
    const llp_ranks *ranks = env->ranks;
    uint8_t *own = array + share_start(ranks, bytes, ranks->rank);
    const uint64_t own_size = share_size(ranks, bytes, ranks->rank), stride = llp_divide_up(own_size, 8) * 8;
    for (uint32_t rank = 0; rank < ranks->count; rank++)
        plan(ranks, rank, array + share_start(ranks, bytes, rank), share_size(ranks, bytes, rank), room + rank * stride,
             own_size);
    plan(ranks, ranks->rank, own, 0, own, 0);
    LLP_TRY(transfer(env));
    for (uint32_t rank = 0; rank < ranks->count; rank++) {
        combine(how, own, room + rank * stride, rank == ranks->rank ? 0 : own_size);
        plan(ranks, rank, own, own_size, array + share_start(ranks, bytes, rank), share_size(ranks, bytes, rank));
    }
    plan(ranks, ranks->rank, own, 0, own, 0);
    return transfer(env);
}

llp_status llp_ranks_reduce(llp_env *env, llp_reduction how, void *array, uint64_t bytes) {
    const llp_ranks *ranks = env->ranks;
    if (!ranks || bytes == 0)
        return LLP_OK;
    const bool small = bytes <= SMALL_ARRAY;
    uint8_t *room = llp_alloc(env, small ? bytes * ranks->count : REDUCED_AT_ONCE + 8 * ranks->count, 1);
    llp_status status = !room ? LLP_ERROR_MEMORY : small ? all_gather(env, array, bytes, room) : LLP_OK;
    for (uint32_t rank = 0; small && status == LLP_OK && rank < ranks->count; rank++)
        combine(how, array, room + rank * bytes, rank == ranks->rank ? 0 : bytes);
    for (uint64_t at = 0; !small && status == LLP_OK && at < bytes; at += REDUCED_AT_ONCE)
        status = reduce_by_shares(env, how, (uint8_t *)array + at, LLP_MIN(bytes - at, REDUCED_AT_ONCE), room);
    llp_free(room);
    return status;
}
