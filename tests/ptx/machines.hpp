// What the tests of the host's side share.
#pragma once

#include "tests/ptx/cases.hpp"
#include "tests/ptx/rig.hpp"

namespace llp_test {

// 1, 1/4, 1/16 and so on.
std::vector<llp_gamma> gammas(uint32_t count);

// Its last node is a hub.
Lists medium_graph();

rig::Setup machine_of(size_t gpus);

// A string of the report, or "(none)".
std::string text(const Context &context, const std::string &key);

// Does all runs anew. They must equal the reference, with no rule broken and nothing leaked.
void require_right(const Context &context, Clustering &clustering);

// The same, on a machine that has just been started.
rig::Counts counts_of(const rig::Setup &setup, Clustering &clustering, Options options);

} // namespace llp_test
