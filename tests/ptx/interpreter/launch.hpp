// Runs one launch of a kernel, and counts what it does.
#pragma once

#include "tests/ptx/interpreter/kernel.hpp"
#include "tests/ptx/interpreter/region.hpp"

#include <memory>
#include <random>

namespace ptx {

// The cycles from an instruction's issue until its result can be used.
struct Latencies {
    uint32_t issue; // until the same warp's next instruction
    uint32_t arithmetic;
    uint32_t branch;
    uint32_t collective; // also a barrier
    uint32_t shared;
    uint32_t global;
};

struct LaunchCounts {
    uint64_t warp_instructions = 0;
    uint64_t sectors = 0; // of global memory: for each instruction of a warp, the distinct ones that it touches
    uint64_t global_atomics = 0;
    std::vector<uint64_t> block_cycles; // what each block would take if it had a multiprocessor to itself
};

struct Launch {
    const Kernel *kernel;
    uint32_t blocks;
    uint32_t threads;
    std::vector<uint8_t> parameters;
    GlobalMemory *memory;
    std::mt19937_64 *random;    // orders the blocks, the warps, and the lanes of an atomic
    const Latencies *latencies; // if null, neither sectors nor cycles are counted
    uint64_t most_instructions; // of one block, after which it counts as endless
};

// It keeps each kernel's registers and shared memory, which take longer to make than a small launch takes to run.
class Interpreter {
public:
    Interpreter();
    ~Interpreter();

    // Throws a Violation that names the kernel and the instruction.
    LaunchCounts run(const Launch &launch);

private:
    class BlockRunner;
    std::map<const Kernel *, std::unique_ptr<BlockRunner>> runners_;
    uint32_t era_ = 0;
};

} // namespace ptx
