// A warp's registers, and what its instructions reach beyond them.
#pragma once

#include "tests/ptx/interpreter/kernel.hpp"
#include "tests/ptx/interpreter/launch.hpp"

#include <type_traits>

namespace ptx {

struct alignas(64) Row {
    uint32_t words[LANES];
};

// What the warps of the running block have in common.
struct Block {
    const Launch *launch = nullptr;
    std::vector<Region> shared;
    Eras eras;
    LaunchCounts counts;
};

struct Warp {
    Block *block = nullptr;
    uint8_t index = 0;
    uint16_t turn = 0;   // how often all its lanes have met in __syncwarp
    uint32_t active = 0; // the lanes that execute the present instruction
    uint32_t living = 0; // the lanes that have not ended
    std::vector<Row> rows;

    template <typename T> T get(Operand operand, uint32_t lane) const {
        const Row *row = &rows[operand.row];
        if constexpr (sizeof(T) == 8)
            return static_cast<T>(row[0].words[lane] | uint64_t{row[1].words[lane]} << 32);
        else
            return static_cast<T>(row[0].words[lane]);
    }

    // Writes the active lanes. A value that is narrower than the register is extended as its type says.
    template <typename T> void put(Operand operand, const T (&values)[LANES]) {
        put_row(rows[operand.row], [&](uint32_t lane) { return static_cast<uint32_t>(values[lane]); });
        if (operand.wide)
            put_row(rows[operand.row + 1],
                    [&](uint32_t lane) { return static_cast<uint32_t>(static_cast<uint64_t>(values[lane]) >> 32); });
    }

    // The lanes in which a predicate holds.
    uint32_t lanes_where(uint32_t row) const {
        uint32_t lanes = 0;
        for (uint32_t lane = 0; lane < LANES; lane++)
            lanes |= (rows[row].words[lane] & 1) << lane;
        return lanes;
    }

private:
    template <typename Value> void put_row(Row &row, Value value) const {
        const uint32_t lanes = active;
        for (uint32_t lane = 0; lane < LANES; lane++) {
            const uint32_t taken = -(lanes >> lane & 1);
            row.words[lane] = (value(lane) & taken) | (row.words[lane] & ~taken);
        }
    }
};

template <typename Each> void for_each_lane(uint32_t lanes, Each each) {
    for (; lanes != 0; lanes &= lanes - 1)
        each(static_cast<uint32_t>(__builtin_ctz(lanes)));
}

} // namespace ptx
