/* The depth-first order. */
#ifndef LLP_ORDER_DEPTH_FIRST_H
#define LLP_ORDER_DEPTH_FIRST_H

#include "host/graph/csr.h"

/* Numbers the nodes in preorder, taking roots and arcs in increasing order. The caller provides the room. */
llp_status llp_depth_first_order(llp_env *env, const llp_csr *graph, uint32_t *permutation);

#endif
