// Weighted graphs as plain maps, the model against which the library's are checked.
#pragma once

#include "tests/support/jobs.hpp"

namespace llp_test {

// Each arc's weight as its 64 bits, so that -0.0 differs from 0.0, and a NaN equals itself.
using Weighted = std::map<std::pair<uint32_t, uint32_t>, int64_t>;

int64_t bits_of(double real);
Weighted weighted_of(const Context &context, const llp_graph *graph);
Weighted renumbered(const Weighted &graph, const Nodes &permutation);
Graph graph_of(Context &context, uint32_t nodes, const Weighted &arcs, llp_weight_type type);

// Reads the text under "weights" and these options, as a file of that name.
Weighted read_weighted(const std::string &name, const std::string &text, Options options = {});
// The message with which that fails, or "".
std::string refusal_of(const std::string &name, const std::string &text, Options options = {});

} // namespace llp_test
