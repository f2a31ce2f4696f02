// The state behind the stand-ins for CUDA's functions. One lock guards it all, kernels included.
#pragma once

#include "tests/ptx/rig.hpp"

#include <cuda_runtime_api.h>

#include <deque>
#include <mutex>

namespace rig {

// A point in a stream, true once the stream has passed it.
using Mark = std::shared_ptr<bool>;

struct Operation {
    enum Kind { KERNEL, UPLOAD, OTHER } kind;
    std::function<void()> action;
    Mark awaited;
};

} // namespace rig

// CUDA's headers leave these types for the driver to define.
struct CUgraph_st {
    int gpu;
    std::vector<rig::Operation> operations;
    bool broken = false;
};

struct CUgraphExec_st : CUgraph_st {};

struct CUstream_st {
    int gpu;
    std::deque<rig::Operation> queue;
    std::unique_ptr<CUgraph_st> capture;
};

struct CUevent_st {
    int gpu;
    rig::Mark mark;
};

namespace rig {

using Kernels = std::map<std::string, ptx::Kernel>;

struct Device {
    ptx::GlobalMemory memory;
    bool faulted = false; // a kernel broke a rule, and so every later call in its context fails
};

struct Machine {
    Setup setup;
    Counts counts;
    std::mt19937_64 random;
    std::vector<Device> devices;
    std::map<const uint8_t *, std::vector<uint8_t>> pinned;
    std::vector<cudaStream_t> streams;
    std::map<const char *, Kernels> edited; // by their original text
    std::unique_ptr<ptx::Interpreter> interpreter;
};

Machine &machine();

// Every stand-in starts with one: it takes the lock, counts the call, and decides whether it fails.
class Call {
public:
    enum Needs { NOTHING, CONTEXT };
    explicit Call(const char *name, Needs needs = CONTEXT);

    cudaError_t error = cudaSuccess;
    int gpu; // of the thread's context, or -1

private:
    std::lock_guard<std::mutex> guard_;
};

cudaError_t violate(const std::string &rule);

template <typename T> cudaError_t create(const Call &call, T **object, T value) {
    if (call.error == cudaSuccess) {
        *object = new T(std::move(value));
        machine().counts.live_objects++;
    }
    return call.error;
}

// A failure that it reports is an earlier call's, so the object is gone all the same.
template <typename T> cudaError_t destroy(const Call &call, T *object) {
    delete object;
    machine().counts.live_objects--;
    return call.error;
}

// Adds work to a stream of the call's GPU, or to the graph that it is recording.
cudaError_t enqueue(const Call &call, cudaStream_t stream, Operation operation);

// Runs queued work until the mark is passed or, without one, until the GPU is idle.
void drain(int gpu, const Mark &until = nullptr);

} // namespace rig
