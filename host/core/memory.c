#include "host/core/memory.h"

#include "host/core/error.h"
#include "host/core/memory_available.h"
#include "host/core/memory_ledger.h"
#include "host/core/memory_scratch.h"
#include "host/core/spool.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define ALIGNMENT 64U
#define HUGE_PAGE (2 * LLP_MIB)

/* The sanitizer checks the bounds of heap blocks only. */
#ifdef __SANITIZE_ADDRESS__
#define MAPS_BLOCKS false
#else
#define MAPS_BLOCKS true
#endif

/* Smaller blocks are not worth a file, nor asking the system what it has. */
#define LARGE_BYTES 65536U

/* Mapped blocks start at staggered offsets, so that arrays walked together do not compete for cache sets. */
#define COLOURS 16U
#define COLOUR_BYTES 320U

_Static_assert(sizeof(llp_block) <= ALIGNMENT, "a block's record fits before it");

static uint64_t round_up(uint64_t value, uint64_t unit) {
    return (value + unit - 1) / unit * unit;
}

/* Ends on a huge page where that wastes little. */
static uint64_t mapped_length(uint64_t bytes) {
    const uint64_t whole = round_up(bytes, HUGE_PAGE);
    return whole - bytes <= bytes / 8 ? whole : round_up(bytes, (uint64_t)getpagesize());
}

static char *map_pages(uint64_t length) {
    const uint64_t spare = length >= HUGE_PAGE ? HUGE_PAGE : 0;
    char *wide = mmap(NULL, length + spare, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (wide == MAP_FAILED || !spare)
        return wide == MAP_FAILED ? NULL : wide;
    const uint64_t before = round_up((uintptr_t)wide, HUGE_PAGE) - (uintptr_t)wide;
    if (before)
        munmap(wide, before);
    munmap(wide + before + length, spare - before);
    madvise(wide + before, length, MADV_HUGEPAGE);
    return wide + before;
}

static void *refuse(llp_env *env, uint64_t bytes) {
    llp_record_error(env, LLP_ERROR_MEMORY, "out of memory: the system refused %s more", llp_size_text(bytes).text);
    return NULL;
}

static char *acquire(llp_env *env, llp_home place, uint64_t length) {
    if (place == LLP_ON_DISK)
        return llp_scratch_map(env, length);
    if (!llp_ledger_make_room(env, length))
        return NULL;
    void *start = NULL;
    if (place == LLP_IN_PAGES)
        start = map_pages(length);
    else if (posix_memalign(&start, ALIGNMENT, length) != 0)
        start = NULL;
    return start ? start : refuse(env, length);
}

static llp_home choose_home(const llp_env *env, uint64_t bytes, llp_block_kind kind) {
    const llp_ledger *ledger = env->ledger;
    const uint64_t length = mapped_length(bytes + COLOURS * COLOUR_BYTES);
    if (kind == LLP_ELASTIC && bytes >= LARGE_BYTES && llp_ledger_overflows(env, length))
        return LLP_ON_DISK;
    if (kind == LLP_BULK && bytes >= LARGE_BYTES) {
        if (ledger->movable_bytes + length > llp_ledger_bulk_allowance(ledger))
            return LLP_ON_DISK;
        if (env->options.memory_limit)
            return LLP_IN_PAGES;
    }
    /* The heap keeps what is freed, which would stay resident beyond the limit. */
    const uint64_t map_from = !MAPS_BLOCKS ? 1024 * LLP_MIB : env->options.memory_limit ? LARGE_BYTES : HUGE_PAGE / 2;
    return bytes >= map_from ? LLP_IN_PAGES : LLP_ON_HEAP;
}

static llp_block *header_of(void *block) {
    return (llp_block *)(void *)((char *)block - ALIGNMENT);
}

static uint64_t product(uint64_t count, size_t size) {
    uint64_t bytes = 0;
    return __builtin_mul_overflow(count, size, &bytes) ? LLP_UNLIMITED : LLP_MIN(bytes, LLP_UNLIMITED);
}

static void *allocate(llp_env *env, uint64_t bytes, llp_block_kind kind) {
    if (llp_spools_make_room(env, mapped_length(bytes + COLOURS * COLOUR_BYTES) + LLP_MIB) != LLP_OK)
        return NULL;
    llp_ledger *ledger = llp_ledger_lock(env, bytes >= LARGE_BYTES);
    const llp_home place = choose_home(env, bytes, kind);
    const uint64_t lead = ALIGNMENT + (place == LLP_ON_HEAP ? 0 : ledger->colour++ % COLOURS * COLOUR_BYTES);
    const uint64_t length = place == LLP_ON_HEAP ? lead + bytes : mapped_length(lead + bytes);
    char *start = acquire(env, place, length);
    if (start) {
        *header_of(start + lead) = (llp_block){ledger, NULL, start, length, bytes, place, kind};
        llp_ledger_enter(header_of(start + lead));
        __atomic_add_fetch(&ledger->references, 1, __ATOMIC_RELAXED);
    }
    pthread_mutex_unlock(&ledger->lock);
    return start ? start + lead : NULL;
}

static void *zeroed(void *block) {
    return block && header_of(block)->home == LLP_ON_HEAP ? memset(block, 0, header_of(block)->bytes) : block;
}

void *llp_alloc(llp_env *env, uint64_t count, size_t size) {
    return allocate(env, product(count, size), LLP_WORKING);
}

void *llp_alloc_zeroed(llp_env *env, uint64_t count, size_t size) {
    return zeroed(llp_alloc(env, count, size));
}

void *llp_alloc_elastic(llp_env *env, uint64_t count, size_t size) {
    return allocate(env, product(count, size), LLP_ELASTIC);
}

void *llp_alloc_bulk(llp_env *env, uint64_t count, size_t size) {
    return zeroed(allocate(env, product(count, size), LLP_BULK));
}

static uint64_t room_to_grow(const llp_env *env, const llp_block *head, uint64_t growth) {
    const llp_ledger *ledger = env->ledger;
    if (head->home == LLP_ON_DISK || (head->kind == LLP_ELASTIC && llp_ledger_overflows(env, growth)))
        return 0;
    return head->kind == LLP_BULK ? llp_excess(llp_ledger_bulk_allowance(ledger), ledger->movable_bytes)
                                  : llp_excess(ledger->budget, ledger->used);
}

/* Resizes a mapped block without copying it, or returns NULL. */
static void *remap(llp_env *env, char *block, uint64_t bytes) {
    llp_block *head = header_of(block);
    if (head->home == LLP_ON_HEAP || head->ledger != env->ledger)
        return NULL;
    llp_ledger *ledger = llp_ledger_lock(env, true);
    const uint64_t lead = (uint64_t)(block - head->start);
    const uint64_t length = mapped_length(lead + bytes);
    const uint64_t growth = llp_excess(length, head->length);
    char *start = MAP_FAILED;
    if (growth <= room_to_grow(env, head, growth)) {
        if (head->home == LLP_ON_DISK)
            madvise(head->start + length, head->length - length, MADV_REMOVE);
        llp_ledger_withdraw(head);
        start = mremap(head->start, head->length, length, MREMAP_MAYMOVE);
        if (start != MAP_FAILED) {
            head = header_of(start + lead);
            *head = (llp_block){ledger, NULL, start, length, bytes, head->home, head->kind};
        }
        llp_ledger_enter(head);
    }
    pthread_mutex_unlock(&ledger->lock);
    return start == MAP_FAILED ? NULL : start + lead;
}

void *llp_resize(llp_env *env, void *block, uint64_t count, size_t size) {
    if (!block)
        return llp_alloc(env, count, size);
    const uint64_t bytes = product(count, size);
    void *moved = remap(env, block, bytes);
    if (!moved && (moved = allocate(env, bytes, header_of(block)->kind))) {
        memcpy(moved, block, LLP_MIN(header_of(block)->bytes, bytes));
        llp_free(block);
    }
    return moved;
}

void llp_free(void *block) {
    if (!block)
        return;
    llp_block *head = header_of(block);
    llp_ledger *ledger = head->ledger;
    pthread_mutex_lock(&ledger->lock);
    llp_ledger_withdraw(head);
    pthread_mutex_unlock(&ledger->lock);
    if (head->home == LLP_ON_HEAP)
        free(head->start);
    else
        munmap(head->start, head->length);
    llp_ledger_release(ledger);
}
