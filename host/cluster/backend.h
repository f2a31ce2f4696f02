/* A back end runs APM on one kind of device. */
#ifndef LLP_CLUSTER_BACKEND_H
#define LLP_CLUSTER_BACKEND_H

#include "host/core/option.h"
#include "host/graph/lists.h"
#include "kernels/task.h"

typedef enum llp_device_kind { LLP_DEVICE_AUTO, LLP_DEVICE_CPU, LLP_DEVICE_CUDA } llp_device_kind;

#define LLP_MAX_GPUS 64U

typedef struct llp_device_choice {
    llp_device_kind kind;
    uint64_t gpus; /* a bit for each GPU that may be used; 0 for all */
} llp_device_choice;

typedef enum llp_isa { LLP_ISA_AUTO, LLP_ISA_SCALAR, LLP_ISA_AVX2 } llp_isa;

typedef struct llp_device_options {
    llp_device_choice device;
    llp_isa isa;
    uint64_t gpu_memory;       /* the most to use on each GPU; 0 for all that is free */
    llp_optional gpu_min_arcs; /* from which `auto` takes the GPU */
} llp_device_options;

extern const llp_option llp_device_option_table[];

/* A symmetrized graph as a task takes it. A failure to read a block is recorded in `env`. */
llp_apm_graph llp_apm_graph_of(llp_env *env, const llp_lists *graph);

static inline uint32_t llp_pending_runs(const llp_apm_task *task) {
    uint32_t pending = 0;
    for (uint32_t run = 0; run < task->run_count; run++)
        pending += !task->runs[run].done;
    return pending;
}

/* How many runs' labellings may be held at once, outside the CPU's lanes. */
static inline uint64_t llp_runs_that_fit(llp_env *env, uint32_t nodes) {
    return LLP_MAX(llp_memory_room(env) / 2 / ((nodes + UINT64_C(1)) * (sizeof(uint32_t) + 1)), 1);
}

typedef struct llp_backend {
    const char *name;
    /* Completes the runs that are not done. LLP_CANCELLED when one of the task's callbacks stopped it. */
    llp_status (*run)(llp_env *env, const llp_device_options *options, llp_apm_task *task);
    /* Adds the devices of this kind to the report, or why there are none. */
    llp_status (*describe)(llp_env *env, const llp_device_options *options);
} llp_backend;

#endif
