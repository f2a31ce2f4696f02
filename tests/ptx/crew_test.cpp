// Which GPUs a job uses, and when, on machines that only the rig can pose as.
#include "tests/ptx/machines.hpp"
#include "tests/support/catch.hpp"

#include <thread>

using namespace llp_test;

TEST_CASE("the GPU goes on, and is released, while the calling thread handles a finished run") {
    Clustering clustering(simplified(clustered_graph(300, 4, 2)), schedule_of(512, 3),
                          std::vector<llp_gamma>(20, {1, 8}));
    const uint64_t all_kernels = counts_of(machine_of(1), clustering, {{"device", "cuda"}}).kernels;
    const std::thread::id caller = std::this_thread::get_id();
    clustering.on_finished = [&] {
        // The bound only keeps a failure from hanging.
        for (int naps = 0; naps < 60000 && rig::counts().live_objects != 0; naps++)
            std::this_thread::sleep_for(std::chrono::milliseconds(5));
        const bool went_on = rig::counts().kernels == all_kernels && rig::counts().live_objects == 0;
        return went_on && std::this_thread::get_id() == caller ? LLP_OK : LLP_ERROR_IO;
    };
    counts_of(machine_of(1), clustering, {{"device", "cuda"}});
}

TEST_CASE("several GPUs share out the gammas") {
    Clustering clustering(medium_graph(), schedule_of(2048, 3), gammas(5));
    rig::Setup setup = machine_of(3);
    setup.gpus[1].memory = 200 << 10;
    setup.gpus[2].capability = 61;
    for (const char *device : {"cuda", "cuda:0,1", "cuda:1", "auto:0"}) {
        INFO(device);
        rig::boot(setup);
        const Context context{{"device", device}, {"gpu-min-arcs", "0"}};
        require_right(context, clustering);
        const std::vector<uint64_t> kernels = rig::counts().kernels_by_gpu;
        CHECK((kernels[0] != 0) == (device != std::string("cuda:1")));
        CHECK((kernels[1] != 0) == (device != std::string("auto:0")));
        CHECK(kernels[2] == 0);
        CHECK(text(context, "device") == "cuda");
        CHECK(llp_report_number(context, "gpu_usage.0.gammas") == (kernels[0] && kernels[1] ? 3 : 5));
    }
}

TEST_CASE("a GPU that cannot work leaves its gammas to the others, unless cuda names it") {
    rig::Setup setup = machine_of(3);
    std::string reason;
    SECTION("busy") {
        setup.gpus[0].busy = true;
        reason = "busy";
    }
    SECTION("wrong results") {
        setup.gpus[0].miscomputes = true;
        reason = "differs from the CPU's";
    }
    SECTION("room for the self-check alone") {
        setup.gpus[0].memory = 150 << 10;
        reason = "too little GPU memory";
    }
    for (const uint32_t runs : {1, 4}) {
        Clustering clustering(simplified(path(6000)), schedule_of(8192, 1), gammas(runs));
        for (const char *device : {"auto", "cuda", "auto:0,1"}) {
            CAPTURE(runs, device);
            rig::boot(setup);
            const Context context{{"device", device}, {"gpu-min-arcs", "0"}};
            require_right(context, clustering);
            CHECK(text(context, "device") == "cuda");
            CHECK(llp_report_number(context, "gpu_usage.0.index") == 1);
            CHECK(llp_report_length(context, "notes") == 1);
            CHECK_THAT(text(context, "notes.0"), Catch::Matchers::StartsWith("clustering without GPU 0: "));
            CHECK(contains(text(context, "notes.0"), reason));
        }
        const Context naming{{"device", "cuda:0,1"}};
        clustering.restart();
        CHECK(clustering.run(naming) == LLP_ERROR_DEVICE);
        CHECK(contains(naming.message(), reason));
        CHECK(device_complaints() == std::string());
    }
}

TEST_CASE("auto says why it turns to the CPU, and cuda fails for that reason") {
    rig::Setup setup = machine_of(1);
    std::string gpus;
    std::string limit = "1G";
    std::string reason;
    SECTION("no driver") {
        setup.driver_version = 0;
        reason = "no NVIDIA driver";
    }
    SECTION("old driver") {
        setup.driver_version = 11040;
        reason = "too old: it supports CUDA 11.4";
    }
    SECTION("no GPU") {
        setup.gpus.clear();
        reason = "finds no GPU";
    }
    SECTION("old GPU") {
        setup.gpus[0].capability = 70;
        reason = "GPU 0: its compute capability is 7.0";
    }
    SECTION("absent GPU") {
        gpus = ":0,3";
        reason = "there is no GPU 3";
    }
    SECTION("full GPU") {
        setup.gpus[0].memory = 4096;
        reason = "too little GPU memory";
    }
    SECTION("low limit") {
        limit = "8K";
        reason = "and 8 KiB can be used";
    }
    SECTION("every GPU is busy") {
        setup = machine_of(2);
        setup.gpus[0].busy = setup.gpus[1].busy = true;
        reason = "GPU 0: CUDA-capable device(s) is/are busy";
    }
    SECTION("wrong results") {
        setup.gpus[0].miscomputes = true;
        reason = "GPU 0: its result on a small test graph differs";
    }
    Clustering clustering(simplified(clustered_graph(500, 5, 4)), schedule_of(512, 3), gammas(2));
    rig::boot(setup);
    const Context automatic{{"device", "auto" + gpus}, {"gpu-min-arcs", "0"}, {"gpu-memory", limit}};
    require_right(automatic, clustering);
    require_right(automatic, clustering);
    CHECK(text(automatic, "device") == "cpu");
    CHECK(llp_report_length(automatic, "notes") == 1);
    CHECK_THAT(text(automatic, "notes.0"), Catch::Matchers::StartsWith("clustering on the CPU: "));
    CHECK(contains(text(automatic, "notes.0"), reason));
    CHECK(automatic.message().empty());

    const Context demanding{{"device", "cuda" + gpus}, {"gpu-memory", limit}};
    clustering.restart();
    CHECK(clustering.run(demanding) == LLP_ERROR_DEVICE);
    CHECK(contains(demanding.message(), reason));
    CHECK(device_complaints() == std::string());
}

TEST_CASE("auto leaves the GPU alone for a small graph, and so does cpu for any") {
    Clustering clustering(medium_graph(), schedule_of(2048, 2), gammas(2));
    CHECK(counts_of(machine_of(1), clustering, {}).calls == 0);
    CHECK(counts_of(machine_of(1), clustering, {{"device", "cpu"}, {"gpu-min-arcs", "0"}}).calls == 0);
    CHECK(counts_of(machine_of(1), clustering, {{"gpu-min-arcs", "1000"}}).kernels > 0);
}

TEST_CASE("whichever allocation of the host fails, nothing leaks") {
    Clustering clustering(simplified(clique(8)), schedule_of(32, 2), gammas(2));
    int64_t failures = 0;
    for (bool failed = true; failed; failures++) {
        rig::boot(machine_of(2));
        const Context context{{"device", "cuda"}, {"threads", "1"}};
        llp_memory_fail_after(context.env(), failures);
        const llp_status status = clustering.run(context);
        failed = !llp_memory_failure_pending(context.env());
        REQUIRE(status == (failed ? LLP_ERROR_MEMORY : LLP_OK));
        REQUIRE(llp_memory_live_blocks(context.env()) == 0);
        REQUIRE(device_complaints() == std::string());
    }
    CHECK(failures > 10);
}

TEST_CASE("compress writes the same bytes with and without the GPU") {
    rig::boot(machine_of(2));
    const TempDir folder;
    for (const char *device : {"cpu", "cuda"}) {
        const Context context{{"device", device}, {"nodes", "1500"}, {"arcs", "9000"}};
        llp_graph *graph = nullptr;
        context.check(llp_graph_generate(context, &graph));
        const llp_status status = llp_compress(context, graph, (folder / device).c_str());
        llp_graph_free(graph);
        context.check(status);
        CHECK(text(context, "device") == device);
    }
    for (const std::string ending : {".graph", ".offsets", ".properties", ".perm"})
        CHECK(read_file(folder / "cpu" + ending) == read_file(folder / "cuda" + ending));
}

TEST_CASE("devices lists each GPU, or says why there is none") {
    rig::Setup setup = machine_of(2);
    setup.gpus[1].capability = 61;
    rig::boot(setup);
    const Context context;
    context.check(llp_devices(context, 0));
    CHECK(text(context, "gpus.0.name") == "Emulated GPU 0");
    CHECK(text(context, "gpus.0.compute_capability") == "8.0");
    CHECK(text(context, "gpus.0.problem") == "(none)");
    CHECK(contains(text(context, "gpus.1.problem"), "6.1"));

    setup.driver_version = 0;
    rig::boot(setup);
    const Context bare{{"nodes", "500"}};
    bare.check(llp_devices(bare, 1));
    CHECK(llp_report_length(bare, "gpus") == 0);
    CHECK(text(bare, "no_gpu") == "no NVIDIA driver is installed");
    CHECK(llp_report_length(bare, "checks") == llp_report_length(bare, "cpu.isas"));
    CHECK(llp_devices(Context{{"device", "cuda"}}, 1) == LLP_ERROR_DEVICE);
}

TEST_CASE("the check of devices finds the GPU that computes wrongly") {
    rig::Setup setup = machine_of(2);
    setup.gpus[0].miscomputes = true;
    rig::boot(setup);
    const Context context{{"nodes", "500"}};
    CHECK(llp_devices(context, 1) == LLP_ERROR_MISMATCH);
    CHECK(contains(context.message(), "cuda:0: its result differs"));
    const size_t kernels = llp_report_length(context, "cpu.isas");
    REQUIRE(llp_report_length(context, "checks") == kernels + 2);
    for (size_t place = 0; place < kernels + 2; place++) {
        const std::string key = "checks." + std::to_string(place);
        INFO(text(context, key + ".device") << ": " << text(context, key + ".problem"));
        CHECK(llp_report_number(context, (key + ".identical").c_str()) == (place != kernels));
        CHECK((llp_report_number(context, (key + ".arcs_per_second").c_str()) > 0) == (place != kernels));
    }
    CHECK(device_complaints() == std::string());
}

TEST_CASE("the check of devices times a whole job on the CPU and on the GPUs") {
    rig::boot(machine_of(1));
    const Context context{{"nodes", "500"}, {"level", "fast"}};
    context.check(llp_devices(context, 1));
    REQUIRE(llp_report_length(context, "jobs") == 2);
    for (const std::string job : {"jobs.0.", "jobs.1."}) {
        CHECK(text(context, job + "device") == (job == "jobs.0." ? "cpu" : "cuda"));
        const double clustering = llp_report_number(context, (job + "cluster_seconds").c_str());
        CHECK(clustering > 0);
        CHECK(llp_report_number(context, (job + "seconds").c_str()) > clustering);
    }
    CHECK(rig::counts().contexts == 2);
    CHECK(text(context, "level") == "(none)");
    CHECK(device_complaints() == std::string());
}

TEST_CASE("--device takes lists of GPUs, and refuses what is not one") {
    const Context context{{"device", "cuda:63,0,2"}};
    CHECK(context.settings().device.device.gpus == (uint64_t{1} << 63 | 5));
    for (const char *bad : {"", "gpu", "cuda:", "cuda:0,", "cuda:-1", "cuda:64", "cuda:1x", "cuda:0:1", "cpu:0",
                            "cuda,0", "cuda:99999999999999999999999"}) {
        INFO(bad);
        CHECK(llp_set_option(context, "device", bad) == LLP_ERROR_ARGUMENT);
        CHECK(contains(context.message(), "cuda:0,1"));
        CHECK(context.settings().device.device.gpus == (uint64_t{1} << 63 | 5));
    }
}
