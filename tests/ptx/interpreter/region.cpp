#include "tests/ptx/interpreter/region.hpp"

#include "tests/ptx/interpreter/kernel.hpp"

#include <algorithm>

namespace ptx {
namespace {

constexpr uint8_t JUNK = 0xA5;
constexpr uint8_t SEVERAL = UINT8_MAX;

bool is_ordered(Stamp earlier, Stamp now, const Eras &eras) {
    if (earlier.era != now.era)
        return earlier.era < eras.launch || earlier.era >= eras.block;
    return earlier.warp == now.warp && (earlier.turn != now.turn || earlier.lane == now.lane);
}

// Makes `all` stand for one more access. If it holds another block's, it already races with all that can follow.
void include(Stamp &all, Stamp now, const Eras &eras) {
    if (is_ordered(all, now, eras))
        all = now;
    else if (all.era == now.era)
        all = {now.era, now.turn, all.warp == now.warp ? now.warp : SEVERAL, SEVERAL};
}

[[noreturn]] void report_race(const char *kind, Stamp earlier, const Eras &eras) {
    if (earlier.era == eras.launch)
        throw Violation("a race: it changes a word that this launch reads through __ldg");
    const std::string who = earlier.era < eras.block  ? "another block"
                            : earlier.lane == SEVERAL ? "other threads"
                                                      : "thread " + std::to_string(earlier.warp * LANES + earlier.lane);
    throw Violation(std::string("a race with ") + kind + " by " + who);
}

void require_order(const char *kind, Stamp earlier, Stamp now, const Eras &eras) {
    if (!is_ordered(earlier, now, eras))
        report_race(kind, earlier, eras);
}

} // namespace

Region::Region(uint64_t bytes, bool shared, bool tracked)
    : bytes_(bytes, JUNK), words_(tracked ? (bytes + 3) / 4 : 0), shared_(shared) {}

uint8_t *Region::write(uint64_t offset, uint64_t bytes) {
    for (uint64_t byte = offset; !words_.empty() && byte < offset + bytes; byte++)
        words_[byte / 4].written_bytes |= 1U << byte % 4;
    return bytes_.data() + offset;
}

void Region::refuse_address(uint64_t offset, uint32_t bytes) const {
    throw Violation(std::string(offset + bytes > size() ? "out of bounds" : "misaligned") + ": " +
                    std::to_string(bytes) + " bytes at offset " + std::to_string(offset) + " of " +
                    std::to_string(size()));
}

void Region::track(uint64_t offset, uint32_t bytes, Access access, const Eras &eras, Stamp stamp) {
    const uint32_t touched = ((1U << std::min(bytes, 4U)) - 1) << offset % 4;
    for (uint64_t place = offset / 4; place * 4 < offset + bytes; place++) {
        Word &word = words_[place];
        if (shared_ && word.write.era < eras.block)
            word = {};
        require_order("a write", word.write, stamp, eras);
        if (access != Access::ATOMIC)
            require_order("an atomic", word.atomics, stamp, eras);
        if (access == Access::WRITE || access == Access::ATOMIC)
            require_order("a read", word.reads, stamp, eras);
        if (access != Access::WRITE && (word.written_bytes & touched) != touched)
            throw Violation("it reads memory that was never written, at offset " + std::to_string(offset));

        if (access == Access::WRITE) {
            word.write = stamp;
            word.written_bytes |= touched;
        } else if (access != Access::READ_ONLY) {
            include(access == Access::READ ? word.reads : word.atomics, stamp, eras);
        } else if (std::max(word.write.era, word.atomics.era) < eras.launch) {
            word.reads.era = eras.launch; // which is no block's, and so is ordered before nothing in this launch
        } else {
            throw Violation("a race: it reads through __ldg a word that this launch has changed");
        }
    }
}

// Numbers are never used twice, so that a freed or another GPU's address is known for what it is. They start where
// addresses are not canonical on x86-64, and not mapped on 64-bit Arm.
uint64_t GlobalMemory::allocate(uint64_t bytes) {
    static uint64_t next_number = uint64_t{1} << (54 - OFFSET_BITS);
    allocations_.push_back({next_number, Region(bytes, false, tracked_)});
    return next_number++ << OFFSET_BITS;
}

bool GlobalMemory::release(uint64_t address) {
    const auto found = std::find_if(allocations_.begin(), allocations_.end(), [&](const Allocation &allocation) {
        return allocation.number << OFFSET_BITS == address;
    });
    if (found == allocations_.end())
        return false;
    allocations_.erase(found);
    return true;
}

uint64_t GlobalMemory::used_bytes() const {
    uint64_t bytes = 0;
    for (const Allocation &allocation : allocations_)
        bytes += allocation.region.size();
    return bytes;
}

} // namespace ptx
