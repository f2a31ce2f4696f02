#include "tests/support/catch.hpp"
#include "tests/support/reference_apm.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

extern "C" {
#include "host/graph/permutation.h"
#include "host/order/depth_first.h"
#include "host/order/layers_rank.h"
#include "host/order/start/started.h"
}

using namespace llp_test;

namespace {

// Degrees from 16 on count by their four leading bits.
uint32_t rounded_degree(uint32_t degree) {
    const int dropped = degree < 16 ? 0 : 28 - __builtin_clz(degree);
    return degree >> dropped << dropped;
}

Nodes plain_depth_first(const Lists &graph) {
    Nodes number(graph.size(), UINT32_MAX);
    uint32_t next = 0;
    const std::function<void(uint32_t)> visit = [&](uint32_t node) {
        if (number[node] != UINT32_MAX)
            return;
        number[node] = next++;
        for (uint32_t target : graph[node])
            visit(target);
    };
    for (uint32_t root = 0; root < graph.size(); root++)
        visit(root);
    return number;
}

// Sorts the nodes stably by a key, from these positions to new ones.
Nodes sorted_by(const Nodes &position, const Nodes &keys) {
    Nodes order(position.size()), sorted(position.size());
    for (uint32_t node = 0; node < position.size(); node++)
        order[position[node]] = node;
    std::stable_sort(order.begin(), order.end(), [&](uint32_t x, uint32_t y) { return keys[x] < keys[y]; });
    for (uint32_t at = 0; at < order.size(); at++)
        sorted[order[at]] = at;
    return sorted;
}

// A clustered graph. Labels and positions are those of the nodes in the start order.
struct Layers : llp_started {
    const Context &context;
    uint32_t nodes;
    Nodes start;
    Lists neighbours, labellings;

    Layers(const Context &owner, const Lists &lists) : llp_started{}, context(owner), nodes(lists.size()) {
        const llp_settings &settings = context.settings();
        const llp_recipe recipe = llp_recipe_of(&settings.order);
        context.check(llp_start_and_cluster(context.env(), Packed(context, lists), &settings.order, &recipe,
                                            &settings.device, this));
        context.check(llp_unpark(context.env(), &numbering));
        start.assign(numbering.values, numbering.values + nodes);
        neighbours = permuted(simplified(lists), start);
        for (uint32_t run = 0; run < layers.run_count; run++) {
            context.check(llp_layers_hold(context.env(), &layers, run));
            labellings.emplace_back(layers.runs[run].labels, layers.runs[run].labels + nodes);
            context.check(llp_layers_park(context.env(), &layers, run));
        }
    }
    ~Layers() { llp_started_free(this); }

    Nodes compose(llp_compose how = LLP_COMPOSE_RANKED) {
        uint32_t *values = nullptr;
        layers.compose = how;
        context.check(llp_layers_compose(context.env(), &layers, &values));
        Nodes position(values, values + nodes);
        llp_free(values);
        return position;
    }

    uint64_t cost_of(const Nodes &position) {
        uint64_t cost = 0;
        context.check(llp_sample_gap_cost(context.env(), &layers, position.data(), &cost));
        return cost;
    }

    // The paper's rule, word for word.
    Nodes plain_layering(const Nodes &sequence) const {
        Nodes position(nodes), keys(nodes);
        std::iota(position.begin(), position.end(), 0);
        for (uint32_t run : sequence) {
            for (uint32_t node = 0; node < nodes; node++)
                keys[node] = position[labellings[run][node]];
            position = sorted_by(position, keys);
        }
        return position;
    }

    Nodes by_density(const Nodes &position, const Nodes &labels) const {
        Nodes degrees(nodes), sizes(nodes), keys(nodes);
        for (uint32_t node = 0; node < nodes; node++) {
            degrees[labels[node]] += rounded_degree(neighbours[node].size());
            sizes[labels[node]]++;
        }
        for (uint32_t node = 0; node < nodes; node++)
            keys[node] = std::ilogb(1 + degrees[labels[node]] / sizes[labels[node]]) * nodes / 32;
        return sorted_by(position, keys);
    }

    Nodes plain_ranked() { return plain_order(ranked_sequence()); }

    Nodes plain_order(const Nodes &sequence) {
        const Nodes layered = plain_layering(sequence);
        const Nodes sorted = by_density(layered, labellings[sequence.back()]);
        return cost_of(sorted) < cost_of(layered) ? sorted : layered;
    }

    Nodes ranked_sequence() const {
        const uint64_t *costs = layers.costs;
        Nodes by_cost(layers.run_count);
        std::iota(by_cost.begin(), by_cost.end(), 0);
        std::stable_sort(by_cost.begin(), by_cost.end(), [&](uint32_t a, uint32_t b) { return costs[a] < costs[b]; });
        Nodes sequence = {by_cost[0]};
        for (uint32_t place = layers.run_count - 1; place > 0; place--)
            sequence.insert(sequence.end(), {by_cost[place], by_cost[0]});
        return sequence;
    }
};

double gap_bits(const Lists &graph) {
    double bits = 0;
    for (uint32_t node = 0; node < graph.size(); node++) {
        double previous = node;
        for (uint32_t target : graph[node]) {
            bits += std::log2(std::abs(target - previous));
            previous = target;
        }
    }
    return bits;
}

} // namespace

TEST_CASE("the paper's LLP equals its plain definition, step by step") {
    for (const NamedGraph &graph : property_graphs()) {
        CAPTURE(graph.name);
        const Context context({{"order", "paper-llp"}, {"threads", "5"}, {"seed", "8"}, {"device", "cpu"}});
        Layers layers(context, graph.lists);
        CHECK((lists_of(context, layers.layers.graph) == layers.neighbours));
        REQUIRE(layers.labellings.size() == 12);
        const llp_schedule schedule = {8, llp_rule_window(layers.nodes, layers.layers.graph.arcs), 100, 1000};
        for (uint32_t run = 0; run < 12; run++) {
            const llp_gamma gamma = run < 11 ? llp_gamma{1, 1U << run} : llp_gamma{0, 1};
            CHECK(layers.labellings[run] == reference_apm(layers.neighbours, schedule, run, gamma).labels);
        }
        const Nodes position = layers.compose();
        CHECK(position == layers.plain_ranked());
    }
}

TEST_CASE("a sweep layers from the largest gamma to the smallest, with 0 last but one") {
    const auto [gammas, sequence] = GENERATE(std::pair("1/64,0,1/2,1/8", Nodes{2, 3, 1, 0}),
                                             std::pair("1/64,1/8,1/8", Nodes{1, 2, 0}), std::pair("0", Nodes{0}));
    CAPTURE(gammas);
    const Context context({{"gammas", gammas}});
    Layers layers(context, clustered_graph(3000, 6, 4));
    CHECK(layers.layers.compose == LLP_COMPOSE_SWEEP);
    CHECK((layers.compose(LLP_COMPOSE_SWEEP) == layers.plain_order(sequence)));
}

TEST_CASE("layering over many chunks and buckets equals the plain sort, on any number of threads") {
    const Lists graph = clustered_graph(30000, 3, 4);
    Nodes drawn;
    for (const char *threads : {"1", "2", "5", "24"}) {
        const Context context({{"threads", threads}, {"gammas", "1,1/8,1/256,0"}});
        Layers layers(context, graph);
        const Nodes ranked = layers.compose();
        CHECK((ranked == layers.plain_ranked()));
        if (drawn.empty())
            drawn = layers.compose(LLP_COMPOSE_PAPER);
        CHECK((layers.compose(LLP_COMPOSE_PAPER) == drawn));
        CHECK((drawn != ranked));
    }
}

TEST_CASE("the density layer equals a plain sort of the clusters") {
    const Context context({{"threads", "5"}, {"gammas", "1/8"}});
    const Layers layers(context, clustered_graph(30000, 3, 6));
    std::vector<uint8_t> degrees;
    for (const Nodes &list : layers.neighbours)
        degrees.push_back(llp_rough_degree(list.size()));
    llp_layering layering;
    context.check(llp_layering_open(context.env(), layers.nodes, &layering));
    context.check(llp_layering_restart(&layering));
    context.check(llp_layering_apply(&layering, layers.labellings[0].data()));
    context.check(llp_layering_by_density(&layering, layers.labellings[0].data(), degrees.data()));
    const Nodes got(layering.position, layering.position + layers.nodes);
    llp_layering_close(&layering);
    const Nodes layered = layers.plain_layering({0});
    CHECK((got != layered));
    CHECK((got == layers.by_density(layered, layers.labellings[0])));
}

TEST_CASE("the density layer fits the floor when each node is a cluster") {
    const uint32_t nodes = 2000000, period = GENERATE(1, 2);
    // The labels and the degrees lie outside the budget here.
    const Context context({{"memory-limit", std::to_string(llp_memory_floor(nodes) - 5 * nodes)}, {"threads", "2"}});
    Nodes labels(nodes), expected(nodes);
    std::vector<uint8_t> degrees(nodes);
    for (uint32_t node = 0; node < nodes; node++) {
        labels[node] = node;
        degrees[node] = node % period;
        expected[node] = node % period * (nodes / period) + node / period;
    }
    llp_layering layering;
    context.check(llp_layering_open(context.env(), nodes, &layering));
    context.check(llp_layering_restart(&layering));
    context.check(llp_layering_by_density(&layering, labels.data(), degrees.data()));
    CHECK(std::equal(expected.begin(), expected.end(), layering.position));
    llp_layering_close(&layering);
}

TEST_CASE("a labelling's cost is the gap cost of the order that it gives alone") {
    const Lists graph = simplified(clustered_graph(2000, 6, 9));
    const Context context;
    Layers layers(context, graph);
    context.check(llp_rank_finished_runs(context.env(), &layers.layers));
    for (uint32_t run = 0; run < layers.labellings.size(); run++)
        CHECK(layers.layers.costs[run] / 1024.0 ==
              Approx(gap_bits(permuted(layers.neighbours, layers.plain_layering({run})))).epsilon(0.002));
}

TEST_CASE("a shuffle gives the order of the shuffled graph, from the input's numbers") {
    const Lists graph = clustered_graph(900, 6, 2);
    const Context plain, shuffling({{"shuffle", "1"}});
    Nodes shuffle(900);
    plain.check(llp_permutation_random(plain.env(), 900, 1, shuffle.data()));
    Layers direct(plain, permuted(graph, shuffle)), through_shuffle(shuffling, graph);
    for (uint32_t node = 0; node < 900; node++)
        REQUIRE(through_shuffle.start[node] == direct.start[shuffle[node]]);
    CHECK((through_shuffle.compose() == direct.compose()));
}

TEST_CASE("the depth-first order equals plain recursion") {
    const Context context;
    for (const Lists &lists : {clustered_graph(3000, 2, 1), clustered_graph(1500, 60, 2)}) {
        const Csr graph(context, lists);
        Nodes number(graph.nodes);
        context.check(llp_depth_first_order(context.env(), &graph, number.data()));
        CHECK((number == plain_depth_first(lists)));
    }
}

TEST_CASE("the depth-first order follows a path of a million nodes without recursion") {
    const Context context;
    const Csr graph(context, simplified(path(1000000)));
    Nodes number(graph.nodes);
    context.check(llp_depth_first_order(context.env(), &graph, number.data()));
    CHECK(std::is_sorted(number.begin(), number.end()));
    CHECK(number.back() == 999999);
}
