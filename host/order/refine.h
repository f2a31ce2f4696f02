/* Improves an order by local search on the cost of compression. */
#ifndef LLP_ORDER_REFINE_H
#define LLP_ORDER_REFINE_H

#include "host/bv/options.h"
#include "host/graph/lists.h"
#include "host/order/options.h"

/* How many steps the level takes: 0 below "high". */
uint32_t llp_refine_steps(llp_level level);

/* The working memory that refinement needs beyond llp_memory_floor, in bytes. More lets it take more ranges at once. */
uint64_t llp_refine_memory(llp_level level, uint32_t nodes, uint64_t arcs);

/* The order after `steps_done` steps. With that number it is the whole state, so a later call can go on from it. */
typedef llp_status llp_refine_step_fn(llp_env *env, void *state, uint32_t steps_done, const uint32_t *permutation);

/*
 * Takes the level's steps from `steps_done` on, changing the permutation in place. The graph never gets larger under
 * `bv`. `after_step` may be NULL. Collective. Phases "measure" and "refine".
 */
llp_status llp_refine(llp_env *env, const llp_lists *graph, const llp_bv_options *bv, llp_level level,
                      uint32_t steps_done, uint32_t *permutation, llp_refine_step_fn *after_step, void *state);

/* The same in ranges of another size than the graph would get, which lets tests cut a small one; see refine/ranges.h.
 */
llp_status llp_refine_in_ranges(llp_env *env, const llp_lists *graph, const llp_bv_options *bv, uint32_t range_work,
                                llp_level level, uint32_t steps_done, uint32_t *permutation,
                                llp_refine_step_fn *after_step, void *state);

#endif
