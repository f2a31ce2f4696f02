#include "kernels/cuda/windows.hpp"

#include <algorithm>

namespace llp_cuda {

cudaError_t Windows::survey(bool &readable) {
    LLP_CUDA_TRY(offsets_.resize(size_t{graph_.block_count} + 1));
    LLP_CUDA_TRY(hub_rooms_.resize(count()));
    offsets_[0] = 0;
    for (uint32_t block = 0; block < graph_.block_count; block++) {
        offsets_[block + 1] = offsets_[block] + graph_.blocks[block].size;
        largest_block_ = std::max(largest_block_, graph_.blocks[block].size);
    }
    std::fill(hub_rooms_.begin(), hub_rooms_.end(), HubRoom{});
    return graph_.max_degree > LLP_GPU_HUB_DEGREE ? survey_hubs(readable) : cudaSuccess;
}

// A batch has one node of each group, at worst the largest.
cudaError_t Windows::survey_hubs(bool &readable) {
    HostArray<uint8_t> bytes;
    LLP_CUDA_TRY(bytes.resize(largest_block_));
    uint32_t group = 0;
    HubRoom of_group = {};
    for (uint32_t index = 0; index < graph_.block_count; index++) {
        const llp_packed_block &block = graph_.blocks[index];
        if (llp_block_neighbours(&block) <= LLP_GPU_HUB_DEGREE)
            continue;
        if (!(readable = graph_.read(&graph_, index, bytes.begin())))
            break;
        for (uint32_t node = block.first_node; node - block.first_node < block.nodes; node++) {
            const uint32_t degree = llp_open_list(llp_block_list(bytes.begin(), node - block.first_node)).degree;
            if (node / LLP_BATCHES != group)
                of_group = {};
            group = node / LLP_BATCHES;
            if (degree <= LLP_GPU_HUB_DEGREE || hub_table_size(degree) <= of_group.entries)
                continue;
            HubRoom &room = hub_rooms_[node / size_];
            room.parts += hub_part_count(degree) - of_group.parts;
            room.entries += hub_table_size(degree) - of_group.entries;
            of_group = {hub_part_count(degree), hub_table_size(degree)};
        }
    }
    return cudaSuccess;
}

HubRoom Windows::hub_room() const {
    HubRoom most = {};
    for (const HubRoom &room : hub_rooms_)
        most = {std::max(most.parts, room.parts), std::max(most.entries, room.entries)};
    return most;
}

uint32_t Windows::nodes(uint32_t window) const {
    return std::min(size_, graph_.nodes - first_node(window));
}

BlockRange Windows::blocks(uint32_t window) const {
    return {block_of(first_node(window)), block_of(first_node(window) + nodes(window) - 1) + 1};
}

uint32_t Windows::block_of(uint32_t node) const {
    const auto starts_by = [node](const llp_packed_block &block) { return block.first_node <= node; };
    return static_cast<uint32_t>(std::partition_point(graph_.blocks, graph_.blocks + graph_.block_count, starts_by) -
                                 graph_.blocks - 1);
}

} // namespace llp_cuda
