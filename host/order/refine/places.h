/* Where a run should look for a better place: nodes that share a list or a successor with it vote for their own. */
#ifndef LLP_ORDER_REFINE_PLACES_H
#define LLP_ORDER_REFINE_PLACES_H

#include "host/order/refine/gaps.h"

#define LLP_MOST_PLACES 13U

/*
 * Gives the first slots of up to `most` ranges of LLP_SLOTS, and returns their number. The first range is
 * around the run's home; the others follow by their votes.
 */
uint32_t llp_find_places(const llp_gaps *gaps, uint64_t random, uint32_t most, uint32_t *first_slots);

#endif
