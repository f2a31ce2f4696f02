// How one GPU is fed, and what happens when its memory or a call fails.
#include "tests/ptx/machines.hpp"
#include "tests/support/catch.hpp"

#include <set>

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
    CHECK(after.uploaded_bytes == before.uploaded_bytes);
    CHECK(after.calls - before.calls == rounds * (2 * windows + 4));
    // Only the last window has a hub.
    CHECK(after.kernels - before.kernels == rounds * (windows * (2 * LLP_BATCHES + 1) + LLP_BATCHES + 1));
}

TEST_CASE("a graph larger than the GPU is streamed, with copies beside the kernels") {
    Clustering clustering(simplified(random_graph(3000, 60000, 3)), schedule_of(256, 3), gammas(3));
    const uint64_t resident_uploads = counts_of(machine_of(1), clustering, {{"device", "cuda"}}).uploaded_bytes;
    rig::Setup setup = machine_of(1);
    setup.gpus[0].memory = 360 << 10;
    for (setup.seed = 1; setup.seed <= 3; setup.seed++) {
        rig::boot(setup);
        const Context context{{"device", "cuda"}};
        require_right(context, clustering);
        const auto streamed = static_cast<uint64_t>(llp_report_number(context, "gpu_usage.0.streamed_arcs"));
        CHECK(streamed > 60000);
        CHECK(llp_report_number(context, "gpu_usage.0.gammas_at_once") == 3);
        CHECK(rig::counts().uploaded_bytes == resident_uploads + 2 * streamed * sizeof(uint32_t));
        CHECK(rig::counts().overlapped_uploads > 50);
    }
}

TEST_CASE("when memory that was reported as free cannot be had, the plan shrinks") {
    Clustering clustering(simplified(random_graph(3000, 30000, 3)), schedule_of(256, 2), gammas(8));
    rig::Setup setup = machine_of(1);
    rig::boot(setup);
    const Context context{{"device", "cuda"}};
    require_right(context, clustering);
    const auto wanted = static_cast<uint64_t>(llp_report_number(context, "gpu_usage.0.memory_bytes"));
    for (const uint64_t left : {wanted - 1, wanted / 3}) {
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
    Clustering clustering(simplified(random_graph(128, 1100, 5)), {7, 32, 3, 3}, {{0, 1}, {1, 1}});
    REQUIRE(clustering.expected[0].rounds != clustering.expected[1].rounds);
    const Options options = {{"gpu-min-arcs", "0"}, {"gpu-memory", "10.5K"}, {"threads", "1"}};
    rig::Setup setup = machine_of(1);
    rig::boot(setup);
    const Context healthy(options);
    require_right(healthy, clustering);
    REQUIRE(llp_report_number(healthy, "gpu_usage.0.streamed_arcs") > 0);

    const int64_t calls = rig::counts().calls;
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
