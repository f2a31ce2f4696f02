/* A graph in compressed sparse rows. */
#ifndef LLP_GRAPH_CSR_H
#define LLP_GRAPH_CSR_H

#include "host/core/env.h"

/* Lists are sorted and without repeats unless a function says otherwise. Both arrays are bulk memory. */
typedef struct llp_csr {
    uint32_t nodes;
    uint64_t arcs;
    uint64_t *offsets;    /* nodes + 1 */
    uint32_t *targets;    /* arcs, then LLP_CSR_SLACK words, so that vector code may read past a list's end */
    bool borrows_targets; /* they are then the library's caller's, and not bulk memory */
    bool borrows_offsets;
} llp_csr;

#define LLP_CSR_SLACK 16U

/* Allocates zeroed arrays. A function that fails leaves its output graph zeroed, which llp_csr_free accepts. */
llp_status llp_csr_alloc(llp_env *env, uint32_t nodes, uint64_t arcs, llp_csr *graph);
void llp_csr_free(llp_csr *graph);

static inline uint32_t llp_degree(const llp_csr *graph, uint32_t node) {
    return (uint32_t)(graph->offsets[node + 1] - graph->offsets[node]);
}

static inline const uint32_t *llp_list(const llp_csr *graph, uint32_t node) {
    return graph->targets + graph->offsets[node];
}

/* The node whose list holds an arc. */
uint32_t llp_csr_node_at_arc(const llp_csr *graph, uint64_t arc);

/* The first node at which the nodes and arcs before it add up to at least `work`. */
uint32_t llp_csr_node_at_work(const llp_csr *graph, uint64_t work);

/* A parallel loop over node ranges of about equal work, cut by the graph alone. It advances progress by their arcs. */
typedef llp_status llp_nodes_fn(void *state, uint32_t begin, uint32_t end, uint32_t worker);
llp_status llp_parallel_nodes(llp_env *env, const llp_csr *graph, llp_nodes_fn *run, void *state);

#endif
