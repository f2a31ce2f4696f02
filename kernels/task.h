/* The work that a back end is given: some APM runs on one graph. */
#ifndef LLP_KERNELS_TASK_H
#define LLP_KERNELS_TASK_H

#include "kernels/packed.h"

/* A symmetric graph in packed blocks, which may be in a scratch file. Loops and directions play no part. */
typedef struct llp_apm_graph {
    uint32_t nodes;
    uint64_t arcs;
    uint32_t max_degree;
    uint32_t block_count;
    const llp_packed_block *blocks; /* in node order; a window may start or end inside one */

    /* Copies a block's bytes. Any thread may call it. After a failure the back end stops, as for a false callback. */
    bool (*read)(const struct llp_apm_graph *graph, uint32_t block, void *bytes);
    void *reader;
    const void *lists;
} llp_apm_graph;

/*
 * Where a run stood between two rounds, so that a later task can go on from there. Its labels are then in their usual
 * place, followed by llp_awake_words in which a bit for each node tells whether it is awake.
 */
typedef struct llp_apm_pause {
    uint32_t rounds; /* 0 when there is nothing to go on from */
    uint64_t objective;
    uint64_t scanned_arcs;
} llp_apm_pause;

static inline uint32_t llp_awake_words(uint32_t nodes) {
    return nodes / 32 + (nodes % 32 != 0);
}

typedef struct llp_apm_run {
    uint32_t index; /* its place in the job's list of gammas, which salts its ties */
    llp_gamma gamma;
    uint32_t *labels; /* the caller's room for one label a node; see llp_apm_task.hold */

    /* Results, which every back end gives alike. */
    bool done;
    uint32_t rounds;
    uint64_t objective;
    uint64_t scanned_arcs; /* the degrees of the nodes visited, summed */

    llp_apm_pause *pause; /* NULL if it never pauses. A back end may start afresh instead */
} llp_apm_run;

static inline uint32_t llp_paused_rounds(const llp_apm_run *run) {
    return run->pause ? run->pause->rounds : 0;
}

typedef struct llp_apm_task {
    llp_apm_graph graph;
    llp_schedule schedule;
    llp_apm_run *runs; /* a back end passes over those that are done */
    uint32_t run_count;

    /* Called on the thread that started the task. When one returns false, the back end stops early. */
    void *host;
    bool (*advance)(void *host, uint64_t scanned_arcs);
    bool (*finished)(void *host, llp_apm_run *run);

    /* May be NULL. Called on any thread, also on several at once, as soon as a run is done or has made a new pause. */
    bool (*save)(void *host, const llp_apm_run *run);

    /*
     * NULL if every run always has its room. Otherwise a run has it only from `hold` to `release`, or to `finished`, so
     * that only the runs being worked on take memory. Releasing an unfinished run ends its pause.
     */
    bool (*hold)(void *host, llp_apm_run *run);
    void (*release)(void *host, llp_apm_run *run);
} llp_apm_task;

#endif
