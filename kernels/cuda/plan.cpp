#include "kernels/cuda/plan.hpp"

#include "kernels/cuda/courier.hpp"

#include <algorithm>

namespace llp_cuda {
namespace {

Plan resident_plan(const Windows &windows, uint32_t runs, uint64_t budget) {
    const llp_apm_graph &graph = windows.graph();
    const uint64_t outbox_bytes = std::clamp<uint64_t>(budget / 64, 1 << 10, Courier::CHUNK_BYTES);
    Plan plan = {};
    plan.nodes = graph.nodes;
    plan.blocks = graph.block_count;
    plan.window_nodes = windows.nodes(0);
    plan.runs = runs;
    plan.hubs = windows.hub_room();
    plan.outbox_labels = std::min(static_cast<uint32_t>(outbox_bytes / sizeof(uint32_t)), graph.nodes + 1);
    plan.resident_windows = windows.count();
    plan.resident_bytes = windows.offset(graph.block_count);
    return plan;
}

// Gives up windows, from the last one on, until the plan fits. If it never does, returns the smallest.
Plan with_streaming(Plan plan, const Windows &windows, uint64_t budget) {
    Plan smallest = plan;
    while (plan.resident_windows > 0 && smallest.bytes() > budget) {
        const uint32_t window = --plan.resident_windows;
        plan.resident_bytes = window == 0 ? 0 : windows.offset(windows.blocks(window - 1).end);
        plan.buffer_bytes = std::max(plan.buffer_bytes, windows.bytes(windows.blocks(window)));
        if (plan.bytes() < smallest.bytes())
            smallest = plan;
    }
    return smallest;
}

} // namespace

cudaError_t memory_budget(uint64_t limit, uint64_t &budget) {
    size_t free_bytes = 0;
    size_t total_bytes = 0;
    LLP_CUDA_TRY(cudaMemGetInfo(&free_bytes, &total_bytes));
    // The runtime rounds allocations up, and needs room of its own for code and recorded graphs.
    budget = std::min<uint64_t>(free_bytes - free_bytes / 16, limit != 0 ? limit : UINT64_MAX);
    return cudaSuccess;
}

uint64_t Plan::bytes() const {
    State state = {};
    Buffers buffers = {};
    uint64_t total = 0;
    for_each_array(*this, state, buffers, [&](auto *array, uint64_t count) { total += count * sizeof *array; });
    return total;
}

// A streamed window crosses the bus in every round, even the late ones that visit few nodes. So fewer runs at once come
// before streaming.
Plan make_plan(const Windows &windows, uint32_t runs, uint64_t budget) {
    Plan plan = {};
    for (const bool streams : {false, true})
        for (uint32_t most = std::min(runs, LLP_GPU_MAX_RUNS); most > 0; most--) {
            const uint32_t passes = divide_up(runs, most);
            plan = resident_plan(windows, divide_up(runs, passes), budget);
            if (streams)
                plan = with_streaming(plan, windows, budget);
            if (plan.bytes() <= budget)
                return plan;
        }
    return plan;
}

cudaError_t DeviceArrays::create(const Plan &plan) {
    cudaError_t error = cudaSuccess;
    for_each_array(plan, state, buffers, [&](auto *&array, uint64_t count) {
        void *memory = nullptr;
        if (error == cudaSuccess && count != 0 && (error = cudaMalloc(&memory, count * sizeof *array)) == cudaSuccess)
            array = static_cast<decltype(+array)>(memory);
    });
    if (error != cudaSuccess)
        release();
    state.nodes = plan.nodes;
    state.runs = plan.runs;
    state.fours = plan.fours();
    state.slots = plan.slots();
    return error;
}

cudaError_t DeviceArrays::clear(const Plan &plan, cudaStream_t stream) {
    static_assert(NO_LABEL == 0xFFFFFFFFU, "a byte can fill the moves");
    cudaError_t error = cudaSuccess;
    for_each_array(plan, state, buffers, [&](auto *array, uint64_t count) {
        const std::initializer_list<void *> cleared = {state.awake, state.tallies, state.batch_sizes, state.hub_entries,
                                                       state.moves};
        void *memory = array;
        if (error == cudaSuccess && count != 0 && std::count(cleared.begin(), cleared.end(), memory) != 0)
            error = cudaMemsetAsync(memory, memory == state.moves ? 0xFF : 0, count * sizeof *array, stream);
    });
    return error;
}

void DeviceArrays::release() {
    for_each_array(Plan{}, state, buffers, [](auto *&array, uint64_t) {
        if (array)
            cudaFree(array);
        array = nullptr;
    });
}

} // namespace llp_cuda
