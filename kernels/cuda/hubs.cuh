// A hub is visited by several blocks, in two launches. In the first, each counts stretches of the list in shared
// memory, and adds those counts to a table in global memory. A score grows with the count, and whoever adds last to a
// label sees its full count. So the best of the running totals, over all parts, is the best label, and nobody has to
// read the global table. In the second launch each part joins the results of all, wakes its stretches, and empties its
// share of the table.
#pragma once

#include "kernels/cuda/label_table.cuh"

namespace llp_cuda {

// Returns the label's count so far.
__device__ __forceinline__ uint32_t add_to_hub_table(unsigned long long *entries, uint32_t size, uint32_t label,
                                                     uint32_t count) {
    const unsigned long long shifted_count = static_cast<unsigned long long>(count) << 32;
    for (uint32_t place = __umulhi(label * LLP_MIX_FIRST, size);; place = min(place - 1, size - 1)) {
        const unsigned long long found = atomicCAS(entries + place, 0ULL, shifted_count | label);
        if (found == 0)
            return count;
        if (static_cast<uint32_t>(found) == label)
            return static_cast<uint32_t>(atomicAdd(entries + place, shifted_count) >> 32) + count;
    }
}

template <typename Each> __device__ __forceinline__ void for_each_stretch(const HubPart &part, Each each) {
    for (uint32_t stretch = part.index; stretch < divide_up(part.degree, LLP_GPU_HUB_DEGREE); stretch += part.parts)
        each(stretch * LLP_GPU_HUB_DEGREE, stretch != part.index);
}

__device__ __forceinline__ void count_hub_part(const State &state, const Team &team, uint32_t place,
                                               LabelTable::Storage &storage) {
    const HubPart &part = state.hub_parts[place];
    // The result so far waits in memory between stretches, which leaves the registers to the strand.
    Candidate &part_best = state.hub_bests[place * QUAD + lane_in_quad()];
    uint32_t &part_own_count = state.hub_own_counts[place * QUAD + lane_in_quad()];
    for_each_stretch(part, [&](uint32_t first, bool is_later) {
        const Voter voter(state, part.visit);
        const Strand strand(team, voter, {part.visit.pieces, part.degree}, first);
        const uint32_t own_volume = voter.own_volume();
        const Pattern pattern = strand.pattern(voter.own());
        const uint32_t own_count = min(part.degree - first, LLP_GPU_HUB_DEGREE) - team.sum(__popc(pattern.foreign));
        const LabelTable table(team, storage);
        table.fill(strand, voter.is_awake() ? pattern : Pattern{});
        team.sync();

        const uint32_t size = hub_table_size(part.degree);
        const uint32_t earlier_tables = __popc(part.visit.awake() & ((1U << lane_in_quad()) - 1));
        unsigned long long *entries = state.hub_entries + part.first_entry + uint64_t{size} * earlier_tables;
        Candidate best = voter.candidate(voter.own(), own_count, own_volume); // staying scores at least that
        table.for_each(1, [&](uint32_t entry) {
            const uint32_t label = table.label_of(entry);
            best = voter.consider(label, add_to_hub_table(entries, size, label, LabelTable::count_of(entry)), best);
        });
        best = team.best(best);
        if (team.rank() < QUAD) {
            part_best = is_later ? better(best, part_best) : best;
            part_own_count = own_count + (is_later ? part_own_count : 0);
        }
    });
}

// For one warp. Returns the label that the neighbours must be woken for, or NO_LABEL.
__device__ __forceinline__ uint32_t join_parts(const State &state, const Team &warp, const HubPart &part,
                                               uint32_t first_part) {
    const Voter voter(state, part.visit);
    const uint32_t own_volume = voter.own_volume();
    uint32_t own_count = 0;
    Candidate best = {INT64_MIN, 0, voter.own()};
#pragma unroll 1
    for (uint32_t result = warp.rank(); result < part.parts * QUAD; result += WARP) {
        best = better(state.hub_bests[first_part * QUAD + result], best);
        own_count += state.hub_own_counts[first_part * QUAD + result];
    }
    const Candidate staying = voter.candidate(voter.own(), warp.sum(own_count), own_volume);
    best = better(warp.best(best), staying);
    if (part.index == 0 && warp.rank() < QUAD && voter.is_awake())
        voter.record(part.degree, staying.score, best);
    return voter.wakes(best) ? best.label : NO_LABEL;
}

__device__ __forceinline__ void empty_share_of_tables(const State &state, const HubPart &part) {
    auto *pairs = reinterpret_cast<uint4 *>(state.hub_entries + part.first_entry);
    const uint4 *end = pairs + uint64_t{hub_table_size(part.degree) / 2} * __popc(part.visit.awake());
#pragma unroll 1
    for (pairs += part.index * BLOCK + threadIdx.x; pairs < end; pairs += part.parts * BLOCK)
        *pairs = {};
}

__device__ __forceinline__ void settle_hub_part(const State &state, uint32_t place, Team::Storage &results,
                                                uint32_t (&new_labels)[QUAD]) {
    const HubPart part = state.hub_parts[place];
    if (threadIdx.x < WARP) {
        const uint32_t label = join_parts(state, Team(WARP_BITS, results), part, place - part.index);
        if (threadIdx.x < QUAD)
            new_labels[threadIdx.x] = label;
    }
    empty_share_of_tables(state, part);
    __syncthreads();
    const uint32_t new_label = new_labels[lane_in_quad()];
    __syncthreads();
    if (__all_sync(ALL_LANES, new_label == NO_LABEL))
        return;
    const Voter voter(state, part.visit);
    for_each_stretch(part, [&](uint32_t first, bool) {
        const Strand strand(Team(BLOCK_BITS, results), voter, {part.visit.pieces, part.degree}, first);
        strand.wake(state, voter, new_label != NO_LABEL ? new_label : voter.own(),
                    [&](uint32_t i) { return strand.label(i); });
    });
}

} // namespace llp_cuda
