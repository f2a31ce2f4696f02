/*
 * The first levels of bisection, which halve the whole order until its parts are as small as ranges. The rule is that
 * of bisect.h, but the terms are never held: each pass scans the lists, and adds their pulls up in an array of the
 * nodes.
 */
#ifndef LLP_ORDER_REFINE_ACROSS_H
#define LLP_ORDER_REFINE_ACROSS_H

#include "host/graph/lists.h"

/* The scans for each level. */
#define LLP_ACROSS_PASSES 4U
#define LLP_MOST_ACROSS_LEVELS 15U

/*
 * `graph` is symmetrized, and numbered in the present order. Gives each node its new position. Collective. Advances
 * progress by `progress` for each scan.
 */
llp_status llp_bisect_across(llp_env *env, const llp_lists *graph, uint32_t levels, uint64_t progress,
                             uint32_t *positions);

#endif
