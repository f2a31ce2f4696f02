/* Numbered sets of numbers, end to end. They hold the work of one range, so 32 bits can count their members. */
#ifndef LLP_ORDER_REFINE_SETS_H
#define LLP_ORDER_REFINE_SETS_H

#include "host/core/env.h"

typedef struct llp_list_view {
    const uint32_t *list;
    uint32_t length;
} llp_list_view;

/* All zero is none, which may be freed. */
typedef struct llp_sets {
    uint32_t count;
    uint32_t *starts; /* one more than there are sets; one block with the members */
    uint32_t *members;
} llp_sets;

/* Makes room for that many sets and members, of which there are none yet. */
llp_status llp_sets_alloc(llp_env *env, uint32_t sets, uint32_t members, llp_sets *made);
void llp_sets_free(llp_sets *sets);

static inline llp_list_view llp_set_at(const llp_sets *sets, uint32_t index) {
    const llp_list_view set = {sets->members + sets->starts[index], sets->starts[index + 1] - sets->starts[index]};
    return set;
}

static inline uint32_t llp_sets_size(const llp_sets *sets) {
    return sets->starts[sets->count];
}

/* A set is added by writing its members here, and then ending it. */
static inline uint32_t *llp_next_set(const llp_sets *sets) {
    return sets->members + llp_sets_size(sets);
}

static inline void llp_end_set(llp_sets *sets, uint32_t length) {
    sets->starts[sets->count + 1] = llp_sets_size(sets) + length;
    sets->count++;
}

/* Replaces each count by the sum of those before it. */
void llp_counts_to_starts(uint32_t *counts, uint32_t length);

/* For each number below `bound`, which all members are, the sets that hold it, in order. */
llp_status llp_sets_invert(llp_env *env, const llp_sets *sets, uint32_t bound, llp_sets *holders);

/*
 * The same for members of any size, but only for those that two or more sets hold, in rising order. Unless `shared` is
 * NULL, it gets those members, and is to be freed even after a failure.
 */
llp_status llp_sets_find_shared(llp_env *env, const llp_sets *sets, llp_sets *holders, uint32_t **shared);

#endif
