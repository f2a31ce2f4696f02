/* Graphs from the caller's arrays, read where they lie. Every value is checked before any is used as an index. */
#ifndef LLP_GRAPH_FROM_ARRAYS_H
#define LLP_GRAPH_FROM_ARRAYS_H

#include "host/graph/given_array.h"
#include "host/graph/graph.h"

llp_status llp_check_node_count(llp_env *env, uint32_t nodes);

/* `nodes` may be LLP_FEWEST_NODES. */
llp_status llp_lists_of_pairs(llp_env *env, uint32_t nodes, uint64_t arcs, llp_given_array sources,
                              llp_given_array targets, llp_lists *lists);

/* From compressed sparse rows. The graph may go on reading `targets`. Clear it after a failure. */
llp_status llp_graph_of_rows(llp_env *env, uint32_t nodes, uint64_t arcs, llp_given_array offsets,
                             llp_given_array targets, llp_graph *made);

#endif
