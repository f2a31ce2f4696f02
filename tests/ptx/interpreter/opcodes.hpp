// The instructions that the interpreter knows, under their full names, such as "mul.wide.u32".
#pragma once

#include "tests/ptx/interpreter/kernel.hpp"

namespace ptx {

struct Meaning {
    Execute execute;
    Flow flow = Flow::NEXT;
    Space space = Space::NONE;
};

using Opcodes = std::map<std::string, Meaning>;

void add_arithmetic(Opcodes &opcodes);
void add_accesses(Opcodes &opcodes);
void add_collectives(Opcodes &opcodes);

bool is_known(const std::string &opcode);

// Completes an instruction whose operands have been read.
void give_meaning(const std::string &opcode, Instruction &instruction);

} // namespace ptx
