/* A graph that is ready for LLP. */
#ifndef LLP_ORDER_START_STARTED_H
#define LLP_ORDER_START_STARTED_H

#include "host/order/layers.h"

/* All zero is none. */
typedef struct llp_started {
    llp_parkable numbering; /* of each input node */
    llp_lists symmetrized;  /* in that numbering */
    llp_layers layers;      /* without runs until llp_layers_open */
} llp_started;

/*
 * Finds the start order, after any shuffle that the options ask for, unless the numbering is already there. Then it
 * symmetrizes the graph in that order, and parks the numbering. Collective. Phases "shuffle", "start" and "symmetrize".
 */
llp_status llp_start(llp_env *env, llp_lists graph, const llp_order_options *options, llp_started *started);

/* The same unless it has been done, and then clusters the graph as the recipe says, in place of any earlier runs. */
llp_status llp_start_and_cluster(llp_env *env, llp_lists graph, const llp_order_options *options,
                                 const llp_recipe *recipe, const llp_device_options *device, llp_started *started);

void llp_started_free(llp_started *started);

/* Turns values for the numbered nodes into values for the input's: result[x] = values[numbering[x]]. For llp_free. */
llp_status llp_for_input_nodes(llp_env *env, llp_parkable *numbering, const uint32_t *values, uint32_t **result);

#endif
