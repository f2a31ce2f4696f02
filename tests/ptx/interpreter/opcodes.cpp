#include "tests/ptx/interpreter/opcodes.hpp"

namespace ptx {
namespace {

const Opcodes &all_opcodes() {
    static const Opcodes all = [] {
        Opcodes opcodes = {{"bra", {nullptr, Flow::BRANCH}},
                           {"bra.uni", {nullptr, Flow::BRANCH}},
                           {"bar.sync", {nullptr, Flow::BARRIER}},
                           {"ret", {nullptr, Flow::EXIT}}};
        add_arithmetic(opcodes);
        add_accesses(opcodes);
        add_collectives(opcodes);
        return opcodes;
    }();
    return all;
}

} // namespace

bool is_known(const std::string &opcode) {
    return all_opcodes().count(opcode) != 0;
}

void give_meaning(const std::string &opcode, Instruction &instruction) {
    // A move with a vector on one side splits a value in two, or joins two. These have made-up names.
    std::string name = opcode;
    if (opcode.compare(0, 4, "mov.") == 0 && instruction.operand_count > 2)
        name += (instruction.result_count == 1 ? ".join" : ".split") + std::to_string(instruction.operand_count - 1);
    if (!is_known(name))
        throw Violation("unknown instruction: " + name);
    const Meaning &meaning = all_opcodes().at(name);
    instruction.execute = meaning.execute;
    instruction.flow = meaning.flow;
    instruction.space = meaning.space;
    if (opcode.compare(0, 4, "bar.") == 0)
        instruction.result_count = 0;
}

} // namespace ptx
