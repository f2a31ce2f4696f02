// Instructions in which the lanes of a warp exchange values. They run once all lanes that their masks name have come.
#include "tests/ptx/interpreter/opcodes.hpp"
#include "tests/ptx/interpreter/warp.hpp"

#include <algorithm>

namespace ptx {
namespace {

uint32_t members_of(const Warp &warp, const Instruction &instruction, uint32_t lane) {
    return warp.get<uint32_t>(instruction.operands[instruction.operand_count - 1], lane);
}

// Gives each active lane result(lane, members).
template <typename Result> void answer(Warp &warp, const Instruction &instruction, Result result) {
    uint32_t results[LANES] = {};
    for_each_lane(warp.active,
                  [&](uint32_t lane) { results[lane] = result(lane, members_of(warp, instruction, lane)); });
    warp.put(instruction.operands[0], results);
}

enum class Shuffle : uint8_t { UP, DOWN, BUTTERFLY, INDEX };

// The third source holds a mask of the lane bits that name a segment of the warp, and the limit within the segment.
template <Shuffle Mode> void shuffle(Warp &warp, const Instruction &instruction) {
    const Operand *sources = &instruction.operands[instruction.result_count];
    uint32_t in_range[LANES];
    uint32_t from[LANES];
    uint32_t strays = 0;
    for (uint32_t lane = 0; lane < LANES; lane++) {
        const uint32_t step = warp.get<uint32_t>(sources[1], lane) % LANES;
        const uint32_t bounds = warp.get<uint32_t>(sources[2], lane);
        const uint32_t segment = (bounds >> 8) % LANES;
        const auto limit = static_cast<int>((lane & segment) | (bounds % LANES & ~segment));
        const auto wanted = static_cast<int>(Mode == Shuffle::UP          ? lane - step
                                             : Mode == Shuffle::DOWN      ? lane + step
                                             : Mode == Shuffle::BUTTERFLY ? lane ^ step
                                                                          : (lane & segment) | (step & ~segment));
        in_range[lane] = Mode == Shuffle::UP ? wanted >= limit : wanted <= limit;
        from[lane] = in_range[lane] ? wanted : lane;
        strays |= (~warp.get<uint32_t>(sources[3], lane) >> from[lane] & 1) << lane;
    }
    if ((strays &= warp.active) != 0)
        throw Violation("a shuffle reads lane " + std::to_string(from[__builtin_ctz(strays)]) +
                        ", which its mask leaves out");
    uint32_t values[LANES];
    for (uint32_t lane = 0; lane < LANES; lane++)
        values[lane] = warp.get<uint32_t>(sources[0], from[lane]);
    warp.put(instruction.operands[0], values);
    if (instruction.result_count == 2)
        warp.put(instruction.operands[1], in_range);
}

enum class Vote : uint8_t { BALLOT, ANY, ALL };

template <Vote Kind> void vote(Warp &warp, const Instruction &instruction) {
    const uint32_t ayes = warp.lanes_where(instruction.operands[1].row);
    answer(warp, instruction, [&](uint32_t, uint32_t members) -> uint32_t {
        return Kind == Vote::BALLOT ? ayes & members : Kind == Vote::ANY ? (ayes & members) != 0 : !(~ayes & members);
    });
}

void match(Warp &warp, const Instruction &instruction) {
    const Row &values = warp.rows[instruction.operands[1].row];
    answer(warp, instruction, [&](uint32_t lane, uint32_t members) {
        uint32_t equal = 0;
        for (uint32_t other = 0; other < LANES; other++)
            equal |= uint32_t{values.words[other] == values.words[lane]} << other;
        return equal & members;
    });
}

template <bool Adds> void reduce(Warp &warp, const Instruction &instruction) {
    const Row &values = warp.rows[instruction.operands[1].row];
    answer(warp, instruction, [&](uint32_t, uint32_t members) {
        uint32_t total = 0;
        for (uint32_t other = 0; other < LANES; other++) {
            const uint32_t value = values.words[other] & -(members >> other & 1);
            total = Adds ? total + value : std::max(total, value);
        }
        return total;
    });
}

// The race detector knows only of whole warps, so a meeting of fewer lanes orders no access.
void synchronize(Warp &warp, const Instruction &instruction) {
    warp.turn += members_of(warp, instruction, __builtin_ctz(warp.active)) == warp.living;
}

} // namespace

void add_collectives(Opcodes &opcodes) {
    const std::map<std::string, Execute> collectives = {{"shfl.sync.up.b32", shuffle<Shuffle::UP>},
                                                        {"shfl.sync.down.b32", shuffle<Shuffle::DOWN>},
                                                        {"shfl.sync.bfly.b32", shuffle<Shuffle::BUTTERFLY>},
                                                        {"shfl.sync.idx.b32", shuffle<Shuffle::INDEX>},
                                                        {"vote.sync.ballot.b32", vote<Vote::BALLOT>},
                                                        {"vote.sync.any.pred", vote<Vote::ANY>},
                                                        {"vote.sync.all.pred", vote<Vote::ALL>},
                                                        {"match.any.sync.b32", match},
                                                        {"redux.sync.add.u32", reduce<true>},
                                                        {"redux.sync.add.s32", reduce<true>},
                                                        {"redux.sync.max.u32", reduce<false>},
                                                        {"bar.warp.sync", synchronize}};
    for (const auto &[name, execute] : collectives)
        opcodes[name] = {execute, Flow::COLLECTIVE};
}

} // namespace ptx
