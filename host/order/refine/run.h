/*
 * A run of consecutive positions, lifted out of the order. The nodes that remain are numbered without it, and *slot* p
 * is the place before number p, so that the run came from slot `start`. Slots are priced LLP_SLOTS at a time.
 */
#ifndef LLP_ORDER_REFINE_RUN_H
#define LLP_ORDER_REFINE_RUN_H

#include "host/bv/instructions.h"
#include "host/order/refine/layout.h"

/* The loops over slots are written for the compiler to vectorize, and are inlined into a wide and a plain version. */
#define LLP_INLINE static inline __attribute__((always_inline))

typedef struct llp_run {
    uint32_t start;
    uint32_t length;
} llp_run;

/* The cost of the run at consecutive slots, forwards and reversed, up to a constant that all slots share. */
typedef struct llp_slot_costs {
    int64_t first_slot;
    int32_t cost[2][LLP_SLOTS];
} llp_slot_costs;

LLP_INLINE int llp_run_ways(llp_run run) {
    return run.length > 1 ? 2 : 1;
}

/* The position that comes first, going forwards (way 0) or reversed. */
LLP_INLINE uint32_t llp_run_head(llp_run run, int way) {
    return way ? run.start + run.length - 1 : run.start;
}

LLP_INLINE bool llp_run_holds(llp_run run, uint32_t position) {
    return position - run.start < run.length;
}

/* The number of a position outside the run, once the run is lifted. */
LLP_INLINE int64_t llp_without_run(llp_run run, uint32_t position) {
    return position < run.start ? position : position - run.length;
}

LLP_INLINE int64_t llp_with_run(llp_run run, int64_t number) {
    return number < run.start ? number : number + run.length;
}

/* The position that a slot lies in front of. */
LLP_INLINE int64_t llp_slot_position(llp_run run, int64_t slot) {
    return slot > run.start ? slot + run.length : slot;
}

#endif
