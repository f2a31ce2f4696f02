/*
 * The order from which LLP starts: a forest of similar neighbours, numbered so that each tree and subtree lies
 * together. It puts neighbours close in memory, which makes the packed graph small and clustering quick, and it decides
 * the order of the clusters and of the nodes within them. It needs only two scans of the arcs, in any order.
 */
#ifndef LLP_ORDER_START_START_H
#define LLP_ORDER_START_START_H

#include "host/graph/lists.h"

/* Collective. Advances progress by twice the arcs. */
llp_status llp_start_order(llp_env *env, const llp_lists *graph, llp_parkable *permutation);

#endif
