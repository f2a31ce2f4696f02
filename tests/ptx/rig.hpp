// A machine with emulated GPUs. It takes the place of the CUDA runtime and driver at link time, so the product's host
// code runs unchanged, and each launch interprets the PTX that nvcc has put into the object file.
//
// Queued work runs only when the host waits, and then with its streams in a seeded, shuffled order.
#pragma once

#include "tests/ptx/interpreter/launch.hpp"

#include <functional>

namespace rig {

// The compute capability that LLP_PTX_CAPABILITY names, such as 75, or else 80. It selects the PTX, as on a real GPU.
int default_capability();

struct Gpu {
    uint64_t memory = uint64_t{1} << 30;
    uint64_t taken_memory = 0; // reported as free, but another process is first to allocate it
    int multiprocessors = 2;
    int blocks_per_multiprocessor = 1;
    int capability = default_capability();
    bool busy = false;        // in exclusive mode, and used by another process
    bool miscomputes = false; // flips a bit in each long copy to the host
};

struct Setup {
    std::vector<Gpu> gpus = std::vector<Gpu>(1);
    int driver_version = INT32_MAX; // 0: no driver
    uint64_t seed = 1;
    int64_t failing_call = -1;  // counted from 0
    bool keeps_failing = false; // as after a device is lost
    bool finds_races = true;    // and unwritten reads; it takes eight times the memory
    uint64_t most_instructions = 1'000'000'000;
    std::function<std::string(std::string)> edit_ptx;

    // For measuring.
    const ptx::Latencies *latencies = nullptr;
    std::function<bool(const ptx::Launch &)> passes_over; // true if it has done the launch's work itself
    std::function<void(const ptx::Launch &, const ptx::LaunchCounts &)> on_launch;
};

struct Counts {
    int64_t calls = 0;
    uint64_t kernels = 0; // executed, in graphs or not
    uint64_t replays = 0;
    uint64_t waits = 0;
    uint64_t uploaded_bytes = 0;
    uint64_t overlapped_uploads = 0; // copies to the device that ran while another stream had a kernel to run
    uint64_t contexts = 0;           // ever made
    uint64_t live_objects = 0;       // contexts, memory blocks, streams, events and graphs
    std::vector<uint64_t> kernels_by_gpu;
    std::string failed_call;
    std::vector<std::string> violations; // of CUDA's rules; each also makes a call fail
};

// Starts afresh. No object of the runtime may be alive.
void boot(const Setup &setup = {});
Counts counts();

} // namespace rig
