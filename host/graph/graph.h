/* The public graph and node map. */
#ifndef LLP_GRAPH_GRAPH_H
#define LLP_GRAPH_GRAPH_H

#include "host/graph/ids.h"
#include "host/graph/lists.h"
#include "host/graph/weights/sort.h"

struct llp_graph {
    llp_lists lists;
    llp_csr plain;      /* what the lists are made of; without offsets if they are packed */
    bool is_disposable; /* the next job may use the lists up */
    llp_ids ids;
    llp_weights *weights; /* NULL without */
    uint64_t input_bytes; /* of the .graph or the text that it was read from; 0 if there was none */
    bool input_is_bv;
    char *bv_base; /* of the BV graph that still holds exactly these lists, or NULL */
};

struct llp_node_map {
    uint32_t nodes;
    uint32_t *values;
};

/* Frees all that the graph holds, and leaves it zeroed. */
void llp_graph_clear(llp_graph *graph);

/* Gives the graph other lists, which it takes over even when it fails. A plain graph stays plain. */
llp_status llp_graph_replace_lists(llp_env *env, llp_graph *graph, llp_lists *lists);

/* Makes the graph a view of its own symmetrization, such as its transpose. Advances progress by twice the arcs. */
llp_status llp_graph_become_view(llp_env *env, llp_graph *graph, llp_view view);

/* Turns packed lists into plain arrays. After a failure the graph is as it was. */
llp_status llp_graph_make_plain(llp_env *env, llp_graph *graph);

/*
 * The graph's weights in another order, or NULL if it has none. It fills in the order's nodes and ids, starts the phase
 * "weights", and uses up those of a disposable, packed graph.
 */
llp_status llp_graph_sort_weights(llp_env *env, const llp_graph *graph, llp_weights_order order, llp_weights **sorted);

/* Ends a change of the graph: after success *sorted replaces its weights, and otherwise is freed. Returns `status`. */
llp_status llp_graph_adopt_weights(llp_graph *graph, llp_status status, llp_weights **sorted);

/* The lists for their last scan, which uses them up if the graph is disposable. */
static inline llp_lists llp_graph_last_use(const llp_graph *graph) {
    return graph->is_disposable ? llp_last_use(graph->lists) : graph->lists;
}

#endif
