#include "tests/measure/calls.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/reference_apm.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

extern "C" {
#include "host/cluster/modularity.h"
}

using namespace llp_test;

namespace {

const char *const thread_counts[] = {"1", "2", "5", "24"};

template <typename Key> Nodes order_by_keys(const std::vector<Key> &keys) {
    Nodes nodes(keys.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    std::stable_sort(nodes.begin(), nodes.end(), [&](uint32_t a, uint32_t b) { return keys[a] < keys[b]; });
    return inverse_of(nodes);
}

// Each row written out as bits; for the Gray order, as the bits of its rank in the code.
std::vector<std::string> row_bits(const Lists &lists, bool gray, size_t columns) {
    std::vector<std::string> rows;
    for (const Nodes &list : lists) {
        std::string bits(columns, 0);
        for (uint32_t target : list)
            bits.at(target) = 1;
        if (gray)
            std::partial_sum(bits.begin(), bits.end(), bits.begin(), std::bit_xor<>());
        rows.push_back(bits);
    }
    return rows;
}

template <typename Group> Nodes gray_within(const Lists &lists, const std::vector<Group> &groups) {
    const std::vector<std::string> rows = row_bits(lists, true, lists.size());
    std::vector<std::pair<Group, std::string>> keys(lists.size());
    for (size_t node = 0; node < lists.size(); node++)
        keys[node] = {groups[node], rows[node]};
    return order_by_keys(keys);
}

Nodes plain_breadth_first(const Lists &lists) {
    Nodes queue;
    std::set<uint32_t> seen;
    size_t head = 0;
    for (uint32_t root = 0; root < lists.size(); root++) {
        if (seen.insert(root).second)
            queue.push_back(root);
        for (; head < queue.size(); head++)
            for (uint32_t target : lists[queue[head]])
                if (seen.insert(target).second)
                    queue.push_back(target);
    }
    return inverse_of(queue);
}

ApmResult plain_modularity(const Lists &graph, const llp_schedule &schedule) {
    const uint32_t nodes = graph.size();
    ApmResult result{Nodes(nodes)};
    Nodes &labels = result.labels;
    std::iota(labels.begin(), labels.end(), 0);
    std::vector<bool> awake(nodes);
    const auto score = [&](uint32_t node, uint32_t label) {
        int64_t arcs = 0;
        int64_t volume = 0;
        for (uint32_t other = 0; other < nodes; other++) {
            arcs += graph[other].size();
            volume += other != node && labels[other] == label ? graph[other].size() : 0;
        }
        const int64_t count =
            std::count_if(graph[node].begin(), graph[node].end(), [&](uint32_t x) { return labels[x] == label; });
        return count * arcs - volume * static_cast<int64_t>(graph[node].size());
    };
    for (bool stop = false; !stop; result.rounds++) {
        const uint32_t round = result.rounds;
        uint64_t gain = 0;
        for (uint32_t first = 0; first < nodes; first += schedule.window)
            for (uint32_t batch = 0; batch < LLP_BATCHES; batch++) {
                std::map<uint32_t, uint32_t> moves;
                for (uint32_t at = first; at < std::min(nodes, first + schedule.window); at += LLP_BATCHES) {
                    const uint32_t node =
                        llp_rule_batch_node(llp_rule_batch_salt(schedule.seed, round), at / LLP_BATCHES, batch);
                    if (node >= nodes || !(awake[node] || llp_rule_visits_all(round)))
                        continue;
                    awake[node] = false;
                    result.scanned_arcs += graph[node].size();
                    const uint32_t salt = llp_rule_node_salt(llp_rule_run_salt(schedule.seed, 0, round), node);
                    std::set<uint32_t> candidates = {labels[node]};
                    for (uint32_t neighbour : graph[node])
                        candidates.insert(labels[neighbour]);
                    std::map<std::pair<int64_t, uint32_t>, uint32_t> ranked;
                    for (uint32_t label : candidates)
                        ranked[{score(node, label), llp_rule_tie(salt, label)}] = label;
                    gain += ranked.rbegin()->first.first - score(node, labels[node]);
                    if (ranked.rbegin()->second != labels[node])
                        moves[node] = ranked.rbegin()->second;
                }
                for (const auto &[node, label] : moves)
                    for (uint32_t neighbour : graph[node])
                        if (llp_rule_moves_wake(round) && llp_rule_wakes(labels[neighbour], label))
                            awake[neighbour] = true;
                for (const auto &[node, label] : moves)
                    labels[node] = label;
            }
        result.objective += gain;
        stop = llp_rule_stops(&schedule, round, gain, result.objective);
    }
    return result;
}

ApmResult run_modularity(const Lists &simple, const llp_schedule &schedule, const char *threads) {
    const Context context({{"threads", threads}});
    Nodes labels(simple.size());
    llp_apm_run run = {};
    run.labels = labels.data();
    const Csr graph(context, simple);
    context.check(llp_modularity_run(context.env(), &graph, &schedule, &run));
    return {labels, run.rounds, run.objective, run.scanned_arcs};
}

// Cliques of ten, each tied to the next by one arc.
Lists ring_of_cliques(uint32_t cliques) {
    Lists lists;
    for (uint32_t first = 0; first < 10 * cliques; first += 10) {
        lists.resize(first + 10);
        for (uint32_t pair = 0; pair < 100; pair++)
            lists[first + pair / 10].push_back(first + pair % 10);
        lists[first].push_back((first + 11) % (10 * cliques));
    }
    return tidy(lists);
}

} // namespace

TEST_CASE("Breadth-first, lexicographic and Gray orders follow their definitions") {
    for (const auto &[name, lists] : property_graphs()) {
        INFO(name);
        CHECK(order_of(Context({{"order", "bfs"}}), lists) == plain_breadth_first(lists));
        CHECK(order_of(Context({{"order", "lex"}}), lists) == order_by_keys(row_bits(lists, false, lists.size())));
        CHECK(order_of(Context({{"order", "gray"}}), lists) == order_by_keys(row_bits(lists, true, lists.size())));
    }
    const Lists gray_code = {{}, {2}, {1, 2}, {1}, {0, 1}, {0, 1, 2}, {0, 2}, {0}};
    CHECK(order_of(Context({{"order", "gray"}}), gray_code) == Nodes{0, 1, 2, 3, 4, 5, 6, 7});
    CHECK(order_of(Context({{"order", "lex"}}), gray_code) == Nodes{0, 1, 3, 2, 6, 7, 5, 4});
}

TEST_CASE("Sorted orders keep equal lists together and in order, on any number of threads") {
    Lists lists(70001);
    for (uint32_t node = 0; node < lists.size(); node++)
        for (uint32_t column = 0; column < 6; column++)
            if (llp_rule_mix(node) >> column & 1)
                lists[node].push_back(column);
    const Nodes gray = order_by_keys(row_bits(lists, true, 6));
    const Nodes shingle = order_of(Context({{"order", "shingle"}}), lists);
    for (const char *threads : thread_counts) {
        CHECK(order_of(Context({{"order", "gray"}, {"threads", threads}}), lists) == gray);
        CHECK(order_of(Context({{"order", "shingle"}, {"threads", threads}}), lists) == shingle);
    }
}

TEST_CASE("The shingle order puts overlapping lists side by side, whatever the seed") {
    Lists lists(600);
    for (uint32_t node = 0; node < lists.size(); node++)
        lists[node] = {node % 100 * 3, node % 100 * 3 + 1, node % 100 * 3 + 2};
    std::set<Nodes> orders;
    for (const char *seed : {"0", "1", "2"}) {
        const Nodes order = order_of(Context({{"order", "shingle"}, {"seed", seed}}), lists);
        for (uint32_t node = 100; node < lists.size(); node++)
            REQUIRE(order[node] == order[node - 100] + 1);
        orders.insert(order);
    }
    CHECK(orders.size() == 3);
}

TEST_CASE("With a shuffle, each order is that of the shuffled graph") {
    const Lists lists = clustered_graph(500, 6, 4);
    const Nodes shuffle = shuffle_of(500, "7");
    for (const char *order : {"bfs", "dfs", "lex", "gray", "shingle", "apm", "apm-gray", "fixed-llp", "paper-llp"}) {
        INFO(order);
        CHECK(order_of(Context({{"order", order}, {"shuffle", "7"}}), lists) ==
              composed(shuffle, order_of(Context({{"order", order}}), permuted(lists, shuffle))));
    }
}

TEST_CASE("The random order neither repeats nor undoes a shuffle with the same seed") {
    const Nodes shuffle = shuffle_of(1000, "3");
    const Nodes order = order_of(Context({{"order", "random"}, {"shuffle", "3"}, {"seed", "3"}}), Lists(1000));
    int coincidences = 0;
    for (uint32_t node = 0; node < 1000; node++)
        coincidences += (order[node] == node) + (order[node] == shuffle[node]) + (shuffle[order[node]] == node);
    CHECK(coincidences < 15);
    CHECK(order != order_of(Context({{"order", "random"}, {"seed", "4"}}), Lists(1000)));
}

TEST_CASE("The URL and host orders sort by the file") {
    const TempDir folder;
    const Lists lists = clustered_graph(700, 5, 9);
    const std::vector<std::string> urls = sample_urls(700);
    std::vector<std::string> hosts = urls;
    for (std::string &host : hosts)
        host = host.substr(7, host.rfind('/') - 7);
    write_file(folder / "urls", as_lines(urls));
    write_file(folder / "hosts", as_lines(hosts));
    CHECK(order_of(Context({{"order", "url"}, {"urls", folder / "urls"}}), lists) == order_by_keys(urls));

    const Nodes shuffle = shuffle_of(700, "2");
    std::vector<std::string> shuffled_hosts(700);
    for (uint32_t node = 0; node < 700; node++)
        shuffled_hosts[shuffle[node]] = hosts[node];
    for (const char *option : {"urls", "hosts"}) {
        Context context({{"order", "host-gray"}, {option, folder / option}});
        CHECK(order_of(context, lists) == gray_within(lists, hosts));
        context.set("shuffle", "2");
        CHECK(order_of(context, lists) == composed(shuffle, gray_within(permuted(lists, shuffle), shuffled_hosts)));
    }
    CHECK_THROWS_WITH(order_of(Context({{"order", "url"}, {"hosts", folder / "hosts"}}), lists),
                      "argument: the order 'url' needs each node's URL: give --urls FILE");
    CHECK_THROWS(order_of(Context({{"order", "host-gray"}}), lists));
}

TEST_CASE("APM orders keep clusters together, and APM+Gray sorts inside them") {
    const Lists lists = permuted(clustered_graph(600, 8, 5), random_permutation(600, 5));
    const Nodes apm = order_of(Context({{"order", "apm"}, {"gammas", "1/8"}}), lists);
    const Nodes labels = composed(inverse_of(apm), labels_of(Context({{"gamma", "1/8"}}), lists));
    Nodes runs(600);
    for (uint32_t place = 1; place < 600; place++)
        runs[place] = runs[place - 1] + (labels[place] != labels[place - 1]);
    CHECK(runs.back() + 1 == std::set<uint32_t>(labels.begin(), labels.end()).size());
    CHECK(order_of(Context({{"order", "apm-gray"}, {"gammas", "1/8"}}), lists) ==
          composed(apm, gray_within(permuted(lists, apm), runs)));
}

TEST_CASE("APM takes the gamma that gives the smallest file, and fixed LLP repeats it") {
    // Communities of 60 that are too sparse to hold together at a huge gamma, and arcs between them to mislead a
    // search.
    Lists lists = random_graph(1200, 1200, 1);
    for (uint32_t arc = 0; arc < 12 * 1200; arc++)
        lists[arc / 12].push_back(arc / 12 / 60 * 60 + llp_rule_mix(arc) % 60);
    lists = permuted(tidy(lists), random_permutation(1200, 1));
    const Context apm({{"order", "apm"}, {"gammas", "1000,1/16,1000"}});
    order_of(apm, lists);
    CHECK(figure(apm, "gamma") == 0.0625);
    CHECK(order_of(Context({{"order", "fixed-llp"}, {"gammas", "1000,1/16,1000"}}), lists) ==
          order_of(Context({{"order", "paper-llp"}, {"gammas", "1/16,1/16,1/16"}}), lists));
}

TEST_CASE("The modularity rule equals its plain version") {
    const llp_schedule schedule = {11, 128, 100, 1000};
    for (const auto &[name, lists] : property_graphs()) {
        if (lists.size() > 400)
            continue;
        INFO(name);
        const Lists simple = simplified(lists);
        CHECK(run_modularity(simple, schedule, "2") == plain_modularity(simple, schedule));
    }
    // Dense enough that a batch is cut into several tasks.
    const Lists large = simplified(clustered_graph(9000, 12, 2));
    const llp_schedule wide = {5, 8192, 6, 1000};
    const ApmResult serial = run_modularity(large, wide, "1");
    for (const char *threads : thread_counts)
        CHECK(run_modularity(large, wide, threads) == serial);
}

TEST_CASE("Every rule finds a ring of cliques, and reports it") {
    const Nodes numbering = random_permutation(80, 6);
    const Lists lists = permuted(ring_of_cliques(8), numbering);
    for (const char *rule : {"apm", "lpa", "modularity"}) {
        INFO(rule);
        const Context context({{"rule", rule}, {"shuffle", "1"}});
        const Nodes leaders = composed(composed(numbering, labels_of(context, lists)), inverse_of(numbering));
        for (uint32_t node = 0; node < 80; node++)
            REQUIRE(leaders[node] == leaders[node - node % 10]);
        CHECK(figure(context, "clusters") == 8);
        for (const char *key : {"sizes.smallest", "sizes.median", "sizes.mean", "sizes.largest"})
            CHECK(figure(context, key) == 10);
        CHECK(figure(context, "sizes.singletons") == 0);
        CHECK(figure(context, "rounds") >= 2);
        CHECK(figure(context, "modularity") == Approx(45.0 / 46 - 1.0 / 8));
        CHECK(llp_report_text(context, "device") != nullptr);
    }
}

TEST_CASE("A label is a node of the same component, on graphs of every shape") {
    const Context context;
    CHECK(labels_of(context, {}).empty());
    const Nodes labels = labels_of(context, {{}, {3}, {2}, {}});
    CHECK((labels == Nodes{0, 1, 2, 1} || labels == Nodes{0, 3, 2, 3}));
    CHECK(figure(context, "sizes.singletons") == 2);
    const Lists lists = clustered_graph(500, 6, 1);
    CHECK(labels_of(Context({{"rule", "lpa"}}), lists) == labels_of(Context({{"gamma", "0"}}), lists));
    CHECK(labels_of(context, lists) == labels_of(Context({{"gamma", "1/16"}}), lists));
    CHECK_THROWS(labels_of(Context({{"rule", "lpa"}, {"gamma", "1/2"}}), lists));
}

TEST_CASE("Clustering survives the failure of any allocation") {
    for (const char *rule : {"apm", "modularity"}) {
        const Context context({{"rule", rule}, {"shuffle", "1"}, {"threads", "1"}, {"device", "cpu"}});
        const Graph graph = graph_of(context, clustered_graph(100, 4, 1));
        CHECK(fail_each_allocation(context, [&] {
                  llp_node_map *labels = nullptr;
                  const llp_status status = llp_cluster(context, graph.get(), &labels);
                  llp_node_map_free(labels);
                  return status;
              }) > 5);
    }
}
