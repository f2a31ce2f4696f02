// Jobs whose graph is in the scratch file, when the disk or the memory fails.
#include "tests/job/faults.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/jobs.hpp"

#include <algorithm>
#include <filesystem>

using namespace llp_test;

namespace {

// An input, and the files of an earlier run at the place where the job writes.
struct Setting {
    TempDir folder;
    std::string input = folder / "in", base = folder / "out/g";
    CrowdedContext context{{{"threads", "1"},
                            {"level", "fast"},
                            {"force", "true"},
                            {"predecessors", "true"},
                            {"packed", "true"},
                            {"device", "cpu"},
                            {"work-dir", folder / "work"}}};
    Files expected;

    explicit Setting(const char *format) {
        const Context writer({{"to", format}});
        const Lists lists = permuted(clustered_graph(4500, 4, 1), random_permutation(4500, 2));
        writer.check(llp_graph_write(writer, graph_of(writer, lists).get(), input.c_str()));
        context.check(compress());
        REQUIRE(llp_report_number(context, "memory.disk_peak_bytes") > 0);
        expected = files_in(folder / "out");
    }

    llp_status compress() const { return llp_compress_file(context, input.c_str(), base.c_str()); }

    llp_status verify() const {
        llp_graph *graph = nullptr;
        LLP_TRY(llp_graph_read(context, input.c_str(), &graph));
        const Graph owner(graph, llp_graph_free);
        return llp_verify(context, graph, base.c_str());
    }
};

} // namespace

TEST_CASE(
    "a scratch file that fails gives a clear error and no leak, and keeps the checkpoints and the earlier output") {
    const Scratch kind = GENERATE(Scratch::write, Scratch::read);
    const Setting job(kind == Scratch::write ? "edges" : "bv");
    const uint64_t blocks = llp_memory_live_blocks(job.context.env());
    int resumed = 0;
    for (int call = 0;; call += 1 + call / 6) {
        CAPTURE(kind, call);
        llp_status status = LLP_OK;
        if (!with_scratch_failure_at(kind, call, [&] { status = job.compress(); }))
            break;
        CAPTURE(job.context.message());
        // Moving lists to disk ahead of need may fail without harm.
        if (status != LLP_OK || kind == Scratch::read) {
            REQUIRE(status == LLP_ERROR_IO);
            REQUIRE(contains(job.context.message(), "the scratch file in " + job.folder / "work"));
            REQUIRE(contains(job.context.message(), kind == Scratch::write ? "No space left" : "Input/output error"));
        }
        REQUIRE(llp_memory_live_blocks(job.context.env()) == blocks);
        REQUIRE(llp_memory_on_disk(job.context.env()) == 0);
        REQUIRE((files_in(job.folder / "out") == job.expected));
        const bool has_checkpoint = contains(names_of(files_in(job.folder / "work")), ".checkpoint");
        REQUIRE(job.compress() == LLP_OK);
        REQUIRE((files_in(job.folder / "out") == job.expected));
        resumed += has_checkpoint;
    }
    CHECK(resumed >= 3);
}

TEST_CASE("a failed read of the scratch file is never taken for a difference between two graphs") {
    const Setting job("bv");
    int call = 0;
    for (llp_status status = LLP_OK; with_scratch_failure_at(Scratch::read, call, [&] { status = job.verify(); });
         call += 1 + call / 6) {
        CAPTURE(call, job.context.message());
        REQUIRE(status == LLP_ERROR_IO);
        REQUIRE(contains(job.context.message(), "the scratch file in"));
    }
    CHECK(call > 2);
    CHECK(job.verify() == LLP_OK);
}

TEST_CASE("a job on disk survives failed allocations") {
    const Setting job(GENERATE("edges", "bv"));
    const auto afresh = [&] {
        std::filesystem::remove_all(job.folder / "work");
        return job.compress();
    };
    CHECK(fail_each_allocation(job.context, afresh, 23) > 300);
    CHECK(fail_each_allocation(
              job.context, [&] { return job.verify(); }, 11) > 50);
    CHECK(llp_memory_on_disk(job.context.env()) == 0);
    CHECK((files_in(job.folder / "out") == job.expected));
}
