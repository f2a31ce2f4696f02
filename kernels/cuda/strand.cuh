// A strand is the part of a list that one quad takes: up to 16 neighbours. A warp takes one piece, or the lists of
// several small teams. Each lane decodes four neighbours, which is one control byte of the packed list. These fours are
// dealt to the team's quads in turn, which evens out their work, and each lane loads its strand's labels for its own
// run. So a list is decoded once for four runs, a neighbour's four labels come in one sector, and all loads are in
// flight together.
#pragma once

#include "kernels/cuda/voter.cuh"

namespace llp_cuda {

constexpr uint32_t STRAND = LLP_GPU_STRAND;
constexpr uint32_t PER_LANE = STRAND / QUAD;

// The sum of the values of the earlier lanes, in each stretch of the warp that has 2^bits of them. CUB's scan cannot
// take that size at run time, and CUDA's own shuffle does not tell whether its source lay in the stretch.
__device__ __forceinline__ uint32_t sum_before(uint32_t value, uint32_t bits) {
    const uint32_t stretch_mask = (ALL_LANES << bits) % WARP << 8;
    uint32_t sum = value;
#pragma unroll
    for (uint32_t distance = 1; distance < WARP; distance *= 2)
        asm volatile("{ .reg .b32 earlier; .reg .pred found;"
                     "shfl.sync.up.b32 earlier|found, %0, %1, %2, -1; @found add.u32 %0, %0, earlier; }"
                     : "+r"(sum)
                     : "r"(distance), "r"(stretch_mask));
    return sum - value;
}

__device__ __forceinline__ uint32_t warp_largest(uint32_t below_four) {
#if __CUDA_ARCH__ >= 800
    return __reduce_max_sync(ALL_LANES, below_four);
#else
    return __any_sync(ALL_LANES, below_four > 0) + __any_sync(ALL_LANES, below_four > 1) +
           __any_sync(ALL_LANES, below_four > 2);
#endif
}

// The four values that a control byte describes, whose `bytes` start anywhere. It loads the whole words around them,
// and shifts each value in turn to the bottom.
__device__ __forceinline__ void load_values(const uint8_t *data, uint32_t control, uint32_t bytes,
                                            uint32_t (&values)[PER_LANE]) {
    const auto misalignment = static_cast<uint32_t>(reinterpret_cast<uintptr_t>(data) % 4);
    const auto *aligned = reinterpret_cast<const uint32_t *>(data - misalignment);
    uint32_t words[PER_LANE + 1] = {__ldg(aligned), __ldg(aligned + 1)};
    if (misalignment + bytes > 8) {
        words[2] = __ldg(aligned + 2);
        words[3] = __ldg(aligned + 3);
    }
    if (misalignment + bytes > 16)
        words[4] = __ldg(aligned + 4);
    uint32_t bits = misalignment * 8;
#pragma unroll
    for (uint32_t i = 0; i < PER_LANE; i++) {
#pragma unroll
        for (uint32_t word = 0; word < PER_LANE - i; word++)
            words[word] = __funnelshift_rc(words[word], words[word + 1], bits);
        bits = (control << 3 >> 2 * i & 24) + 8;
        values[i] = words[0] & __funnelshift_lc(UINT32_MAX, 0, bits);
    }
}

// Which of a strand's neighbours have a label other than the node's own, and where that changes. Bit i is for the ith.
struct Pattern {
    uint32_t foreign;
    uint32_t changes; // the label differs from the one before; also set at both ends
};

class Strand {
public:
    // The team takes the list from neighbour `first` on, which starts a piece. All lanes of a warp construct together.
    __device__ __forceinline__ Strand(const Team &team, const Voter &voter, List list, uint32_t first = 0) {
        const uint32_t piece = first / LLP_PIECE + team.rank() / WARP;
        const uint32_t count = min(list.degree - min(list.degree, piece * LLP_PIECE), LLP_PIECE);
        const llp_packed_list packed = {list.degree, false, nullptr, list.pieces};
        decode(team, count != 0 ? llp_list_piece(&packed, piece) : list.pieces, count, voter.node());
        quad_bits_ = min(team.size_bits(), WARP_BITS) - QUAD_BITS;
        length_ = PER_LANE * (1 + warp_largest((max(count, 1U) - 1) / PER_LANE >> quad_bits_));
        const uint32_t dealer = lane_in_warp() - team.rank() % WARP + team.rank() % WARP / QUAD;
        for_each_place([&](uint32_t i) {
            const uint32_t lane = dealer + (i / PER_LANE << quad_bits_);
            labels_[i] = voter.label_of(__shfl_sync(ALL_LANES, neighbours_[i % PER_LANE], static_cast<int>(lane)));
        });
    }

    __device__ uint32_t length() const { return length_; }

    // Past the list's end the labels are the node's own.
    __device__ uint32_t label(uint32_t i) const { return labels_[i]; }

    // Calls each(i) for the places that some lane of the warp needs.
    template <typename Each> __device__ __forceinline__ void for_each_place(Each each) const {
#pragma unroll
        for (uint32_t first = 0; first < STRAND; first += PER_LANE) {
            if (first != 0 && first == length_)
                break;
#pragma unroll
            for (uint32_t i = first; i < first + PER_LANE; i++)
                each(i);
        }
    }

    __device__ __forceinline__ Pattern pattern(uint32_t own) const {
        Pattern found = {0, 1U | 1U << length_};
        for_each_place([&](uint32_t i) {
            found.foreign |= labels_[i] != own ? 1U << i : 0;
            found.changes |= i != 0 && labels_[i] != labels_[i - (i != 0)] ? 1U << i : 0;
        });
        return found;
    }

    // Wakes the neighbours in the runs that move. A quad first joins its four runs, so a neighbour costs one atomic.
    // label_at(i) gives the labels, which the caller may have moved out of the registers.
    template <typename LabelAt>
    __device__ __forceinline__ void wake(const State &state, const Voter &voter, uint32_t new_label,
                                         LabelAt label_at) const {
        uint32_t halves[2] = {}; // four bits for each neighbour
        for_each_place(
            [&](uint32_t i) { halves[i / 8] |= llp_rule_wakes(label_at(i), new_label) ? 1U << i % 8 * QUAD : 0; });
        for (uint32_t &half : halves) {
            half = new_label != voter.own() ? half << lane_in_quad() : 0;
            half |= of_partner(half, 1);
            half |= of_partner(half, 2);
        }
        // Each lane of the quad takes the bits of one four, and sends them to the lane that decoded it.
        const uint32_t of_four = (lane_in_quad() < 2 ? halves[0] : halves[1]) >> lane_in_quad() % 2 * PER_LANE * QUAD;
        const uint32_t place = lane_in_warp() & ((QUAD << quad_bits_) - 1);
        const uint32_t sender =
            lane_in_warp() - place + (place & ((1U << quad_bits_) - 1)) * QUAD + (place >> quad_bits_);
        const uint32_t mine = __shfl_sync(ALL_LANES, of_four, static_cast<int>(sender));
        uint32_t *awake = state.awake + voter.four();
#pragma unroll
        for (uint32_t i = 0; i < PER_LANE; i++) {
            const uint32_t runs = mine >> i * QUAD & 15;
            if (runs != 0 && neighbours_[i] != voter.node())
                atomicOr(awake + neighbours_[i] / 8 * state.fours, runs << neighbours_[i] % 8 * QUAD);
        }
    }

private:
    // Does for each lane's four what llp_decode_piece does. One scan finds each lane's bytes, and another adds up
    // the gaps. Past the piece's end it gives the node itself, which spares every later load a test.
    __device__ __forceinline__ void decode(const Team &team, const uint8_t *piece, uint32_t count, uint32_t node) {
        const uint32_t place = team.rank() % WARP;
        const bool has_values = place * PER_LANE < count;
        const uint32_t control = has_values ? __ldg(piece + place) : 0;
        const uint32_t bytes = PER_LANE + __popc(control) + __popc(control & 0xAA);
        const uint32_t offset = (count + 3) / 4 + sum_before(bytes, team.size_bits());
        uint32_t gaps[PER_LANE] = {};
        if (has_values)
            load_values(piece + offset, control, bytes, gaps);
        if (place == 0)
            gaps[0] = llp_unfold_distance(gaps[0]);
        uint32_t neighbour = node + sum_before(gaps[0] + gaps[1] + gaps[2] + gaps[3], team.size_bits());
#pragma unroll
        for (uint32_t i = 0; i < PER_LANE; i++) {
            neighbour += gaps[i];
            neighbours_[i] = place * PER_LANE + i < count ? neighbour : node;
        }
    }

    uint32_t neighbours_[PER_LANE];
    uint32_t labels_[STRAND];
    uint32_t quad_bits_; // the team has 2^quad_bits_ quads in this warp
    uint32_t length_;    // of the warp's longest strand, in whole fours
};

} // namespace llp_cuda
