// Blocks that have come to the device ahead of their task, in the order in which they were built.
#pragma once

#include "kernels/cuda/courier.hpp"

struct llp_gpu_shelf {
public:
    llp_gpu_shelf() = default;
    llp_gpu_shelf(const llp_gpu_shelf &) = delete;
    llp_gpu_shelf &operator=(const llp_gpu_shelf &) = delete;
    ~llp_gpu_shelf();

    cudaError_t create(uint64_t memory_limit);
    // After a failure it can only be destroyed.
    cudaError_t put(const llp_packed_block &block, const void *bytes);
    // Waits for the blocks to arrive, and gives back the last of several slabs, which is partly empty. The task uploads
    // its blocks again.
    cudaError_t close();

    // Where that block lies, or null.
    const uint8_t *find(const llp_packed_block &block) const;
    uint64_t block_bytes() const { return block_bytes_; }
    uint64_t device_bytes() const { return device_bytes_; }

private:
    struct Item {
        uint32_t first_node;
        const uint8_t *address;
    };

    cudaError_t add_slab();

    uint64_t budget_ = 0;
    size_t last_slabs_first_item_ = 0;
    uint64_t block_bytes_ = 0;
    uint64_t device_bytes_ = 0;
    uint8_t *free_start_ = nullptr; // in the last slab
    uint64_t free_bytes_ = 0;
    llp_cuda::HostArray<void *> slabs_;
    llp_cuda::HostArray<Item> items_;
    llp_cuda::Courier courier_;
};
