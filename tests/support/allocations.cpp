// Stands between the library's allocator and its two sources of room, through the linker's --wrap.
#include "tests/support/fixtures.hpp"

#include <atomic>

extern "C" {
#include "host/core/error.h"
#include "host/core/memory_ledger.h"
}

namespace {

std::atomic<const llp_ledger *> armed{nullptr};
std::atomic<int64_t> allowed{0};

bool fails(llp_env *env) {
    if (armed != env->ledger || allowed-- != 0)
        return false;
    armed = nullptr;
    llp_record_error(env, LLP_ERROR_MEMORY, "out of memory: the test refused an allocation");
    return true;
}

} // namespace

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names.
extern "C" {
llp_ledger *__real_llp_ledger_new();
bool __real_llp_ledger_make_room(llp_env *env, uint64_t bytes);
void *__real_llp_scratch_map(llp_env *env, uint64_t bytes);

// A new ledger may get the address of one that was freed while it was armed.
llp_ledger *__wrap_llp_ledger_new() {
    llp_ledger *ledger = __real_llp_ledger_new();
    const llp_ledger *stale = ledger;
    armed.compare_exchange_strong(stale, nullptr);
    return ledger;
}

bool __wrap_llp_ledger_make_room(llp_env *env, uint64_t bytes) {
    return !fails(env) && __real_llp_ledger_make_room(env, bytes);
}

void *__wrap_llp_scratch_map(llp_env *env, uint64_t bytes) {
    return fails(env) ? nullptr : __real_llp_scratch_map(env, bytes);
}
}
// NOLINTEND(bugprone-reserved-identifier)

namespace llp_test {

uint64_t llp_memory_live_blocks(const llp_env *env) {
    return env->ledger->references - 1;
}

void llp_memory_fail_after(llp_env *env, int64_t count) {
    allowed = count;
    armed = count < 0 ? nullptr : env->ledger;
}

bool llp_memory_failure_pending(const llp_env *env) {
    return armed == env->ledger;
}

} // namespace llp_test
