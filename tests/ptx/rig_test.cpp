// The rig's own checks: each must catch the mistake that it is there for.
#include "tests/ptx/cases.hpp"
#include "tests/ptx/rig.hpp"
#include "tests/ptx/samples.hpp"
#include "tests/support/catch.hpp"

#include "kernels/cuda/gpu.h"
#include "kernels/cuda/handles.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <regex>
#include <set>

using namespace llp_test;

namespace {

using Words = std::vector<unsigned>;
constexpr size_t BYTES = WORDS * sizeof(unsigned);

rig::Setup seeded(uint64_t seed) {
    rig::Setup setup;
    setup.seed = seed;
    return setup;
}

// A machine on which every `from` in the PTX has become `to`.
rig::Setup replacing(const std::string &from, const std::string &to) {
    rig::Setup setup;
    setup.edit_ptx = [=](std::string text) {
        for (size_t place = 0; (place = text.find(from, place)) != std::string::npos; place += to.size())
            text.replace(place, from.size(), to);
        return text;
    };
    return setup;
}

struct OpenGpu : llp_gpu {
    explicit OpenGpu(const rig::Setup &setup) : llp_gpu{} {
        rig::boot(setup);
        llp_gpu_problem problem;
        REQUIRE(llp_gpu_open(0, this, &problem));
    }
    ~OpenGpu() { llp_gpu_close(this); }
};

// A stream, and an array on each side of the bus.
struct Bench {
    explicit Bench(const rig::Setup &setup = {}) : gpu(setup) {
        REQUIRE(memory.make([](void **made) { return cudaMalloc(made, BYTES); }) == cudaSuccess);
        REQUIRE(pinned.create(WORDS) == cudaSuccess);
        REQUIRE(stream.create() == cudaSuccess);
    }

    unsigned *device() const { return static_cast<unsigned *>(static_cast<void *>(memory)); }

    cudaError_t launch(const std::string &kernel, unsigned blocks = 1, unsigned threads = WORDS,
                       size_t shared = 0) const {
        const cudaLaunchConfig_t config = {blocks, threads, shared, stream, nullptr, 0};
        unsigned *words = device();
        void *arguments[] = {&words};
        return cudaLaunchKernelExC(&config, sample_kernel(kernel), arguments);
    }

    Words fetch() const {
        cudaMemcpyAsync(pinned.get(), device(), BYTES, cudaMemcpyDeviceToHost, stream);
        cudaStreamSynchronize(stream);
        return {pinned.get(), pinned.get() + WORDS};
    }

    OpenGpu gpu;
    llp_cuda::Handle<void *, cudaFree> memory;
    llp_cuda::Pinned<unsigned> pinned;
    llp_cuda::Stream stream;
};

Words result_of(const std::string &kernel, const rig::Setup &setup = {}, unsigned blocks = 1,
                unsigned threads = WORDS) {
    const Bench bench(setup);
    cudaMemsetAsync(bench.device(), 0, BYTES, bench.stream);
    bench.launch(kernel, blocks, threads);
    return bench.fetch();
}

std::string last_violation() {
    const std::vector<std::string> violations = rig::counts().violations;
    return violations.empty() ? "none" : violations.back();
}

std::string violation_of(const std::string &kernel, const rig::Setup &setup = {}, unsigned blocks = 1,
                         unsigned threads = WORDS) {
    result_of(kernel, setup, blocks, threads);
    return last_violation();
}

bool survives(const std::function<void()> &action) {
    const pid_t child = fork();
    REQUIRE(child >= 0);
    if (child == 0) {
        std::signal(SIGSEGV, [](int) { _exit(1); });
        close(STDERR_FILENO);
        action();
        _exit(0);
    }
    int status = 0;
    REQUIRE(waitpid(child, &status, 0) == child);
    return status == 0;
}

using Catch::Matchers::StartsWith;

} // namespace

TEST_CASE("CUB and the warp's collectives give CUDA's results") {
    CHECK(result_of("use_collectives") == Words(WORDS, 0xFF));
    CHECK(last_violation() == "none");
}

TEST_CASE("the PTX that runs is the one for the GPU's architecture") {
    rig::Setup setup;
    std::string seen;
    setup.edit_ptx = [&](const std::string &text) { return seen = text; };
    result_of("use_collectives", setup);
    CHECK_THAT(seen, StartsWith("\n.target sm_" + std::to_string(rig::default_capability()) + "\n"));
}

TEST_CASE("threads and blocks run in an order that the seed shuffles") {
    std::set<Words> by_thread;
    std::set<Words> by_block;
    for (uint64_t seed = 1; seed <= 8; seed++) {
        by_thread.insert(result_of("take_ticket", seeded(seed), 1, 63));
        by_block.insert(result_of("take_ticket", seeded(seed), 63, 1));
    }
    CHECK(by_thread.size() > 5);
    CHECK(by_block.size() == 8);
    CHECK(by_thread.count(result_of("take_ticket", seeded(5), 1, 63)) == 1);
}

TEST_CASE("a deleted barrier is a race, even where the result is still right") {
    CHECK(result_of("pass_through_block")[1] == WORDS - 2);
    CHECK(last_violation() == "none");
    CHECK(result_of("pass_through_warp")[1] == 0);
    CHECK(last_violation() == "none");

    rig::Setup without_warp_barriers = replacing("bar.warp.sync", "//");
    CHECK_THAT(violation_of("pass_through_warp", without_warp_barriers), StartsWith("a race with a write by thread"));
    without_warp_barriers.finds_races = false;
    CHECK(result_of("pass_through_warp", without_warp_barriers)[2] == 3);

    // Depending on which warp is first, the read comes before the write or races with it.
    CHECK_THAT(violation_of("pass_through_block", replacing("bar.sync", "//")),
               StartsWith("a race") || StartsWith("it reads memory that was never written"));
}

TEST_CASE("the product's kernels fail without their barriers") {
    for (const char *barrier : {"bar.warp.sync", "bar.sync"}) {
        INFO(barrier);
        rig::boot(replacing(barrier, "//"));
        Clustering clustering(simplified(clique(40)), schedule_of(64, 2), {{1, 2}});
        CHECK(clustering.run(Context{{"device", "cuda"}}) == LLP_ERROR_DEVICE);
        CHECK_THAT(last_violation(), StartsWith("a race") || StartsWith("it reads memory that was never written"));
    }
}

TEST_CASE("the product's kernels would race if they woke neighbours with plain stores") {
    rig::Setup setup;
    setup.edit_ptx = [](const std::string &text) {
        return std::regex_replace(text, std::regex(R"(atom[.a-z]*\.or\.b32\s+%r\d+,)"), "st.global.b32");
    };
    rig::boot(setup);
    Clustering clustering(simplified(clustered_graph(300, 6, 1)), schedule_of(512, 3), {{1, 2}});
    CHECK(clustering.run(Context{{"device", "cuda"}}) == LLP_ERROR_DEVICE);
    CHECK_THAT(last_violation(), StartsWith("a race with a write") && Catch::Matchers::Contains("st.global.b32"));
}

TEST_CASE("races are found between lanes, warps and blocks, and with atomics and __ldg") {
    CHECK(violation_of("store_one_flag", {}, 1, 1) == "none");
    CHECK_THAT(violation_of("store_one_flag", {}, 1, 2), StartsWith("a race with a write by thread"));
    CHECK_THAT(violation_of("store_one_flag", {}, 2, 1), StartsWith("a race with a write by another block"));
    CHECK_THAT(violation_of("read_beside_atomics"), StartsWith("a race"));
    CHECK(violation_of("overwrite_what_was_read", {}, 1, 32) == "none");
    for (uint64_t seed = 1; seed <= 8; seed++)
        CHECK_THAT(violation_of("overwrite_what_was_read", seeded(seed)), StartsWith("a race"));
    CHECK_THAT(violation_of("change_what_ldg_read"), StartsWith("a race: it changes a word"));
}

TEST_CASE("an unwritten read, an overrun or a misaligned access is a violation") {
    CHECK_THAT(violation_of("read_last_blocks_shared", {}, 2, 1), StartsWith("it reads memory that was never written"));
    CHECK_THAT(violation_of("overrun_global"), StartsWith("out of bounds: 4 bytes at offset 256 of 256"));
    CHECK_THAT(violation_of("overrun_shared"), StartsWith("out of bounds: 4 bytes at offset 256 of 256"));
    CHECK_THAT(violation_of("misalign"), StartsWith("misaligned: 8 bytes at offset 4"));

    const Bench bench;
    cudaMemsetAsync(bench.device(), 0, 3, bench.stream);
    bench.launch("take_ticket", 1, 1);
    CHECK(cudaStreamSynchronize(bench.stream) == cudaErrorLaunchFailure);
    CHECK_THAT(last_violation(), StartsWith("it reads memory that was never written"));
}

TEST_CASE("a divergent barrier, a wrong lane mask or an endless kernel is a violation") {
    CHECK_THAT(violation_of("skip_barrier"), StartsWith("a divergent barrier"));
    CHECK_THAT(violation_of("leave_out_caller"), StartsWith("the mask leaves out the calling lane"));
    CHECK_THAT(violation_of("name_absent_lanes"), StartsWith("a lane that the mask names never arrives"));
    CHECK_THAT(violation_of("disagree_on_mask"), StartsWith("lanes that name each other have different masks"));
    CHECK_THAT(violation_of("shuffle_from_outside"), StartsWith("a shuffle reads lane 0"));
    rig::Setup impatient;
    impatient.most_instructions = 10000;
    CHECK_THAT(violation_of("never_end", impatient), StartsWith("the kernel does not end"));
}

TEST_CASE("an unknown instruction or operand is refused, even where it would not run") {
    CHECK_THAT(violation_of("take_ticket", replacing("ret;", "ret; sqrt.rn.f32 %r1, %r1;")),
               StartsWith("unknown instruction") && Catch::Matchers::EndsWith("sqrt.rn.f32 %r1, %r1"));
    CHECK_THAT(violation_of("take_ticket", replacing("%tid.x", "%smid")), StartsWith("unknown operand '%smid'"));
}

TEST_CASE("a launch beyond the hardware's limits is a violation") {
    const Bench bench;
    CHECK(bench.launch("take_ticket", 1, 1025) != cudaSuccess);
    CHECK(bench.launch("take_ticket", 0) != cudaSuccess);
    CHECK(bench.launch("take_ticket", 1U << 31) != cudaSuccess);
    CHECK(bench.launch("pass_through_block", 1, WORDS, 48 << 10) != cudaSuccess);
    CHECK(bench.launch("pass_through_block", 1, WORDS, 47 << 10) == cudaSuccess);
    CHECK(rig::counts().violations == std::vector<std::string>(4, "a launch beyond the hardware's limits"));
}

TEST_CASE("sectors are counted for each warp, and cycles along the chain of loads") {
    const ptx::Latencies only_loads = {0, 0, 0, 0, 0, 500};
    ptx::LaunchCounts seen;
    rig::Setup setup;
    setup.latencies = &only_loads;
    setup.on_launch = [&](const ptx::Launch &, const ptx::LaunchCounts &counts) { seen = counts; };
    result_of("read_with_stride", setup, 1, 32);
    const uint64_t instructions_of_one_warp = seen.warp_instructions;
    result_of("read_with_stride", setup, 3);
    CHECK(seen.warp_instructions == 6 * instructions_of_one_warp);
    CHECK(seen.sectors == 6 * BYTES / 32);
    CHECK(seen.block_cycles == std::vector<uint64_t>(3, 500));
}

TEST_CASE("copies, streams and memory must belong where they are used") {
    rig::boot();
    void *memory = nullptr;
    CHECK(cudaMalloc(&memory, 4) != cudaSuccess);
    CHECK(contains(last_violation(), "would start the primary context"));

    const Bench bench;
    Words pageable(WORDS);
    CHECK(cudaMemcpyAsync(bench.device(), pageable.data(), BYTES, cudaMemcpyHostToDevice, bench.stream) != cudaSuccess);
    CHECK(contains(last_violation(), "outside pinned memory"));
    CHECK(cudaMemcpyAsync(bench.device() + 1, bench.pinned.get(), BYTES, cudaMemcpyHostToDevice, bench.stream) !=
          cudaSuccess);
    CHECK(contains(last_violation(), "outside this GPU's memory"));
    CHECK(cudaFree(bench.pinned.get()) != cudaSuccess);
    CHECK(contains(last_violation(), "not allocated that way"));
    CHECK(cudaMalloc(&memory, rig::Gpu().memory) == cudaErrorMemoryAllocation);
    CHECK(cudaMemsetAsync(bench.device(), 0, BYTES, nullptr) != cudaSuccess);
    CHECK(contains(last_violation(), "current GPU's own"));
    CHECK(rig::counts().live_objects == 4);
    CHECK_THROWS(rig::boot());
}

TEST_CASE("work is late, and streams keep no order unless an event gives them one") {
    for (const bool ordered : {false, true}) {
        std::set<unsigned> seen;
        for (uint64_t seed = 1; seed <= 20; seed++) {
            const Bench bench(seeded(seed));
            llp_cuda::Event filled;
            llp_cuda::Stream other;
            filled.create();
            other.create();
            cudaMemsetAsync(bench.device(), 0, BYTES, other);
            cudaEventRecord(filled, other);
            if (ordered)
                cudaStreamWaitEvent(bench.stream, filled, 0);
            bench.pinned.get()[0] = 77;
            cudaMemcpyAsync(bench.pinned.get(), bench.device(), BYTES, cudaMemcpyDeviceToHost, bench.stream);
            CHECK(bench.pinned.get()[0] == 77);
            cudaStreamSynchronize(bench.stream);
            seen.insert(bench.pinned.get()[0]);
        }
        CHECK((seen == std::set<unsigned>{0}) == ordered);
    }
}

TEST_CASE("the host faults on device memory") {
    const Bench bench;
    CHECK(survives([&] { *static_cast<volatile unsigned *>(bench.pinned.get()) = 1; }));
    CHECK_FALSE(survives([&] { *static_cast<volatile unsigned *>(bench.device()) = 1; }));
}
