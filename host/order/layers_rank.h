/* What an order is worth: the gap cost of a sample of the lists. A labelling is worth the order that it gives alone. */
#ifndef LLP_ORDER_LAYERS_RANK_H
#define LLP_ORDER_LAYERS_RANK_H

#include "host/order/layers.h"

/* The sampled gap cost of the layers' graph with each node at that position. Collective. */
llp_status llp_sample_gap_cost(llp_env *env, llp_layers *layers, const uint32_t *position, uint64_t *cost);

/* Fills in the cost of every run that is done and has none. Collective. Advances progress by the nodes, for each. */
llp_status llp_rank_finished_runs(llp_env *env, llp_layers *layers);

#endif
