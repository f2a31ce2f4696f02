// The work between two batches, with a thread for each slot: apply its moves, and queue its next node if that is awake.
#pragma once

#include "kernels/cuda/team.cuh"

namespace llp_cuda {

class Slot {
public:
    __device__ __forceinline__ Slot(const State &state, uint32_t index)
        : state_(state), window_(*state.window), index_(index), group_(index / state.fours),
          four_(index - group_ * state.fours) {}

    __device__ __forceinline__ void apply_moves(uint32_t batch) const {
        if (index_ >= state_.slots)
            return;
        uint4 &place = reinterpret_cast<uint4 *>(state_.moves)[index_];
        const uint4 chosen = place;
        if ((chosen.x & chosen.y & chosen.z & chosen.w) == NO_LABEL)
            return;
        place = {NO_LABEL, NO_LABEL, NO_LABEL, NO_LABEL};
        const uint32_t new_labels[QUAD] = {chosen.x, chosen.y, chosen.z, chosen.w};
        uint32_t *labels = state_.labels + uint64_t{node_in(batch)} * state_.runs + four_ * QUAD;
        uint32_t *volumes = state_.volumes + four_ * QUAD;
        uint32_t old_labels[QUAD];
#pragma unroll
        for (uint32_t run = 0; run < QUAD; run++)
            old_labels[run] = new_labels[run] != NO_LABEL ? labels[run] : 0;
#pragma unroll
        for (uint32_t run = 0; run < QUAD; run++)
            if (new_labels[run] != NO_LABEL) {
                labels[run] = new_labels[run];
                atomicSub(volumes + uint64_t{old_labels[run]} * state_.runs + run, 1U);
                atomicAdd(volumes + uint64_t{new_labels[run]} * state_.runs + run, 1U);
            }
    }

    // All lanes of a warp call it together. They keep their order in a queue, so a node's visits stay side by side.
    __device__ __forceinline__ void select(uint32_t batch) const {
        const uint32_t node = node_in(batch);
        List list = {};
        uint32_t awake = 0;
        if (group_ < divide_up(window_.nodes, LLP_BATCHES) && node - window_.first_node < window_.nodes) {
            list = state_.lists[node - window_.first_node];
            awake = put_to_sleep(node);
        }
        const uint32_t degree = awake != 0 ? list.degree : 0;
        BatchSize &size = state_.batch_sizes[batch % 2];
        if (degree > LLP_GPU_HUB_DEGREE)
            queue_hub(size, {list.pieces, node, Visit::fields_of(0, four_, awake)}, degree);

        const bool queued = degree != 0 && degree <= LLP_GPU_HUB_DEGREE;
        const uint32_t queue = queued ? 1 + __clz(max(degree, 4U) - 1) - __clz(LLP_GPU_HUB_DEGREE - 1) : QUEUES;
        const uint32_t peers = __match_any_sync(ALL_LANES, queue);
        const uint32_t earlier = __popc(peers & ((1U << lane_in_warp()) - 1));
        const uint32_t start = queued && earlier == 0 ? reserve(size, queue, __popc(peers)) : 0;
        const uint32_t place = __shfl_sync(ALL_LANES, start, __ffs(peers) - 1) + earlier;
        if (queued)
            state_.queues[uint64_t{queue - 1} * state_.slots + place] = {list.pieces, node,
                                                                         Visit::fields_of(degree, four_, awake)};
    }

private:
    __device__ __forceinline__ uint32_t node_in(uint32_t batch) const {
        return llp_rule_batch_node(window_.batch_salt, window_.first_node / LLP_BATCHES + group_, batch);
    }

    __device__ __forceinline__ static uint32_t reserve(BatchSize &size, uint32_t queue, uint32_t places) {
        atomicAdd(&size.threads, places << team_bits(queue));
        return atomicAdd(&size.lengths[queue], places);
    }

    // Returns the runs that visit it.
    __device__ __forceinline__ uint32_t put_to_sleep(uint32_t node) const {
        const uint32_t shift = node % 8 * QUAD;
        const uint32_t awake = atomicAnd(state_.awake + node / 8 * state_.fours + four_, ~(15U << shift)) >> shift;
        return (llp_rule_visits_all(window_.round) ? 15 : awake & 15) & window_.live_runs >> four_ * QUAD;
    }

    __device__ __forceinline__ void queue_hub(BatchSize &size, const Visit &visit, uint32_t degree) const {
        const uint32_t parts = hub_part_count(degree);
        const uint64_t first_entry = atomicAdd(
            &size.hub_entries, static_cast<unsigned long long>(hub_table_size(degree)) * __popc(visit.awake()));
        HubPart *places = state_.hub_parts + reserve(size, HUB_QUEUE, parts);
#pragma unroll 1
        for (uint32_t index = 0; index < parts; index++)
            places[index] = {visit, first_entry, degree, static_cast<uint16_t>(index), static_cast<uint16_t>(parts)};
    }

    const State &state_;
    const Window window_;
    uint32_t index_;
    uint32_t group_;
    uint32_t four_;
};

} // namespace llp_cuda
