/* APM on one CUDA device: all that C code sees of it. */
#ifndef LLP_KERNELS_CUDA_GPU_H
#define LLP_KERNELS_CUDA_GPU_H

#include "kernels/packed.h"
#include "kernels/task.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Lists are shared out in strands of this many neighbours, among a number of threads that is a power of two. */
#define LLP_GPU_STRAND 16U

/* A longer list is a hub's. It is shared among blocks of threads, which take that many neighbours at a time. */
#define LLP_GPU_HUB_DEGREE 1024U
#define LLP_GPU_MAX_HUB_PARTS 256U

/* The most gammas that share a launch. */
#define LLP_GPU_MAX_RUNS 16U

/* Why a call returned false, as one line. */
typedef struct llp_gpu_problem {
    char text[384];
} llp_gpu_problem;

typedef struct llp_gpu_info {
    char name[256];
    int major; /* of the compute capability */
    int minor;
    uint32_t multiprocessors;
    uint64_t memory_bytes;
} llp_gpu_info;

/* How a task was fitted into the device. */
typedef struct llp_gpu_usage {
    uint32_t runs_at_once;
    uint64_t device_bytes;
    uint64_t list_bytes;    /* the part of those that holds the graph */
    uint64_t early_bytes;   /* of the graph, which were on the shelf */
    uint64_t streamed_arcs; /* copied again in every round */
} llp_gpu_usage;

/* Whether this build has the kernels. */
bool llp_gpu_built(void);

/* Fails unless there is at least one GPU. */
bool llp_gpu_count(uint32_t *count, llp_gpu_problem *problem);

/* Fails if the kernels cannot run on that GPU; `info` then holds what is known. */
bool llp_gpu_describe(uint32_t gpu, llp_gpu_info *info, llp_gpu_problem *problem);

/* An open GPU. Only the thread that opened it may use it, and that thread has no other open. */
typedef struct llp_gpu {
    uint32_t index;
    void *context;
    struct llp_gpu_shelf *shelf;
} llp_gpu;

/* This is the slow part of starting. Closing gives back all that was taken, and is safe after a failure to open. */
bool llp_gpu_open(uint32_t index, llp_gpu *gpu, llp_gpu_problem *problem);
void llp_gpu_close(llp_gpu *gpu);

/* Pinned buffers of this size carry the blocks that come early. */
#define LLP_GPU_MAX_SHELVED_BYTES (2U << 20)

/*
 * Uploads a block of the graph that llp_gpu_run will get, of at most those bytes, once each and in any order. That run
 * uploads whichever are missing. If it returns false, as when memory is short, it has emptied the shelf, and no harm is
 * done.
 */
bool llp_gpu_shelve(llp_gpu *gpu, uint64_t memory_limit, const llp_packed_block *block, const void *bytes);
void llp_gpu_clear_shelf(llp_gpu *gpu);

/*
 * Completes the runs that are not done, in at most `memory_limit` bytes of the device (0: all that is free). Being
 * stopped by a callback is no failure. The GPU may idle during callbacks.
 */
bool llp_gpu_run(llp_gpu *gpu, uint64_t memory_limit, llp_apm_task *task, llp_gpu_usage *usage,
                 llp_gpu_problem *problem);

#ifdef __cplusplus
}
#endif

#endif
