/* Collects arcs in any order, from any thread, keeps them packed, and sorts them into a graph. */
#ifndef LLP_GRAPH_BUILDER_H
#define LLP_GRAPH_BUILDER_H

#include "host/graph/lists.h"

typedef struct llp_builder llp_builder;

/* Free it even after a failure. */
llp_status llp_builder_new(llp_env *env, llp_builder **builder);
void llp_builder_free(llp_builder *builder);

/* Thread-safe. Copies the arcs; give it thousands at a time. */
llp_status llp_builder_add(llp_builder *builder, const llp_arc *arcs, size_t count);

/* A parallel loop over the arcs added so far, some thousands at a time. Only a rewrite may change them. */
typedef llp_status llp_arcs_fn(void *state, llp_arc *arcs, size_t count, uint32_t worker);
llp_status llp_builder_read(llp_builder *builder, llp_arcs_fn *visit, void *state);
llp_status llp_builder_rewrite(llp_builder *builder, llp_arcs_fn *rewrite, void *state);

/* Builds the graph, merging repeated arcs, and empties the builder. Every node must be below `nodes`. Collective: every
 * rank must have been given all the arcs. */
llp_status llp_builder_finish(llp_builder *builder, uint32_t nodes, llp_lists *graph);
/* The same where each arc has been given to one rank. */
llp_status llp_builder_finish_shares(llp_builder *builder, uint32_t nodes, llp_lists *graph);

#endif
