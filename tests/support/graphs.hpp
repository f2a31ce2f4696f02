// Graphs as plain lists, the model against which the library's are checked.
#pragma once

#include "tests/support/fixtures.hpp"

#include <vector>

extern "C" {
#include "host/graph/lists.h"
}

namespace llp_test {

using Nodes = std::vector<uint32_t>;
using Lists = std::vector<Nodes>;

// Owns a CSR graph.
struct Csr : llp_csr {
    Csr() : llp_csr{} {}
    Csr(const Context &context, const Lists &lists);
    ~Csr() { llp_csr_free(this); }
    Csr(const Csr &) = delete;
    Csr &operator=(const Csr &) = delete;
};

// Owns lists as the stages take them.
struct Packed : llp_lists {
    Packed() : llp_lists{} {}
    // Without directions, as a directed graph has them, or a symmetric one without loops.
    Packed(const Context &context, const Lists &lists);
    ~Packed() { llp_lists_free(this); }
    Packed(const Packed &) = delete;
    Packed &operator=(const Packed &) = delete;
};

// The same over plain arrays.
struct Plain : Packed {
    Csr csr;
    Plain(const Context &context, const Lists &lists);
};

Lists lists_of(const llp_csr &graph);
Lists lists_of(const Context &context, const llp_lists &graph);

// Sorts each list and merges its repeats.
Lists tidy(Lists lists);
Lists transposed(const Lists &lists);
// Symmetric and without loops, as APM needs.
Lists simplified(const Lists &lists);
Lists permuted(const Lists &lists, const Nodes &permutation);
Nodes random_permutation(uint32_t nodes, uint64_t seed);

Lists star(uint32_t nodes);
Lists clique(uint32_t nodes);
Lists path(uint32_t nodes);
Lists bipartite(uint32_t left, uint32_t right);
Lists random_graph(uint32_t nodes, uint64_t arcs, uint64_t seed);
// Communities of consecutive nodes, with hubs, runs and lists copied from earlier ones.
Lists clustered_graph(uint32_t nodes, uint32_t degree, uint64_t seed);

struct NamedGraph {
    std::string name;
    Lists lists;
};

// Small directed graphs of every awkward shape, and some seeded ones, for property tests.
std::vector<NamedGraph> property_graphs();

} // namespace llp_test
