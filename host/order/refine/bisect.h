/*
 * Recursive bisection (Dhulipala et al., KDD 2016), within a range and started from its present order. A *term* is a
 * set of nodes that want to be close: a node with its successors, or a node's predecessors. Each half keeps its
 * relative order, so what the order already does well at small scales survives. A part is turned round if that brings
 * its halves nearer to the nodes outside it with which they share terms.
 */
#ifndef LLP_ORDER_REFINE_BISECT_H
#define LLP_ORDER_REFINE_BISECT_H

#include "host/core/fixed_log.h"
#include "host/order/refine/excerpt.h"

/* What the count-th node of a term gains by being on the same side as the others: about the step of n log n. */
static inline int32_t llp_closeness(uint32_t count) {
    return (int32_t)llp_fixed_log2(LLP_MAX(4 * (uint64_t)count, 4) - 1);
}

/*
 * Gives each node a place, counted from the range's first. A light bisection has fewer levels and passes, and takes
 * under half the time. Adds the entries that it read to *work.
 */
llp_status llp_bisect(llp_env *env, const llp_range_excerpt *excerpt, bool is_light, uint32_t *places, uint64_t *work);

#endif
