// Turns the text of a PTX file into kernels. It reads what nvcc writes, and refuses the rest.
#include "tests/ptx/interpreter/opcodes.hpp"

#include <cctype>
#include <cstring>

namespace ptx {
namespace {

bool is_word_character(char character) {
    return std::isalnum(static_cast<unsigned char>(character)) || std::strchr("_$%.-", character);
}

// Words and single marks, without the comments.
class Tokens {
public:
    explicit Tokens(const std::string &text) {
        for (size_t start = 0, end = 0; start < text.size(); start = end) {
            end = start + 1;
            if (text.compare(start, 2, "//") == 0) {
                end = text.find('\n', start);
            } else if (!std::isspace(static_cast<unsigned char>(text[start]))) {
                while (is_word_character(text[start]) && end < text.size() && is_word_character(text[end]))
                    end++;
                tokens_.push_back(text.substr(start, end - start));
            }
        }
    }

    bool ended() const { return place_ == tokens_.size(); }
    const std::string &peek(size_t ahead = 0) const {
        if (place_ + ahead >= tokens_.size())
            throw Violation("the PTX ends in the middle of a kernel");
        return tokens_[place_ + ahead];
    }
    std::string take() { return peek(), tokens_[place_++]; }
    uint32_t take_count() { return std::stoul(take()); }
    bool accept(const char *token) { return peek() == token && ++place_; }
    void expect(const char *token) {
        if (!accept(token))
            throw Violation("the PTX has '" + peek() + "' where '" + token + "' belongs");
    }
    std::string rest_of_statement() const {
        std::string text;
        for (size_t ahead = 0; peek(ahead) != ";"; ahead++)
            text += (ahead == 0 || peek(ahead) == "," ? "" : " ") + peek(ahead);
        return text;
    }

private:
    std::vector<std::string> tokens_;
    size_t place_ = 0;
};

struct Variable {
    std::string name;
    uint32_t bytes;
    uint32_t alignment;
};

// Reads "[.ptr] [.align 8] .b8 name[[152]]". After .ptr, the alignment is that of what it points to.
Variable take_variable(Tokens &tokens) {
    uint32_t alignment = tokens.accept(".align") ? tokens.take_count() : 0;
    const uint32_t element = std::stoul(tokens.take().substr(2)) / 8;
    if (tokens.accept(".ptr") && tokens.accept(".align"))
        tokens.take();
    Variable variable = {tokens.take(), element, alignment ? alignment : element};
    if (tokens.accept("[")) {
        variable.bytes *= tokens.take_count();
        tokens.expect("]");
    }
    return variable;
}

class KernelParser {
public:
    KernelParser(Tokens &tokens, const std::vector<Variable> &shared_by_all) : tokens_(tokens) {
        scopes_.push_back({{"%tid.x", {THREAD_ROW}},
                           {"%laneid", {LANE_ROW}},
                           {"%ctaid.x", {BLOCK_ROW}},
                           {"%ntid.x", {THREADS_ROW}},
                           {"%nctaid.x", {BLOCKS_ROW}},
                           {"_", new_register(true)}});
        for (const char *name : {"%tid.y", "%tid.z"})
            scopes_[0][name] = constant(0);
        scopes_[0]["WARP_SZ"] = constant(LANES);
        for (const Variable &variable : shared_by_all)
            add_shared(variable);
    }

    Kernel parse() {
        read_head();
        scopes_.emplace_back();
        while (scopes_.size() > 1)
            read_statement();
        for (const auto &[place, label] : branches_)
            kernel_.instructions[place].target = labels_.at(label);
        return kernel_;
    }

private:
    void read_head() {
        kernel_.name = tokens_.take();
        tokens_.expect("(");
        while (!tokens_.accept(")")) {
            tokens_.expect(".param");
            const Variable variable = take_variable(tokens_);
            const uint32_t offset = (kernel_.parameter_bytes() + variable.alignment - 1) & -variable.alignment;
            kernel_.parameters.push_back({offset, variable.bytes});
            scopes_[0][variable.name] = constant(offset);
            tokens_.accept(",");
        }
        while (!tokens_.accept("{"))
            if (tokens_.take() == ".maxntid")
                kernel_.max_threads = tokens_.take_count();
    }

    void read_statement() {
        if (tokens_.accept("{")) {
            scopes_.emplace_back();
        } else if (tokens_.accept("}")) {
            scopes_.pop_back();
        } else if (tokens_.peek(1) == ":") {
            labels_[tokens_.take()] = kernel_.instructions.size();
            tokens_.take();
        } else if (tokens_.accept(".pragma")) {
            while (tokens_.take() != ";") {
            }
        } else {
            if (tokens_.accept(".reg"))
                read_registers();
            else if (tokens_.accept(".shared"))
                add_shared(take_variable(tokens_));
            else
                read_instruction();
            tokens_.expect(";");
        }
    }

    // Reads ".b32 %r<19>" or ".u32 low, high".
    void read_registers() {
        const bool wide = tokens_.take().find("64") != std::string::npos;
        do {
            const std::string name = tokens_.take();
            if (!tokens_.accept("<")) {
                scopes_.back()[name] = new_register(wide);
                continue;
            }
            for (uint32_t number = 0, count = tokens_.take_count(); number < count; number++)
                scopes_.back()[name + std::to_string(number)] = new_register(wide);
            tokens_.expect(">");
        } while (tokens_.accept(","));
    }

    void read_instruction() {
        kernel_.texts.push_back(tokens_.rest_of_statement());
        Instruction instruction;
        if (tokens_.accept("@")) {
            instruction.guarded = true;
            instruction.guard_negated = tokens_.accept("!");
            instruction.guard_row = look_up(tokens_.take()).row;
        }
        const std::string opcode = tokens_.take();
        if (opcode == "bra" || opcode == "bra.uni")
            branches_[kernel_.instructions.size()] = tokens_.take();
        else if (!is_known(opcode))
            throw Violation("unknown instruction in " + kernel_.name + ": " + kernel_.texts.back());
        for (bool first = true; tokens_.peek() != ";"; first = false) {
            const bool is_address = read_operands(instruction);
            if (first && !is_address)
                instruction.result_count = instruction.operand_count;
            tokens_.accept(",");
        }
        give_meaning(opcode, instruction);
        kernel_.instructions.push_back(instruction);
    }

    // Reads "a", "a|p", "{a, b}" or "[a+4]". Returns whether it was the last of these, an address.
    bool read_operands(Instruction &instruction) {
        const bool is_address = tokens_.accept("[");
        const bool is_vector = tokens_.accept("{");
        do
            instruction.operands.at(instruction.operand_count++) = look_up(tokens_.take());
        while (tokens_.accept(is_vector ? "," : "|"));
        if (is_address && tokens_.accept("+"))
            instruction.offset = std::stoi(tokens_.take());
        if (is_address || is_vector)
            tokens_.expect(is_address ? "]" : "}");
        return is_address;
    }

    Operand look_up(const std::string &word) {
        if (word[0] == '-' || std::isdigit(static_cast<unsigned char>(word[0])))
            return constant(std::stoull(word, nullptr, 0));
        for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope)
            if (const auto found = scope->find(word); found != scope->end())
                return found->second;
        throw Violation("unknown operand '" + word + "' in " + kernel_.name + ": " + kernel_.texts.back());
    }

    Operand new_register(bool wide) {
        const Operand made = {kernel_.rows, wide};
        kernel_.rows += wide ? 2 : 1;
        return made;
    }

    Operand constant(uint64_t value) {
        const auto found = kernel_.constants.find(value);
        return found != kernel_.constants.end() ? found->second : kernel_.constants[value] = new_register(true);
    }

    void add_shared(const Variable &variable) {
        kernel_.shared_variables.push_back(variable.bytes);
        scopes_.back()[variable.name] = constant(kernel_.shared_variables.size() << SHARED_VARIABLE_BITS);
    }

    Tokens &tokens_;
    Kernel kernel_;
    std::vector<std::map<std::string, Operand>> scopes_; // inline assembly opens its own
    std::map<std::string, uint32_t> labels_;
    std::map<uint32_t, std::string> branches_;
};

} // namespace

// All else outside the kernels is passed over. A kernel that used it would be refused for an unknown operand.
std::map<std::string, Kernel> parse_kernels(const std::string &text) {
    std::map<std::string, Kernel> kernels;
    std::vector<Variable> shared_by_all;
    for (Tokens tokens(text); !tokens.ended();) {
        const std::string token = tokens.take();
        if (token == ".shared") {
            shared_by_all.push_back(take_variable(tokens));
        } else if (token == ".entry") {
            const Kernel kernel = KernelParser(tokens, shared_by_all).parse();
            kernels[kernel.name] = kernel;
        }
    }
    return kernels;
}

} // namespace ptx
