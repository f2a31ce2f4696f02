// What the levels high and max promise.
#include "tests/refine/excerpts.hpp"
#include "tests/support/catch.hpp"

#include <algorithm>
#include <numeric>

extern "C" {
#include "host/bv/encode.h"
#include "host/core/error.h"
#include "host/formats/bv_files.h"
#include "host/order/refine.h"
#include "host/order/refine/bisect.h"
#include "host/order/refine/ranges.h"
#include "host/order/refine/round.h"
}

using namespace llp_test;

namespace {

// So little work that the graphs here are cut into many ranges, as large ones are.
constexpr uint32_t short_ranges = 3000;
constexpr uint32_t one_range = 1U << 20;

Nodes own_order(const Lists &lists) {
    Nodes order(lists.size());
    std::iota(order.begin(), order.end(), 0U);
    return order;
}

bool is_permutation(Nodes order) {
    std::sort(order.begin(), order.end());
    return order.empty() ||
           (order.back() == order.size() - 1 && std::unique(order.begin(), order.end()) == order.end());
}

uint64_t bits(const Lists &lists, const Nodes &order, const llp_bv_options &bv = usual) {
    const Context context;
    const Plain graph(context, permuted(lists, order));
    uint64_t size = 0;
    context.check(llp_bv_size(context.env(), &graph, &bv, &size));
    return size;
}

// The given order, then the one after each further step.
Lists steps_from(const Context &context, const Lists &lists, Nodes order, llp_level level, uint32_t steps_done = 0,
                 const llp_bv_options &bv = usual, uint32_t range_work = one_range) {
    const Plain graph(context, lists);
    Lists orders = {order};
    const auto record = [](llp_env *, void *state, uint32_t, const uint32_t *permutation) {
        Lists &so_far = *static_cast<Lists *>(state);
        so_far.emplace_back(permutation, permutation + so_far[0].size());
        return LLP_OK;
    };
    context.check(
        llp_refine_in_ranges(context.env(), &graph, &bv, range_work, level, steps_done, order.data(), record, &orders));
    REQUIRE(orders.size() == llp_refine_steps(level) - steps_done + 1);
    REQUIRE(orders.back() == order);
    return orders;
}

Lists equal_lists(uint32_t nodes) {
    return Lists(nodes, Nodes{1, 5, 6, 7, 8, 40, 41, 90});
}

// The entries that a bisection and a round at each of three scales read, for each node and arc.
double work_per_item(const Lists &lists) {
    const Context context;
    const Excerpt graph(context, lists, 0, lists.size());
    uint64_t work = 0;
    Nodes position(lists.size());
    context.check(llp_bisect(context.env(), &graph, false, position.data(), &work));
    llp_search search;
    context.check(llp_search_init(context.env(), &graph, &usual, &search));
    for (const uint32_t longest : {1U, 4U, 32U}) {
        const llp_refine_round round = {longest, (longest + 1) / 2, longest, LLP_SHARP, 0, false};
        context.check(llp_search_round(context.env(), &search, &round));
    }
    work += llp_search_work(&search);
    llp_search_free(&search);
    return static_cast<double>(work) / static_cast<double>(graph.nodes + llp_sets_size(&graph.rows));
}

} // namespace

TEST_CASE("only high and max refine") {
    CHECK(llp_refine_steps(LLP_LEVEL_FAST) == 0);
    CHECK(llp_refine_steps(LLP_LEVEL_STANDARD) == 0);
    CHECK(llp_refine_steps(LLP_LEVEL_HIGH) > 0);
    CHECK(llp_refine_steps(LLP_LEVEL_MAX) > llp_refine_steps(LLP_LEVEL_HIGH));
}

TEST_CASE("no step makes any graph larger, whatever the encoding") {
    const Context context({{"threads", "1"}});
    const std::vector<llp_bv_options> encodings = {
        usual, encoding(0, 3, 0, 1, LLP_REFERENCES_GREEDY), encoding(3, 0, 1, 7, LLP_REFERENCES_BEST),
        encoding(16, LLP_BV_UNBOUNDED_CHAINS, LLP_BV_AUTO, LLP_BV_AUTO, LLP_REFERENCES_BEST)};
    size_t turn = 0;
    for (const NamedGraph &graph : property_graphs()) {
        const llp_bv_options &bv = encodings[turn++ % encodings.size()];
        const llp_level level = graph.lists.size() <= 100 ? LLP_LEVEL_MAX : LLP_LEVEL_HIGH;
        CAPTURE(graph.name);
        uint64_t before = UINT64_MAX;
        for (const Nodes &order :
             steps_from(context, graph.lists, own_order(graph.lists), level, 0, bv, turn % 3 ? one_range : 400)) {
            REQUIRE(is_permutation(order));
            const uint64_t after = bits(graph.lists, order, bv);
            REQUIRE(after <= before);
            before = after;
        }
    }
}

TEST_CASE("an order that cannot be improved is left as it is") {
    const Context context({{"threads", "1"}});
    const Lists lists = clique(40);
    const Nodes order = random_permutation(40, 1);
    CHECK(steps_from(context, lists, order, LLP_LEVEL_MAX).back() == order);
}

TEST_CASE("refinement finds a shuffled graph's structure again") {
    const Context context;
    const Lists lists = clustered_graph(1000, 8, 1);
    const uint32_t work = GENERATE(one_range, short_ranges);
    const Lists orders = steps_from(context, lists, random_permutation(1000, 2), LLP_LEVEL_HIGH, 0, usual, work);
    CHECK(bits(lists, orders[1]) < bits(lists, orders[0]));
    CHECK(bits(lists, orders[2]) < bits(lists, orders[1]));
    CHECK(bits(lists, orders[2]) < bits(lists, own_order(lists)) * 21 / 20);
}

TEST_CASE("refinement gives the same order on any number of threads and any processor") {
    const Lists lists = clustered_graph(3000, 12, 3);
    const Nodes start = random_permutation(3000, 4);
    const uint32_t work = GENERATE(one_range, short_ranges);
    const auto orders = [&](const Context &context, const llp_bv_options &bv) {
        return steps_from(context, lists, start, LLP_LEVEL_HIGH, 0, bv, work);
    };
    const Lists expected = orders(Context({{"threads", "1"}}), usual);
    CHECK(orders(Context({{"threads", "2"}}), usual) == expected);
    CHECK(orders(Context({{"threads", "24"}}), usual) == expected);
    CHECK(orders(Context({{"threads", "24"}, {"memory-limit", "13M"}}), usual) == expected);
    llp_bv_options portable = usual;
    portable.portable = true;
    CHECK(orders(Context(), portable) == expected);
}

TEST_CASE("a job in many ranges goes on from any step to the same order") {
    const Context context({{"threads", "2"}});
    const Lists lists = clustered_graph(300, 6, 5);
    const Lists orders = steps_from(context, lists, random_permutation(300, 6), LLP_LEVEL_MAX, 0, usual, 400);
    CHECK(bits(lists, orders[4]) < bits(lists, orders[2]));
    for (uint32_t done = 1; done < 4; done++)
        CHECK(steps_from(context, lists, orders[done], LLP_LEVEL_MAX, done, usual, 400).back() == orders.back());
}

TEST_CASE("progress rises in small steps to the total that it names at the start") {
    const Context context({{"threads", "1"}});
    const Lists lists = clustered_graph(1000, 8, 1);
    const Plain graph(context, lists);
    Nodes order = random_permutation(1000, 2);
    struct Watch {
        llp_env *env;
        std::vector<double> shares;
    } watch = {context.env(), {}};
    const auto note = [](void *state, const char *phase, uint64_t done, uint64_t total, const char *unit) {
        Watch &seen = *static_cast<Watch *>(state);
        seen.env->phase.last_shown = 0; // so that no advance goes unseen
        if (std::string(phase) == "refine" && std::string(unit) == "arcs" && total == seen.env->phase.total)
            seen.shares.push_back(static_cast<double>(done) / static_cast<double>(total));
    };
    llp_set_progress_callback(context, note, &watch);
    context.check(llp_refine_in_ranges(context.env(), &graph, &usual, short_ranges, LLP_LEVEL_HIGH, 1, order.data(),
                                       nullptr, nullptr));
    REQUIRE(watch.shares.size() > 50);
    CHECK(watch.shares.back() > 0.97);
    for (size_t i = 1; i < watch.shares.size(); i++)
        REQUIRE((watch.shares[i] >= watch.shares[i - 1] && watch.shares[i] < watch.shares[i - 1] + 0.05));
}

TEST_CASE("the renumbered graph, the seed and the step's number are the whole state") {
    const Context context({{"threads", "1"}});
    const Lists lists = clustered_graph(200, 6, 5);
    const Nodes start = random_permutation(200, 6);
    const Lists orders = steps_from(context, lists, start, LLP_LEVEL_MAX);
    const uint32_t high = llp_refine_steps(LLP_LEVEL_HIGH);
    CHECK(steps_from(context, lists, start, LLP_LEVEL_HIGH).back() == orders[high]);
    CHECK(bits(lists, orders.back()) < bits(lists, orders[high]));
    for (uint32_t done = 1; done < orders.size(); done++)
        CHECK(steps_from(context, lists, orders[done], LLP_LEVEL_MAX, done).back() == orders.back());

    const Lists renumbered = permuted(lists, start);
    const Nodes rest = steps_from(context, renumbered, own_order(lists), LLP_LEVEL_HIGH).back();
    CHECK(permuted(renumbered, rest) == permuted(lists, orders[high]));
    CHECK(steps_from(Context({{"seed", "99"}}), lists, start, LLP_LEVEL_HIGH).back() != orders[high]);
}

TEST_CASE("the work on degenerate graphs is near-linear") {
    // The second of each has 16 times the arcs. Quadratic work would grow fourfold for each arc in the clique, and
    // sixteenfold in the others.
    const std::vector<std::pair<Lists, Lists>> pairs = {{star(500), star(8000)},
                                                        {transposed(star(500)), transposed(star(8000))},
                                                        {simplified(star(500)), simplified(star(8000))},
                                                        {clique(100), clique(400)},
                                                        {path(500), path(8000)},
                                                        {equal_lists(500), equal_lists(8000)}};
    for (const auto &[small, large] : pairs) {
        CAPTURE(&small - &pairs[0].first);
        CHECK(work_per_item(large) < 2 * work_per_item(small));
    }
}

TEST_CASE("a range stays within the memory that is set aside for it") {
    const auto peak = [](const Lists &lists, uint32_t first, uint32_t end) {
        const Context context({{"threads", "1"}});
        const Excerpt excerpt(context, lists, first, end);
        Nodes places(end - first);
        uint64_t work = 0;
        context.check(llp_bisect(context.env(), &excerpt, false, places.data(), &work));
        llp_search search;
        context.check(llp_search_init(context.env(), &excerpt, &usual, &search));
        const llp_refine_round round = {1, 256, 512, LLP_SHARP, 0, true};
        context.check(llp_search_round(context.env(), &search, &round));
        llp_search_free(&search);
        return llp_memory_peak(context.env());
    };
    for (const Lists &lists :
         {random_graph(40000, 1000, 7), random_graph(600, 100000, 7), random_graph(20000, 160000, 7)}) {
        const Lists predecessors = transposed(lists);
        for (const uint32_t end : {lists.size(), lists.size() / 4}) {
            uint32_t work = 0;
            for (uint32_t node = 0; node < end; node++)
                work += LLP_NODE_WORK + lists[node].size() + predecessors[node].size();
            CHECK(peak(lists, 0, end) <= llp_range_bytes(work, end == lists.size()));
        }
    }
}

TEST_CASE("a large graph needs memory for its nodes and one range") {
    CHECK(llp_refine_memory(LLP_LEVEL_HIGH, 5000000, 100000000) < 64 * LLP_MIB);
    CHECK(llp_refine_memory(LLP_LEVEL_MAX, 50000000, 1000000000) < 400 * LLP_MIB);
}

TEST_CASE("a failed allocation leaves an order that is no worse, and no leak") {
    const Context context({{"threads", "1"}});
    const Lists lists = permuted(clustered_graph(40, 3, 9), random_permutation(40, 10));
    const Plain graph(context, lists);
    const uint64_t blocks = llp_memory_live_blocks(context.env());
    const uint64_t before = bits(lists, own_order(lists));
    // The first allocations one by one, and the thousands that repeat them more thinly.
    for (int64_t allowed = 0;; allowed += 1 + allowed / 400) {
        Nodes order = own_order(lists);
        llp_clear_error(context.env());
        llp_memory_fail_after(context.env(), allowed);
        const llp_status status =
            llp_refine_in_ranges(context.env(), &graph, &usual, 400, LLP_LEVEL_HIGH, 0, order.data(), nullptr, nullptr);
        REQUIRE(llp_memory_live_blocks(context.env()) == blocks);
        REQUIRE(is_permutation(order));
        REQUIRE(bits(lists, order) <= before);
        if (llp_memory_failure_pending(context.env())) {
            CHECK(status == LLP_OK);
            CHECK(allowed > 50);
            break;
        }
        REQUIRE(status == LLP_ERROR_MEMORY);
    }
}

TEST_CASE("refinement stops when it is cancelled, or when a step cannot be saved") {
    const Lists lists = clustered_graph(200, 6, 11);
    const auto cancel = [](llp_env *env, void *, uint32_t, const uint32_t *) {
        env->cancel_requested = 1;
        return LLP_OK;
    };
    const auto fail = [](llp_env *, void *, uint32_t, const uint32_t *) { return LLP_ERROR_IO; };
    const std::pair<llp_refine_step_fn *, llp_status> cases[] = {{cancel, LLP_CANCELLED}, {fail, LLP_ERROR_IO}};
    for (const auto &[after_step, expected] : cases) {
        const Context context;
        const Plain graph(context, lists);
        Nodes order = random_permutation(200, 12);
        const Lists orders = steps_from(context, lists, order, LLP_LEVEL_HIGH);
        CHECK(llp_refine(context.env(), &graph, &usual, LLP_LEVEL_MAX, 0, order.data(), after_step, nullptr) ==
              expected);
        CHECK(order == orders[1]);
    }
}

TEST_CASE("high shrinks the authors' order of enron by a fifth", "[data]") {
    const Context context;
    Packed graph;
    uint64_t file_bytes = 0;
    context.check(llp_bv_read(context.env(), data_path("graphs/enron").c_str(), &graph, &file_bytes));
    const Lists lists = lists_of(context, graph);
    const Nodes order = steps_from(context, lists, own_order(lists), LLP_LEVEL_HIGH).back();
    CHECK(bits(lists, order) < 8 * file_bytes * 4 / 5);
}
