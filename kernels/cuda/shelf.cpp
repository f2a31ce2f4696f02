#include "kernels/cuda/shelf.hpp"

#include "kernels/cuda/plan.hpp"

#include <algorithm>
#include <cstring>
#include <new>
#include <utility>

using namespace llp_cuda;

llp_gpu_shelf::~llp_gpu_shelf() {
    for (void *slab : slabs_)
        cudaFree(slab);
}

cudaError_t llp_gpu_shelf::create(uint64_t memory_limit) {
    LLP_CUDA_TRY(memory_budget(memory_limit, budget_));
    return courier_.create(LLP_GPU_MAX_SHELVED_BYTES);
}

// The graph's size is not known yet. Slabs grow with it, so that they are few and the last wastes little.
cudaError_t llp_gpu_shelf::add_slab() {
    const uint64_t bytes = std::max<uint64_t>(LLP_GPU_MAX_SHELVED_BYTES, device_bytes_ / 32 / 16 * 16);
    if (device_bytes_ + bytes > budget_)
        return cudaErrorMemoryAllocation;
    void *slab = nullptr;
    LLP_CUDA_TRY(cudaMalloc(&slab, bytes));
    if (slabs_.append(slab) != cudaSuccess) {
        cudaFree(slab);
        return cudaErrorMemoryAllocation;
    }
    last_slabs_first_item_ = static_cast<size_t>(items_.end() - items_.begin());
    device_bytes_ += bytes;
    free_start_ = static_cast<uint8_t *>(slab);
    free_bytes_ = bytes;
    return cudaSuccess;
}

cudaError_t llp_gpu_shelf::put(const llp_packed_block &block, const void *bytes) {
    if (block.size > free_bytes_)
        LLP_CUDA_TRY(add_slab());
    void *room = nullptr;
    LLP_CUDA_TRY(courier_.load(free_start_, block.size, &room));
    std::memcpy(room, bytes, block.size);
    LLP_CUDA_TRY(items_.append({block.first_node, free_start_}));
    free_start_ += block.size;
    free_bytes_ -= block.size;
    block_bytes_ += block.size;
    return cudaSuccess;
}

cudaError_t llp_gpu_shelf::close() {
    LLP_CUDA_TRY(courier_.finish());
    if (last_slabs_first_item_ != 0) {
        const auto last = static_cast<size_t>(slabs_.end() - slabs_.begin()) - 1;
        const auto used = static_cast<uint64_t>(free_start_ - static_cast<uint8_t *>(slabs_[last]));
        block_bytes_ -= used;
        device_bytes_ -= used + free_bytes_;
        items_.resize(std::exchange(last_slabs_first_item_, 0));
        slabs_.resize(last);
        LLP_CUDA_TRY(cudaFree(free_start_ - used));
    }
    std::sort(items_.begin(), items_.end(), [](Item a, Item b) { return a.first_node < b.first_node; });
    return cudaSuccess;
}

const uint8_t *llp_gpu_shelf::find(const llp_packed_block &block) const {
    const Item *item = std::partition_point(items_.begin(), items_.end(),
                                            [&](Item earlier) { return earlier.first_node < block.first_node; });
    return item != items_.end() && item->first_node == block.first_node ? item->address : nullptr;
}

bool llp_gpu_shelve(llp_gpu *gpu, uint64_t memory_limit, const llp_packed_block *block, const void *bytes) {
    if (!gpu->shelf) {
        gpu->shelf = new (std::nothrow) llp_gpu_shelf;
        if (!gpu->shelf || gpu->shelf->create(memory_limit) != cudaSuccess)
            llp_gpu_clear_shelf(gpu);
    }
    if (gpu->shelf && gpu->shelf->put(*block, bytes) != cudaSuccess)
        llp_gpu_clear_shelf(gpu);
    return gpu->shelf != nullptr;
}

void llp_gpu_clear_shelf(llp_gpu *gpu) {
    delete gpu->shelf;
    gpu->shelf = nullptr;
}
