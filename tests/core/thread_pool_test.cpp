#include "tests/support/catch.hpp"

#include <atomic>
#include <filesystem>
#include <thread>

#include <sys/wait.h>
#include <unistd.h>

extern "C" {
#include "host/core/thread_pool.h"
}

namespace {

struct Meeting {
    uint32_t expected;
    std::atomic<uint32_t> arrived{0};
    std::atomic<uint32_t> numbers{0};
};

// Returns only if all the threads run at once, and says whether each had its own number.
bool all_meet(uint32_t threads) {
    Meeting meeting{threads};
    if (llp_pool_reserve(threads) != threads)
        return false;
    const auto attend = [](void *state, uint32_t thread) {
        auto &shared = *static_cast<Meeting *>(state);
        shared.arrived++;
        while (shared.arrived < shared.expected)
            std::this_thread::yield();
        shared.numbers += 1U << thread;
    };
    llp_pool_run(threads, attend, &meeting);
    return meeting.numbers == (1U << threads) - 1;
}

auto living_threads() {
    return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
}

} // namespace

TEST_CASE("jobs of changing widths run on all their threads, whether those were spinning or asleep") {
    for (uint32_t job = 0; job < 300; job++) {
        REQUIRE(all_meet(1 + job * 5 % 7));
        if (job % 50 == 0)
            std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
}

TEST_CASE("a job inside a job gets one thread") {
    std::atomic<uint32_t> granted{0};
    const auto ask = [](void *state, uint32_t) {
        *static_cast<std::atomic<uint32_t> *>(state) += llp_pool_is_running() ? llp_pool_reserve(4) : 100;
    };
    llp_pool_run(llp_pool_reserve(3), ask, &granted);
    CHECK(granted == 3);
    CHECK_FALSE(llp_pool_is_running());
}

TEST_CASE("a thread's helpers end with it") {
    const auto before = living_threads();
    bool met = false;
    std::thread([&] { met = all_meet(6); }).join();
    CHECK(met);
    // The kernel lists a thread for a moment after it has been joined.
    for (int tries = 0; tries < 1000 && living_threads() > before; tries++)
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
    CHECK(living_threads() <= before);
}

TEST_CASE("both sides of a fork can use threads afterwards") {
    REQUIRE(all_meet(4));
    const pid_t child = fork();
    if (child == 0) {
        alarm(60);
        _exit(all_meet(4) ? 0 : 1);
    }
    int status = -1;
    REQUIRE(waitpid(child, &status, 0) == child);
    CHECK(status == 0);
    CHECK(all_meet(4));
}
