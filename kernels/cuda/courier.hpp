// Moves data over the bus on a stream of its own, through two pinned buffers: the host fills or empties one while the
// other is being copied. The graph itself is never pinned, since it may be huge or lie in a file.
#pragma once

#include "kernels/cuda/handles.hpp"
#include "kernels/cuda/kernels.hpp"

namespace llp_cuda {

class Courier {
public:
    // Long enough for a copy to reach the bus's full speed; pinning more would only delay the start.
    static constexpr uint64_t CHUNK_BYTES = 4 << 20;

    cudaError_t create(uint64_t buffer_bytes);

    // Later copies wait for the event as it now stands.
    cudaError_t wait_for(cudaEvent_t event) { return cudaStreamWaitEvent(stream_, event, 0); }

    // Gives room for the bytes that are to go to `device`, which must fit a buffer. Those that continue the last ones
    // travel in one copy with them. The host waits only for a free buffer.
    cudaError_t load(void *device, uint64_t bytes, void **room);
    // Sends off what has been loaded. Later work on `user` waits for all of it.
    cudaError_t deliver(cudaStream_t user);
    // The same, but the host waits.
    cudaError_t finish();

    // Returns when the labels of a run that has stopped are in `labels`. `outbox` is device memory, and fits a buffer.
    cudaError_t download_labels(const Launcher &launcher, uint32_t run, uint32_t *outbox, uint32_t outbox_labels,
                                uint32_t *labels);

private:
    struct Buffer {
        Pinned<uint8_t> memory;
        Event copied;
    };

    cudaError_t send();

    uint64_t buffer_bytes_ = 0;
    uint32_t turn_ = 0;
    uint8_t *destination_ = nullptr;
    uint64_t loaded_ = 0;
    Buffer buffers_[2];
    Stream stream_;
};

} // namespace llp_cuda
