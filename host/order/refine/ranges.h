/*
 * A pass over the order: it is cut into ranges, and each is rearranged by itself while the rest stands still. So the
 * working memory is that of a range, and ranges can go to any thread or rank. The graph and the pass's number alone fix
 * the cuts, and they fall elsewhere in the next pass.
 *
 * Ranges are measured in *work*: 1 for each successor and each predecessor, and LLP_NODE_WORK for each node.
 */
#ifndef LLP_ORDER_REFINE_RANGES_H
#define LLP_ORDER_REFINE_RANGES_H

#include "host/graph/lists.h"
#include "host/order/refine/excerpt.h"

#define LLP_NODE_WORK 8U

static inline uint64_t llp_graph_work(uint32_t nodes, uint64_t arcs) {
    return 2 * arcs + (uint64_t)LLP_NODE_WORK * nodes;
}

/* The work in each range of such a graph. A small graph is a single range. */
uint32_t llp_usual_range_work(uint32_t nodes, uint64_t arcs);

/* For steps with many rounds, which would soon use up what a usual range has to give. */
uint32_t llp_long_range_work(uint32_t usual_work);

/* The most memory that one thread takes to rearrange such a range. The whole graph has no guests, and takes less. */
uint64_t llp_range_bytes(uint32_t work, bool is_whole);

/*
 * Gives each of the range's nodes a place in it, counted from its first. It may use all cores if it is not called in a
 * task. `progress` is how far the phase should advance for each unit of its effort.
 */
typedef llp_status llp_rearrange_fn(const void *state, const llp_range_excerpt *excerpt, uint64_t progress,
                                    uint32_t *places);

typedef struct llp_range_pass {
    uint32_t number;
    uint32_t range_work;
    const llp_bv_options *bv;
    llp_rearrange_fn *rearrange;
    const void *state;
} llp_range_pass;

/* `graph` is symmetrized, and numbered in the present order. Gives each node its new position. Collective. */
llp_status llp_rearrange_ranges(llp_env *env, const llp_lists *graph, const llp_range_pass *pass, uint32_t *positions);

#endif
