// An estimate of the time that launches would take on an A100, from what the interpreter counts in each.
//
// A launch takes a fixed time, and then the longest of three:
// - Latency. Each block takes the cycles of its slowest warp, which issues in order and waits for its operands; the
//   blocks queue for the places that the GPU has for them.
// - Issue. Each multiprocessor issues two warp instructions a cycle, which is the rate of its integer units.
// - Memory. Each requested sector comes from DRAM, as if no cache ever hit.
//
// It leaves out what ptxas makes of the PTX, bank conflicts, contended atomics, and the copies over the bus.
#pragma once

#include "tests/ptx/rig.hpp"

namespace model {

// 108 multiprocessors, each with room for four blocks.
rig::Gpu a100();

extern const ptx::Latencies A100_LATENCIES;

struct Totals {
    uint64_t launches = 0;
    double warp_instructions = 0;
    double sectors = 0;
    double global_atomics = 0;
    double working_seconds = 0; // without the launches' fixed time

    // Adds a launch's work. Count the launch itself apart.
    void add(const ptx::LaunchCounts &launch);
    // Adds the launches of `sample`, and `scale` times its work.
    void add(const Totals &sample, double scale);
    double seconds() const;
};

} // namespace model
