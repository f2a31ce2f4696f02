/* What the public calls that measure or draw a graph share. */
#ifndef LLP_API_MEASURING_H
#define LLP_API_MEASURING_H

#include "host/api/context.h"
#include "host/graph/graph.h"
#include "host/measure/compare.h"

/* Enters the environment and reports the graph's size. */
void llp_begin_measuring(llp_env *env, const llp_graph *graph);

/* Fails if "rule" does not go with "gamma" or "device". */
llp_status llp_check_cluster_rule(llp_env *env, const llp_settings *settings);

/* Plans the memory, and compares the orders that the options ask for. */
llp_status llp_compare_as_set(llp_context *context, const llp_lists *graph, llp_comparison *table);

#endif
