/*
 * Chaining. Layering groups the nodes, but inside a cluster their order is arbitrary, and BV copies only from the last
 * few lists. So the order is cut into independent stretches, and within each the next node is always the one, among the
 * few hundred that would come next, which shares the most neighbours with those just placed. This follows Gorder (Wei,
 * Yu, Lu and Lin, SIGMOD 2016), but locally, so that it keeps LLP's work and takes linear time.
 */
#ifndef LLP_ORDER_CHAIN_CHAIN_H
#define LLP_ORDER_CHAIN_CHAIN_H

#include "host/graph/lists.h"

/* Improves each node's position in a symmetrized graph. Collective. Phase "chain". */
llp_status llp_chain(llp_env *env, const llp_lists *graph, uint32_t *positions);

#endif
