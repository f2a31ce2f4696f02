/*
 * All that refinement knows of the graph while it works on one range of the order, and the rest stands still.
 *
 * Moving the range's nodes changes their own lists, and the lists of nodes elsewhere that point into the range. Those
 * are its *guests*. Of a guest's list only the part inside the range is kept, less what it is likely to copy. A guest
 * with one successor there has no gap that a move could change much, and is left out.
 */
#ifndef LLP_ORDER_REFINE_EXCERPT_H
#define LLP_ORDER_REFINE_EXCERPT_H

#include "host/bv/options.h"
#include "host/order/refine/sets.h"

typedef struct llp_range_excerpt {
    uint32_t first; /* the range's first position in the whole order */
    uint32_t nodes;
    llp_sets rows;     /* the nodes' successors and then the guests', as positions in the whole order */
    uint32_t *guests;  /* their positions */
    llp_sets siblings; /* for each successor that several of the nodes share, those nodes, counted from `first` */
} llp_range_excerpt;

/*
 * From each node's successors, and its predecessors outside the range. Free the excerpt even after a failure.
 */
llp_status llp_excerpt_make(llp_env *env, uint32_t first, const llp_sets *successors, const llp_sets *outsiders,
                            const llp_bv_options *bv, llp_range_excerpt *excerpt);
void llp_excerpt_free(llp_range_excerpt *excerpt);

/* The position of the node that a row belongs to. */
static inline uint32_t llp_row_owner(const llp_range_excerpt *excerpt, uint32_t row) {
    return row < excerpt->nodes ? excerpt->first + row : excerpt->guests[row - excerpt->nodes];
}

#endif
