#include "tests/ptx/model.hpp"

#include <algorithm>
#include <queue>

namespace model {
namespace {

constexpr int MULTIPROCESSORS = 108;
constexpr int BLOCKS_EACH = 4;
constexpr double CYCLES_A_SECOND = 1.41e9;
constexpr double ISSUES_A_CYCLE = 2 * MULTIPROCESSORS;
constexpr double SECTORS_A_SECOND = 1555e9 / 32;
constexpr double LAUNCH_SECONDS = 3e-6;

// Each block takes the first place that becomes free.
uint64_t cycles_of_all(const std::vector<uint64_t> &block_cycles) {
    std::priority_queue<uint64_t, std::vector<uint64_t>, std::greater<>> free_at(
        std::greater<>(), std::vector<uint64_t>(MULTIPROCESSORS * BLOCKS_EACH));
    uint64_t last = 0;
    for (const uint64_t cycles : block_cycles) {
        const uint64_t end = free_at.top() + cycles;
        free_at.pop();
        free_at.push(end);
        last = std::max(last, end);
    }
    return last;
}

} // namespace

// Every load of global memory is taken to miss the caches.
const ptx::Latencies A100_LATENCIES = {2, 5, 10, 25, 30, 500};

rig::Gpu a100() {
    rig::Gpu gpu;
    gpu.memory = uint64_t{40} << 30;
    gpu.multiprocessors = MULTIPROCESSORS;
    gpu.blocks_per_multiprocessor = BLOCKS_EACH;
    gpu.capability = 80;
    return gpu;
}

void Totals::add(const ptx::LaunchCounts &launch) {
    launches++;
    warp_instructions += launch.warp_instructions;
    sectors += launch.sectors;
    global_atomics += launch.global_atomics;
    seconds +=
        LAUNCH_SECONDS + std::max({static_cast<double>(cycles_of_all(launch.block_cycles)) / CYCLES_A_SECOND,
                                   static_cast<double>(launch.warp_instructions) / ISSUES_A_CYCLE / CYCLES_A_SECOND,
                                   static_cast<double>(launch.sectors) / SECTORS_A_SECOND});
}

} // namespace model
