// The public calls under test, on graphs given as lists.
#pragma once

#include "tests/support/jobs.hpp"

#include <memory>

namespace llp_test {

using OwnedMap = std::unique_ptr<llp_node_map, decltype(&llp_node_map_free)>;

OwnedMap map_of(const Context &context, const Nodes &values);

Nodes order_of(const Context &context, const Lists &lists);
Nodes labels_of(const Context &context, const Lists &lists);

// What the "shuffle" option does with this seed.
Nodes shuffle_of(uint32_t nodes, const std::string &seed);
Nodes inverse_of(const Nodes &permutation);
// second[first[x]]
Nodes composed(const Nodes &first, const Nodes &second);

double figure(const Context &context, const std::string &key);
// A figure from the row of llp_compare's report that has this order.
double row_figure(const Context &context, const std::string &order, const std::string &key);

// URLs for that many nodes, on a few dozen hosts, some of them repeated.
std::vector<std::string> sample_urls(uint32_t nodes);
std::string as_lines(const std::vector<std::string> &entries);

} // namespace llp_test
