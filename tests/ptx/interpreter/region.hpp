// A piece of global or shared memory that checks each access for its bounds, its alignment, unwritten bytes and races.
//
// Two accesses to one word race if one is a plain write, or one is plain and the other atomic, and nothing orders them.
// The end of a launch orders them; so do __syncthreads within a block, and a whole warp's __syncwarp within that warp.
// This is judged from the accesses alone, so a race is found even if the threads happened to run in a harmless order.
// It errs on the strict side: neighbouring bytes of one word count as one place, and atomics order nothing.
#pragma once

#include <cstdint>
#include <vector>

namespace ptx {

// Blocks run one after another. Each launch, block and __syncthreads starts an era with a higher number.
struct Eras {
    uint32_t launch = 0;
    uint32_t block = 0;
    uint32_t present = 0;
};

// Who made an access, and when. It can also stand for several accesses, of which none is ordered after another.
struct Stamp {
    uint32_t era;
    uint16_t turn;
    uint8_t warp;
    uint8_t lane;
};

// READ_ONLY is __ldg, whose cache may be stale: no thread of the launch may write that word, before or after.
enum class Access : uint8_t { READ, READ_ONLY, WRITE, ATOMIC };

class Region {
public:
    // A shared variable forgets its contents with each block. Without `tracked`, only bounds and alignment are checked.
    Region(uint64_t bytes, bool shared, bool tracked);

    uint64_t size() const { return bytes_.size(); }

    // For a kernel. Throws a Violation.
    uint8_t *touch(uint64_t offset, uint32_t bytes, Access access, const Eras &eras, Stamp stamp) {
        if (offset + bytes > size() || (offset & (bytes - 1)) != 0)
            refuse_address(offset, bytes);
        if (!words_.empty())
            track(offset, bytes, access, eras, stamp);
        return &bytes_[offset];
    }

    // For copies and fills, whose bounds the caller has checked.
    const uint8_t *read(uint64_t offset) const { return bytes_.data() + offset; }
    uint8_t *write(uint64_t offset, uint64_t bytes);

private:
    struct Word {
        Stamp write;
        Stamp reads;
        Stamp atomics;
        uint8_t written_bytes; // a bit for each
    };

    [[noreturn]] void refuse_address(uint64_t offset, uint32_t bytes) const;
    void track(uint64_t offset, uint32_t bytes, Access access, const Eras &eras, Stamp stamp);

    std::vector<uint8_t> bytes_;
    std::vector<Word> words_;
    bool shared_;
};

// One GPU's allocations. An address holds its region's number above the offset, and is one on which the host faults.
class GlobalMemory {
public:
    explicit GlobalMemory(bool tracked) : tracked_(tracked) {}
    bool is_tracked() const { return tracked_; }

    uint64_t allocate(uint64_t bytes);
    // False unless an allocation starts there.
    bool release(uint64_t address);
    uint64_t used_bytes() const;

    // Null unless the address belongs to a living allocation, if perhaps past its end.
    Region *region_of(uint64_t address) {
        const uint64_t number = address >> OFFSET_BITS;
        for (Allocation &allocation : allocations_)
            if (allocation.number == number)
                return &allocation.region;
        return nullptr;
    }
    static uint64_t offset_of(uint64_t address) { return address & ((uint64_t{1} << OFFSET_BITS) - 1); }

private:
    static constexpr uint32_t OFFSET_BITS = 36;

    struct Allocation {
        uint64_t number;
        Region region;
    };
    std::vector<Allocation> allocations_;
    bool tracked_;
};

} // namespace ptx
