// The packed graph, cut into the schedule's windows. A block that straddles two windows belongs to both.
#pragma once

#include "kernels/cuda/handles.hpp"
#include "kernels/cuda/state.hpp"

namespace llp_cuda {

// The most that the hubs of one batch can need: parts for each four of runs, and table entries for each run.
struct HubRoom {
    uint64_t parts;
    uint64_t entries;
};

// Some consecutive blocks.
struct BlockRange {
    uint32_t first;
    uint32_t end;
};

class Windows {
public:
    Windows(const llp_apm_graph &graph, uint32_t size) : graph_(graph), size_(size) {}

    // Call it before all that follows. It reads the blocks that may have a hub, and clears `readable` if that fails.
    cudaError_t survey(bool &readable);

    const llp_apm_graph &graph() const { return graph_; }
    uint32_t count() const { return divide_up(graph_.nodes, size_); }
    uint32_t first_node(uint32_t window) const { return window * size_; }
    uint32_t nodes(uint32_t window) const;
    BlockRange blocks(uint32_t window) const;

    // Where a block would start if all lay end to end. It also takes the number of blocks.
    uint64_t offset(uint32_t block) const { return offsets_[block]; }
    uint64_t bytes(BlockRange range) const { return offset(range.end) - offset(range.first); }
    uint64_t largest_block() const { return largest_block_; }

    bool has_hub(uint32_t window) const { return hub_rooms_[window].parts != 0; }
    HubRoom hub_room() const;

private:
    uint32_t block_of(uint32_t node) const;
    cudaError_t survey_hubs(bool &readable);

    const llp_apm_graph &graph_;
    uint32_t size_;
    uint64_t largest_block_ = 0;
    HostArray<uint64_t> offsets_;
    HostArray<HubRoom> hub_rooms_;
};

} // namespace llp_cuda
