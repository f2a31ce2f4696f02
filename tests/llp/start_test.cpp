#include "tests/llp/references.hpp"
#include "tests/support/catch.hpp"

extern "C" {
#include "host/order/start/start.h"
}

using namespace llp_test;

namespace {

Nodes start_of(const Context &context, const llp_lists &graph) {
    llp_parkable numbers;
    context.check(llp_start_order(context.env(), &graph, &numbers));
    context.check(llp_unpark(context.env(), &numbers));
    Nodes start(numbers.values, numbers.values + graph.nodes);
    llp_parkable_free(&numbers);
    return start;
}

} // namespace

TEST_CASE("the start order equals its plain definition on graphs of every shape") {
    uint64_t seed = 0;
    for (const auto &[name, lists] : property_graphs()) {
        INFO(name);
        const Context context({{"seed", std::to_string(++seed)}});
        const Nodes expected = reference_start(lists, seed);
        CHECK(start_of(context, Packed(context, lists)) == expected);
        CHECK(start_of(context, Plain(context, lists)) == expected);
    }
}

TEST_CASE("the start order equals its plain definition over many tasks, on any number of threads and on disk") {
    for (const Lists &lists :
         {permuted(clustered_graph(50000, 4, 1), random_permutation(50000, 2)), path(70000), transposed(star(70000))}) {
        const Nodes expected = reference_start(lists, 0);
        for (const char *threads : {"1", "2", "5", "24"}) {
            const Context context({{"threads", threads}});
            CHECK((start_of(context, Packed(context, lists)) == expected));
        }
        const CrowdedContext crowded({{"threads", "5"}});
        CHECK((start_of(crowded, Packed(crowded, lists)) == expected));
        CHECK(llp_memory_disk_peak(crowded.env()) > 0);
    }
}
