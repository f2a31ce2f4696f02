/*
 * Takes one set of lanes through a round on the CPU. All threads work on the same batch, in all of its lanes, so none
 * is idle while another has gammas left.
 */
#ifndef LLP_CLUSTER_CPU_ROUNDS_H
#define LLP_CLUSTER_CPU_ROUNDS_H

#include "host/graph/lists.h"
#include "kernels/cpu/lanes.h"

typedef struct llp_round_sums {
    uint64_t gains[LLP_LANES];
    uint64_t scanned_arcs[LLP_LANES];
} llp_round_sums;

typedef struct llp_cpu_round {
    llp_env *env;
    llp_apm_task *task;
    const llp_lanes *lanes;
    llp_decide_fn *decide;
    uint32_t workers;
    llp_round round;
} llp_cpu_round;

/* No two workers' sums share a cache line. */
typedef struct llp_worker_scratch {
    _Alignas(64) llp_scratch scratch;
} llp_worker_scratch;

/* The memory that a round takes beside the lanes: for the graph's largest window, and for each worker. */
uint64_t llp_round_window_bytes(const llp_apm_task *task, uint32_t lanes);
uint64_t llp_round_worker_bytes(const llp_apm_task *task);

/* Collective. LLP_CANCELLED when the task's `advance` stopped it. */
llp_status llp_run_round(const llp_cpu_round *plan, llp_round_sums *sums);

#endif
