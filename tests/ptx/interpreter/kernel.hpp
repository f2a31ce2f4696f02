// A kernel's PTX, parsed and ready to run.
//
// Everything that an instruction reads or writes is a row of 32-bit words, one for each lane of a warp: registers,
// predicates, special registers and constants alike. A 64-bit value takes two rows. So one plain loop executes an
// instruction for a whole warp, and the host's compiler vectorizes it.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace ptx {

constexpr uint32_t LANES = 32;
constexpr uint32_t ALL_LANES = UINT32_MAX;

// The PTX is beyond this interpreter, or a kernel has broken one of CUDA's rules.
struct Violation : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// The first rows of every kernel.
enum SpecialRow : uint32_t { THREAD_ROW, LANE_ROW, BLOCK_ROW, THREADS_ROW, BLOCKS_ROW, SPECIAL_ROWS };

struct Operand {
    uint32_t row = 0;
    bool wide = false; // the next row holds the high half
};

enum class Flow : uint8_t { NEXT, COLLECTIVE, BRANCH, BARRIER, EXIT };
enum class Space : uint8_t { NONE, PARAMETER, SHARED, GLOBAL };

struct Warp;
struct Instruction;
using Execute = void (*)(Warp &, const Instruction &);

struct Instruction {
    Execute execute = nullptr;
    Flow flow = Flow::NEXT;
    Space space = Space::NONE;
    uint8_t result_count = 0;
    uint8_t operand_count = 0;
    bool guarded = false;
    bool guard_negated = false;
    uint32_t guard_row = 0;
    uint32_t target = 0;             // of a branch
    int32_t offset = 0;              // added to the address
    std::array<Operand, 6> operands; // the results come first, and a collective's lane mask last
};

// Each shared variable has addresses of its own, so that an overrun cannot land in the next one.
constexpr uint32_t SHARED_VARIABLE_BITS = 20;

struct Parameter {
    uint32_t offset;
    uint32_t bytes;
};

struct Kernel {
    std::string name;
    std::vector<Instruction> instructions;
    std::vector<std::string> texts; // of the instructions, for messages
    std::vector<Parameter> parameters;
    std::vector<uint32_t> shared_variables; // their bytes
    std::map<uint64_t, Operand> constants;
    uint32_t rows = SPECIAL_ROWS;
    uint32_t max_threads = 1024;

    uint32_t parameter_bytes() const {
        return parameters.empty() ? 0 : parameters.back().offset + parameters.back().bytes;
    }
};

// The kernels of one PTX file, by name. Throws if any of them has an instruction that is not known here.
std::map<std::string, Kernel> parse_kernels(const std::string &text);

} // namespace ptx
