/* Whether a job uses GPUs, and which. */
#ifndef LLP_CLUSTER_DEVICE_CHOICE_H
#define LLP_CLUSTER_DEVICE_CHOICE_H

#include "host/cluster/backend.h"
#include "kernels/cuda/gpu.h"

/* Some runs on a symmetrized graph. */
typedef struct llp_workload {
    uint32_t nodes;
    uint64_t arcs;
    uint32_t runs;
} llp_workload;

/*
 * Whether the options ask for a GPU or, under `auto`, one is estimated to finish before the CPU would. A GPU's start is
 * counted, but for the `hidden_seconds` in which the host has other work.
 */
bool llp_takes_gpu(const llp_env *env, const llp_device_options *options, llp_workload work, double hidden_seconds);

/* An estimate of the time that the host takes to order and symmetrize the graph. */
double llp_preparing_seconds(const llp_env *env, llp_workload work);

typedef struct llp_gpu_list {
    uint32_t count;
    uint32_t indices[LLP_MAX_GPUS];
    llp_gpu_problem problem; /* why it is empty */
} llp_gpu_list;

/* The GPUs that the choice names or, if it names none, all that can run the kernels. Any thread may call it. */
llp_gpu_list llp_choose_gpus(llp_device_choice choice);

#endif
