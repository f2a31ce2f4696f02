// The price of a move, as refinement predicts it, against the cost worked out afresh after making it.
#include "tests/refine/excerpts.hpp"
#include "tests/support/catch.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <numeric>
#include <random>

extern "C" {
#include "host/bv/encode.h"
#include "host/order/refine/copying.h"
#include "host/order/refine/gaps.h"
#include "host/order/refine/moves.h"
}

using namespace llp_test;

namespace {

Nodes identity(size_t nodes) {
    Nodes order(nodes);
    std::iota(order.begin(), order.end(), 0U);
    return order;
}

enum class FirstGaps { priced, free };

// A graph in its own order, less a margin at each end, ready for moves of one length.
struct Surveyed : llp_layout {
    Plain graph;
    Excerpt range;
    uint32_t nodes;

    Surveyed(const Context &context, const Lists &lists, const llp_bv_options &bv, uint32_t length,
             FirstGaps first_gaps = FirstGaps::priced, uint32_t margin = 0, bool is_thorough = false)
        : llp_layout{}, graph(context, lists), range(context, lists, margin, lists.size() - margin, bv),
          nodes(lists.size()) {
        context.check(llp_layout_init(context.env(), &range, &bv, this));
        llp_prices_sharpen(&prices, LLP_SHARP, is_thorough);
        if (first_gaps == FirstGaps::free)
            prices.first = {};
        context.check(llp_layout_survey(context.env(), this, length, length, is_thorough));
    }
    ~Surveyed() { llp_layout_free(this); }
    Surveyed(const Surveyed &) = delete;
    Surveyed &operator=(const Surveyed &) = delete;
};

// The old position of what is at each new one.
Nodes after_move(uint32_t nodes, llp_run run, uint32_t slot, bool reversed) {
    Nodes order = identity(nodes);
    Nodes lifted(order.begin() + run.start, order.begin() + run.start + run.length);
    if (reversed)
        std::reverse(lifted.begin(), lifted.end());
    order.erase(order.begin() + run.start, order.begin() + run.start + run.length);
    order.insert(order.begin() + slot, lifted.begin(), lifted.end());
    return order;
}

bool holds(const Nodes &list, uint32_t node) {
    return std::binary_search(list.begin(), list.end(), node);
}

// The gaps and streaks of the range's lists and its guests' in a new order, each row copying from the same row as
// before.
int64_t gap_cost(const llp_layout &layout, const Nodes &order) {
    std::vector<int64_t> place(order.size());
    for (size_t at = 0; at < order.size(); at++)
        place[order[at]] = static_cast<int64_t>(at);
    const Lists lists = lists_of(layout.excerpt->rows);
    int64_t cost = 0;
    for (uint32_t row = 0; row < lists.size(); row++) {
        const Nodes none;
        const bool copies = row < layout.excerpt->nodes && layout.reference[row];
        const Nodes &source = copies ? lists[row - layout.reference[row]] : none;
        const int64_t owner = place[llp_row_owner(layout.excerpt, row)];
        int64_t previous = -1;
        uint32_t streak = 0;
        for (const uint32_t node : order) {
            if (holds(lists[row], node) && !holds(source, node)) {
                cost += previous < 0 ? llp_price(&layout.prices.first, place[node] - owner)
                                     : llp_price(&layout.prices.gap, place[node] - previous);
                const bool goes_on = streak > 0 && place[node] == previous + 1;
                cost += goes_on ? 0 : layout.prices.streak[streak];
                streak = goes_on ? std::min(streak + 1, LLP_LONGEST_STREAK) : 1;
                previous = place[node];
            }
        }
        cost += layout.prices.streak[streak];
    }
    return cost;
}

int32_t saving(const llp_prices &prices, const Nodes &list, int64_t at, const Nodes &source) {
    std::vector<uint16_t> own;
    std::vector<uint16_t> theirs;
    for (size_t i = 0; i < list.size(); i++)
        if (holds(source, list[i])) {
            own.push_back(i);
            theirs.push_back(std::lower_bound(source.begin(), source.end(), list[i]) - source.begin());
        }
    if (own.empty() || !llp_can_pair(list.size(), source.size()))
        return 0;
    Nodes sums(list.size());
    const llp_priced_row row = {list.data(), sums.data(), static_cast<uint32_t>(list.size())};
    llp_sum_prices(&prices, {row.list, row.length}, sums.data());
    return llp_saving(&prices, row, at, own.data(), theirs.data(), own.size(), source.size());
}

using PairFilter = std::function<bool(uint32_t row, uint32_t source)>;

// What all rows save in a new order when each takes its best reference among the pairs that count.
int64_t copying_gain(const llp_layout &layout, const Lists &savings, const Nodes &order, const PairFilter &counts) {
    int64_t sum = 0;
    for (uint32_t at = 0; at < order.size(); at++) {
        int64_t best = 0;
        for (uint32_t back = 1; back <= std::min(at, layout.prices.reach); back++)
            if (counts(order[at], order[at - back]))
                best = std::max(best, int64_t{savings[order[at]][order[at - back]]} - back * LLP_BIT);
        sum += best;
    }
    return sum;
}

Lists all_savings(const llp_prices &prices, const Lists &lists) {
    Lists savings(lists.size());
    for (uint32_t row = 0; row < lists.size(); row++)
        for (const Nodes &source : lists)
            savings[row].push_back(saving(prices, lists[row], row, source));
    return savings;
}

// What copying saves at a slot, up to a constant.
int64_t predicted_gain(const llp_layout &layout, llp_run run, uint32_t slot, uint32_t lane, int way) {
    llp_copying copying;
    llp_copying_lift(&copying, &layout, run, layout.scratch);
    copying.thorough = true;
    llp_slot_costs slots = {slot - lane, {}};
    llp_copying_price(&copying, &slots);
    llp_copying_drop(&copying);
    return -slots.cost[way][lane] - (way ? llp_copying_reversal(&copying) : 0);
}

Nodes destinations(const Context &context, uint32_t nodes,
                   const std::vector<std::pair<uint32_t, llp_run_move>> &wanted) {
    llp_moves moves;
    context.check(llp_moves_init(context.env(), nodes, &moves));
    context.check(llp_moves_clear(context.env(), &moves));
    for (const auto &[start, move] : wanted)
        llp_moves_add(&moves, start, move);
    context.check(llp_moves_settle(context.env(), &moves));
    Nodes result(moves.destination, moves.destination + nodes);
    llp_moves_free(&moves);
    return result;
}

std::vector<Lists> small_graphs() {
    return {star(20),
            clique(12),
            path(25),
            bipartite(9, 12),
            Lists(24, Nodes{1, 2, 3, 4, 9, 17}),
            random_graph(40, 150, 1),
            simplified(random_graph(30, 60, 2)),
            clustered_graph(45, 6, 3),
            permuted(clustered_graph(40, 8, 4), random_permutation(40, 5))};
}

} // namespace

TEST_CASE("a move changes the gaps by what was predicted") {
    const Context context({{"threads", "1"}});
    const auto gaps = std::make_unique<llp_gaps>();
    std::mt19937 random(1);
    for (const Lists &lists : small_graphs())
        for (const uint32_t length : {1U, 2U, 5U, 9U}) {
            const Surveyed layout(context, lists, usual, length);
            const uint32_t last_slot = layout.nodes - length;
            const int64_t before = gap_cost(layout, identity(layout.nodes));
            for (const uint32_t start : {0U, last_slot, static_cast<uint32_t>(random() % last_slot), last_slot / 2}) {
                const llp_run run = {start, length};
                REQUIRE(llp_gaps_lift(gaps.get(), &layout, run, layout.nodes));
                llp_slot_costs home = {start, {}};
                llp_gaps_price(gaps.get(), &home);
                for (uint32_t slot = 0; slot <= last_slot; slot++) {
                    const uint32_t lane = random() % std::min<uint32_t>(slot + 1, LLP_SLOTS);
                    llp_slot_costs slots = {slot - lane, {}};
                    llp_gaps_price(gaps.get(), &slots);
                    for (int way = 0; way < llp_run_ways(run); way++) {
                        CAPTURE(layout.nodes, length, start, slot, way);
                        const int64_t after = gap_cost(layout, after_move(layout.nodes, run, slot, way));
                        REQUIRE(slots.cost[way][lane] - home.cost[0][0] == after - before);
                    }
                }
            }
        }
}

TEST_CASE("a move that leaves its surroundings changes the streaks by what was predicted") {
    const Context context({{"threads", "1"}});
    const auto gaps = std::make_unique<llp_gaps>();
    std::mt19937 random(5);
    Lists lists(70);
    for (uint32_t row = 0; row < lists.size(); row += 3)
        for (uint32_t node = 0; node < lists.size(); node++)
            if (random() % 24 < 6 + row / 4)
                lists[row].push_back(node);
    for (const uint32_t length : {1U, 2U, 5U, 13U}) {
        const Surveyed layout(context, lists, encoding(0, 0, 4, 3, LLP_REFERENCES_BEST), length, FirstGaps::priced, 0,
                              true);
        REQUIRE(layout.prices.streak[4] < layout.prices.streak[3]);
        const uint32_t last_slot = layout.nodes - length;
        const int64_t before = gap_cost(layout, identity(layout.nodes));
        for (const uint32_t start : {0U, 7U, 30U, 41U, last_slot}) {
            const llp_run run = {start, length};
            REQUIRE(llp_gaps_lift(gaps.get(), &layout, run, layout.nodes));
            llp_slot_costs home = {start, {}};
            llp_gaps_price(gaps.get(), &home);
            for (uint32_t slot = 0; slot <= last_slot; slot++) {
                // Nearer slots may tear a streak that lifting the run has lengthened, which is not allowed for.
                if (slot != start && slot + LLP_LONGEST_STREAK > start && slot < start + LLP_LONGEST_STREAK)
                    continue;
                const uint32_t lane = random() % std::min<uint32_t>(slot + 1, LLP_SLOTS);
                llp_slot_costs slots = {slot - lane, {}};
                llp_gaps_price(gaps.get(), &slots);
                for (int way = 0; way < llp_run_ways(run); way++) {
                    CAPTURE(length, start, slot, way);
                    const int64_t after = gap_cost(layout, after_move(layout.nodes, run, slot, way));
                    REQUIRE(slots.cost[way][lane] - home.cost[0][0] == after - before);
                }
            }
        }
    }
}

TEST_CASE("a thorough survey keeps the chain limit, and spends it on the lists that save the most") {
    const Context context({{"threads", "1"}});
    Lists lists(200);
    lists[0] = {20, 60, 100};
    lists[1] = {20, 60, 100, 110, 120, 130, 140, 150, 160, 170, 180};
    lists[2] = lists[1];
    const llp_bv_options bv = encoding(1, 1, 4, 3, LLP_REFERENCES_BEST);
    const Surveyed quick(context, lists, bv, 1);
    CHECK(Nodes(quick.reference, quick.reference + 3) == Nodes{0, 1, 1});
    const Surveyed thorough(context, lists, bv, 1, FirstGaps::priced, 0, true);
    CHECK(Nodes(thorough.reference, thorough.reference + 3) == Nodes{0, 0, 1});
    CHECK(Nodes(thorough.residual_count, thorough.residual_count + 3) == Nodes{3, 11, 0});
}

TEST_CASE("inside a range, a move changes its own and its guests' gaps by about what was predicted") {
    const Context context({{"threads", "1"}});
    const auto gaps = std::make_unique<llp_gaps>();
    // A gap that comes from before the range is priced roughly as it shrinks, so here those are long.
    const llp_bv_options bv = encoding(0, 0, 4, 3, LLP_REFERENCES_BEST);
    const auto spread = [](uint32_t node) { return node + (node >= 25 ? 1000 : 0) + (node >= 65 ? 1000 : 0); };
    const Lists close = random_graph(90, 500, 6);
    Lists lists(2090);
    for (uint32_t node = 0; node < close.size(); node++)
        for (const uint32_t successor : close[node])
            lists[spread(node)].push_back(spread(successor));
    const Surveyed layout(context, lists, bv, 2, FirstGaps::priced, 1025);
    REQUIRE(layout.rows.count > layout.range.nodes);
    const int64_t before = gap_cost(layout, identity(layout.nodes));
    for (const uint32_t start : {1025U, 1040U, 1063U}) {
        const llp_run run = {start, 2};
        REQUIRE(llp_gaps_lift(gaps.get(), &layout, run, layout.nodes));
        llp_slot_costs home = {start, {}};
        llp_gaps_price(gaps.get(), &home);
        for (uint32_t slot = layout.first; slot <= layout.end - run.length; slot++) {
            llp_slot_costs slots = {slot, {}};
            llp_gaps_price(gaps.get(), &slots);
            const int64_t change = gap_cost(layout, after_move(layout.nodes, run, slot, false)) - before;
            CAPTURE(start, slot, change);
            REQUIRE(std::abs(slots.cost[0][0] - home.cost[0][0] - change) < LLP_BIT / 2);
        }
    }
}

TEST_CASE("a far distance is priced on the line of the near ones") {
    const auto prices = std::make_unique<llp_prices>();
    llp_prices_init(&usual, prices.get());
    llp_prices_sharpen(prices.get(), 0, false);
    const int32_t base = llp_price(&prices->gap, 1024);
    for (const int64_t distance : {int64_t{4095}, int64_t{4096}, int64_t{70001}, int64_t{1} << 32})
        for (const int64_t sign : {-1, 1})
            CHECK(std::abs(llp_price(&prices->gap, sign * distance) - base -
                           std::log2(static_cast<double>(distance) / 1024) * LLP_BIT * 4 / 3) < LLP_BIT / 16.0);
}

TEST_CASE("a move changes what copying saves by what was predicted") {
    const Context context({{"threads", "1"}});
    std::mt19937 random(2);
    const PairFilter every_pair = [](uint32_t, uint32_t) { return true; };
    for (const Lists &lists : small_graphs())
        for (const uint32_t length : {1U, 3U, 9U}) {
            const llp_bv_options bv = encoding(length == 3 ? 5U : 7U, 3, 4, 3, LLP_REFERENCES_BEST);
            const Surveyed layout(context, lists, bv, length, FirstGaps::free);
            const Lists savings = all_savings(layout.prices, lists);
            const int64_t before = copying_gain(layout, savings, identity(layout.nodes), every_pair);
            const uint32_t last_slot = layout.nodes - length;
            for (const uint32_t start : {0U, last_slot, static_cast<uint32_t>(random() % last_slot)})
                for (uint32_t slot = 0; slot <= last_slot; slot++)
                    for (int way = slot == start; way < llp_run_ways({start, length}); way++) {
                        const llp_run run = {start, length};
                        const PairFilter priced = [&](uint32_t row, uint32_t source) {
                            if (llp_run_holds(run, row))
                                return llp_run_holds(run, source) || row == llp_run_head(run, way);
                            return llp_run_holds(run, source) ? source == llp_run_head(run, !way)
                                                              : row - source <= bv.window;
                        };
                        const uint32_t lane = random() % std::min<uint32_t>(slot + 1, LLP_SLOTS);
                        const int64_t predicted =
                            predicted_gain(layout, run, slot, lane, way) - predicted_gain(layout, run, start, 0, 0);
                        const Nodes order = after_move(layout.nodes, run, slot, way);
                        CAPTURE(layout.nodes, length, start, slot, way);
                        REQUIRE(predicted == copying_gain(layout, savings, order, priced) - before);
                        REQUIRE(predicted <= copying_gain(layout, savings, order, every_pair) - before);
                    }
        }
}

TEST_CASE("a row that leaves its reference pays for its first gap from its new place") {
    const Context context({{"threads", "1"}});
    Lists lists(120);
    lists[10] = lists[11] = {100, 103, 110};
    const Surveyed layout(context, lists, usual, 1);
    const llp_run run = {11, 1};
    for (const uint32_t slot : {30U, 60U, 97U})
        CHECK(predicted_gain(layout, run, 11, 0, 0) - predicted_gain(layout, run, slot, 0, 0) ==
              saving(layout.prices, lists[11], slot, lists[10]) - LLP_BIT);
}

TEST_CASE("with short gaps and no intervals, a saving is the encoder's") {
    const Context context({{"threads", "1"}});
    std::mt19937 random(3);
    uint32_t copied = 0;
    for (uint32_t trial = 0; trial < 140; trial++) {
        Lists lists(15);
        for (uint32_t node = 0; node < lists.size(); node++)
            for (const uint32_t row : {7, 8})
                if (node == 1 + trial % 14 || (node > 0 && random() % 3 == 0))
                    lists[row].push_back(node);
        llp_bv_options bv = encoding(1, LLP_BV_UNBOUNDED_CHAINS, 0, 1 + trial % 5, LLP_REFERENCES_GREEDY);
        const Surveyed layout(context, lists, bv, 1);
        uint64_t with = 0;
        uint64_t without = 0;
        context.check(llp_bv_size(context.env(), &layout.graph, &bv, &with));
        bv.window = 0;
        context.check(llp_bv_size(context.env(), &layout.graph, &bv, &without));
        const uint64_t reference_bits = 2; // a bit in each list, to say that it copies nothing
        const int64_t saved = static_cast<int64_t>(without + reference_bits - with);
        REQUIRE(std::max(llp_savings_at(&layout, 8)[0] - LLP_BIT, 0) == saved * LLP_BIT);
        copied += saved > 0;
    }
    CHECK(copied > 20);
}

TEST_CASE("a run that too many lists hold is not lifted") {
    const Context context({{"threads", "1"}});
    const auto gaps = std::make_unique<llp_gaps>();
    Lists lists(LLP_MOST_TOUCHED + 1, Nodes{0});
    const Surveyed layout(context, lists, encoding(0, 0, 4, 3, LLP_REFERENCES_BEST), 1);
    CHECK_FALSE(llp_gaps_lift(gaps.get(), &layout, {0, 1}, 16));
    CHECK(llp_gaps_lift(gaps.get(), &layout, {100, 1}, 16));
}

TEST_CASE("a move puts its run where it was priced") {
    const Context context({{"threads", "1"}});
    const uint32_t nodes = 9;
    for (const llp_run run : {llp_run{0, 1}, llp_run{3, 3}, llp_run{7, 2}})
        for (uint32_t slot = 0; slot <= nodes - run.length; slot++)
            for (const bool reversed : {false, true}) {
                const llp_run_move move = {static_cast<uint32_t>(llp_slot_position(run, slot)), 1,
                                           static_cast<uint16_t>(run.length), reversed};
                const Nodes destination = destinations(context, nodes, {{run.start, move}});
                const Nodes order = after_move(nodes, run, slot, reversed);
                for (uint32_t at = 0; at < nodes; at++)
                    REQUIRE(destination[order[at]] == at);
            }
}

TEST_CASE("of two moves that collide, the better one is made") {
    const Context context({{"threads", "1"}});
    // To the same place, into a run that leaves, and beside a node that leaves.
    CHECK(destinations(context, 6, {{0, {4, 1, 1, false}}, {5, {4, 2, 1, false}}}) == Nodes{0, 1, 2, 3, 5, 4});
    CHECK(destinations(context, 6, {{0, {3, 9, 1, false}}, {2, {6, 2, 2, false}}}) == Nodes{2, 0, 1, 3, 4, 5});
    CHECK(destinations(context, 6, {{0, {2, 1, 1, false}}, {2, {6, 2, 2, false}}}) == Nodes{0, 1, 4, 5, 2, 3});

    std::mt19937 random(4);
    for (int trial = 0; trial < 200; trial++) {
        const uint32_t nodes = 30;
        std::vector<std::pair<uint32_t, llp_run_move>> wanted;
        for (uint32_t start = 0, length = 1; start + length <= nodes; start += length, length = 1 + random() % 4) {
            const llp_run run = {start, length};
            const auto before = static_cast<uint32_t>(llp_slot_position(run, random() % (nodes - length + 1)));
            wanted.push_back(
                {start,
                 {before, 1 + static_cast<uint32_t>(random() % 3), static_cast<uint16_t>(length), random() % 2 == 0}});
        }
        const Nodes destination = destinations(context, nodes, wanted);
        REQUIRE(std::is_permutation(destination.begin(), destination.end(), identity(nodes).begin()));
        std::shuffle(wanted.begin(), wanted.end(), random);
        REQUIRE(destinations(context, nodes, wanted) == destination);
    }
}
