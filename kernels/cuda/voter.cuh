// The rule as one node sees it in one run. Labels and volumes do not change while nodes decide.
#pragma once

#include "kernels/cuda/team.cuh"

namespace llp_cuda {

class Voter {
public:
    // A lane whose run sleeps, or does not exist, still helps to decode. It reads some run's labels, and ignores them.
    __device__ __forceinline__ Voter(const State &state, const Visit &visit)
        : state_(state), node_(visit.node), four_(visit.four()), awake_(visit.awake() >> lane_in_quad() & 1),
          run_(min(four_ * QUAD + lane_in_quad(), state.runs - 1)), labels_(state.labels + run_),
          rule_(state.rules[run_]), own_(label_of(node_)) {}

    __device__ uint32_t node() const { return node_; }
    __device__ uint32_t four() const { return four_; }
    __device__ bool is_awake() const { return awake_; }
    __device__ uint32_t own() const { return own_; }

    __device__ __forceinline__ uint32_t label_of(uint32_t node) const { return cell(labels_, node); }
    __device__ __forceinline__ uint32_t volume_of(uint32_t label) const { return cell(state_.volumes + run_, label); }

    // The other nodes that carry the node's own label.
    __device__ __forceinline__ uint32_t own_volume() const { return awake_ ? volume_of(own_) - 1 : 0; }

    __device__ __forceinline__ Candidate candidate(uint32_t label, uint32_t count, uint32_t volume) const {
        return {llp_rule_score(rule_.gamma, count, volume), llp_rule_tie(llp_rule_node_salt(rule_.salt, node_), label),
                label};
    }

    // No label with a lower count can match that score, even if only these neighbours carry it.
    __device__ __forceinline__ uint32_t least_count(int64_t score) const {
        return score <= 0 ? 1 : static_cast<uint32_t>((score - 1) >> rule_.denominator_bits) + 1;
    }

    // The better of `best` and a label that is not the node's own. Its volume is a random access, so that is not
    // fetched if the label would lose with the least volume that it could have.
    __device__ __forceinline__ Candidate consider(uint32_t label, uint32_t count, const Candidate &best) const {
        if (llp_rule_score(rule_.gamma, count, count) < best.score)
            return best;
        return better(candidate(label, count, volume_of(label)), best);
    }

    __device__ bool wakes(const Candidate &best) const { return rule_.moves_wake && best.label != own_; }

    // Adds the visit to the run's totals, and leaves its move, if it makes one, for the kernel that ends the batch.
    __device__ __forceinline__ void record(uint32_t degree, int64_t staying_score, const Candidate &best) const {
        const uint32_t group = (node_ - state_.window->first_node) / LLP_BATCHES;
        Tally &tally = state_.tallies[node_ / LLP_BATCHES % TALLY_ROWS * state_.runs + run_];
        atomicAdd(&tally.scanned_arcs, static_cast<unsigned long long>(degree));
        if (best.label == own_)
            return;
        atomicAdd(&tally.objective, static_cast<unsigned long long>(best.score - staying_score));
        state_.moves[(group * state_.fours + four_) * QUAD + lane_in_quad()] = best.label;
    }

private:
    // Counting in bytes saves a 64-bit shift for each label.
    __device__ __forceinline__ uint32_t cell(const uint32_t *of_run, uint32_t node) const {
        const uint32_t row_bytes = state_.runs * uint32_t{sizeof *of_run};
        return __ldg(
            reinterpret_cast<const uint32_t *>(reinterpret_cast<const char *>(of_run) + uint64_t{node} * row_bytes));
    }

    const State &state_;
    uint32_t node_;
    uint32_t four_;
    bool awake_;
    uint32_t run_;
    const uint32_t *labels_;
    RunRule rule_;
    uint32_t own_;
};

} // namespace llp_cuda
