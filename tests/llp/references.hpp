// The start order and chaining, written as plainly as possible. The library must give exactly this.
#pragma once

#include "tests/support/graphs.hpp"

namespace llp_test {

// Each node's number.
Nodes reference_start(const Lists &graph, uint64_t seed);

// Where each node of one stretch goes, given its marks.
Nodes reference_stretch(const Lists &marks);

// Each node's position after chaining.
Nodes reference_chain(const Lists &graph, const Nodes &positions);

} // namespace llp_test
