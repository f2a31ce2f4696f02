#include "tests/support/catch.hpp"
#include "tests/support/fixtures.hpp"

#include <atomic>
#include <cinttypes>
#include <cmath>
#include <filesystem>
#include <sched.h>
#include <thread>

extern "C" {
#include "host/cluster/gpu_expected.h"
#include "host/core/cpu_quota.h"
#include "host/core/error.h"
#include "host/core/fixed_log.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/core/report.h"
}

using namespace llp_test;

static void put(const TempDir &root, const std::string &name, const std::string &text) {
    std::filesystem::create_directories(std::filesystem::path(root / name).parent_path());
    write_file(root / name, text);
}

TEST_CASE("the tightest CPU quota of a group and its parents counts, in both versions of cgroups") {
    const TempDir root;
    CHECK(llp_cgroup_cpu_quota(root.path().c_str()) == 0);
    put(root, "proc/self/cgroup", "0::/jobs/one\n");
    put(root, "sys/fs/cgroup/jobs/one/cpu.max", "max 100000\n");
    CHECK(llp_cgroup_cpu_quota(root.path().c_str()) == 0);
    put(root, "sys/fs/cgroup/cpu.max", "800000 100000\n");
    put(root, "sys/fs/cgroup/jobs/cpu.max", "250000 100000\n");
    CHECK(llp_cgroup_cpu_quota(root.path().c_str()) == 3);

    put(root, "proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/box\n");
    put(root, "sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
    put(root, "sys/fs/cgroup/cpu/box/cpu.cfs_quota_us", "50000\n");
    put(root, "sys/fs/cgroup/cpu/box/cpu.cfs_period_us", "100000\n");
    CHECK(llp_cgroup_cpu_quota(root.path().c_str()) == 1);
}

TEST_CASE("an NVIDIA card is told from other devices on the PCI bus") {
    const TempDir root;
    const auto plug_in = [&](const std::string &slot, const std::string &vendor, const std::string &kind) {
        put(root, "sys/bus/pci/devices/" + slot + "/vendor", vendor + "\n");
        put(root, "sys/bus/pci/devices/" + slot + "/class", kind + "\n");
        return llp_has_nvidia_card(root.path().c_str());
    };
    CHECK_FALSE(llp_has_nvidia_card(root.path().c_str()));
    CHECK_FALSE(plug_in("0000:00:02.0", "0x8086", "0x030000")); // another maker's graphics
    CHECK_FALSE(plug_in("0000:00:03.0", "0x10de", "0x060400")); // NVIDIA's bridge
    CHECK(plug_in("0000:3b:00.0", "0x10de", "0x030200"));
}

TEST_CASE("the default thread count follows the affinity mask") {
    uint32_t usable = 0;
    std::thread([&] {
        cpu_set_t one;
        CPU_ZERO(&one);
        CPU_SET(sched_getcpu(), &one);
        sched_setaffinity(0, sizeof one, &one);
        usable = llp_usable_cpus();
    }).join();
    CHECK(usable == 1);
}

TEST_CASE("a parallel loop covers its range once") {
    const Context context({{"threads", "5"}});
    std::vector<std::atomic<int>> hits(10007);
    const auto mark = [](void *state, uint64_t begin, uint64_t end, uint32_t) {
        for (uint64_t i = begin; i < end; i++)
            static_cast<std::atomic<int> *>(state)[i]++;
        return LLP_OK;
    };
    REQUIRE(llp_parallel_ranges(context.env(), hits.size(), 13, mark, hits.data()) == LLP_OK);
    CHECK(std::all_of(hits.begin(), hits.end(), [](const std::atomic<int> &count) { return count == 1; }));
}

TEST_CASE("the lowest failed task gives the message, whichever fails first") {
    const Context context({{"threads", "5"}});
    const auto fail = [](void *env, uint64_t task, uint32_t) {
        if (task == 40)
            std::this_thread::sleep_for(std::chrono::milliseconds(20));
        return task < 40 ? LLP_OK : llp_fail(static_cast<llp_env *>(env), LLP_ERROR_INPUT, "task %" PRIu64, task);
    };
    CHECK(llp_parallel_for(context.env(), 1000, fail, context.env()) == LLP_ERROR_INPUT);
    CHECK(context.message() == "task 40");
}

TEST_CASE("a cancellation stops one call, and the context works again") {
    const Context context;
    const auto nothing = [](void *, uint64_t, uint32_t) { return LLP_OK; };
    llp_cancel(context);
    CHECK(llp_env_leave(context.env(), llp_parallel_for(context.env(), 9, nothing, nullptr)) == LLP_CANCELLED);
    CHECK(context.message() == "cancelled");
    llp_env_enter(context.env());
    CHECK(llp_parallel_for(context.env(), 9, nothing, nullptr) == LLP_OK);
}

TEST_CASE("the report nests objects and lists by path") {
    const Context context;
    llp_report_string(context.env(), "bfs \"1\"", "orders.%d.order", 0);
    llp_report_real(context.env(), NAN, "orders.1.bits");
    llp_report_tally(context.env(), 2, "apm.rounds");
    llp_report_tally(context.env(), 3, "apm.rounds");
    llp_note(context.env(), "caf\xE9");
    CHECK(llp_report_length(context, "orders") == 2);
    CHECK(std::string(llp_report_text(context, "notes.0")) == "caf?");
    CHECK(llp_report_number(context, "apm.rounds") == 5);
    CHECK(std::isnan(llp_report_number(context, "orders.7.bits")));
    CHECK(contains(llp_report_json(context), R"("order": "bfs \"1\"")"));
    CHECK(contains(llp_report_json(context), R"("bits": null)"));
    llp_report_clear(context);
    CHECK(std::string(llp_report_json(context)) == "{}");
}

TEST_CASE("the fixed-point logarithm is close and never decreases") {
    uint32_t previous = 0;
    for (uint64_t value = 1; value < UINT64_C(1) << 62; value += 1 + value / 97) {
        const uint32_t log = llp_fixed_log2(value);
        REQUIRE(log >= previous);
        REQUIRE(log / double(LLP_LOG_ONE) == Approx(std::log2(value)).margin(0.007));
        previous = log;
    }
}
