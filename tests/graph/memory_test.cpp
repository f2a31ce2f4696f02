// The memory budget, scratch files, the plan, and jobs under a limit.
#include "tests/support/catch.hpp"
#include "tests/support/graphs.hpp"

#include <algorithm>
#include <filesystem>
#include <numeric>
#include <sys/resource.h>

extern "C" {
#include "host/core/memory_available.h"
#include "host/graph/transform.h"
#include "host/job/plan.h"
}

using namespace llp_test;
namespace fs = std::filesystem;

namespace {

constexpr uint64_t WORDS_PER_MIB = LLP_MIB / sizeof(uint32_t);

uint32_t *counting_block(const Context &context, uint64_t words) {
    auto *block = static_cast<uint32_t *>(llp_alloc_bulk(context.env(), words, sizeof(uint32_t)));
    context.check(block ? LLP_OK : LLP_ERROR_MEMORY);
    std::iota(block, block + words, 0);
    return block;
}

bool counts_up(const uint32_t *block, uint64_t words) {
    uint32_t expected = 0;
    return std::all_of(block, block + words, [&](uint32_t word) { return word == expected++; });
}

std::ptrdiff_t entries_in(const std::string &folder) {
    return std::distance(fs::directory_iterator(folder), fs::directory_iterator());
}

void put(const std::string &path, const std::string &text) {
    fs::create_directories(fs::path(path).parent_path());
    write_file(path, text);
}

class LoweredLimit {
public:
    LoweredLimit(int resource, rlim_t value) : resource_(resource) {
        getrlimit(resource_, &saved_);
        const rlimit lowered{value, saved_.rlim_max};
        setrlimit(resource_, &lowered);
    }
    ~LoweredLimit() { setrlimit(resource_, &saved_); }

private:
    int resource_;
    rlimit saved_{};
};

} // namespace

TEST_CASE("available memory is the least that the machine, the control groups and the resource limits leave") {
    const TempDir root;
    const auto available_mib = [&] { return llp_memory_available(root.path().c_str(), 1, 1).memory / LLP_MIB; };
    put(root / "proc/meminfo", "MemTotal: 9999999 kB\nMemAvailable:    1638400 kB\n");
    CHECK(available_mib() == 1500);

    put(root / "proc/self/cgroup", "0::/jobs/mine\n4:memory:/old\n");
    put(root / "sys/fs/cgroup/jobs/mine/memory.max", "max\n");
    put(root / "sys/fs/cgroup/jobs/memory.max", std::to_string(900 * LLP_MIB));
    put(root / "sys/fs/cgroup/jobs/memory.current", std::to_string(103 * LLP_MIB));
    put(root / "sys/fs/cgroup/jobs/memory.stat", "anon 5\ninactive_file 1048576\nactive_file 2097152\n");
    CHECK(available_mib() == 750);

    put(root / "sys/fs/cgroup/memory/old/memory.limit_in_bytes", std::to_string(160 * LLP_MIB));
    CHECK(available_mib() == 150);

    // The limit is far above what this process holds, sanitizers included, and the mock has nearly used it up.
    const uint64_t limit = UINT64_C(1) << 50;
    put(root / "proc/self/status", "VmData:\t" + std::to_string((limit - 16 * LLP_MIB) / 1024) + " kB\nThreads:\t1\n");
    rlimit data{};
    if (getrlimit(RLIMIT_DATA, &data) == 0 && data.rlim_max >= limit) {
        const LoweredLimit lowered(RLIMIT_DATA, limit);
        CHECK(available_mib() == 15);
    }
}

TEST_CASE("bulk blocks go to unnamed files when memory is short, and keep no file open") {
    const TempDir folder;
    const std::string work = folder / "made/on/demand";
    const Context context({{"memory-limit", "1M"}, {"work-dir", work}});
    const auto open_files = entries_in("/proc/self/fd");
    uint32_t *block = counting_block(context, 2 * WORDS_PER_MIB);
    CHECK(llp_memory_on_disk(context.env()) >= 2 * LLP_MIB);
    CHECK(entries_in(work) == 0);
    CHECK(entries_in("/proc/self/fd") == open_files);
    for (const uint64_t words : {5 * WORDS_PER_MIB, WORDS_PER_MIB}) {
        block = static_cast<uint32_t *>(llp_resize(context.env(), block, words, sizeof *block));
        REQUIRE(block);
        block[words - 1] = words - 1;
        CHECK(counts_up(block, WORDS_PER_MIB));
    }
    CHECK(llp_memory_on_disk(context.env()) < 2 * LLP_MIB);
    llp_free(block);
    CHECK(llp_memory_on_disk(context.env()) == 0);
    CHECK(llp_alloc(context.env(), 2, LLP_MIB) == nullptr);
    CHECK(contains(context.message(), "--memory-limit is 1 MiB"));
}

TEST_CASE("bulk blocks make way for working memory without changing their address") {
    const Context context({{"memory-limit", "80M"}});
    const auto mib_on_disk = [&] { return llp_memory_on_disk(context.env()) / LLP_MIB; };
    uint32_t *small = counting_block(context, WORDS_PER_MIB);
    uint32_t *large = counting_block(context, 3 * WORDS_PER_MIB);
    large = static_cast<uint32_t *>(llp_resize(context.env(), large, 9 * WORDS_PER_MIB, sizeof *large));
    REQUIRE(mib_on_disk() == 0);
    void *working = llp_alloc(context.env(), 76 * 1024 - 16, 1024);
    CHECK(working);
    const uint64_t large_mib = mib_on_disk();
    CHECK((large_mib == 9 || large_mib == 10));
    void *rest = llp_alloc(context.env(), 13, LLP_MIB / 4);
    CHECK(rest);
    CHECK(mib_on_disk() == large_mib + 1);
    CHECK(counts_up(large, 3 * WORDS_PER_MIB));
    CHECK(counts_up(small, WORDS_PER_MIB));
    CHECK(llp_memory_peak(context.env()) <= 80 * LLP_MIB);
    llp_free(rest);
    llp_free(working);
    llp_free(large);
    llp_free(small);
}

TEST_CASE("a scratch file that cannot be made is an error that names the folder and the cause") {
    const TempDir folder;
    write_file(folder / "file", "");
    const Context blocked({{"memory-limit", "1M"}, {"work-dir", folder / "file/below"}});
    CHECK(llp_alloc_bulk(blocked.env(), 2, LLP_MIB) == nullptr);
    CHECK(contains(blocked.message(), folder / "file/below"));

    const Context full({{"work-dir", folder.path()}});
    CHECK(llp_alloc_bulk(full.env(), UINT64_MAX, 8) == nullptr);
    CHECK(contains(full.message(), "disk space"));

    const Context capped({{"memory-limit", "1M"}, {"work-dir", folder.path()}});
    const void *block = [&] {
        const LoweredLimit lowered(RLIMIT_FSIZE, LLP_MIB);
        return llp_alloc_bulk(capped.env(), 2, LLP_MIB);
    }();
    CHECK(block == nullptr);
    CHECK(contains(capped.message(), "File too large"));
}

TEST_CASE("the plan gives up lists in memory before gammas at once, and refuses what cannot fit") {
    const Context context({{"memory-limit", "64M"}});
    const auto plan_in = [&](uint64_t mib) {
        return llp_make_memory_plan(&context.settings().order, 5000000, 100000000, 0, 1, mib * LLP_MIB);
    };
    CHECK(plan_in(4096).disk == 0);
    CHECK(plan_in(1024).disk > 0);
    CHECK(plan_in(1024).gammas_at_once == plan_in(4096).gammas_at_once);
    CHECK(plan_in(128).gammas_at_once < plan_in(4096).gammas_at_once);
    CHECK(plan_in(89).gammas_at_once == 1);

    llp_lists sizes = {5000000, 100000000, LLP_SUCCESSORS, false, nullptr};
    CHECK(llp_plan_memory(context.env(), &context.settings().order, &sizes, 0) == LLP_ERROR_MEMORY);
    CHECK(contains(context.message(), "needs at least 89 MiB, but --memory-limit is 64 MiB"));
    Csr graph;
    CHECK(llp_csr_alloc(context.env(), 5000000, 0, &graph) == LLP_ERROR_MEMORY);
    CHECK(contains(context.message(), "needs at least 89 MiB"));
    const Context no_disk;
    sizes.arcs = UINT64_C(1) << 52;
    CHECK(llp_plan_memory(no_disk.env(), &no_disk.settings().order, &sizes, 0) == LLP_ERROR_MEMORY);
    CHECK(contains(no_disk.message(), "disk space"));
}

TEST_CASE("a job at the floor writes the same bytes as a plain one") {
    const TempDir folder;
    const uint32_t nodes = 100000;
    const auto compress = [&](const std::string &name, Options options) {
        Context context(options);
        context.set("nodes", std::to_string(nodes));
        context.set("arcs", "500000");
        context.set("kind", "web");
        context.set("level", "fast");
        llp_graph *graph = nullptr;
        context.check(llp_graph_generate(context, &graph));
        context.check(llp_compress(context, graph, (folder / name).c_str()));
        CHECK(llp_report_text(context, "memory.plan") == name.substr(0, name.find('-')));
        context.check(llp_verify(context, graph, (folder / name).c_str()));
        llp_graph_free(graph);
        return read_file(folder / name + ".graph") + read_file(folder / name + ".perm");
    };
    const std::string plain = compress("memory", {{"threads", "1"}});
    const std::string floor = std::to_string(llp_memory_floor(nodes));
    CHECK((compress("disk", {{"threads", "1"}, {"memory-limit", floor}}) == plain));
    CHECK((compress("disk-24", {{"threads", "24"}, {"memory-limit", floor}}) == plain));
}

TEST_CASE("a hub costs memory once, whatever the threads") {
    const Lists lists = star(600000);
    const Context context({{"threads", "24"}, {"memory-limit", std::to_string(llp_memory_floor(lists.size()))}});
    const Packed graph(context, lists);
    Packed symmetrized;
    context.check(llp_symmetrize(context.env(), graph, nullptr, &symmetrized));
    CHECK(symmetrized.arcs == 2 * graph.arcs);
}

TEST_CASE("arc offsets pass 2^32") {
    const Context context;
    const uint32_t nodes = 200000;
    const uint64_t degree = 100000;
    Csr graph;
    context.check(llp_csr_alloc(context.env(), nodes, 0, &graph));
    for (uint32_t node = 0; node <= nodes; node++)
        graph.offsets[node] = node * degree;
    graph.arcs = graph.offsets[nodes];
    CHECK(llp_degree(&graph, nodes - 1) == degree);
    CHECK(llp_csr_node_at_arc(&graph, 150000 * degree - 1) == 149999);
    CHECK(llp_csr_node_at_arc(&graph, 150000 * degree) == 150000);

    std::vector<uint8_t> visits(nodes);
    const auto visit = [](void *state, uint32_t begin, uint32_t end, uint32_t) {
        for (uint32_t node = begin; node < end; node++)
            static_cast<uint8_t *>(state)[node]++;
        return LLP_OK;
    };
    context.check(llp_parallel_nodes(context.env(), &graph, visit, visits.data()));
    CHECK(std::count(visits.begin(), visits.end(), 1) == nodes);
}
