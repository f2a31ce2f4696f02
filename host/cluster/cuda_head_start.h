/*
 * Gets the GPUs going before there is anything to cluster. They are opened and checked while the graph is read and
 * ordered, and take its blocks as those are built. All of this only saves time, and does nothing unless the options and
 * the graph's size promise that a GPU will be used. The crew waits in the environment until clustering takes it.
 */
#ifndef LLP_CLUSTER_CUDA_HEAD_START_H
#define LLP_CLUSTER_CUDA_HEAD_START_H

#include "host/cluster/cuda_crew.h"
#include "host/cluster/device_choice.h"

/* The next graph that is read will be clustered with that many gammas. */
static inline void llp_expect_clustering(llp_env *env, uint32_t runs) {
    env->expected_runs = runs;
}

/* Before a graph is read. It judges by the files' sizes. */
llp_status llp_start_gpus_for_files(llp_env *env, const llp_device_options *options, const char *const *paths,
                                    size_t count);

/* Before the start order of a directed graph is sought. */
llp_status llp_start_gpus(llp_env *env, const llp_device_options *options, const llp_lists *graph, uint32_t runs);

/* Around the building of the graph that will be clustered. After a failure, `built` is all zero. */
void llp_begin_early_upload(llp_env *env);
void llp_end_early_upload(llp_env *env, const llp_lists *built);

/* How long the waiting crew has had to start, or 0 if there is none. */
double llp_head_start_seconds(const llp_env *env);

/* The waiting crew if it suits the options, or else a new one. The caller ends it. */
llp_status llp_take_crew(llp_env *env, const llp_device_options *options, uint32_t runs, llp_crew **crew);

/* Ends a crew that is still waiting. */
void llp_release_gpus(llp_env *env);

#endif
