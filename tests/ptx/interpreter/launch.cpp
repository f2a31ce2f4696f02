// The order of execution. Blocks run one at a time, shuffled. A block's warps take turns of random lengths. When a
// warp's lanes part at a branch, those that are earliest in the code go first, which joins them again where paths meet.
#include "tests/ptx/interpreter/warp.hpp"

#include <algorithm>
#include <numeric>

namespace ptx {
namespace {

// Lanes of one warp that are at the same instruction.
struct Path {
    uint32_t place;
    uint32_t lanes;
    bool waits; // at a barrier, or for more lanes at a collective
};

// Times a warp that issues its instructions in order, each as soon as its operands are ready.
struct Clock {
    uint64_t now = 0;
    std::vector<uint64_t> ready; // for each row

    void issue(const Instruction &instruction, const Latencies &latencies) {
        if (instruction.guarded)
            now = std::max(now, ready[instruction.guard_row]);
        for (uint32_t place = instruction.result_count; place < instruction.operand_count; place++)
            now = std::max(now, ready[instruction.operands[place].row]);
        const uint32_t latency = instruction.space == Space::GLOBAL     ? latencies.global
                                 : instruction.space == Space::SHARED   ? latencies.shared
                                 : instruction.flow == Flow::COLLECTIVE ? latencies.collective
                                                                        : latencies.arithmetic;
        for (uint32_t place = 0; place < instruction.result_count; place++)
            ready[instruction.operands[place].row] = now + latency;
        now += instruction.flow == Flow::BRANCH ? latencies.branch : latencies.issue;
    }
};

struct RunningWarp : Warp {
    std::vector<Path> paths; // in the order of the code
    Clock clock;

    void add_path(uint32_t place, uint32_t lanes, bool waits = false) {
        if (lanes == 0)
            return;
        const auto next = std::find_if(paths.begin(), paths.end(), [&](Path path) { return path.place >= place; });
        if (next != paths.end() && next->place == place)
            *next = {place, next->lanes | lanes, false};
        else
            paths.insert(next, {place, lanes, waits});
    }

    auto first_runnable() {
        return std::find_if(paths.begin(), paths.end(), [](Path path) { return !path.waits; });
    }

    void fill(uint32_t row, uint32_t first, uint32_t step) {
        for (uint32_t lane = 0; lane < LANES; lane++)
            rows[row].words[lane] = first + lane * step;
    }

    // Whether every lane that the active ones name in their masks is active too.
    bool has_members(const Instruction &instruction) const {
        const uint32_t *masks = rows[instruction.operands[instruction.operand_count - 1].row].words;
        uint32_t differences = 0;
        for (uint32_t lane = 0; lane < LANES; lane++)
            differences |= masks[lane] ^ active;
        if (differences == 0)
            return true;
        uint32_t named = 0;
        for_each_lane(active, [&](uint32_t lane) {
            if (!(masks[lane] >> lane & 1))
                throw Violation("the mask leaves out the calling lane " + std::to_string(lane));
            for_each_lane(masks[lane] & active, [&](uint32_t member) {
                if (masks[member] != masks[lane])
                    throw Violation("lanes that name each other have different masks");
            });
            named |= masks[lane];
        });
        return named == active;
    }
};

} // namespace

class Interpreter::BlockRunner {
public:
    explicit BlockRunner(const Kernel &kernel) : kernel_(kernel) {}

    LaunchCounts run_all(const Launch &launch, uint32_t &era) {
        prepare(launch);
        std::vector<uint32_t> order(launch.blocks);
        std::iota(order.begin(), order.end(), 0);
        std::shuffle(order.begin(), order.end(), *launch.random);
        block_.eras.launch = ++era;
        for (const uint32_t index : order) {
            try {
                run_block(index, era);
            } catch (const Violation &violation) {
                throw Violation(std::string(violation.what()) + "; block " + std::to_string(index) + " of " +
                                kernel_.name + ", at: " + kernel_.texts[place_]);
            }
        }
        return block_.counts;
    }

private:
    void prepare(const Launch &launch) {
        if (!block_.launch)
            for (const uint32_t bytes : kernel_.shared_variables)
                block_.shared.emplace_back(bytes, true, launch.memory->is_tracked());
        block_.launch = &launch;
        block_.counts = {};
        block_.counts.block_cycles.resize(launch.blocks);
        warps_.resize((launch.threads + LANES - 1) / LANES);
        for (uint32_t index = 0; index < warps_.size(); index++) {
            RunningWarp &warp = warps_[index];
            if (warp.rows.empty())
                create(warp, index);
            warp.fill(THREADS_ROW, launch.threads, 0);
            warp.fill(BLOCKS_ROW, launch.blocks, 0);
        }
    }

    void create(RunningWarp &warp, uint32_t index) {
        warp.block = &block_;
        warp.index = index;
        warp.rows.resize(kernel_.rows);
        warp.clock.ready.resize(kernel_.rows);
        for (uint32_t row = 0; row < kernel_.rows; row++)
            warp.fill(row, row * 0x9E3779B1U, 0x85EBCA6BU); // junk
        warp.fill(THREAD_ROW, index * LANES, 1);
        warp.fill(LANE_ROW, 0, 1);
        for (const auto &[value, operand] : kernel_.constants) {
            warp.fill(operand.row, value, 0);
            warp.fill(operand.row + 1, value >> 32, 0);
        }
    }

    void run_block(uint32_t index, uint32_t &era) {
        const uint64_t start = align_clocks(0);
        for (RunningWarp &warp : warps_) {
            warp.fill(BLOCK_ROW, index, 0);
            warp.living = ALL_LANES >> (LANES - std::min(LANES, block_.launch->threads - warp.index * LANES));
            warp.paths = {{0, warp.living, false}};
        }
        instruction_limit_ = block_.counts.warp_instructions + block_.launch->most_instructions;
        block_.eras.block = era + 1;
        do {
            block_.eras.present = ++era;
            run_until_all_wait();
        } while (pass_barrier());
        block_.counts.block_cycles[index] = align_clocks(0) - start;
    }

    void run_until_all_wait() {
        std::vector<RunningWarp *> runnable;
        for (RunningWarp &warp : warps_)
            runnable.push_back(&warp);
        while (!runnable.empty()) {
            const uint64_t random = (*block_.launch->random)();
            const auto chosen = runnable.begin() + random % runnable.size();
            RunningWarp &warp = **chosen;
            const uint64_t turn_end = block_.counts.warp_instructions + (4U << (random >> 32) % 12);
            while (warp.first_runnable() != warp.paths.end() && block_.counts.warp_instructions < turn_end)
                run_path(warp);
            if (block_.counts.warp_instructions > instruction_limit_)
                throw Violation("the kernel does not end");
            if (warp.first_runnable() == warp.paths.end())
                runnable.erase(chosen);
        }
    }

    // Runs the earliest path until it branches, waits, ends or reaches the next one.
    void run_path(RunningWarp &warp) {
        const auto path = warp.first_runnable();
        const uint32_t lanes = path->lanes;
        const uint32_t meeting = path + 1 == warp.paths.end() ? UINT32_MAX : path[1].place;
        place_ = path->place;
        warp.paths.erase(path);
        for (; place_ != meeting; place_++) {
            const Instruction &instruction = kernel_.instructions.at(place_);
            warp.active = lanes;
            if (instruction.guarded)
                warp.active &= warp.lanes_where(instruction.guard_row) ^ (instruction.guard_negated ? ALL_LANES : 0);
            if (instruction.flow == Flow::BARRIER ||
                (instruction.flow == Flow::COLLECTIVE && !warp.has_members(instruction))) {
                warp.add_path(place_, warp.active, true);
                return warp.add_path(place_ + 1, lanes & ~warp.active);
            }
            count(warp, instruction);
            if (instruction.flow == Flow::BRANCH || instruction.flow == Flow::EXIT) {
                if (instruction.flow == Flow::BRANCH)
                    warp.add_path(instruction.target, warp.active);
                else
                    warp.living &= ~warp.active;
                return warp.add_path(place_ + 1, lanes & ~warp.active);
            }
            if (warp.active != 0)
                instruction.execute(warp, instruction);
        }
        warp.add_path(place_, lanes);
    }

    void count(RunningWarp &warp, const Instruction &instruction) {
        block_.counts.warp_instructions++;
        if (block_.launch->latencies)
            warp.clock.issue(instruction, *block_.launch->latencies);
    }

    // When no lane can run, all must have ended, or all must be at one barrier. Returns false in the first case.
    bool pass_barrier() {
        uint32_t waiting = 0;
        for (const RunningWarp &warp : warps_)
            for (const Path &path : warp.paths) {
                place_ = path.place;
                if (kernel_.instructions[place_].flow != Flow::BARRIER)
                    throw Violation("a lane that the mask names never arrives");
                waiting += __builtin_popcount(path.lanes);
            }
        if (waiting == 0)
            return false;
        for (RunningWarp &warp : warps_) {
            if (waiting != block_.launch->threads || warp.paths.size() != 1 || warp.paths[0].place != place_)
                throw Violation("a divergent barrier: not all threads of the block come to it");
            count(warp, kernel_.instructions[place_]);
            warp.paths[0] = {place_ + 1, warp.living, false};
        }
        align_clocks(block_.launch->latencies ? block_.launch->latencies->collective : 0);
        return true;
    }

    uint64_t align_clocks(uint32_t delay) {
        uint64_t latest = 0;
        for (const RunningWarp &warp : warps_)
            latest = std::max(latest, warp.clock.now + delay);
        for (RunningWarp &warp : warps_)
            warp.clock.now = latest;
        return latest;
    }

    const Kernel &kernel_;
    Block block_;
    std::vector<RunningWarp> warps_;
    uint32_t place_ = 0; // of the instruction at hand
    uint64_t instruction_limit_ = 0;
};

Interpreter::Interpreter() = default;
Interpreter::~Interpreter() = default;

LaunchCounts Interpreter::run(const Launch &launch) {
    std::unique_ptr<BlockRunner> &runner = runners_[launch.kernel];
    if (!runner)
        runner = std::make_unique<BlockRunner>(*launch.kernel);
    return runner->run_all(launch, era_);
}

} // namespace ptx
