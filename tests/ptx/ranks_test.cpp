// Ranks that have GPUs divide the runs between them.
#include "tests/ptx/machines.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/jobs.hpp"
#include "tests/support/ranks.hpp"

using namespace llp_test;

namespace {

struct Folder : TempDir {
    Folder() {
        const Lists lists = clustered_graph(700, 6, 1);
        write_file(*this / "in.txt", edge_list(lists));
        REQUIRE(failures_of(compress_on_ranks(1, {{"device", "cpu"}}, {*this / "in.txt"}, *this / "plain/g")).empty());
    }

    // Each rank takes the GPU of its own number.
    std::vector<Rank> run(uint32_t count, const std::string &kind) const {
        std::vector<Rank> ranks = compress_on_ranks(
            count, {{"gpu-min-arcs", "1"}, {"work-dir", *this / "work"}}, {*this / "in.txt"}, *this / "out/g", false,
            [&](uint32_t rank, Context &context) { context.set("device", kind + ":" + std::to_string(rank)); });
        REQUIRE(failures_of(ranks) == std::string());
        CHECK((files_in(*this / "out") == files_in(*this / "plain")));
        CHECK(rig::counts().live_objects == 0);
        CHECK(device_complaints() == std::string());
        return ranks;
    }
};

} // namespace

TEST_CASE("each rank's GPU does some of the runs") {
    const Folder folder;
    rig::boot(machine_of(2));
    const std::vector<Rank> ranks = folder.run(2, "cuda");
    CHECK(text(*ranks[0].context, "device") == "cuda");
    CHECK(llp_report_number(*ranks[0].context, "gpu_usage.0.gammas") == 2);
    CHECK(llp_report_number(*ranks[1].context, "gpu_usage.0.gammas") == 2);
}

TEST_CASE("there may be more ranks with GPUs than runs") {
    const Folder folder;
    rig::boot(machine_of(6));
    folder.run(6, "cuda");
    CHECK(rig::counts().kernels_by_gpu[3] > 0);
}

TEST_CASE("under auto, a rank whose GPU fails does its runs on the CPU, and rank 0 says so") {
    const Folder folder;
    rig::Setup setup = machine_of(2);
    setup.gpus[1].busy = true;
    rig::boot(setup);
    CHECK(contains(notes_of(*folder.run(2, "auto")[0].context), "clustering on the CPU: GPU 1"));
}
