// The work between two batches, with a thread for each slot: apply its move, and queue its next node if it is awake.
#pragma once

#include "kernels/cuda/voter.cuh"

#include <cub/block/block_scan.cuh>

namespace llp_cuda {

struct SelectStorage {
    cub::BlockScan<uint32_t, BLOCK>::TempStorage scan;
    uint32_t queue_starts[QUEUES];
};

__device__ __forceinline__ uint32_t node_of_slot(const State &state, const Window &window, uint32_t slot,
                                                 uint32_t batch) {
    return llp_rule_batch_node(window.batch_salt, window.first_group + slot / state.runs, batch);
}

__device__ __forceinline__ void apply_move(const State &state, const Window &window, uint32_t slot, uint32_t batch) {
    const uint32_t label = slot < state.slots ? state.moves[slot] : NO_LABEL;
    if (label == NO_LABEL)
        return;
    const uint32_t run = slot % state.runs;
    uint32_t &own = state.labels[cell(state, node_of_slot(state, window, slot, batch), run)];
    atomicSub(state.volumes + cell(state, own, run), 1U);
    atomicAdd(state.volumes + cell(state, label, run), 1U);
    own = label;
    state.moves[slot] = NO_LABEL;
}

// Puts the slot's node to sleep. The length is 0 if there is nothing to decide.
__device__ __forceinline__ Visit take_visit(const State &state, const Window &window, uint32_t slot, uint32_t batch) {
    const uint32_t run = slot % state.runs;
    const uint32_t node = node_of_slot(state, window, slot, batch);
    if (slot / state.runs >= window.groups || node >= state.nodes || !state.run_states[run].live)
        return {};
    const uint64_t bit = cell(state, node, run);
    const bool awake = atomicAnd(state.awake + bit / 32, ~(1U << bit % 32)) >> bit % 32 & 1;
    if (!awake && !llp_rule_visits_all(window.round))
        return {};
    const uint64_t first = __ldg(state.offsets + node);
    const auto degree = static_cast<uint32_t>(__ldg(state.offsets + node + 1) - first);
    state.scanned[slot] += degree;
    return {first - window.first_arc, run, node, degree};
}

__device__ __forceinline__ void queue_hub(const State &state, BatchSize &size, const Visit &visit) {
    const uint32_t parts = hub_part_count(visit.length);
    const uint32_t entries = table_size(visit.length);
    const uint64_t table_start = atomicAdd(&size.hub_entries, static_cast<unsigned long long>(entries));
    HubPart *places = state.hub_parts + atomicAdd(&size.hub_parts, parts);
    for (uint32_t index = 0; index < parts; index++) {
        const Stretch stretch = stretch_of(visit.length, index, parts);
        places[index] = {{uint64_t{visit.first_arc} + stretch.first, visit.run, visit.node, stretch.length},
                         table_start,
                         entries,
                         static_cast<uint16_t>(index),
                         static_cast<uint16_t>(parts)};
    }
}

// Compacts the block's visits into the queues with one scan, of a counter that has a field for each queue. The order is
// kept, so the runs of a node stay side by side.
__device__ __forceinline__ void select_batch(const State &state, const Window &window, uint32_t slot, uint32_t batch,
                                             SelectStorage &storage) {
    constexpr uint32_t FIELD_BITS = 10;
    constexpr uint32_t FIELD_MASK = (1U << FIELD_BITS) - 1;
    static_assert(BLOCK <= FIELD_MASK && QUEUES * FIELD_BITS <= 32, "the counters must fit their fields");

    BatchSize &size = state.batch_sizes[batch % 2];
    const Visit visit = take_visit(state, window, slot, batch);
    if (visit.length > LLP_GPU_BLOCK_DEGREE)
        queue_hub(state, size, visit);
    const bool queued = visit.length != 0 && visit.length <= LLP_GPU_BLOCK_DEGREE;
    const uint32_t queue = visit.length <= LLP_GPU_THREAD_DEGREE ? THREAD_QUEUE
                           : visit.length <= LLP_GPU_WARP_DEGREE ? WARP_QUEUE
                                                                 : BLOCK_QUEUE;
    uint32_t before = 0;
    uint32_t totals = 0;
    cub::BlockScan<uint32_t, BLOCK>(storage.scan).ExclusiveSum(uint32_t{queued} << queue * FIELD_BITS, before, totals);
    if (threadIdx.x < QUEUES) {
        const uint32_t total = totals >> threadIdx.x * FIELD_BITS & FIELD_MASK;
        storage.queue_starts[threadIdx.x] = total ? atomicAdd(&size.visits[threadIdx.x], total) : 0;
    }
    __syncthreads();
    if (queued)
        state.queues[uint64_t{queue} * state.slots + storage.queue_starts[queue] +
                     (before >> queue * FIELD_BITS & FIELD_MASK)] = visit;
}

} // namespace llp_cuda
