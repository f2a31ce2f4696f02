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
    const auto its_instructions = static_cast<double>(launch.warp_instructions);
    const auto its_sectors = static_cast<double>(launch.sectors);
    const auto latency_cycles = static_cast<double>(cycles_of_all(launch.block_cycles));
    warp_instructions += its_instructions;
    sectors += its_sectors;
    global_atomics += static_cast<double>(launch.global_atomics);
    working_seconds += std::max({latency_cycles / CYCLES_A_SECOND, its_instructions / ISSUES_A_CYCLE / CYCLES_A_SECOND,
                                 its_sectors / SECTORS_A_SECOND});
}

void Totals::add(const Totals &sample, double scale) {
    launches += sample.launches;
    warp_instructions += sample.warp_instructions * scale;
    sectors += sample.sectors * scale;
    global_atomics += sample.global_atomics * scale;
    working_seconds += sample.working_seconds * scale;
}

double Totals::seconds() const {
    return static_cast<double>(launches) * LAUNCH_SECONDS + working_seconds;
}

} // namespace model
