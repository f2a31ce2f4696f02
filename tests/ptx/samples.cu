#include "tests/ptx/samples.hpp"

#include <cub/block/block_reduce.cuh>
#include <cub/block/block_scan.cuh>

#include <map>

namespace {

std::map<std::string, const void *> samples;

#define SAMPLE(name)                                                                                                   \
    __global__ void name(unsigned *words);                                                                             \
    const bool name##_is_listed = samples.emplace(#name, reinterpret_cast<const void *>(name)).second;                 \
    __global__ void name(unsigned *words)

// ---- Right ones ----

SAMPLE(take_ticket) {
    words[1 + atomicAdd(words, 1U)] = threadIdx.x + blockIdx.x;
}

SAMPLE(pass_through_block) {
    __shared__ unsigned values[WORDS];
    values[threadIdx.x] = threadIdx.x;
    __syncthreads();
    words[threadIdx.x] = values[WORDS - 1 - threadIdx.x];
}

SAMPLE(pass_through_warp) {
    __shared__ unsigned values[WORDS];
    values[threadIdx.x] = threadIdx.x;
    __syncwarp();
    words[threadIdx.x] = values[threadIdx.x ^ 1];
}

// Each bit of the result is one check.
SAMPLE(use_collectives) {
    __shared__ cub::BlockScan<unsigned, WORDS>::TempStorage scan;
    __shared__ cub::BlockReduce<unsigned, WORDS>::TempStorage reduce;
    const unsigned thread = threadIdx.x;
    const unsigned half = thread % 32 < 16 ? 0xFFFFU : 0xFFFF0000U;
    unsigned before = 0;
    unsigned total = 0;
    cub::BlockScan<unsigned, WORDS>(scan).ExclusiveSum(2, before, total);
    const unsigned sum = cub::BlockReduce<unsigned, WORDS>(reduce).Sum(thread);
    words[thread] = (before == 2 * thread) | (total == 2 * WORDS) << 1 |
                    (thread != 0 || sum == WORDS * (WORDS - 1) / 2) << 2 |
                    (__match_any_sync(~0U, thread % 4) == 0x11111111U << thread % 4) << 3 |
                    (__ballot_sync(half, thread % 2) == (half & 0xAAAAAAAAU)) << 4 |
                    (__shfl_sync(~0U, thread, 5, 8) == thread / 8 * 8 + 5) << 5 |
                    (__shfl_up_sync(~0U, thread, 2, 4) == (thread % 4 < 2 ? thread : thread - 2)) << 6 |
                    (__shfl_xor_sync(half, thread, 9) == (thread ^ 9)) << 7;
}

SAMPLE(read_with_stride) {
    if (words[threadIdx.x * 2 % WORDS] != 0)
        words[0] = 1;
}

// ---- Wrong ones ----

SAMPLE(store_one_flag) {
    words[0] = 1;
}

SAMPLE(read_beside_atomics) {
    if (threadIdx.x == 40)
        words[1] = words[0];
    else
        atomicAdd(words, 1U);
}

SAMPLE(overwrite_what_was_read) {
    const unsigned value = words[0];
    __syncwarp();
    if (threadIdx.x == 0)
        words[0] = value + 1;
    else
        words[threadIdx.x] = value;
}

SAMPLE(change_what_ldg_read) {
    words[threadIdx.x] = __ldg(words + threadIdx.x) + 1;
}

SAMPLE(read_last_blocks_shared) {
    __shared__ unsigned values[WORDS];
    if (atomicAdd(words, 1U) == 0)
        values[words[1]] = words[2];
    else
        words[3] = values[words[2]];
}

SAMPLE(overrun_global) {
    words[threadIdx.x + 1] = 1;
}

SAMPLE(overrun_shared) {
    __shared__ unsigned values[WORDS];
    values[threadIdx.x + 1] = threadIdx.x;
    __syncthreads();
    words[threadIdx.x] = values[1];
}

SAMPLE(misalign) {
    *reinterpret_cast<unsigned long long *>(words + 1) = threadIdx.x;
}

SAMPLE(skip_barrier) {
    if (threadIdx.x != 9)
        __syncthreads();
    words[threadIdx.x] = 1;
}

SAMPLE(leave_out_caller) {
    words[threadIdx.x] = __ballot_sync(0xFFFF, true);
}

SAMPLE(name_absent_lanes) {
    if (threadIdx.x % 32 < 20)
        words[threadIdx.x] = __ballot_sync(~0U, true);
}

SAMPLE(disagree_on_mask) {
    words[threadIdx.x] = __ballot_sync(threadIdx.x == 0 ? 3U : ~0U, true);
}

SAMPLE(shuffle_from_outside) {
    words[threadIdx.x] = __shfl_sync(1U << threadIdx.x % 32, threadIdx.x, 0);
}

SAMPLE(never_end) {
    while (atomicOr(words, 0U) == 0) {
    }
}

} // namespace

const void *sample_kernel(const std::string &name) {
    return samples.at(name);
}
