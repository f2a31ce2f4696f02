// Fits a task into a device's memory. The plan changes the speed, never the result.
#pragma once

#include "kernels/cuda/state.hpp"

namespace llp_cuda {

// The graph, cut into the schedule's windows.
class Windows {
public:
    Windows(const llp_apm_graph &graph, uint32_t size) : graph_(graph), size_(size) {}

    const llp_apm_graph &graph() const { return graph_; }
    uint32_t count() const { return divide_up(graph_.nodes, size_); }
    // These two also take count(), for the graph's end.
    uint32_t first_node(uint32_t window) const { return window < count() ? window * size_ : graph_.nodes; }
    uint64_t first_arc(uint32_t window) const { return graph_.offsets[first_node(window)]; }
    uint64_t arcs(uint32_t window) const { return first_arc(window + 1) - first_arc(window); }
    uint32_t groups(uint32_t window) const {
        return divide_up(first_node(window + 1) - first_node(window), LLP_BATCHES);
    }

private:
    llp_apm_graph graph_;
    uint32_t size_;
};

// The most that the hubs of one batch can need in one run.
struct HubRoom {
    uint64_t parts;
    uint64_t entries;
};

// Also marks the windows that have a hub.
HubRoom survey_hubs(const Windows &windows, bool *has_hub);

struct Plan {
    uint32_t nodes;
    uint32_t runs; // at once
    uint32_t slots;
    HubRoom hubs;
    uint32_t chunk_bytes;      // of one copy to or from the host
    uint32_t resident_windows; // the first ones stay on the device; the others pass through two buffers
    uint64_t resident_arcs;
    uint64_t buffer_arcs;

    uint64_t bytes() const;
};

// The fastest plan within `budget` bytes, or else the smallest.
Plan make_plan(const Windows &windows, HubRoom hubs, uint32_t runs, uint64_t budget);

// The device arrays that only the host's side knows of.
struct Buffers {
    uint64_t *offsets;
    uint32_t *resident;
    uint32_t *streamed[2];
    uint32_t *outbox;
};

// Calls each(pointer, elements) for every device array: the one list from which they are priced, made and freed.
template <typename Each> void for_each_array(const Plan &plan, State &state, Buffers &buffers, Each each) {
    const uint64_t cells = uint64_t{plan.nodes} * plan.runs;
    each(buffers.offsets, uint64_t{plan.nodes} + 1);
    each(buffers.resident, plan.resident_arcs);
    each(buffers.streamed[0], plan.buffer_arcs);
    each(buffers.streamed[1], plan.buffer_arcs);
    each(buffers.outbox, plan.chunk_bytes / sizeof(uint32_t));
    each(state.labels, cells);
    each(state.volumes, cells);
    each(state.awake, (cells + 31) / 32);
    each(state.moves, plan.slots);
    each(state.gains, plan.slots);
    each(state.scanned, plan.slots);
    each(state.queues, uint64_t{QUEUES} * plan.slots);
    each(state.hub_parts, plan.hubs.parts * plan.runs);
    each(state.hub_results, plan.hubs.parts * plan.runs);
    each(state.hub_entries, plan.hubs.entries * plan.runs);
    each(state.batch_sizes, 2);
    each(state.window, 1);
    each(state.run_states, plan.runs);
}

} // namespace llp_cuda
