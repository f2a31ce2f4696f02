// How the order is cut into ranges, what a range gets to see, and what carries nodes between ranges.
#include "tests/refine/excerpts.hpp"
#include "tests/support/catch.hpp"

#include <map>
#include <numeric>
#include <set>

extern "C" {
#include "host/graph/transform.h"
#include "host/order/refine/across.h"
#include "host/order/refine/bisect.h"
#include "host/order/refine/ranges.h"
}

using namespace llp_test;

namespace {

struct Symmetrized : Packed {
    Symmetrized(const Context &context, const Lists &lists) {
        const Plain graph(context, lists);
        context.check(llp_symmetrize(context.env(), graph, nullptr, this));
    }
};

struct Seen {
    uint32_t nodes;
    Lists rows;
    Lists siblings;
};

// What each range saw, by its first position. Each is reversed, to show that its places are used.
std::map<uint32_t, Seen> ranges_of(const Lists &lists, uint32_t number, uint32_t work) {
    const Context context({{"threads", "1"}});
    const Symmetrized graph(context, lists);
    static std::map<uint32_t, Seen> seen;
    seen.clear();
    const auto reverse = [](const void *, const llp_range_excerpt *excerpt, uint64_t, uint32_t *places) {
        seen[excerpt->first] = {excerpt->nodes, lists_of(excerpt->rows), lists_of(excerpt->siblings)};
        for (uint32_t i = 0; i < excerpt->nodes; i++)
            places[i] = excerpt->nodes - 1 - i;
        return LLP_OK;
    };
    const llp_range_pass pass = {number, work, &usual, reverse, nullptr};
    Nodes positions(lists.size());
    context.check(llp_rearrange_ranges(context.env(), &graph, &pass, positions.data()));
    Nodes expected;
    for (const auto &[first, range] : seen)
        for (uint32_t i = range.nodes; i-- > 0;)
            expected.push_back(first + i);
    REQUIRE(positions == expected);
    return seen;
}

} // namespace

TEST_CASE("the ranges cover the order, within their work, and each sees its own lists and its guests'") {
    const Context context({{"threads", "1"}});
    Lists lists = random_graph(3000, 30000, 1);
    lists[77].push_back(77);
    lists = tidy(lists);
    const Lists predecessors = transposed(lists);
    const auto ranges = ranges_of(lists, 0, 8000);
    CHECK(ranges.size() > 10);
    for (const auto &[first, range] : ranges) {
        uint64_t work = 0;
        for (uint32_t node = first; node < first + range.nodes; node++)
            work += LLP_NODE_WORK + lists[node].size() + predecessors[node].size();
        CHECK(work <= 8000 + 2); // a loop is not counted
        const Excerpt expected(context, lists, first, first + range.nodes);
        CHECK(range.rows == lists_of(expected.rows));
        CHECK(range.siblings == lists_of(expected.siblings));
    }
}

TEST_CASE("no cut lasts from one pass to the next, and a graph within the work is not cut") {
    const Lists lists = clustered_graph(3000, 8, 2);
    std::set<uint32_t> cuts;
    for (uint32_t number = 0; number < 3; number++)
        for (const auto &[first, range] : ranges_of(lists, number, 16000))
            CHECK((first == 0 || cuts.insert(first).second));
    CHECK(cuts.size() > 6);
    CHECK(ranges_of(lists, 0, 1000000).size() == 1);
}

TEST_CASE("a range holds only the part of a hub's lists that lies inside it") {
    for (const auto &[first, range] : ranges_of(simplified(star(5000)), 0, 2000)) {
        CHECK(range.rows.size() <= range.nodes + 1); // the hub is a guest of the other ranges
        for (const Nodes &row : range.rows)
            CHECK(row.size() <= range.nodes);
    }
}

TEST_CASE("a guest brings the successors in the range that it does not copy") {
    const Context context({{"threads", "1"}});
    Lists lists(60);
    lists[0] = {20, 22, 24, 50};
    lists[1] = {20, 22, 24, 26, 28}; // copies three
    lists[2] = {20, 22, 24};         // copies all
    lists[15] = {5, 21};             // has one in the range
    lists[20] = {3, 21};
    lists[21] = {3, 55};
    lists[40] = {20, 22, 24}; // too far from the others to copy
    const Excerpt excerpt(context, lists, 20, 30);
    const Lists rows = lists_of(excerpt.rows);
    CHECK(Lists(rows.begin(), rows.begin() + 10) == Lists(lists.begin() + 20, lists.begin() + 30));
    REQUIRE(Lists(rows.begin() + 10, rows.end()) == Lists{{20, 22, 24}, {26, 28}, {20, 22, 24}});
    CHECK(Nodes(excerpt.guests, excerpt.guests + 3) == Nodes{0, 1, 40});
    CHECK(lists_of(excerpt.siblings) == Lists{{0, 1}});
}

TEST_CASE("shared members are found whatever their size") {
    const Context context({{"threads", "1"}});
    const Sets sets(context, {{1, 5000, 4000000000}, {}, {2, 4000000000}, {1, 4194305, 4000000000}});
    llp_sets holders = {};
    uint32_t *shared = nullptr;
    context.check(llp_sets_find_shared(context.env(), &sets, &holders, &shared));
    REQUIRE(lists_of(holders) == Lists{{0, 3}, {0, 2, 3}});
    CHECK(Nodes(shared, shared + 2) == Nodes{1, 4000000000});
    llp_sets_free(&holders);
    llp_free(shared);
}

TEST_CASE("bisection turns each part so that the cliques with arcs between them meet") {
    // Four cliques. The two halves are right as they are, but the only arcs between them join the outer cliques.
    Lists cliques(256);
    for (uint32_t node = 0; node < 256; node++)
        for (uint32_t other = 0; other < 256; other++)
            if (other != node && (other / 64 == node / 64 || (node < 8 && other == 255 - node)))
                cliques[node].push_back(other);
    const Context context({{"threads", "1"}});
    const Excerpt graph(context, cliques, 0, 256);
    Nodes places(256);
    uint64_t work = 0;
    context.check(llp_bisect(context.env(), &graph, false, places.data(), &work));
    const Nodes quarters = {1, 0, 3, 2};
    for (uint32_t node = 0; node < 256; node++)
        REQUIRE(places[node] / 64 == quarters[node / 64]);
    CHECK(std::set<uint32_t>(places.begin(), places.end()).size() == 256);
}

TEST_CASE("bisection by scans brings strays home from the other end of the order") {
    // Eight cliques in a row, in which one node in ten has changed places with one far away.
    Lists cliques(800);
    for (uint32_t node = 0; node < 800; node++)
        for (uint32_t other = node / 100 * 100; other < node / 100 * 100 + 100; other++)
            if (other != node && (node % 7 || other % 2))
                cliques[node].push_back(other);
    Nodes strayed(800);
    std::iota(strayed.begin(), strayed.end(), 0U);
    for (uint32_t node = 0; node < 400; node += 10)
        std::swap(strayed[node], strayed[799 - node]);
    const Context context({{"threads", "3"}});
    const Symmetrized graph(context, permuted(cliques, strayed));
    Nodes positions(800);
    context.check(llp_bisect_across(context.env(), &graph, 3, 0, positions.data()));
    uint32_t at_home = 0;
    for (uint32_t node = 0; node < 800; node++)
        at_home += positions[strayed[node]] / 100 == node / 100;
    CHECK(at_home > 780);
    CHECK(std::set<uint32_t>(positions.begin(), positions.end()).size() == 800);
}
