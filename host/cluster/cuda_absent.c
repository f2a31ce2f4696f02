/* Takes the place of kernels/cuda in a build without the toolkit. */
#include "kernels/cuda/gpu.h"

#ifndef LLP_WITH_CUDA

static bool absent(llp_gpu_problem *problem) {
    *problem = (llp_gpu_problem){"this build has no CUDA support; install the CUDA toolkit and build again"};
    return false;
}

bool llp_gpu_built(void) {
    return false;
}

bool llp_gpu_count(uint32_t *count, llp_gpu_problem *problem) {
    *count = 0;
    return absent(problem);
}

bool llp_gpu_describe(uint32_t gpu, llp_gpu_info *info, llp_gpu_problem *problem) {
    (void)gpu;
    *info = (llp_gpu_info){0};
    return absent(problem);
}

bool llp_gpu_open(uint32_t index, llp_gpu *gpu, llp_gpu_problem *problem) {
    *gpu = (llp_gpu){.index = index};
    return absent(problem);
}

void llp_gpu_close(llp_gpu *gpu) {
    (void)gpu;
}

bool llp_gpu_shelve(llp_gpu *gpu, uint64_t memory_limit, const llp_packed_block *block, const void *bytes) {
    (void)gpu, (void)memory_limit, (void)block, (void)bytes;
    return false;
}

void llp_gpu_clear_shelf(llp_gpu *gpu) {
    (void)gpu;
}

bool llp_gpu_run(llp_gpu *gpu, uint64_t memory_limit, llp_apm_task *task, llp_gpu_usage *usage,
                 llp_gpu_problem *problem) {
    (void)gpu, (void)memory_limit, (void)task;
    *usage = (llp_gpu_usage){0};
    return absent(problem);
}

#endif
