/*
 * Graphs made from other graphs, each in one pass through a sorter. A permutation maps old numbers to new ones. All are
 * collective, and advance progress by twice the arcs.
 */
#ifndef LLP_GRAPH_TRANSFORM_H
#define LLP_GRAPH_TRANSFORM_H

#include "host/graph/sorter.h"

/* The result has `nodes` nodes, which may be more than before. With NULL for the permutation, that is all it changes.
 */
llp_status llp_renumber(llp_env *env, llp_lists graph, const uint32_t *permutation, uint32_t nodes, llp_lists *result);

/*
 * Each node's neighbours in either direction, with those directions; see llp_lists_view. It renumbers too, unless the
 * permutation is NULL.
 */
llp_status llp_symmetrize(llp_env *env, llp_lists graph, const uint32_t *permutation, llp_lists *symmetrized);

/*
 * The graph in a sorter that was given only lists, which must be sorted, or only single arcs, whose repeats are merged.
 * Advances progress by the arcs.
 */
llp_status llp_lists_of_sorter(llp_env *env, llp_sorter *sorter, uint32_t nodes, llp_lists *lists);

#endif
