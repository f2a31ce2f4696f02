// Exact counts of a list's labels, in a hash table in shared memory. A team has one table for each of its runs.
//
// The node's own label, usually the commonest, stays out of it, and equal labels in a row enter at once. An entry is
// one word: the count, above the offset at which one thread keeps that label. So one atomic both claims an entry and
// counts, and the largest entry is the commonest label.
#pragma once

#include "kernels/cuda/strand.cuh"

namespace llp_cuda {

class LabelTable {
    // The entries that each thread brings to its table. Fewer would lengthen probes, and with more an A100 would hold
    // only three blocks in a multiprocessor.
    static constexpr uint32_t SHARE = 20;
    static constexpr uint32_t COUNT_SHIFT = 16;
    static_assert(SHARE > STRAND && SHARE % 4 == 0,
                  "a table has room for all labels, and is read four entries at a time");

public:
    struct Storage {
        alignas(uint4) uint32_t entries[SHARE * BLOCK];
        uint32_t labels[STRAND * BLOCK];
    };

    __device__ __forceinline__ LabelTable(const Team &team, Storage &storage)
        : team_(team), labels_(storage.labels), size_(team.size() / QUAD * SHARE),
          entries_(storage.entries + (threadIdx.x - team.rank()) * SHARE + lane_in_quad() * size_),
          share_(entries_ + team.rank() / QUAD * SHARE) {}

    __device__ static uint32_t count_of(uint32_t entry) { return entry >> COUNT_SHIFT; }
    __device__ uint32_t label_of(uint32_t entry) const { return label_at(entry % (1U << COUNT_SHIFT)); }
    __device__ uint32_t label_in_strand(uint32_t i) const { return labels_[i * BLOCK + threadIdx.x]; }

    // Counts the labels that the pattern calls foreign. Returns the largest entry that this thread has made, so the
    // team's largest of those is the table's. Nobody may read the table before the team has met again.
    __device__ __forceinline__ uint32_t fill(const Strand &strand, Pattern pattern) const {
        __syncwarp(); // the warp's last table may still be in use
        strand.for_each_place([&](uint32_t i) { labels_[i * BLOCK + threadIdx.x] = strand.label(i); });
#pragma unroll
        for (uint32_t i = 0; i < SHARE / 4; i++)
            reinterpret_cast<uint4 *>(share_)[i] = {};
        team_.sync();
        uint32_t largest = 0;
        for (uint32_t starts = pattern.foreign & pattern.changes; starts != 0;) {
            const uint32_t first = highest_bit(starts);
            const uint32_t count = __ffs(pattern.changes >> 1 >> first);
            starts ^= 1U << first;
            largest = max(largest, add(count << COUNT_SHIFT, (first * BLOCK + threadIdx.x) * sizeof *labels_));
        }
        return largest;
    }

    // Calls each(entry) for this thread's share of the entries with at least that count. It marks them first, so that
    // the warp's lanes make their calls together.
    template <typename Each> __device__ __forceinline__ void for_each(uint32_t least_count, Each each) const {
        const uint32_t too_few = (least_count << COUNT_SHIFT) - 1;
        uint32_t marks = 0;
#pragma unroll
        for (uint32_t i = SHARE / 4; i-- > 0;) {
            const uint4 four = reinterpret_cast<const uint4 *>(share_)[i];
            for (const uint32_t entry : {four.w, four.z, four.y, four.x})
                marks = __funnelshift_l(too_few - entry, marks, 1); // shifts in the sign
        }
        while (marks != 0) {
            const uint32_t i = highest_bit(marks);
            marks ^= 1U << i;
            each(share_[i]);
        }
    }

private:
    __device__ __forceinline__ static uint32_t highest_bit(uint32_t bits) {
        uint32_t place = 0;
        asm("bfind.u32 %0, %1;" : "=r"(place) : "r"(bits));
        return place;
    }

    __device__ __forceinline__ uint32_t label_at(uint32_t offset) const {
        return *reinterpret_cast<const uint32_t *>(reinterpret_cast<const char *>(labels_) + offset);
    }

    // Returns the label's entry as it then stands.
    __device__ __forceinline__ uint32_t add(uint32_t shifted_count, uint32_t label_offset) const {
        const uint32_t label = label_at(label_offset);
        uint32_t *entry = entries_ + __umulhi(label * LLP_MIX_FIRST, size_);
        for (uint32_t found = 0; (found = atomicCAS(entry, 0U, shifted_count | label_offset)) != 0;) {
            if (label_of(found) == label)
                return atomicAdd(entry, shifted_count) + shifted_count;
            entry = (entry == entries_ ? entry + size_ : entry) - 1;
        }
        return shifted_count | label_offset;
    }

    const Team &team_;
    uint32_t *labels_;
    uint32_t size_;
    uint32_t *entries_;
    uint32_t *share_;
};

} // namespace llp_cuda
