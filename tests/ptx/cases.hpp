// What the shared cases need: the device that a program tests, and a comparison with the reference.
#pragma once

#include "tests/support/reference_apm.hpp"

#include <functional>

extern "C" {
#include "host/cluster/apm.h"
}

namespace llp_test {

// Each program defines these two. The first gets the device ready and returns its --device; the second returns the
// rules that were broken and what has leaked since, as far as the device can tell.
std::string open_device();
std::string device_complaints();

// Some runs on one graph.
struct Clustering {
    Clustering(const Lists &simple_graph, const llp_schedule &plan, const std::vector<llp_gamma> &gammas);
    Clustering(const Clustering &) = delete;
    Clustering &operator=(const Clustering &) = delete;

    // Does the runs that are not done.
    llp_status run(const Context &context);
    // Forgets the results.
    void restart();
    // The places of the runs that are not done, or differ from the reference.
    Nodes wrong_runs() const;

    Lists graph;
    llp_schedule schedule;
    uint32_t block_nodes = 75; // the most in a packed block
    uint64_t packed_bytes = 0; // after a run
    std::vector<Nodes> labels;
    std::vector<llp_apm_run> runs;
    std::vector<ApmResult> expected;
    Nodes finished;                          // the index of each run that was handed over, with its final labels
    std::function<llp_status()> on_finished; // optional
};

inline llp_schedule schedule_of(uint32_t window, uint32_t max_rounds = 100, uint64_t seed = 7) {
    return {seed, window, max_rounds, 1000};
}

// Adds nodes of exactly these degrees, linked to random old nodes. Every other list comes out in a random order, which
// gives gaps of four bytes.
Lists with_degrees(Lists simple_graph, const Nodes &degrees, uint64_t seed);

} // namespace llp_test
