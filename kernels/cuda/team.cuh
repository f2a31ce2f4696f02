// The threads that make one visit together: from one quad to a whole block, by powers of two. Each quad takes a strand
// of the list, and each of its lanes one run. So a team's sums and choices are four apart, one for each run.
#pragma once

#include "kernels/cuda/state.hpp"

namespace llp_cuda {

constexpr uint32_t ALL_LANES = 0xFFFFFFFFU;

constexpr uint32_t BLOCK_BITS = 8;
constexpr uint32_t WARP_BITS = 5;
constexpr uint32_t QUAD_BITS = 2;
static_assert(1U << WARP_BITS == WARP && 1U << BLOCK_BITS == BLOCK && 1U << QUAD_BITS == QUAD);

// The size of a queue's teams, as a power of two: a quad for each strand of its longest list.
__device__ __forceinline__ uint32_t team_bits(uint32_t queue) {
    return min(max(BLOCK_BITS + 1, queue + QUAD_BITS) - queue, BLOCK_BITS);
}

__device__ __forceinline__ uint32_t lane_in_warp() {
    return threadIdx.x % WARP;
}

__device__ __forceinline__ uint32_t lane_in_quad() {
    return threadIdx.x % QUAD;
}

__device__ __forceinline__ Candidate better(const Candidate &a, const Candidate &b) {
    return llp_rule_beats(a.score, a.tie, b.score, b.tie) ? a : b;
}

__device__ __forceinline__ uint32_t of_partner(uint32_t value, uint32_t distance) {
    return __shfl_xor_sync(ALL_LANES, value, static_cast<int>(distance));
}

__device__ __forceinline__ Candidate of_partner(const Candidate &value, uint32_t distance) {
    return {__shfl_xor_sync(ALL_LANES, value.score, static_cast<int>(distance)), of_partner(value.tie, distance),
            of_partner(value.label, distance)};
}

// All teams of a block have the same size, and all its threads call each function together.
class Team {
public:
    // Where warps leave their results for each other. Two calls of one function need another barrier between them.
    struct Storage {
        Candidate bests[WARP];
        uint32_t sums[WARP];
        uint32_t largest[WARP];
    };

    __device__ Team(uint32_t size_bits, Storage &storage) : size_bits_(size_bits), storage_(storage) {}

    __device__ uint32_t size_bits() const { return size_bits_; }
    __device__ uint32_t size() const { return 1U << size_bits_; }
    __device__ uint32_t rank() const { return threadIdx.x & (size() - 1); }
    __device__ bool spans_warps() const { return size() > WARP; }

    __device__ __forceinline__ void sync() const {
        if (spans_warps())
            __syncthreads();
        else
            __syncwarp();
    }

    __device__ __forceinline__ uint32_t sum(uint32_t value) const {
        return reduce(value, storage_.sums, [](uint32_t a, uint32_t b) { return a + b; });
    }

    __device__ __forceinline__ uint32_t largest(uint32_t value) const {
        return reduce(value, storage_.largest, [](uint32_t a, uint32_t b) { return max(a, b); });
    }

    __device__ __forceinline__ Candidate best(const Candidate &value) const {
        return reduce(value, storage_.bests, [](const Candidate &a, const Candidate &b) { return better(a, b); });
    }

private:
    // CUB cannot reduce every fourth lane, nor take a team's size at run time.
    template <typename T, typename Join>
    __device__ __forceinline__ static T across(T value, uint32_t lanes, Join join) {
#pragma unroll
        for (uint32_t distance = QUAD; distance < WARP; distance *= 2) {
            if (distance >= lanes)
                break;
            value = join(value, of_partner(value, distance));
        }
        return value;
    }

    template <typename T, typename Join>
    __device__ __forceinline__ T reduce(T value, T (&of_warps)[WARP], Join join) const {
        static_assert(BLOCK / WARP * QUAD == WARP, "one warp can join the results of all");
        value = across(value, size(), join);
        if (!spans_warps())
            return value;
        if (lane_in_warp() < QUAD)
            of_warps[threadIdx.x / WARP * QUAD + lane_in_warp()] = value;
        __syncthreads();
        const uint32_t results = size() / WARP * QUAD;
        return across(of_warps[(threadIdx.x - rank()) / WARP * QUAD + (threadIdx.x & (results - 1))], results, join);
    }

    uint32_t size_bits_;
    Storage &storage_;
};

} // namespace llp_cuda
