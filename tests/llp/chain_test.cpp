#include "tests/llp/references.hpp"
#include "tests/support/catch.hpp"

#include <algorithm>
#include <memory>
#include <numeric>

extern "C" {
#include "host/graph/transform.h"
#include "host/order/chain/chain.h"
#include "host/order/chain/slots.h"
}

using namespace llp_test;

namespace {

void check_both_paths(const Lists &marks) {
    const uint32_t first = 70000;
    std::vector<std::vector<uint8_t>> packed;
    std::vector<llp_bytes> lists;
    for (Nodes list : marks) {
        const uint32_t node = first + lists.size(), count = list.size();
        list.resize(count + LLP_PACKING_SLACK);
        const llp_plain_list plain = {node, count, list.data(), nullptr, false};
        uint8_t *bytes = packed.emplace_back(llp_packing_bound(plain.degree)).data();
        lists.push_back({bytes, static_cast<uint64_t>(llp_plain_packer.pack_list(&plain, bytes) - bytes)});
    }
    const Context context;
    const std::unique_ptr<void, decltype(&llp_free)> room(llp_alloc_zeroed(context.env(), llp_chain_room_bytes(), 1),
                                                          llp_free);
    const Nodes expected = reference_stretch(marks);
    // Each finds the room as the one before has left it.
    for (const bool portable : {false, true, false}) {
        CAPTURE(marks.size(), portable);
        Nodes places(marks.size());
        llp_chain_stretch(lists.data(), first, marks.size(), portable, room.get(), places.data());
        CHECK((places == expected));
    }
}

Nodes chained(const Context &context, const Lists &lists, Nodes positions) {
    Packed symmetrized;
    context.check(llp_symmetrize(context.env(), Packed(context, lists), nullptr, &symmetrized));
    context.check(llp_chain(context.env(), &symmetrized, positions.data()));
    return positions;
}

} // namespace

TEST_CASE("both paths chain a stretch as the rule says, whether or not it fills the slots") {
    for (const uint32_t nodes : {1U, 2U, 33U, LLP_CHAIN_SLOTS - 1, LLP_CHAIN_SLOTS, LLP_CHAIN_SLOTS + 1, 1500U}) {
        check_both_paths(permuted(clustered_graph(nodes, 6, nodes), random_permutation(nodes, 1)));
        check_both_paths(Lists(nodes, Nodes{3, 4}));
    }
}

TEST_CASE("both paths agree with the rule where counts, gains and scores reach their limits") {
    Lists marks(400);
    for (uint32_t node = 0; node < marks.size(); node++) {
        const uint32_t counts[] = {1, 14, 15, 16, 254, 255, 256, LLP_CHAIN_MOST_MARKS}, hash = llp_rule_mix(node);
        // Some lists have all their marks in one cell.
        marks[node].resize(counts[hash % 8], 5);
        if (hash / 8 % 4)
            std::iota(marks[node].begin(), marks[node].end(), hash / 32 % 6);
    }
    check_both_paths(marks);
}

TEST_CASE("chaining equals its plain definition on graphs of every shape") {
    const Context context;
    auto graphs = property_graphs();
    graphs.push_back({"dense, with shorter stretches and sampled lists", random_graph(2300, 300000, 1)});
    for (const auto &[name, lists] : graphs) {
        INFO(name);
        const Nodes positions = random_permutation(lists.size(), 3);
        CHECK((chained(context, lists, positions) == reference_chain(lists, positions)));
    }
}

TEST_CASE("chaining equals its plain definition over several stretches, on any number of threads and on disk") {
    const Lists lists = clustered_graph(20000, 4, 5);
    Nodes positions(lists.size());
    std::iota(positions.rbegin(), positions.rend(), 0);
    const Nodes expected = reference_chain(lists, positions);
    CHECK((expected != positions));
    for (const char *threads : {"1", "2", "5", "24"})
        CHECK((chained(Context({{"threads", threads}}), lists, positions) == expected));
    CHECK((chained(CrowdedContext(), lists, positions) == expected));
}
