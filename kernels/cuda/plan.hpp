// Fits a task into a device's memory. The plan changes the speed, never the result.
#pragma once

#include "kernels/cuda/windows.hpp"

namespace llp_cuda {

struct Plan {
    uint32_t nodes;
    uint32_t blocks;
    uint32_t window_nodes;
    uint32_t runs; // at once
    HubRoom hubs;
    uint32_t outbox_labels;    // that go to the host in one copy
    uint32_t resident_windows; // the first ones stay on the device; the others pass through two buffers
    uint64_t resident_bytes;   // without the blocks that are on the shelf
    uint64_t buffer_bytes;

    uint32_t fours() const { return divide_up(runs, QUAD); }
    uint32_t slots() const { return divide_up(window_nodes, LLP_BATCHES) * fours(); }
    uint64_t bytes() const;
};

// What may be allocated on the thread's GPU from now on. A `limit` of 0 is none.
cudaError_t memory_budget(uint64_t limit, uint64_t &budget);

// The fastest plan within `budget` bytes, or else the smallest.
Plan make_plan(const Windows &windows, uint32_t runs, uint64_t budget);

// The device arrays that only the host's side knows of.
struct Buffers {
    uint8_t *resident;
    uint8_t *streamed[2];
    uint32_t *outbox;
};

// Calls each(pointer, elements) for every device array: the one list from which they are priced, made and freed.
template <typename Each> void for_each_array(const Plan &plan, State &state, Buffers &buffers, Each each) {
    const uint64_t cells = uint64_t{plan.nodes} * plan.runs;
    const uint64_t hub_parts = plan.hubs.parts * plan.fours();
    each(buffers.resident, plan.resident_bytes);
    each(buffers.streamed[0], plan.buffer_bytes);
    each(buffers.streamed[1], plan.buffer_bytes);
    each(buffers.outbox, plan.outbox_labels);
    each(state.labels, cells);
    each(state.volumes, cells);
    each(state.awake, uint64_t{divide_up(plan.nodes, 8)} * plan.fours());
    each(state.block_places, plan.blocks);
    each(state.window, 1);
    each(state.lists, plan.window_nodes);
    each(state.rules, plan.runs);
    each(state.tallies, TALLY_ROWS * plan.runs);
    each(state.batch_sizes, 2);
    each(state.queues, uint64_t{QUEUES - 1} * plan.slots());
    each(state.moves, uint64_t{QUAD} * plan.slots());
    each(state.hub_parts, hub_parts);
    each(state.hub_bests, hub_parts * QUAD);
    each(state.hub_own_counts, hub_parts * QUAD);
    each(state.hub_entries, plan.hubs.entries * plan.runs);
}

// Owns the arrays of a plan.
class DeviceArrays {
public:
    DeviceArrays() = default;
    DeviceArrays(const DeviceArrays &) = delete;
    DeviceArrays &operator=(const DeviceArrays &) = delete;
    ~DeviceArrays() { release(); }

    // After a failure it holds nothing.
    cudaError_t create(const Plan &plan);
    // Gives the arrays that must start empty their first value.
    cudaError_t clear(const Plan &plan, cudaStream_t stream);

    State state = {};
    Buffers buffers = {};

private:
    void release();
};

} // namespace llp_cuda
