// One visit to a node that is no hub. Each step is taken only if a label could still win:
//
// 1. Count the node's own label. It cannot lose if all other neighbours together would score less.
// 2. Count the other labels in a table, and score the commonest.
// 3. Score those that are still common enough to match the better of the two.
#pragma once

#include "kernels/cuda/label_table.cuh"

namespace llp_cuda {

// For so few labels, comparing all pairs in registers is cheaper than a table, and all volumes can be in flight at
// once.
template <uint32_t Length>
__device__ __forceinline__ Candidate choose_among_few(const Voter &voter, const Strand &strand, uint32_t foreign,
                                                      Candidate best) {
    const uint32_t least = voter.least_count(best.score);
    uint32_t counts[Length];
    uint32_t volumes[Length];
#pragma unroll
    for (uint32_t i = 0; i < Length; i++) {
        // A label's later copies get lower counts, and so lose to its first.
        counts[i] = 1;
#pragma unroll
        for (uint32_t later = i + 1; later < Length; later++)
            counts[i] += strand.label(later) == strand.label(i);
        volumes[i] = (foreign >> i & 1) && counts[i] >= least ? voter.volume_of(strand.label(i)) : 0;
    }
#pragma unroll
    for (uint32_t i = 0; i < Length; i++)
        if (volumes[i] != 0)
            best = better(voter.candidate(strand.label(i), counts[i], volumes[i]), best);
    return best;
}

__device__ __forceinline__ Candidate choose(const Team &team, const Voter &voter, const LabelTable &table,
                                            uint32_t largest_entry, uint32_t foreign, Candidate best) {
    const uint32_t favourite = team.largest(largest_entry);
    __syncwarp();         // shuffles join the lanes, but do not order their writes
    bool differs = false; // from what the rest of the team holds
    if (favourite != 0) {
        const uint32_t count = LabelTable::count_of(favourite);
        best = voter.consider(table.label_of(favourite), count, best);
        const uint32_t least = voter.least_count(best.score);
        const uint32_t label = best.label;
        if (min(count, foreign - count) >= least)
            table.for_each(least, [&](uint32_t entry) {
                if (entry != favourite)
                    best = voter.consider(table.label_of(entry), LabelTable::count_of(entry), best);
            });
        differs = best.label != label;
    }
    return team.spans_warps() || __any_sync(ALL_LANES, differs) ? team.best(best) : best;
}

__device__ __forceinline__ void make_visit(const State &state, const Team &team, const Visit &visit,
                                           LabelTable::Storage &storage) {
    const Voter voter(state, visit);
    const Strand strand(team, voter, {visit.pieces, visit.degree()});
    const uint32_t own_volume = voter.own_volume();
    const Pattern pattern = strand.pattern(voter.own());
    const uint32_t foreign = team.sum(__popc(pattern.foreign));
    const Candidate staying = voter.candidate(voter.own(), visit.degree() - foreign, own_volume);
    const bool contested = voter.is_awake() && foreign >= voter.least_count(staying.score);

    Candidate best = staying;
    const auto wake = [&](auto label_at) {
        if (__any_sync(ALL_LANES, voter.wakes(best)))
            strand.wake(state, voter, best.label, label_at);
    };
    if (team.size() == QUAD && strand.length() == PER_LANE) {
        best = choose_among_few<PER_LANE>(voter, strand, contested ? pattern.foreign & pattern.changes : 0, staying);
        wake([&](uint32_t i) { return strand.label(i % PER_LANE); });
    } else if (team.spans_warps() || __any_sync(ALL_LANES, contested)) {
        const LabelTable table(team, storage);
        best = choose(team, voter, table, table.fill(strand, contested ? pattern : Pattern{}), foreign, staying);
        wake([&](uint32_t i) { return table.label_in_strand(i); });
    }
    if (team.rank() < QUAD && voter.is_awake())
        voter.record(visit.degree(), staying.score, best);
}

} // namespace llp_cuda
