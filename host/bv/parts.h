/*
 * The paper's scheme for predecessors. Arcs whose reverse is also an arc form a symmetric graph, which serves in both
 * directions, so only the rest needs a transpose. A node's predecessors are its successors in the first and last part.
 */
#ifndef LLP_BV_PARTS_H
#define LLP_BV_PARTS_H

#include "host/graph/lists.h"

typedef enum llp_bv_part { LLP_PART_SYMMETRIC, LLP_PART_REST, LLP_PART_REST_TRANSPOSED, LLP_PARTS } llp_bv_part;

/* What the part's base name adds to the graph's. */
static inline const char *llp_bv_part_suffix(llp_bv_part part) {
    return part == LLP_PART_SYMMETRIC ? "-sym" : part == LLP_PART_REST ? "-rest" : "-rest-t";
}

/* The view of the symmetrized graph that shows the part. */
static inline llp_view llp_bv_part_view(llp_bv_part part) {
    return part == LLP_PART_SYMMETRIC ? LLP_BOTH_WAYS : part == LLP_PART_REST ? LLP_ONLY_LEAVING : LLP_ONLY_ENTERING;
}

#endif
