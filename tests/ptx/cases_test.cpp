// Every device must give the reference's labels, rounds, objective and scanned arcs on these.
#include "tests/ptx/cases.hpp"
#include "tests/support/catch.hpp"

#include "kernels/cuda/gpu.h"

#include <algorithm>

extern "C" {
#include "host/graph/graph.h"
}

using namespace llp_test;

namespace {

std::vector<llp_gamma> three_gammas() {
    return {{1, 1}, {1, 16}, {0, 1}};
}

void check_on(const Context &context, Clustering &clustering) {
    Nodes pending;
    for (const llp_apm_run &run : clustering.runs)
        if (!run.done)
            pending.push_back(run.index);
    const llp_status status = clustering.run(context);
    INFO(context.message());
    REQUIRE(device_complaints() == std::string());
    REQUIRE(status == LLP_OK);
    CHECK(clustering.wrong_runs() == Nodes{});
    std::sort(clustering.finished.begin(), clustering.finished.end());
    CHECK(clustering.finished == pending);
    CHECK(llp_memory_live_blocks(context.env()) == 0);
}

void check(const Lists &graph, const llp_schedule &schedule, const std::vector<llp_gamma> &gammas = three_gammas()) {
    const Context context{{"device", open_device()}};
    Clustering clustering(graph, schedule, gammas);
    check_on(context, clustering);
}

} // namespace

TEST_CASE("the property graphs, in one window and in many") {
    for (const NamedGraph &graph : property_graphs())
        for (const uint32_t window : {16384U, 224U}) {
            INFO(graph.name << ", window " << window);
            check(simplified(graph.lists), schedule_of(window));
        }
}

TEST_CASE("degrees on both sides of every limit between classes") {
    Nodes degrees = {1, 2, 3, 4, 5};
    // A queue ends at each power of two. At the others one more piece is needed, or one more part of a hub.
    for (const uint32_t limit : {8U, 12U, 16U, 32U, 64U, 128U, 256U, 384U, 512U, LLP_GPU_HUB_DEGREE, 2048U, 3072U})
        degrees.insert(degrees.end(), {limit - 1, limit, limit + 1});
    SECTION("among clusters") {
        const Lists graph = with_degrees(simplified(clustered_graph(3100, 3, 1)), degrees, 1);
        check(permuted(graph, random_permutation(graph.size(), 2)), schedule_of(2048, 6));
    }
    SECTION("with labels that nearly all differ, which fills the tables") {
        check(with_degrees(Lists(3100), degrees, 3), schedule_of(4096, 4), {{50, 1}, {1, 1}});
    }
}

TEST_CASE("many long lists in one batch") {
    Nodes degrees;
    for (uint32_t i = 0; i < 200; i++)
        degrees.push_back(i % 20 == 0 ? 2049 + i : i % 2 ? 257 + i : 33 + i);
    const Lists graph = with_degrees(simplified(clustered_graph(2400, 2, 4)), degrees, 4);
    check(permuted(graph, random_permutation(graph.size(), 5)), schedule_of(4096, 4), {{1, 2}, {1, 64}});
}

TEST_CASE("hubs that overflow the shared table") {
    SECTION("among clusters") {
        check(with_degrees(simplified(clustered_graph(12000, 2, 6)), {11000, 7000, 4097}, 6), schedule_of(8192, 5));
    }
    SECTION("with more arcs than the most blocks take in one turn") {
        check(simplified(star(270000)), schedule_of(262144, 2), {{1, 4}});
    }
}

TEST_CASE("extreme gammas, seeds and stopping rules") {
    const Lists graph = with_degrees(simplified(clustered_graph(400, 6, 8)), {300}, 8);
    const uint32_t most = LLP_GAMMA_TERM_MAX;
    check(graph, {UINT64_MAX, 256, 7, UINT32_MAX}, {{most, 1}, {1, most}, {most - 1, most}, {3, 7}, {3, 7}});
    check(graph, {uint64_t{1} << 32, 32, 1, 1000});
    check(graph, {0, 1U << 31, 100, 1});
}

TEST_CASE("more gammas than run at once, some of them done already") {
    std::vector<llp_gamma> gammas;
    for (uint32_t i = 0; i < 2 * LLP_GPU_MAX_RUNS + 5; i++)
        gammas.push_back({i, 64});
    Clustering clustering(simplified(clustered_graph(700, 4, 9)), schedule_of(1024), gammas);
    check_on(Context{{"device", open_device()}}, clustering);

    clustering.finished.clear();
    for (const uint32_t place : {1, 20, 36}) {
        clustering.runs[place].done = false;
        clustering.labels[place].assign(700, 0);
    }
    check_on(Context{{"device", open_device()}}, clustering);
}

TEST_CASE("less and less memory on the GPU") {
    const Lists graph = with_degrees(simplified(random_graph(1100, 20000, 10)), {1050}, 10);
    Clustering clustering(graph, schedule_of(128, 3), three_gammas());
    double streamed_arcs = 0;
    for (uint64_t limit = 1 << 20; streamed_arcs == 0;) {
        CAPTURE(limit);
        const Context context{{"device", open_device()}, {"gpu-memory", std::to_string(limit)}};
        clustering.restart();
        check_on(context, clustering);
        if (context.settings().device.device.kind != LLP_DEVICE_CUDA)
            return;
        const auto used = static_cast<uint64_t>(llp_report_number(context, "gpu_usage.0.memory_bytes"));
        REQUIRE(used <= limit);
        streamed_arcs = llp_report_number(context, "gpu_usage.0.streamed_arcs");
        limit = used - used / 8;
    }
}

TEST_CASE("a cancellation or a failing callback stops the work, which can be taken up again") {
    Clustering clustering(simplified(clustered_graph(500, 5, 11)), schedule_of(512), three_gammas());
    const Context context{{"device", open_device()}};
    llp_status expected = LLP_CANCELLED;
    SECTION("cancelled at once") {
        llp_cancel(context);
    }
    SECTION("callback") {
        expected = LLP_ERROR_IO;
        clustering.on_finished = [] { return LLP_ERROR_IO; };
    }
    CHECK(clustering.run(context) == expected);
    CHECK(clustering.finished.size() == (expected == LLP_CANCELLED ? 0 : 1));
    CHECK(device_complaints() == std::string());

    clustering.on_finished = nullptr;
    clustering.finished.clear();
    check_on(Context{{"device", open_device()}}, clustering);
}

TEST_CASE("enron", "[data]") {
    open_device();
    const Context context;
    llp_graph *read = nullptr;
    context.check(llp_graph_read(context, data_path("graphs/enron").c_str(), &read));
    const Lists graph = simplified(lists_of(read->plain));
    llp_graph_free(read);
    check(graph, schedule_of(llp_rule_window(graph.size(), 8 * graph.size())));
}
