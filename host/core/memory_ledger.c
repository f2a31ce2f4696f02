#include "host/core/memory_ledger.h"

#include "host/core/error.h"
#include "host/core/memory_available.h"
#include "host/core/memory_scratch.h"
#include "host/core/notes.h"
#include "host/core/parallel.h"
#include "host/core/ranks.h"

#include <stdlib.h>

/* Bulk blocks leave a quarter of the budget free, and at least this. */
#define LEAST_BESIDE_BULK (64 * LLP_MIB)
/* Elastic blocks leave this much for the small allocations of the tasks beside them. */
#define LEAST_BESIDE_ELASTIC LLP_MIB

llp_ledger *llp_ledger_new(void) {
    llp_ledger *ledger = malloc(sizeof *ledger);
    if (ledger) {
        *ledger = (llp_ledger){.references = 1, .budget = LLP_UNLIMITED};
        pthread_mutex_init(&ledger->lock, NULL);
        pthread_mutex_init(&ledger->spools_lock, NULL);
    }
    return ledger;
}

void llp_ledger_release(llp_ledger *ledger) {
    if (__atomic_sub_fetch(&ledger->references, 1, __ATOMIC_ACQ_REL) == 0) {
        pthread_mutex_destroy(&ledger->lock);
        pthread_mutex_destroy(&ledger->spools_lock);
        free(ledger);
    }
}

void llp_memory_begin_call(llp_env *env) {
    env->ledger->budget = env->options.memory_limit ? env->options.memory_limit : LLP_UNLIMITED;
    env->ledger->measured = false;
    env->ledger->reserve = 0;
    env->ledger->sharers = env->ranks ? env->ranks->table.machine_ranks : 1;
    env->ledger->peak_with_mapped = 0;
}

void llp_memory_end_call(llp_env *env) {
    const uint64_t limit = env->options.memory_limit, peak = env->ledger->peak_with_mapped;
    if (limit && peak > limit)
        llp_note_once(env,
                      "some data did not fit --memory-limit and was mapped from scratch files, so up to %s may have "
                      "been resident",
                      llp_size_text(peak).text);
}

llp_ledger *llp_ledger_lock(const llp_env *env, bool measure) {
    llp_ledger *ledger = env->ledger;
    pthread_mutex_lock(&ledger->lock);
    if (measure && !ledger->measured) {
        const llp_available available = llp_memory_available("", env->threads, LLP_MAX(ledger->sharers, 1));
        ledger->budget = LLP_MIN(ledger->budget, ledger->used + available.memory);
        ledger->address_budget = ledger->used + ledger->on_disk + available.address_space;
        ledger->measured = true;
    }
    return ledger;
}

static uint64_t unlock_with(llp_ledger *ledger, uint64_t value) {
    pthread_mutex_unlock(&ledger->lock);
    return value;
}

static bool is_movable(const llp_block *head) {
    return head->kind == LLP_BULK && head->home == LLP_IN_PAGES;
}

void llp_ledger_enter(llp_block *head) {
    llp_ledger *ledger = head->ledger;
    *(head->home == LLP_ON_DISK ? &ledger->on_disk : &ledger->used) += head->length;
    ledger->peak = LLP_MAX(ledger->peak, ledger->used);
    ledger->disk_peak = LLP_MAX(ledger->disk_peak, ledger->on_disk + ledger->scratch.bytes);
    ledger->peak_with_mapped = LLP_MAX(ledger->peak_with_mapped, ledger->on_disk ? ledger->used + ledger->on_disk : 0);
    if (is_movable(head)) {
        ledger->movable_bytes += head->length;
        head->next = ledger->movable;
        ledger->movable = head;
    }
}

void llp_ledger_withdraw(llp_block *head) {
    llp_ledger *ledger = head->ledger;
    *(head->home == LLP_ON_DISK ? &ledger->on_disk : &ledger->used) -= head->length;
    if (is_movable(head)) {
        ledger->movable_bytes -= head->length;
        llp_block **link = &ledger->movable;
        while (*link != head)
            link = &(*link)->next;
        *link = head->next;
    }
}

uint64_t llp_ledger_bulk_allowance(const llp_ledger *ledger) {
    const uint64_t reserve = LLP_MAX(ledger->budget / 4, LEAST_BESIDE_BULK);
    return llp_excess(ledger->budget, LLP_MAX(reserve, ledger->used - ledger->movable_bytes));
}

/* Below the floor, a shortage is the user's to mend, and is reported as one. */
bool llp_ledger_overflows(const llp_env *env, uint64_t bytes) {
    const llp_ledger *ledger = env->ledger;
    const uint64_t staying = ledger->used - (llp_is_between_loops(env) ? ledger->movable_bytes : 0);
    return ledger->budget >= llp_memory_floor(ledger->nodes) && staying + bytes + LEAST_BESIDE_ELASTIC > ledger->budget;
}

/* Moves bulk blocks to disk, the largest first, until at most `allowance` bytes of them are left. */
static bool evict(llp_env *env, uint64_t allowance) {
    llp_ledger *ledger = env->ledger;
    while (ledger->movable && ledger->movable_bytes > allowance) {
        llp_block *largest = ledger->movable;
        for (llp_block *head = largest; head; head = head->next)
            largest = head->length > largest->length ? head : largest;
        if (!llp_scratch_move(env, largest->start, largest->length))
            return false;
        llp_ledger_withdraw(largest);
        largest->home = LLP_ON_DISK;
        llp_ledger_enter(largest);
    }
    return true;
}

static void record_shortage(llp_env *env, uint64_t needed, uint64_t budget, const char *subject) {
    llp_record_error(env, LLP_ERROR_MEMORY, "out of memory: %s needs at least %s, but %s %s", subject,
                     llp_size_text(needed).text,
                     budget == env->options.memory_limit ? "--memory-limit is" : "the system can give only",
                     llp_size_text(budget).text);
}

llp_status llp_memory_refuse(llp_env *env, uint64_t needed, const char *subject) {
    record_shortage(env, needed, llp_memory_budget(env), subject);
    return LLP_ERROR_MEMORY;
}

llp_status llp_memory_admit_graph(llp_env *env, uint32_t nodes) {
    llp_ledger *ledger = llp_ledger_lock(env, true);
    ledger->nodes = nodes;
    const bool hopeless = llp_memory_floor(nodes) - llp_memory_floor(0) > unlock_with(ledger, ledger->budget);
    return hopeless ? llp_memory_refuse(env, llp_memory_floor(nodes), "this graph") : LLP_OK;
}

/* Blocks can make way only while no other thread may be writing to them. */
bool llp_ledger_make_room(llp_env *env, uint64_t bytes) {
    const llp_ledger *ledger = env->ledger;
    const uint64_t lacking = llp_excess(ledger->used + bytes, ledger->budget);
    if (!lacking)
        return true;
    if (lacking <= ledger->movable_bytes && llp_is_between_loops(env))
        return evict(env, ledger->movable_bytes - lacking);
    record_shortage(env, LLP_MAX(ledger->used + bytes, llp_memory_floor(ledger->nodes)), ledger->budget, "this job");
    return false;
}

uint64_t llp_memory_budget(const llp_env *env) {
    llp_ledger *ledger = llp_ledger_lock(env, true);
    return unlock_with(ledger, LLP_MIN(ledger->budget, ledger->address_budget));
}

static uint64_t unused_beside(const llp_env *env, uint64_t freed) {
    llp_ledger *ledger = llp_ledger_lock(env, true);
    const uint64_t budget = LLP_MIN(ledger->budget, llp_excess(ledger->address_budget, ledger->on_disk));
    return unlock_with(ledger, llp_excess(budget + freed, ledger->used));
}

uint64_t llp_memory_unused(const llp_env *env) {
    return unused_beside(env, 0);
}

uint64_t llp_memory_room(const llp_env *env) {
    return unused_beside(env, __atomic_load_n(&env->ledger->spooled, __ATOMIC_RELAXED));
}

void llp_memory_reserve(llp_env *env, uint64_t bytes) {
    env->ledger->reserve = bytes;
}

uint64_t llp_memory_peak(const llp_env *env) {
    llp_ledger *ledger = llp_ledger_lock(env, false);
    return unlock_with(ledger, ledger->peak);
}

uint64_t llp_memory_on_disk(const llp_env *env) {
    llp_ledger *ledger = llp_ledger_lock(env, false);
    return unlock_with(ledger, ledger->on_disk + ledger->scratch.bytes);
}

uint64_t llp_memory_disk_peak(const llp_env *env) {
    llp_ledger *ledger = llp_ledger_lock(env, false);
    return unlock_with(ledger, ledger->disk_peak);
}
