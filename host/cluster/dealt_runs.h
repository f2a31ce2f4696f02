/* Clustering on the ranks' GPUs. A GPU runs a whole round without the host, so ranks divide the runs and not the lists.
 */
#ifndef LLP_CLUSTER_DEALT_RUNS_H
#define LLP_CLUSTER_DEALT_RUNS_H

#include "host/cluster/apm.h"

/* Completes some runs on a whole graph, without the other ranks. */
typedef llp_status llp_lone_apm(llp_env *env, const llp_device_options *options, const llp_lists *graph,
                                const llp_schedule *schedule, llp_apm_run *runs, uint32_t run_count,
                                llp_run_hooks hooks);

/* As llp_apm: each rank gets a copy of the graph and some of the runs, and then all get every labelling. Collective. */
llp_status llp_deal_runs(llp_env *env, const llp_device_options *options, const llp_lists *graph,
                         const llp_schedule *schedule, llp_apm_run *runs, uint32_t run_count, llp_run_hooks hooks,
                         llp_lone_apm *apm);

#endif
