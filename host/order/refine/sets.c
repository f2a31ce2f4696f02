#include "host/order/refine/sets.h"

#include "host/core/memory.h"

#include <string.h>

#define DIGIT_BITS 11U
#define DIGITS (1U << DIGIT_BITS)

llp_status llp_sets_alloc(llp_env *env, uint32_t sets, uint32_t members, llp_sets *made) {
    *made = (llp_sets){.starts = llp_alloc(env, (uint64_t)sets + members + 2, sizeof(uint32_t))};
    if (!made->starts)
        return LLP_ERROR_MEMORY;
    made->starts[0] = 0;
    made->members = made->starts + sets + 1;
    return LLP_OK;
}

void llp_sets_free(llp_sets *sets) {
    llp_free(sets->starts);
    *sets = (llp_sets){0};
}

void llp_counts_to_starts(uint32_t *counts, uint32_t length) {
    for (uint32_t i = 0, sum = 0; i < length; i++) {
        sum += counts[i];
        counts[i] = sum - counts[i];
    }
}

llp_status llp_sets_invert(llp_env *env, const llp_sets *sets, uint32_t bound, llp_sets *holders) {
    const uint32_t size = llp_sets_size(sets);
    LLP_TRY(llp_sets_alloc(env, bound, size, holders));
    holders->count = bound;
    uint32_t *ends = memset(holders->starts + 1, 0, bound * sizeof *ends);
    for (uint32_t i = 0; i < size; i++)
        ends[sets->members[i]]++;
    llp_counts_to_starts(ends, bound);
    for (uint32_t index = 0; index < sets->count; index++) {
        const llp_list_view set = llp_set_at(sets, index);
        for (uint32_t i = 0; i < set.length; i++)
            holders->members[ends[set.list[i]]++] = index;
    }
    return LLP_OK;
}

typedef struct holding {
    uint32_t member;
    uint32_t set;
} holding;

/* A stable radix sort. Returns whichever of the two arrays holds the result. */
static holding *sort_by_member(holding *from, holding *to, uint32_t count) {
    uint32_t used_bits = 0;
    for (uint32_t i = 0; i < count; i++)
        used_bits |= from[i].member;
    for (uint32_t shift = 0; shift < 32 && used_bits >> shift; shift += DIGIT_BITS) {
        uint32_t places[DIGITS] = {0};
        for (uint32_t i = 0; i < count; i++)
            places[(from[i].member >> shift) % DIGITS]++;
        llp_counts_to_starts(places, DIGITS);
        for (uint32_t i = 0; i < count; i++)
            to[places[(from[i].member >> shift) % DIGITS]++] = from[i];
        holding *sorted = to;
        to = from;
        from = sorted;
    }
    return from;
}

static uint32_t count_equal(const holding *sorted, uint32_t left) {
    uint32_t count = 1;
    while (count < left && sorted[count].member == sorted->member)
        count++;
    return count;
}

static llp_status list_holders(llp_env *env, const holding *sorted, uint32_t count, llp_sets *holders,
                               uint32_t **shared) {
    uint32_t sets = 0, members = 0;
    for (uint32_t at = 0, length = 0; at < count; at += length) {
        length = count_equal(sorted + at, count - at);
        sets += length > 1;
        members += length > 1 ? length : 0;
    }
    if (shared && !(*shared = llp_alloc(env, sets, sizeof **shared)))
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_sets_alloc(env, sets, members, holders));
    for (uint32_t at = 0, length = 0; at < count; at += length) {
        if ((length = count_equal(sorted + at, count - at)) == 1)
            continue;
        if (shared)
            (*shared)[holders->count] = sorted[at].member;
        uint32_t *set = llp_next_set(holders);
        for (uint32_t i = 0; i < length; i++)
            set[i] = sorted[at + i].set;
        llp_end_set(holders, length);
    }
    return LLP_OK;
}

llp_status llp_sets_find_shared(llp_env *env, const llp_sets *sets, llp_sets *holders, uint32_t **shared) {
    const uint32_t count = llp_sets_size(sets);
    holding *holdings = llp_alloc(env, 2 * (uint64_t)count, sizeof *holdings);
    if (!holdings)
        return LLP_ERROR_MEMORY;
    for (uint32_t index = 0; index < sets->count; index++)
        for (uint32_t at = sets->starts[index]; at < sets->starts[index + 1]; at++)
            holdings[at] = (holding){sets->members[at], index};
    const llp_status status =
        list_holders(env, sort_by_member(holdings, holdings + count, count), count, holders, shared);
    llp_free(holdings);
    return status;
}
