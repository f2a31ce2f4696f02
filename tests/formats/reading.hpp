// Reads and writes graphs through the public API, and shows the outcome as text.
#pragma once

#include "tests/support/graphs.hpp"

#include <memory>

extern "C" {
#include "host/graph/graph.h"
}

namespace llp_test {

using Settings = std::vector<std::pair<std::string, std::string>>;
using Files = std::vector<std::pair<std::string, std::string>>;
using GraphPointer = std::unique_ptr<llp_graph, void (*)(llp_graph *)>;

void apply(Context &context, const Settings &settings);
GraphPointer read_graph(const Context &context, const std::string &path);

// A node's original id or name.
std::string id_of(const llp_graph &graph, uint32_t node);
// "a>b c>d" in original ids, in the order of the nodes.
std::string arcs_of(const llp_graph &graph);
// The same words in sorted order.
std::string sorted_words(const std::string &text);

struct Outcome {
    std::string arcs; // or "refused: " and the message
    uint32_t nodes = 0;
    std::string report;
    std::string warnings; // one a line
    uint64_t arc_count = 0;

    bool refused() const { return arcs.rfind("refused: ", 0) == 0; }
    // The refusal, or else the warnings.
    std::string complaint() const { return refused() ? arcs : warnings; }
};

Outcome read_path(const std::string &path, const Settings &settings = {});
Outcome read_paths(const std::vector<std::string> &paths, const Settings &settings = {});
Outcome read_bytes(const std::string &bytes, const Settings &settings = {}, const std::string &name = "input.txt");
// Through a pipe on standard input.
Outcome read_piped(const std::string &bytes, const Settings &settings = {});

// Fails the test unless the outcome is a refusal that mentions the cause.
void check_refusal(const Outcome &outcome, const std::string &cause);

// Such as "--columns 1,3 --symmetrize".
Settings settings_of(const std::string &options);
// Each run of options that a message offers, in its order.
std::vector<Settings> suggestions_in(const std::string &message);

// What `convert` does.
void convert(const std::string &from, const std::string &to, const Settings &settings = {});

// In libarchive's words: the format is "raw", "ustar" or "zip", and the filter "gzip", "xz" and so on, or "".
std::string pack(const Files &files, const std::string &format, const std::string &filter);

} // namespace llp_test
