/* APM on the GPUs. */
#ifndef LLP_CLUSTER_CUDA_BACKEND_H
#define LLP_CLUSTER_CUDA_BACKEND_H

#include "host/cluster/backend.h"

/*
 * Each GPU first checks itself against the CPU. After LLP_ERROR_DEVICE the runs that are done are good, and another
 * back end can finish the task. Its description is the report's "gpus" and, if that is empty, "no_gpu".
 */
extern const llp_backend llp_cuda_backend;

#endif
