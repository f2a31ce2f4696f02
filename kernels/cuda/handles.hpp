// Owners of the runtime's objects. A failure to release one leaves nothing more to do, so it is ignored.
#pragma once

#include <cuda_runtime.h>

#include <cstdlib>

// Returns from the calling function unless the call succeeds.
#define LLP_CUDA_TRY(call)                                                                                             \
    do {                                                                                                               \
        const cudaError_t try_error = (call);                                                                          \
        if (try_error != cudaSuccess)                                                                                  \
            return try_error;                                                                                          \
    } while (0)

namespace llp_cuda {

template <typename T, cudaError_t (*Release)(T)> class Handle {
public:
    Handle() = default;
    Handle(const Handle &) = delete;
    Handle &operator=(const Handle &) = delete;
    ~Handle() {
        if (value_)
            Release(value_);
    }

    operator T() const { return value_; }

    // Calls a function of the runtime that makes the object through its first argument.
    template <typename Make, typename... Arguments> cudaError_t make(Make function, Arguments... arguments) {
        T made = nullptr;
        const cudaError_t error = function(&made, arguments...);
        if (error == cudaSuccess)
            value_ = made;
        return error;
    }

private:
    T value_ = nullptr;
};

// Its end waits for its work, so declare it after the memory which that work uses.
struct Stream : Handle<cudaStream_t, cudaStreamDestroy> {
    ~Stream() {
        if (*this)
            cudaStreamSynchronize(*this);
    }
    cudaError_t create() { return make(cudaStreamCreateWithFlags, unsigned{cudaStreamNonBlocking}); }
};

// Waiting for it sleeps, which leaves the core to the host's own work.
struct Event : Handle<cudaEvent_t, cudaEventDestroy> {
    cudaError_t create() {
        return make(cudaEventCreateWithFlags, unsigned{cudaEventDisableTiming | cudaEventBlockingSync});
    }
};

template <typename T> struct Pinned : Handle<void *, cudaFreeHost> {
    cudaError_t create(size_t count) {
        return make([](void **memory, size_t bytes) { return cudaMallocHost(memory, bytes); }, count * sizeof(T));
    }
    T *get() const { return static_cast<T *>(static_cast<void *>(*this)); }
};

// For plain data on the host. Unlike std::vector, it reports a lack of memory without an exception.
template <typename T> class HostArray {
public:
    HostArray() = default;
    HostArray(const HostArray &) = delete;
    HostArray &operator=(const HostArray &) = delete;
    ~HostArray() { std::free(items_); }

    T *begin() const { return items_; }
    T *end() const { return items_ + size_; }
    T &operator[](size_t place) const { return items_[place]; }

    // New items are not initialized.
    cudaError_t resize(size_t size) {
        if (size > room_) {
            const size_t room = size > 2 * room_ ? size : 2 * room_;
            void *items = std::realloc(items_, room * sizeof(T));
            if (!items)
                return cudaErrorMemoryAllocation;
            items_ = static_cast<T *>(items);
            room_ = room;
        }
        size_ = size;
        return cudaSuccess;
    }

    cudaError_t append(const T &item) {
        LLP_CUDA_TRY(resize(size_ + 1));
        items_[size_ - 1] = item;
        return cudaSuccess;
    }

private:
    T *items_ = nullptr;
    size_t size_ = 0;
    size_t room_ = 0;
};

using Graph = Handle<cudaGraph_t, cudaGraphDestroy>;
using Replay = Handle<cudaGraphExec_t, cudaGraphExecDestroy>;

} // namespace llp_cuda
