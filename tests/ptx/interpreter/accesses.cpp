// Loads, stores and atomics.
#include "tests/ptx/interpreter/opcodes.hpp"
#include "tests/ptx/interpreter/warp.hpp"

#include <algorithm>
#include <cstring>

namespace ptx {
namespace {

constexpr uint32_t SECTOR_BYTES = 32;

// Finds and checks the memory that each lane of one instruction touches.
class Gate {
public:
    Gate(Warp &warp, const Instruction &instruction, uint32_t bytes, Access access)
        : warp_(warp), block_(*warp.block), instruction_(instruction),
          base_(instruction.operands[instruction.result_count]), bytes_(bytes), access_(access) {
        if (instruction.space == Space::GLOBAL && block_.launch->latencies)
            count_sectors();
    }

    [[gnu::always_inline]] uint8_t *open(uint32_t lane) {
        const uint64_t address = address_of(lane);
        const Stamp stamp = {block_.eras.present, warp_.turn, warp_.index, static_cast<uint8_t>(lane)};
        if (instruction_.space == Space::SHARED) {
            const uint64_t variable = (address >> SHARED_VARIABLE_BITS) - 1;
            if (variable >= block_.shared.size())
                throw Violation("out of bounds: the address is in no shared variable");
            return block_.shared[variable].touch(address % (1U << SHARED_VARIABLE_BITS), bytes_, access_, block_.eras,
                                                 stamp);
        }
        const uint64_t offset = GlobalMemory::offset_of(address);
        if (!region_ || address - offset != region_start_) {
            region_start_ = address - offset;
            region_ = block_.launch->memory->region_of(address);
            if (!region_)
                throw Violation("out of bounds: the address is in no allocation of this GPU");
        }
        return region_->touch(offset, bytes_, access_, block_.eras, stamp);
    }

private:
    uint64_t address_of(uint32_t lane) const {
        if (instruction_.space == Space::SHARED)
            return warp_.get<uint32_t>(base_, lane) + static_cast<uint32_t>(instruction_.offset);
        return warp_.get<uint64_t>(base_, lane) + instruction_.offset;
    }

    void count_sectors() const {
        uint64_t sectors[LANES];
        uint32_t count = 0;
        for_each_lane(warp_.active, [&](uint32_t lane) {
            const uint64_t sector = address_of(lane) / SECTOR_BYTES;
            if (count == 0 || (sectors[count - 1] != sector && std::count(sectors, sectors + count, sector) == 0))
                sectors[count++] = sector;
        });
        block_.counts.sectors += count;
        block_.counts.global_atomics += access_ == Access::ATOMIC ? __builtin_popcount(warp_.active) : 0;
    }

    const Warp &warp_;
    Block &block_;
    const Instruction &instruction_;
    const Operand base_;
    const uint32_t bytes_;
    const Access access_;
    Region *region_ = nullptr; // the last lane's
    uint64_t region_start_ = 0;
};

template <typename T> T read_as(const uint8_t *bytes, uint32_t place = 0) {
    T value;
    std::memcpy(&value, bytes + place * sizeof value, sizeof value);
    return value;
}

// An index that differs from lane to lane would make ptxas copy the parameters to local memory, so it is refused.
template <typename T> void load_parameter(Warp &warp, const Instruction &instruction) {
    const std::vector<uint8_t> &parameters = warp.block->launch->parameters;
    const uint32_t count = instruction.result_count;
    const uint32_t *addresses = warp.rows[instruction.operands[count].row].words;
    const uint32_t address = addresses[__builtin_ctz(warp.active)];
    uint32_t differing = 0;
    for (uint32_t lane = 0; lane < LANES; lane++)
        differing |= uint32_t{addresses[lane] != address} << lane;
    const uint64_t offset = address + instruction.offset;
    if ((differing & warp.active) != 0 || offset + count * sizeof(T) > parameters.size())
        throw Violation("the address is not that of one parameter");
    for (uint32_t place = 0; place < count; place++) {
        T values[LANES];
        std::fill_n(values, LANES, read_as<T>(&parameters[offset], place));
        warp.put(instruction.operands[place], values);
    }
}

template <typename T, uint32_t Count, Access Kind> void load(Warp &warp, const Instruction &instruction) {
    Gate gate(warp, instruction, Count * sizeof(T), Kind);
    T values[Count][LANES] = {};
    for_each_lane(warp.active, [&](uint32_t lane) {
        const uint8_t *bytes = gate.open(lane);
        for (uint32_t place = 0; place < Count; place++)
            values[place][lane] = read_as<T>(bytes, place);
    });
    for (uint32_t place = 0; place < Count; place++)
        warp.put(instruction.operands[place], values[place]);
}

template <typename T, uint32_t Count> void store(Warp &warp, const Instruction &instruction) {
    Gate gate(warp, instruction, Count * sizeof(T), Access::WRITE);
    for_each_lane(warp.active, [&](uint32_t lane) {
        uint8_t *bytes = gate.open(lane);
        for (uint32_t place = 0; place < Count; place++) {
            const T value = warp.get<T>(instruction.operands[1 + place], lane);
            std::memcpy(bytes + place * sizeof value, &value, sizeof value);
        }
    });
}

enum class Update : uint8_t { ADD, AND, OR, MAX, EXCHANGE, COMPARE_AND_SWAP };

template <Update Kind, typename T> T updated(T old, T first, T last) {
    switch (Kind) {
    case Update::ADD:
        return old + first;
    case Update::AND:
        return old & first;
    case Update::OR:
        return old | first;
    case Update::MAX:
        return std::max(old, first);
    case Update::EXCHANGE:
        return first;
    case Update::COMPARE_AND_SWAP:
        return old == first ? last : old;
    }
    return old;
}

// Both `atom` and `red`, which has no result. CUDA promises no order among the lanes, so a random one goes first.
template <typename T, Update Kind> void update(Warp &warp, const Instruction &instruction) {
    Gate gate(warp, instruction, sizeof(T), Access::ATOMIC);
    T old[LANES] = {};
    const auto update_lane = [&](uint32_t lane) {
        uint8_t *bytes = gate.open(lane);
        old[lane] = read_as<T>(bytes);
        const T value = updated<Kind>(old[lane], warp.get<T>(instruction.operands[instruction.result_count + 1], lane),
                                      warp.get<T>(instruction.operands[instruction.operand_count - 1], lane));
        std::memcpy(bytes, &value, sizeof value);
    };
    const uint32_t early = ALL_LANES << (*warp.block->launch->random)() % LANES;
    for_each_lane(warp.active & early, update_lane);
    for_each_lane(warp.active & ~early, update_lane);
    if (instruction.result_count != 0)
        warp.put(instruction.operands[0], old);
}

template <typename T, uint32_t Count> void add_moves_of(Opcodes &opcodes, const std::string &element) {
    const std::string type = (Count == 1 ? "" : ".v" + std::to_string(Count)) + element + std::to_string(8 * sizeof(T));
    opcodes["ld.param" + type] = {load_parameter<T>, Flow::NEXT, Space::PARAMETER};
    opcodes["ld.shared" + type] = {load<T, Count, Access::READ>, Flow::NEXT, Space::SHARED};
    opcodes["ld.global" + type] = opcodes["ld" + type] = {load<T, Count, Access::READ>, Flow::NEXT, Space::GLOBAL};
    opcodes["ld.global.nc" + type] = {load<T, Count, Access::READ_ONLY>, Flow::NEXT, Space::GLOBAL};
    opcodes["st.shared" + type] = {store<T, Count>, Flow::NEXT, Space::SHARED};
    opcodes["st.global" + type] = {store<T, Count>, Flow::NEXT, Space::GLOBAL};
}

template <typename T> void add_moves(Opcodes &opcodes) {
    for (const char *element : {".b", ".u"}) {
        add_moves_of<T, 1>(opcodes, element);
        add_moves_of<T, 2>(opcodes, element);
        add_moves_of<T, 4>(opcodes, element);
    }
    add_moves_of<std::make_signed_t<T>, 1>(opcodes, ".s");
}

template <typename T, Update Kind> void add_update(Opcodes &opcodes, const std::string &operation) {
    const std::string ending = operation + std::to_string(8 * sizeof(T));
    for (const char *start : {"atom", "atom.relaxed", "red", "red.relaxed"}) {
        opcodes[start + (".shared" + ending)] = {update<T, Kind>, Flow::NEXT, Space::SHARED};
        opcodes[start + (".global" + ending)] = {update<T, Kind>, Flow::NEXT, Space::GLOBAL};
    }
}

template <typename T> void add_updates(Opcodes &opcodes) {
    add_update<T, Update::ADD>(opcodes, ".add.u");
    add_update<T, Update::AND>(opcodes, ".and.b");
    add_update<T, Update::OR>(opcodes, ".or.b");
    add_update<T, Update::MAX>(opcodes, ".max.u");
    add_update<T, Update::EXCHANGE>(opcodes, ".exch.b");
    add_update<T, Update::COMPARE_AND_SWAP>(opcodes, ".cas.b");
}

} // namespace

// Local memory is left out on purpose, as is a generic address of shared memory: a kernel that needs either has become
// slow. So a generic load is a global one.
void add_accesses(Opcodes &opcodes) {
    add_moves<uint8_t>(opcodes);
    add_moves<uint16_t>(opcodes);
    add_moves<uint32_t>(opcodes);
    add_moves<uint64_t>(opcodes);
    add_updates<uint32_t>(opcodes);
    add_updates<uint64_t>(opcodes);
}

} // namespace ptx
