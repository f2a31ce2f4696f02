// gpu_traffic GRAPH LEVEL: clusters a graph on the emulator as the main job would, and prints the launches and the
// 32-byte sectors of device memory that it took.
#include "tests/emulator/simt.hpp"
#include "tests/support/fixtures.hpp"

#include "kernels/cuda/gpu.h"

#include <algorithm>
#include <cstdio>
#include <stdexcept>
#include <utility>

extern "C" {
#include "host/core/hash.h"
#include "host/graph/graph.h"
#include "host/order/layers.h"
}

namespace {

constexpr uintptr_t SECTOR = 32;

// How often each key has come up. A standard map would take most of the time, allocating nodes and clearing buckets.
class Occurrences {
public:
    // Returns the count before this one.
    uint32_t add(uint64_t key) {
        if (2 * used_.size() >= entries_.size())
            grow();
        Entry &entry = find(key);
        if (entry.count == 0)
            used_.push_back(&entry - entries_.data());
        entry.key = key;
        return entry.count++;
    }

    // Returns how many different keys there were.
    size_t clear() {
        for (const size_t place : used_)
            entries_[place] = {};
        const size_t keys = used_.size();
        used_.clear();
        return keys;
    }

private:
    struct Entry {
        uint64_t key;
        uint32_t count;
    };

    Entry &find(uint64_t key) {
        for (uint64_t place = llp_mix64(key);; place++) {
            Entry &entry = entries_[place & (entries_.size() - 1)];
            if (entry.count == 0 || entry.key == key)
                return entry;
        }
    }

    void grow() {
        const std::vector<Entry> old = std::exchange(entries_, std::vector<Entry>(2 * entries_.size()));
        for (size_t &place : used_)
            place = &(find(old[place].key) = old[place]) - entries_.data();
    }

    std::vector<Entry> entries_ = std::vector<Entry>(1024);
    std::vector<size_t> used_;
};

// The n-th time that the lanes of a warp reach an instruction counts as one request, which merges equal sectors.
class Traffic : public emulator::Observer {
public:
    void access(const void *address, size_t bytes, bool writes, const void *instruction) {
        if (!emulator::is_device_memory(address))
            return;
        const uint64_t site = reinterpret_cast<uintptr_t>(instruction) * emulator::MAX_BLOCK_THREADS;
        const uint64_t request = llp_hash(site + threadIdx.x / emulator::LANES, turns_.add(site + threadIdx.x));
        const auto first = reinterpret_cast<uintptr_t>(address);
        for (uintptr_t sector = first / SECTOR; sector <= (first + bytes - 1) / SECTOR; sector++)
            if (requests_.add(request + sector) == 0)
                sectors_.add(2 * sector + writes);
    }

    void atomic(const void *address) override {
        if (!emulator::is_device_memory(address))
            return;
        atomics++;
        for (const bool writes : {false, true})
            sectors_.add(reinterpret_cast<uintptr_t>(address) / SECTOR * 2 + writes);
    }

    void block_ended() override {
        by_warps += requests_.clear();
        turns_.clear();
    }

    void kernel_ended() override { by_kernels += sectors_.clear(); }

    uint64_t by_warps = 0;
    uint64_t by_kernels = 0;
    uint64_t atomics = 0;

private:
    Occurrences turns_;
    Occurrences requests_;
    Occurrences sectors_; // one that is both read and written counts twice
};

Traffic *traffic;

void measure(const char *path, const char *level) {
    const llp_test::Context context{{"level", level}};
    llp_graph *graph = nullptr;
    llp_layers layers = {};
    context.check(llp_graph_read(context, path, &graph));
    context.check(llp_layers_open(context.env(), &graph->csr, nullptr, &context.settings().order, &layers));
    llp_graph_free(graph);

    Traffic counted;
    traffic = &counted;
    emulator::Setup setup;
    setup.gpus[0].memory = uint64_t{40} << 30;
    setup.observer = traffic;
    emulator::boot(setup);
    llp_apm_task task = {llp_apm_graph_of(&layers.graph),
                         layers.schedule,
                         layers.runs,
                         layers.run_count,
                         nullptr,
                         [](void *, uint64_t) { return true; },
                         [](void *, llp_apm_run *) { return true; },
                         nullptr};
    llp_gpu_usage usage;
    llp_gpu_problem problem;
    if (!llp_gpu_run(0, 0, &task, &usage, &problem))
        throw std::runtime_error(problem.text);

    double arcs = 0;
    uint32_t rounds = 0;
    for (uint32_t run = 0; run < layers.run_count; run++) {
        arcs += static_cast<double>(layers.runs[run].scanned_arcs);
        rounds = std::max(rounds, layers.runs[run].rounds);
    }
    const emulator::Counts counts = emulator::counts();
    const auto print = [&](const char *name, double count) {
        std::printf("%-28s %14.0f %12.6f per scanned arc\n", name, count, count / arcs);
    };
    std::printf("%u nodes, %.0f arcs, %u gammas, %u rounds, %.0f bytes on the device\n", layers.nodes,
                static_cast<double>(layers.graph.arcs), layers.run_count, rounds,
                static_cast<double>(usage.device_bytes));
    print("scanned arcs", arcs);
    print("kernel launches", counts.kernels);
    print("calls of the runtime", counts.calls);
    print("sectors requested by warps", counted.by_warps);
    print("global atomics", counted.atomics);
    print("distinct sectors of a launch", counted.by_kernels);
    llp_layers_free(&layers);
}

} // namespace

// What the compiler calls before each access in the kernels' file.
// NOLINTBEGIN(bugprone-reserved-identifier)
#define HOOK(name, parameters, bytes, writes)                                                                          \
    extern "C" void __tsan_##name parameters {                                                                         \
        if (traffic)                                                                                                   \
            traffic->access(address, bytes, writes, __builtin_return_address(0));                                      \
    }
#define HOOKS(bytes)                                                                                                   \
    HOOK(read##bytes, (void *address), bytes, false)                                                                   \
    HOOK(write##bytes, (void *address), bytes, true)                                                                   \
    HOOK(unaligned_read##bytes, (void *address), bytes, false)                                                         \
    HOOK(unaligned_write##bytes, (void *address), bytes, true)
HOOKS(1)
HOOKS(2)
HOOKS(4)
HOOKS(8)
HOOKS(16)
HOOK(read_range, (void *address, size_t bytes), bytes, false)
HOOK(write_range, (void *address, size_t bytes), bytes, true)
extern "C" void __tsan_init() {}
extern "C" void __tsan_func_entry(void *) {}
extern "C" void __tsan_func_exit(void *) {}
// NOLINTEND(bugprone-reserved-identifier)

int main(int argc, char **argv) try {
    if (argc != 3)
        throw std::runtime_error("usage: gpu_traffic GRAPH LEVEL");
    measure(argv[1], argv[2]);
    return 0;
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
