#include "tests/support/catch.hpp"
#include "tests/support/reference_apm.hpp"

#include <algorithm>

#include <sched.h>

extern "C" {
#include "host/cluster/apm.h"
#include "host/cluster/cpu_backend.h"
#include "host/core/thread_pool.h"
#include "kernels/cpu/lanes.h"
}

using namespace llp_test;

namespace {

using Gammas = std::vector<llp_gamma>;
using Results = std::vector<ApmResult>;

const Gammas twelve = {{1, 1}, {1, 2},   {1, 4},    {1, 8}, {1, 16}, {1, 64},
                       {3, 7}, {1, 256}, {1, 1024}, {5, 2}, {1, 8},  {0, 1}};

Results expected_for(const Lists &graph, const llp_schedule &schedule, const Gammas &gammas) {
    Results results;
    for (uint32_t run = 0; run < gammas.size(); run++)
        results.push_back(reference_apm(graph, schedule, run, gammas[run]));
    return results;
}

Results cluster(const Context &context, const Lists &lists, const llp_schedule &schedule, const Gammas &gammas) {
    const Packed graph(context, lists);
    Results results(gammas.size());
    std::vector<llp_apm_run> runs(gammas.size());
    for (uint32_t run = 0; run < runs.size(); run++) {
        results[run].labels.resize(lists.size());
        runs[run] = {run, gammas[run], results[run].labels.data(), false, 0, 0, 0, nullptr};
    }
    context.check(llp_apm(context.env(), &context.settings().device, &graph, &schedule, runs.data(), runs.size(), {}));
    for (uint32_t run = 0; run < runs.size(); run++)
        results[run] = {results[run].labels, runs[run].rounds, runs[run].objective, runs[run].scanned_arcs};
    return results;
}

void check_every_path(const Lists &graph, const llp_schedule &schedule, const Gammas &gammas,
                      std::initializer_list<const char *> thread_counts) {
    const Results expected = expected_for(graph, schedule, gammas);
    for (const char *isa : {"scalar", "avx2"})
        for (const char *threads : thread_counts) {
            CAPTURE(isa, threads);
            const Context context({{"device", "cpu"}, {"isa", isa}, {"threads", threads}});
            if (llp_cpu_supports(context.settings().device.isa))
                CHECK((cluster(context, graph, schedule, gammas) == expected));
            else
                WARN("this processor cannot run that kernel");
        }
}

cpu_set_t affinity() {
    cpu_set_t cpus;
    sched_getaffinity(0, sizeof cpus, &cpus);
    return cpus;
}

} // namespace

TEST_CASE("every kernel and thread count gives the reference's labels") {
    uint64_t seed = 0;
    for (const NamedGraph &graph : property_graphs())
        for (uint32_t window : {64U, 16384U}) {
            CAPTURE(graph.name, window);
            check_every_path(simplified(graph.lists), {++seed, window, 100, 1000}, twelve, {"1", "2", "5", "24"});
        }
}

TEST_CASE("windows that many threads share give the reference's labels") {
    const Lists graph = simplified(clustered_graph(20000, 3, 7));
    check_every_path(graph, {3, 16384, 100, 1000}, {{1, 4}, {0, 1}, {1, 128}}, {"5", "24"});
    check_every_path(graph, {4, 8192, 3, 100}, {{1, 16}}, {"2"});
}

TEST_CASE("long lists give the reference's labels, however many labels they hold") {
    check_every_path(simplified(random_graph(500, 40000, 1)), {1, 256, 100, 1000}, twelve, {"1"});
    check_every_path(simplified(clustered_graph(900, 50, 2)), {2, 16384, 100, 1000}, twelve, {"2"});
}

TEST_CASE("hubs on both sides of the table's limit give the reference's labels") {
    const uint32_t nodes = LLP_TABLE_DEGREE + 4;
    Lists graph = path(nodes);
    for (uint32_t node = 4; node < nodes; node++) {
        graph[0].push_back(node);
        graph[1].push_back(node);
    }
    graph[1] = Nodes(graph[1].begin() + 1, graph[1].end() - 1);
    graph = simplified(graph);
    REQUIRE(graph[0].size() == LLP_TABLE_DEGREE + 1);
    REQUIRE(graph[1].size() == LLP_TABLE_DEGREE);
    check_every_path(graph, {5, 16384, 3, 1000}, {{1, 2}, {0, 1}}, {"1", "5"});
}

TEST_CASE("giants whose neighbours have one label more often than a table takes give the reference's labels") {
    // Each leaf takes the label of one of the two giants.
    check_every_path(simplified(bipartite(2, 3 * LLP_TABLE_DEGREE)), {6, 1 << 20, 4, 1000}, {{0, 1}, {1, 64}},
                     {"1", "5"});
}

TEST_CASE("gammas too large for 32-bit scores give the reference's labels") {
    const Gammas extreme = {{1, LLP_GAMMA_TERM_MAX}, {LLP_GAMMA_TERM_MAX, 3}, {1, 2}};
    const Lists graph = simplified(clustered_graph(800, 12, 3));
    check_every_path(graph, {6, 256, 100, 1000}, extreme, {"2"});
    check_every_path(graph, {6, 256, 100, 1000}, {{1, 16382}, {16382, 1}}, {"2"});
}

TEST_CASE("runs that go on from pauses, each at another round, give the reference's labels") {
    const Lists lists = simplified(random_graph(700, 35000, 4));
    const llp_schedule schedule = {7, 8192, 100, 1000000};
    const Gammas gammas(twelve.begin() + 6, twelve.end());
    const Results expected = expected_for(lists, schedule, gammas);
    const auto [first_threads, later_threads] = GENERATE(std::pair("1", "5"), std::pair("4", "1"));

    struct Saved {
        llp_apm_pause pause;
        Nodes values;
    };
    const auto go_on = [&](const char *threads, std::vector<Saved> from, std::vector<std::vector<Saved>> &history) {
        const Context context({{"device", "cpu"}, {"threads", threads}});
        const Packed graph(context, lists);
        std::vector<llp_apm_run> runs;
        for (uint32_t run = 0; run < gammas.size(); run++)
            runs.push_back({run, gammas[run], from[run].values.data(), false, 0, 0, 0, &from[run].pause});
        const auto save = [](void *state, const llp_apm_run *run) {
            auto &saves = (*static_cast<std::vector<std::vector<Saved>> *>(state))[run->index];
            saves.push_back({*run->pause, Nodes(run->labels, run->labels + saves[0].values.size())});
            return LLP_OK;
        };
        history.clear();
        for (const Saved &start : from)
            history.push_back({start});
        context.check(llp_apm(context.env(), &context.settings().device, &graph, &schedule, runs.data(), runs.size(),
                              {nullptr, save, &history, nullptr, nullptr}));
        for (uint32_t run = 0; run < runs.size(); run++) {
            Nodes labels = history[run].back().values;
            labels.resize(lists.size());
            CHECK((ApmResult{labels, runs[run].rounds, runs[run].objective, runs[run].scanned_arcs} == expected[run]));
        }
    };

    std::vector<Saved> from(gammas.size(), {{}, Nodes(lists.size() + llp_awake_words(lists.size()))});
    std::vector<std::vector<Saved>> fresh;
    go_on(first_threads, from, fresh);
    for (uint32_t run = 0; run < from.size(); run++)
        from[run] = fresh[run][std::min<size_t>(run, fresh[run].size() - 2)];
    REQUIRE(from[0].pause.rounds == 0);
    REQUIRE(from[1].pause.rounds == 1);
    REQUIRE(from[4].pause.rounds > 2);
    std::vector<std::vector<Saved>> resumed;
    go_on(later_threads, from, resumed);
    CHECK(resumed[4].size() < fresh[4].size());
}

TEST_CASE("each group gives every one of its nodes to exactly one batch") {
    for (uint32_t group = 0; group < 500; group++) {
        uint32_t given = 0;
        for (uint32_t batch = 0; batch < LLP_BATCHES; batch++)
            given |= 1U << (llp_rule_batch_node(llp_rule_batch_salt(9, group % 7), group, batch) - group * LLP_BATCHES);
        REQUIRE(given == (uint64_t{1} << LLP_BATCHES) - 1);
    }
}

TEST_CASE("APM finds two cliques that one edge joins") {
    Lists graph = clique(20);
    for (Nodes list : clique(20)) {
        for (uint32_t &target : list)
            target += 20;
        graph.push_back(list);
    }
    graph[0].push_back(20);
    const Nodes labels = cluster(Context(), simplified(graph), {0, 64, 100, 1000}, {{1, 4}})[0].labels;
    CHECK(labels[0] != labels[20]);
    for (uint32_t node = 0; node < 40; node++)
        CHECK(labels[node] == labels[node / 20 * 20]);
}

TEST_CASE("placing threads changes neither the labels nor anyone's affinity") {
    const Lists graph = simplified(clustered_graph(40000, 8, 11));
    const llp_schedule schedule = {1, 16384, 3, 1000};
    const Gammas gammas(twelve.begin(), twelve.begin() + 5);
    const Results expected = cluster(Context({{"device", "cpu"}, {"threads", "1"}}), graph, schedule, gammas);
    const cpu_set_t before = affinity();
    CHECK((cluster(Context({{"device", "cpu"}}), graph, schedule, gammas) == expected));
    const cpu_set_t after = affinity();
    CHECK(CPU_EQUAL(&before, &after));

    setenv("HWLOC_SYNTHETIC", "pack:2 numa:1 core:6 pu:2", 1);
    const Context server({{"device", "cpu"}, {"threads", "24"}});
    CHECK((cluster(server, graph, schedule, gammas) == expected));
    server.check(llp_cpu_backend.describe(server.env(), &server.settings().device));
    unsetenv("HWLOC_SYNTHETIC");
    CHECK(llp_report_number(server, "cpu.numa_nodes") == 2);
    CHECK(llp_report_number(server, "cpu.hardware_threads") == 24);
}

TEST_CASE("a caller that is granted only one of its threads gets the same labels") {
    const Lists graph = simplified(clustered_graph(600, 6, 5));
    const llp_schedule schedule = {1, 128, 100, 1000};
    const Results expected = expected_for(graph, schedule, twelve);
    Results got;
    auto job = [&] { got = cluster(Context({{"device", "cpu"}, {"threads", "4"}}), graph, schedule, twelve); };
    llp_pool_run(
        1, [](void *state, uint32_t) { (*static_cast<decltype(job) *>(state))(); }, &job);
    CHECK((got == expected));
}

TEST_CASE("a graph on disk, or room for only a few gammas at once, gives the same labels") {
    const Lists graph = simplified(clustered_graph(30000, 3, 12));
    const llp_schedule schedule = {1, 4096, 3, 1000};
    const Gammas gammas(twelve.begin(), twelve.begin() + 5);
    const Results expected = cluster(Context({{"device", "cpu"}}), graph, schedule, gammas);
    CHECK((cluster(Context({{"device", "cpu"}, {"memory-limit", "3M"}}), graph, schedule, gammas) == expected));
    const CrowdedContext crowded({{"device", "cpu"}, {"threads", "5"}});
    CHECK((cluster(crowded, graph, schedule, gammas) == expected));
    CHECK(llp_memory_disk_peak(crowded.env()) > 0);
}
