/* Trial runs, by which one device is compared with another. */
#ifndef LLP_CLUSTER_DEVICE_TRIAL_H
#define LLP_CLUSTER_DEVICE_TRIAL_H

#include "host/graph/lists.h"
#include "kernels/task.h"

#define LLP_TRIAL_MAX_RUNS 12U

/* It points into itself, so it must stay where it was opened. */
typedef struct llp_trial {
    llp_apm_task task;
    llp_apm_run runs[LLP_TRIAL_MAX_RUNS];
} llp_trial;

/*
 * A task of some runs, with gammas spread from 1 to 0. It shows no progress, and stops when cancelled. The graph must
 * outlive it. Close it even after a failure; a zeroed trial may be closed too.
 */
llp_status llp_trial_open(llp_env *env, const llp_apm_graph *graph, const llp_schedule *schedule, uint32_t runs,
                          llp_trial *trial);
llp_status llp_trial_open_like(llp_env *env, const llp_trial *model, llp_trial *trial);
void llp_trial_close(llp_trial *trial);

/* Whether both are done, with the same results. */
bool llp_trials_agree(const llp_trial *a, const llp_trial *b);

#define LLP_PROBE_NODES 1097U

/* A small graph with a node for each size of team on the GPU, and a hub, and its plain result. */
typedef struct llp_probe {
    llp_lists graph;
    llp_trial expected;
} llp_probe;

/* Clusters it with the scalar kernel on one thread. It must stay where it was opened. Close it even after a failure. */
llp_status llp_probe_open(llp_env *env, uint32_t window, uint32_t runs, llp_probe *probe);
void llp_probe_close(llp_probe *probe);

#endif
