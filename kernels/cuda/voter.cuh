// The rule as one node sees it in one run. Labels and volumes do not change while nodes decide.
#pragma once

#include "kernels/cuda/teams.cuh"

namespace llp_cuda {

// Loads that a thread has in flight at once. More would hide more latency, at the price of registers.
constexpr uint32_t IN_FLIGHT = 4;

// A label and how many neighbours carry it. With a count of 0 it is no candidate.
struct Tally {
    uint32_t label;
    uint32_t count;
};

__device__ __forceinline__ uint64_t cell(const State &state, uint32_t node, uint32_t run) {
    return uint64_t{node} * state.runs + run;
}

__device__ __forceinline__ Candidate no_candidate() {
    return {INT64_MIN, 0, NO_LABEL};
}

class Voter {
public:
    __device__ __forceinline__ Voter(const State &state, const Visit visit)
        : state_(state), list_(state.window->targets + visit.first_arc), length_(visit.length), node_(visit.node),
          run_(visit.run), own_(label_of(visit.node)), gamma_(state.run_states[run_].gamma),
          salt_(llp_rule_node_salt(state.run_states[run_].salt, visit.node)) {}

    __device__ uint32_t length() const { return length_; }
    __device__ uint32_t own() const { return own_; }

    // NO_LABEL past the list's end.
    __device__ __forceinline__ uint32_t neighbour_label(uint32_t place) const {
        return place < length_ ? label_of(__ldg(list_ + place)) : NO_LABEL;
    }

    __device__ __forceinline__ Candidate staying(uint32_t own_count) const {
        return candidate({own_, own_count}, volume_of(own_) - 1);
    }

    // The best of `best` and some labels other than the node's own. A volume is a random access, so it is not
    // fetched for a label that would lose even if only these neighbours carried it.
    template <uint32_t N>
    __device__ __forceinline__ Candidate consider(const Tally (&tallies)[N], Candidate best) const {
        uint32_t volumes[N];
#pragma unroll
        for (uint32_t i = 0; i < N; i++) {
            const uint32_t count = tallies[i].count;
            const bool hopeful = count != 0 && llp_rule_score(gamma_, count, count) >= best.score;
            volumes[i] = hopeful ? volume_of(tallies[i].label) : 0;
        }
#pragma unroll
        for (uint32_t i = 0; i < N; i++)
            if (volumes[i] != 0)
                best = Better()(candidate(tallies[i], volumes[i]), best);
        return best;
    }

    // Leaves the move, if it is one, for the kernel that ends the batch, and wakes the neighbours in this list.
    template <typename Team>
    __device__ __forceinline__ void conclude(int64_t staying_score, const Candidate &best, bool records = true) const {
        if (best.label == own_)
            return;
        if (records && Team::rank() == 0) {
            const uint32_t slot = (node_ / LLP_BATCHES - state_.window->first_group) * state_.runs + run_;
            state_.moves[slot] = best.label;
            state_.gains[slot] += static_cast<uint64_t>(best.score - staying_score);
        }
        if (!llp_rule_moves_wake(state_.window->round))
            return;
        for (uint32_t place = Team::rank(); place < length_; place += Team::SIZE) {
            const uint32_t neighbour = __ldg(list_ + place);
            const uint64_t bit = cell(state_, neighbour, run_);
            if (llp_rule_wakes(label_of(neighbour), best.label))
                atomicOr(state_.awake + bit / 32, 1U << bit % 32);
        }
    }

private:
    __device__ __forceinline__ uint32_t label_of(uint32_t node) const {
        return __ldg(state_.labels + cell(state_, node, run_));
    }

    __device__ __forceinline__ uint32_t volume_of(uint32_t label) const {
        return __ldg(state_.volumes + cell(state_, label, run_));
    }

    __device__ __forceinline__ Candidate candidate(Tally tally, uint32_t volume) const {
        return {llp_rule_score(gamma_, tally.count, volume), llp_rule_tie(salt_, tally.label), tally.label};
    }

    const State &state_;
    const uint32_t *list_;
    uint32_t length_;
    uint32_t node_;
    uint32_t run_;
    uint32_t own_;
    llp_gamma gamma_;
    uint32_t salt_;
};

} // namespace llp_cuda
