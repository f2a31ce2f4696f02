/* Reads a graph's lists in order, a window of consecutive nodes at a time. */
#ifndef LLP_GRAPH_WINDOW_H
#define LLP_GRAPH_WINDOW_H

#include "host/graph/scan.h"

/* Room for consecutive lists. All zero is empty. */
typedef struct llp_window {
    llp_range range;
    llp_buffer offsets;
    llp_buffer targets;
} llp_window;

void llp_window_free(llp_window *window);

/*
 * Decodes the lists of the nodes first ... end-1, on all cores, and starts reading as many after them. Collective: each
 * rank asks for its own nodes, or for none.
 */
llp_status llp_window_load(llp_env *env, const llp_lists *lists, uint32_t first, uint32_t end, llp_window *window);

/* Where a window from `first` on should end to hold about that many nodes plus arcs. It has at least one block. */
uint32_t llp_window_end(const llp_lists *lists, uint32_t first, uint64_t work);

/* Calls `visit` on the calling thread for window after window, of a size that memory allows. Each rank sees them all.
 */
typedef llp_status llp_window_visit_fn(void *state, const llp_range *range);
llp_status llp_each_window(llp_env *env, const llp_lists *lists, llp_window_visit_fn *visit, void *state);

/* The least arc, or UINT32_MAX for both ends if there is none. Collective. */
llp_status llp_first_arc(llp_env *env, const llp_lists *lists, llp_arc *arc);

/* The whole graph in plain arrays, for work that reads it at random. Each rank gets all of it. */
llp_status llp_lists_expand(llp_env *env, llp_lists lists, llp_csr *graph);

/* The same, renumbered unless the permutation is NULL. It borrows arrays that are plain already. */
llp_status llp_plain_graph(llp_env *env, const llp_lists *lists, const uint32_t *permutation, llp_csr *graph);

#endif
