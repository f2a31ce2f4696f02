// Device memory, pinned memory, and copies between them.
#include "tests/ptx/runtime/machine.hpp"

#include <cstring>

using namespace rig;

namespace {

// Longer than the state of all runs, so that a faulty GPU spoils only labels.
constexpr size_t LONG_COPY_BYTES = 1024;

// Some bytes on a GPU. They are looked up again when the work runs, since the allocation may have moved by then.
struct DeviceRange {
    DeviceRange(int owner, const void *start, size_t length)
        : gpu(owner), address(reinterpret_cast<uintptr_t>(start)), offset(ptx::GlobalMemory::offset_of(address)),
          bytes(length) {}

    ptx::Region *region() const { return machine().devices.at(gpu).memory.region_of(address); }
    bool exists() const { return region() && offset + bytes <= region()->size(); }
    const uint8_t *read() const { return region()->read(offset); }
    uint8_t *write() const { return region()->write(offset, bytes); }

    int gpu;
    uint64_t address;
    uint64_t offset;
    size_t bytes;
};

bool is_pinned(const void *start, size_t bytes) {
    const auto *first = static_cast<const uint8_t *>(start);
    auto block = machine().pinned.upper_bound(first);
    return block != machine().pinned.begin() && (--block, first + bytes <= block->first + block->second.size());
}

uint64_t unused_bytes(int gpu) {
    return machine().setup.gpus.at(gpu).memory - machine().devices[gpu].memory.used_bytes();
}

// A failure that it reports is an earlier call's, so the memory is freed all the same.
cudaError_t released(const Call &call, bool found) {
    if (!found)
        return violate("freeing memory that was not allocated that way");
    machine().counts.live_objects--;
    return call.error;
}

Operation upload(const DeviceRange &to, const void *from) {
    return {Operation::UPLOAD,
            [=] {
                std::memcpy(to.write(), from, to.bytes);
                machine().counts.uploaded_bytes += to.bytes;
            },
            nullptr};
}

Operation download(void *to, const DeviceRange &from) {
    return {Operation::OTHER,
            [=] {
                std::memcpy(to, from.read(), from.bytes);
                if (from.bytes >= LONG_COPY_BYTES && machine().setup.gpus[from.gpu].miscomputes)
                    *static_cast<uint8_t *>(to) ^= 1;
            },
            nullptr};
}

} // namespace

cudaError_t cudaMemGetInfo(size_t *free, size_t *total) {
    const Call call(__func__);
    if (call.error == cudaSuccess) {
        *free = unused_bytes(call.gpu);
        *total = machine().setup.gpus[call.gpu].memory;
    }
    return call.error;
}

cudaError_t cudaMalloc(void **devPtr, size_t size) {
    const Call call(__func__);
    if (call.error != cudaSuccess)
        return call.error;
    if (size + machine().setup.gpus[call.gpu].taken_memory > unused_bytes(call.gpu))
        return cudaErrorMemoryAllocation;
    const uint64_t address = machine().devices[call.gpu].memory.allocate(size);
    std::memcpy(devPtr, &address, sizeof address);
    machine().counts.live_objects++;
    return cudaSuccess;
}

// Like the real ones, the two that free wait for the GPU.
cudaError_t cudaFree(void *devPtr) {
    const Call call(__func__);
    drain(call.gpu);
    return released(call, machine().devices.at(call.gpu).memory.release(reinterpret_cast<uintptr_t>(devPtr)));
}

cudaError_t cudaMallocHost(void **ptr, size_t size) {
    const Call call(__func__);
    if (call.error != cudaSuccess)
        return call.error;
    std::vector<uint8_t> block(size, 0x5A);
    uint8_t *start = block.data();
    machine().pinned[start] = std::move(block);
    machine().counts.live_objects++;
    *ptr = start;
    return cudaSuccess;
}

cudaError_t cudaFreeHost(void *ptr) {
    const Call call(__func__);
    drain(call.gpu);
    return released(call, machine().pinned.erase(static_cast<uint8_t *>(ptr)) != 0);
}

cudaError_t cudaMemcpyAsync(void *dst, const void *src, size_t count, cudaMemcpyKind kind, cudaStream_t stream) {
    const Call call(__func__);
    const bool up = kind == cudaMemcpyHostToDevice;
    const DeviceRange range(call.gpu, up ? dst : src, count);
    if (!range.exists())
        return violate("a copy reaches outside this GPU's memory");
    if (!is_pinned(up ? src : dst, count))
        return violate("a copy reaches outside pinned memory, and so would not be asynchronous");
    return enqueue(call, stream, up ? upload(range, src) : download(dst, range));
}

cudaError_t cudaMemsetAsync(void *devPtr, int value, size_t count, cudaStream_t stream) {
    const Call call(__func__);
    const DeviceRange range(call.gpu, devPtr, count);
    if (!range.exists())
        return violate("a fill reaches outside this GPU's memory");
    return enqueue(call, stream, {Operation::OTHER, [=] { std::memset(range.write(), value, count); }, nullptr});
}
