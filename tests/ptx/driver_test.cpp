// How one GPU is fed, and what happens when its memory or a call fails.
#include "tests/ptx/machines.hpp"
#include "tests/support/catch.hpp"

#include "kernels/cuda/state.hpp"

#include <set>

extern "C" {
#include "host/cluster/device_trial.h"
}

using namespace llp_test;

TEST_CASE("the host waits once a round, replays recorded launches, and uploads the graph once") {
    const Lists graph = medium_graph();
    Clustering shorter(graph, {7, 1024, 2, UINT32_MAX}, gammas(2));
    Clustering longer(graph, {7, 1024, 5, UINT32_MAX}, gammas(2));
    REQUIRE(longer.expected[0].rounds == 5);
    const rig::Counts before = counts_of(machine_of(1), shorter, {{"device", "cuda"}});
    const rig::Counts after = counts_of(machine_of(1), longer, {{"device", "cuda"}});
    const uint64_t rounds = 3;
    const uint64_t windows = 3;
    CHECK(after.waits - before.waits == rounds);
    CHECK(after.replays - before.replays == rounds * windows);
    CHECK(after.uploaded_bytes - before.uploaded_bytes == rounds * 2 * sizeof(llp_cuda::RunRule));
    CHECK(after.calls - before.calls == rounds * (2 * windows + 4));
    // Only the last window has a hub.
    CHECK(after.kernels - before.kernels == rounds * (windows * (2 * LLP_BATCHES + 2) + LLP_BATCHES));
}

TEST_CASE("a graph larger than the GPU is streamed packed, with copies beside the kernels") {
    Clustering clustering(simplified(random_graph(1024, 60000, 3)), schedule_of(64, 3), gammas(2));
    clustering.block_nodes = 32;
    const uint64_t resident_uploads = counts_of(machine_of(1), clustering, {{"device", "cuda"}}).uploaded_bytes;
    rig::Setup setup = machine_of(1);
    setup.gpus[0].memory = 120 << 10;
    for (setup.seed = 1; setup.seed <= 3; setup.seed++) {
        rig::boot(setup);
        const Context context{{"device", "cuda"}};
        require_right(context, clustering);
        const double streamed = llp_report_number(context, "gpu_usage.0.streamed_arcs");
        const auto bytes_a_round = static_cast<double>(rig::counts().uploaded_bytes - resident_uploads) / 2;
        CHECK(streamed > 30000);
        CHECK(llp_report_number(context, "gpu_usage.0.gammas_at_once") == 2);
        CHECK(bytes_a_round > streamed);
        CHECK(bytes_a_round < 2 * streamed);
        CHECK(rig::counts().overlapped_uploads > 0);
    }
}

TEST_CASE("a block that cannot be read stops the work, and no kernel sees it") {
    rig::boot(machine_of(1));
    const Context context;
    llp_probe probe;
    context.check(llp_probe_open(context.env(), 256, 1, &probe));
    static const auto read = probe.expected.task.graph.read;
    static int64_t reads_left;
    llp_gpu gpu;
    llp_gpu_problem problem;
    REQUIRE(llp_gpu_open(0, &gpu, &problem));
    bool failed = true;
    for (int64_t reads = 0; failed; reads++) {
        llp_trial trial;
        context.check(llp_trial_open_like(context.env(), &probe.expected, &trial));
        trial.task.graph.read = [](const llp_apm_graph *graph, uint32_t block, void *bytes) {
            return reads_left-- != 0 && read(graph, block, bytes);
        };
        reads_left = reads;
        llp_gpu_usage usage;
        CHECK(llp_gpu_run(&gpu, 0, &trial.task, &usage, &problem));
        failed = reads_left < 0;
        CHECK(trial.runs[0].done == !failed);
        llp_trial_close(&trial);
    }
    llp_gpu_close(&gpu);
    llp_probe_close(&probe);
    CHECK(device_complaints() == std::string());
}

TEST_CASE("blocks may come early in any order, or not at all, and a failure meanwhile does no harm") {
    const Context context;
    llp_probe probe;
    context.check(llp_probe_open(context.env(), 512, 1, &probe));
    const llp_apm_graph &graph = probe.expected.task.graph;
    rig::Setup setup = machine_of(1);
    const int64_t calls_to_open = 3;
    bool kept = false;
    for (setup.failing_call = calls_to_open; !kept; setup.failing_call++) {
        rig::boot(setup);
        llp_gpu gpu;
        llp_gpu_problem problem;
        REQUIRE(llp_gpu_open(0, &gpu, &problem));
        kept = true;
        uint64_t early_bytes = 0;
        for (const uint32_t block : {7, 0, 3, 4, 10}) {
            std::vector<uint8_t> bytes(graph.blocks[block].size);
            REQUIRE(graph.read(&graph, block, bytes.data()));
            kept = kept && llp_gpu_shelve(&gpu, 0, &graph.blocks[block], bytes.data());
            early_bytes += bytes.size();
        }
        llp_trial trial;
        context.check(llp_trial_open_like(context.env(), &probe.expected, &trial));
        llp_gpu_usage usage;
        uint32_t count = 0;
        if (kept) // Then the next call is the one that fails.
            CHECK_FALSE(llp_gpu_count(&count, &problem));
        CHECK(llp_gpu_run(&gpu, 0, &trial.task, &usage, &problem));
        CHECK(llp_trials_agree(&trial, &probe.expected));
        CHECK(usage.early_bytes == (kept ? early_bytes : 0));
        llp_trial_close(&trial);
        llp_gpu_close(&gpu);
        REQUIRE(device_complaints() == std::string());
    }
    llp_probe_close(&probe);
}

TEST_CASE("the last of several slabs of early blocks is given back, and its blocks come with the task") {
    rig::boot(machine_of(1));
    const Context context;
    llp_probe probe;
    context.check(llp_probe_open(context.env(), 512, 1, &probe));
    llp_trial trial;
    context.check(llp_trial_open_like(context.env(), &probe.expected, &trial));
    // Padding makes two blocks fill a slab.
    llp_apm_graph &graph = trial.task.graph;
    std::vector<llp_packed_block> padded(graph.blocks, graph.blocks + graph.block_count);
    graph.blocks = padded.data();
    llp_gpu gpu;
    llp_gpu_problem problem;
    REQUIRE(llp_gpu_open(0, &gpu, &problem));
    for (const uint32_t block : {5, 1, 2}) {
        std::vector<uint8_t> bytes(padded[block].size = LLP_GPU_MAX_SHELVED_BYTES / 2);
        REQUIRE(graph.read(&graph, block, bytes.data()));
        REQUIRE(llp_gpu_shelve(&gpu, 0, &padded[block], bytes.data()));
    }
    llp_gpu_usage usage;
    CHECK(llp_gpu_run(&gpu, 0, &trial.task, &usage, &problem));
    CHECK(llp_trials_agree(&trial, &probe.expected));
    CHECK(usage.early_bytes == LLP_GPU_MAX_SHELVED_BYTES);
    CHECK(usage.list_bytes < 2 * LLP_GPU_MAX_SHELVED_BYTES);
    llp_gpu_close(&gpu);
    llp_trial_close(&trial);
    llp_probe_close(&probe);
    CHECK(device_complaints() == std::string());
}

TEST_CASE("when memory that was reported as free cannot be had, the plan shrinks") {
    Clustering clustering(simplified(random_graph(2000, 8000, 3)), schedule_of(256, 1), gammas(8));
    rig::Setup setup = machine_of(1);
    rig::boot(setup);
    const Context context{{"device", "cuda"}};
    require_right(context, clustering);
    const auto wanted = static_cast<uint64_t>(llp_report_number(context, "gpu_usage.0.memory_bytes"));
    for (const uint64_t left : {wanted - 1, wanted / 2}) {
        setup.gpus[0].taken_memory = setup.gpus[0].memory - left;
        rig::boot(setup);
        require_right(context, clustering);
        CHECK(llp_report_number(context, "gpu_usage.0.memory_bytes") <= static_cast<double>(left));
    }

    setup.gpus[0].taken_memory = setup.gpus[0].memory - 1000;
    rig::boot(setup);
    clustering.restart();
    CHECK(clustering.run(context) == LLP_ERROR_DEVICE);
    CHECK(contains(context.message(), "out of memory"));
    CHECK(device_complaints() == std::string());
}

TEST_CASE("whichever call of the runtime fails, auto finishes with the right labels and nothing leaks") {
    // Streamed, and with a run that ends before the other, so that every path of the driver is taken.
    Clustering clustering(simplified(random_graph(128, 2500, 5)), {7, 16, 3, 3}, {{0, 1}, {1, 1}});
    clustering.block_nodes = 16;
    REQUIRE(clustering.expected[0].rounds != clustering.expected[1].rounds);
    const Options options = {{"gpu-min-arcs", "0"}, {"gpu-memory", "8K"}, {"threads", "1"}};
    rig::Setup setup = machine_of(1);
    rig::boot(setup);
    const Context healthy(options);
    require_right(healthy, clustering);
    INFO(llp_report_json(healthy));
    REQUIRE(llp_report_number(healthy, "gpu_usage.0.streamed_arcs") > 0);
    REQUIRE(llp_report_number(healthy, "gpu_usage.0.gammas_at_once") == 2);

    const int64_t calls = rig::counts().calls;
    setup.finds_races = false; // The same kernels run hundreds of times.
    std::set<std::string> names;
    for (setup.failing_call = 0; setup.failing_call < calls; setup.failing_call++) {
        setup.keeps_failing = setup.failing_call % 3 == 0;
        rig::boot(setup);
        const Context context(options);
        CAPTURE(setup.failing_call);
        require_right(context, clustering);
        const std::string name = rig::counts().failed_call;
        CAPTURE(name);
        names.insert(name);
        const bool fell_back = text(context, "device") == "cpu";
        const bool tidies = contains(name, "Free") || contains(name, "Destroy") || name == "cudaStreamSynchronize";
        REQUIRE((fell_back || tidies));
        REQUIRE(llp_report_length(context, "notes") == (fell_back ? 1 : 0));
    }
    CHECK(names.size() == 29);
}
