#include "kernels/cuda/courier.hpp"

#include <algorithm>
#include <cstring>

namespace llp_cuda {

cudaError_t Courier::create(uint64_t buffer_bytes) {
    buffer_bytes_ = buffer_bytes;
    for (Buffer &buffer : buffers_) {
        LLP_CUDA_TRY(buffer.memory.create(buffer_bytes));
        LLP_CUDA_TRY(buffer.copied.create());
    }
    return stream_.create();
}

cudaError_t Courier::load(void *device, uint64_t bytes, void **room) {
    if (device != destination_ + loaded_ || loaded_ + bytes > buffer_bytes_)
        LLP_CUDA_TRY(send());
    if (loaded_ == 0) {
        turn_ ^= 1;
        destination_ = static_cast<uint8_t *>(device);
        LLP_CUDA_TRY(cudaEventSynchronize(buffers_[turn_].copied));
    }
    *room = buffers_[turn_].memory.get() + loaded_;
    loaded_ += bytes;
    return cudaSuccess;
}

cudaError_t Courier::send() {
    if (loaded_ == 0)
        return cudaSuccess;
    const Buffer &buffer = buffers_[turn_];
    LLP_CUDA_TRY(cudaMemcpyAsync(destination_, buffer.memory.get(), loaded_, cudaMemcpyHostToDevice, stream_));
    loaded_ = 0;
    return cudaEventRecord(buffer.copied, stream_);
}

cudaError_t Courier::deliver(cudaStream_t user) {
    LLP_CUDA_TRY(send());
    return cudaStreamWaitEvent(user, buffers_[turn_].copied, 0);
}

cudaError_t Courier::finish() {
    LLP_CUDA_TRY(send());
    return cudaEventSynchronize(buffers_[turn_].copied);
}

cudaError_t Courier::download_labels(const Launcher &launcher, uint32_t run, uint32_t *outbox, uint32_t outbox_labels,
                                     uint32_t *labels) {
    const uint32_t nodes = launcher.state.nodes;
    const uint32_t chunks = divide_up(nodes, outbox_labels);
    const auto nodes_of = [&](uint32_t chunk) {
        return Stretch{chunk * outbox_labels, std::min(outbox_labels, nodes - chunk * outbox_labels)};
    };
    for (uint32_t chunk = 0; chunk <= chunks; chunk++) {
        if (chunk < chunks) {
            const Buffer &buffer = buffers_[chunk % 2];
            LLP_CUDA_TRY(launcher.extract_labels(stream_, run, nodes_of(chunk), outbox));
            LLP_CUDA_TRY(cudaMemcpyAsync(buffer.memory.get(), outbox, nodes_of(chunk).length * sizeof *labels,
                                         cudaMemcpyDeviceToHost, stream_));
            LLP_CUDA_TRY(cudaEventRecord(buffer.copied, stream_));
        }
        if (chunk > 0) {
            const Buffer &buffer = buffers_[(chunk - 1) % 2];
            const Stretch arrived = nodes_of(chunk - 1);
            LLP_CUDA_TRY(cudaEventSynchronize(buffer.copied));
            std::memcpy(labels + arrived.first, buffer.memory.get(), arrived.length * sizeof *labels);
        }
    }
    return cudaSuccess;
}

} // namespace llp_cuda
