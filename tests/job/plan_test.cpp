// The memory plan against what jobs really take.
#include "tests/support/catch.hpp"
#include "tests/support/jobs.hpp"

extern "C" {
#include "host/job/job.h"
}

using namespace llp_test;

TEST_CASE("the estimate covers the encoding of a hub") {
    const uint32_t nodes = 2000000;
    const Context context({{"order", "natural"}});
    llp_graph *made = nullptr;
    context.check(
        llp_graph_from_arcs(context, nodes, nodes, Nodes(nodes).data(), random_permutation(nodes, 1).data(), &made));
    const Graph graph(made, llp_graph_free);
    context.check(llp_compress(context, graph.get(), (TempDir() / "g").c_str()));
    CHECK(llp_report_number(context, "memory.peak_bytes") <= llp_report_number(context, "memory.estimate_bytes"));
}

TEST_CASE("work that refines nothing needs no memory for it") {
    const Context context({{"level", "max"}, {"memory-limit", "13M"}, {"orders", "gray,apm"}});
    const Graph graph = graph_of(context, clustered_graph(5000, 6, 1));
    CHECK(llp_plot(context, graph.get(), "clusters", nullptr, (TempDir() / "c.svg").c_str()) == LLP_OK);
    CHECK(llp_compare(context, graph.get()) == LLP_OK);
    CHECK(llp_compress(context, graph.get(), (TempDir() / "g").c_str()) == LLP_ERROR_MEMORY);
}

TEST_CASE("a job that resumes from its order keeps no memory for the gammas") {
    const TempDir work;
    const uint32_t nodes = 5000;
    const uint64_t floor = llp_memory_floor(nodes);
    const Context context({{"work-dir", work.path()}, {"memory-limit", std::to_string(floor + 50 * nodes)}});
    const Graph graph = graph_of(context, clustered_graph(nodes, 6, 1));
    REQUIRE(llp_order_write(context, graph.get(), "/dev/full") == LLP_ERROR_IO);
    llp_job job{};
    job.settings = &context.settings();
    job.input = graph.get();
    const uint64_t before = llp_memory_room(context.env());
    context.check(llp_job_run(context.env(), &job, LLP_JOB_CHAIN));
    CHECK(job.is_resumed);
    CHECK(before - llp_memory_room(context.env()) < 2 * sizeof(uint32_t) * nodes);
    llp_job_close(&job, true);
}

TEST_CASE("a benchmark takes no more memory than its job") {
    const TempDir folder;
    write_file(folder / "edges", edge_list(random_graph(3000, 600000, 1)));
    const Context writer;
    writer.check(llp_graph_write(writer, read_graph(writer, folder / "edges").get(), (folder / "g").c_str()));
    const Context context({{"level", "fast"}, {"threads", "1"}});
    context.check(llp_bench(context, (folder / "g").c_str()));
    CHECK(llp_report_number(context, "apm.bound_arcs_per_second") > 0);
    CHECK(llp_memory_peak(context.env()) == llp_report_number(context, "memory.peak_bytes"));
}
