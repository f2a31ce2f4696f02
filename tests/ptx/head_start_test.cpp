// The GPU and the host are busy together: when a GPU is opened, loaded and released within a whole job.
#include "tests/ptx/machines.hpp"
#include "tests/support/catch.hpp"

#include <thread>

extern "C" {
#include "host/cluster/device_choice.h"
}

using namespace llp_test;

namespace {

// The bound only keeps a failure from hanging.
bool comes_true(const std::function<bool()> &condition) {
    for (int naps = 0; naps < 20000 && !condition(); naps++)
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
    return condition();
}

// A graph in a file, and the steps that the command line takes with it.
struct Job {
    Job() {
        const Context context{{"nodes", "3000"}, {"arcs", "30000"}, {"to", "edges"}};
        llp_graph *graph = nullptr;
        context.check(llp_graph_generate(context, &graph));
        context.check(llp_graph_write(context, graph, input.c_str()));
        llp_graph_free(graph);
        expected = order_with(Context{{"device", "cpu"}});
    }

    Nodes order_with(const Context &context) {
        llp_set_option(context, "level", "fast");
        llp_set_progress_callback(context, tell, this);
        llp_graph *graph = nullptr;
        llp_node_map *order = nullptr;
        context.check(llp_check_options(context, LLP_WORK_ORDER));
        context.check(llp_graph_read(context, input.c_str(), &graph));
        after_reading(context);
        const llp_status status = llp_order(context, graph, &order);
        llp_graph_free(graph);
        context.check(status);
        Nodes values(llp_node_map_values(order), llp_node_map_values(order) + llp_node_map_size(order));
        llp_node_map_free(order);
        return values;
    }

    // Holds the job at the start of that phase until the GPU is open.
    void wait_for_gpu_at(const std::string &phase) {
        at_phase[phase] = [] { CHECK(comes_true([] { return rig::counts().contexts != 0; })); };
    }

    static void tell(void *state, const char *phase, uint64_t, uint64_t, const char *) {
        auto &actions = static_cast<Job *>(state)->at_phase;
        if (const auto action = actions.extract(phase))
            action.mapped()();
    }

    TempDir folder;
    std::string input = folder / "graph.txt";
    std::map<std::string, std::function<void()>> at_phase; // each is called once, and removed
    std::function<void(const Context &)> after_reading = [](const Context &) {};
    Nodes expected;
};

double usage(const Context &context, const std::string &key) {
    return llp_report_number(context, ("gpu_usage.0." + key).c_str());
}

} // namespace

TEST_CASE("a GPU is checked while the graph is read, is loaded while it is built, and is released after clustering") {
    Job job;
    job.at_phase["read"] = [] { CHECK(comes_true([] { return rig::counts().kernels != 0; })); };
    job.at_phase["layer"] = [] { CHECK(rig::counts().live_objects == 0); };
    rig::boot(machine_of(1));
    const Context context{{"device", GENERATE("cuda", "auto")}, {"gpu-min-arcs", "10000"}};
    CHECK(job.order_with(context) == job.expected);
    CHECK(job.at_phase.empty());
    CHECK(text(context, "device") == "cuda");
    CHECK(rig::counts().contexts == 1);
    CHECK(usage(context, "early_bytes") > usage(context, "arcs"));
    CHECK(usage(context, "list_bytes") == LLP_GPU_MAX_SHELVED_BYTES); // so no block was uploaded again
    CHECK(device_complaints() == std::string());
}

TEST_CASE("blocks that came early are given up if the rest does not fit beside them") {
    Job job;
    job.wait_for_gpu_at("symmetrize");
    rig::boot(machine_of(1));
    const Context context{{"device", "cuda"}, {"gpu-memory", GENERATE("2100K", "1M")}};
    CHECK(job.order_with(context) == job.expected);
    CHECK(usage(context, "early_bytes") == 0);
    CHECK(usage(context, "gammas_at_once") == usage(context, "gammas"));
    CHECK(device_complaints() == std::string());
}

TEST_CASE("a GPU that was started in vain is released") {
    Job job;
    rig::boot(machine_of(2));
    SECTION("the options change") {
        const char *device = GENERATE("cpu", "cuda:1");
        job.after_reading = [&](const Context &context) { llp_set_option(context, "device", device); };
        const Context context{{"device", "cuda:0"}};
        CHECK(job.order_with(context) == job.expected);
        CHECK((device == std::string("cpu") ? text(context, "device") == "cpu" : usage(context, "index") == 1));
        CHECK(device_complaints() == std::string());
    }
    SECTION("the job is cancelled") {
        const Context context{{"device", "cuda"}};
        job.at_phase["symmetrize"] = [&] { llp_cancel(context); };
        CHECK_THROWS(job.order_with(context));
        CHECK(device_complaints() == std::string());
    }
    SECTION("no job follows") {
        const Context context{{"device", "cuda"}};
        llp_graph *graph = nullptr;
        context.check(llp_check_options(context, LLP_WORK_ORDER));
        context.check(llp_graph_read(context, job.input.c_str(), &graph));
        llp_graph_free(graph);
    }
    CHECK(rig::counts().contexts != 0);
    CHECK(device_complaints() == std::string());
}

TEST_CASE("no GPU is started for a graph that is only read, or that auto finds too small") {
    Job job;
    rig::boot(machine_of(1));
    llp_graph *graph = nullptr;
    const Context reading{{"device", "cuda"}};
    reading.check(llp_graph_read(reading, job.input.c_str(), &graph));
    llp_graph_free(graph);
    CHECK(job.order_with(Context{}) == job.expected);
    CHECK(rig::counts().calls == 0);
}

TEST_CASE("auto weighs the GPU's start and its batches against the threads") {
    rig::boot(machine_of(1));
    const auto takes_gpu = [](uint32_t threads, uint64_t arcs, uint32_t runs, double hidden_seconds) {
        const Context context;
        context.env()->threads = threads;
        const llp_workload work = {static_cast<uint32_t>(arcs / 20), arcs, runs};
        return llp_takes_gpu(context.env(), &context.settings().device, work, hidden_seconds);
    };
    CHECK(takes_gpu(2, 30'000'000, 8, 0));
    CHECK_FALSE(takes_gpu(2, 30'000'000, 1, 0));
    CHECK_FALSE(takes_gpu(24, 30'000'000, 8, 0));
    CHECK(takes_gpu(24, 30'000'000, 8, 1));
    CHECK(takes_gpu(24, 1'000'000'000, 8, 0));
    CHECK_FALSE(takes_gpu(24, 100'000, 8, 1));
    CHECK_FALSE(takes_gpu(1, 1'000'000'000, 0, 1));
}
