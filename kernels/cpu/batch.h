/* The steps of one batch, for a slice of its nodes: finding the visits, deciding them, and applying their moves. */
#ifndef LLP_KERNELS_CPU_BATCH_H
#define LLP_KERNELS_CPU_BATCH_H

#include "kernels/cpu/lanes.h"

/* The size of a thread's buffers, and laying them out in that many zeroed bytes, aligned to 64. */
size_t llp_scratch_bytes(uint32_t max_degree);
void llp_scratch_init(llp_scratch *scratch, uint32_t max_degree, char *bytes);

/*
 * Puts the batch's nodes among first ... end-1 to sleep, and notes for each one's group in which lanes it is to be
 * visited. `wanted` starts at the group `first_group`.
 */
void llp_take_awake(const llp_lanes *lanes, const llp_round *round, uint32_t batch, uint32_t first, uint32_t end,
                    uint32_t first_group, llp_lane_set *wanted);

/* Lists those of them that are wanted and lie in the block, without their degrees, and returns the list's end. */
llp_visit *llp_find_visits(const llp_round *round, uint32_t batch, uint32_t first, uint32_t end, uint32_t first_group,
                           const llp_lane_set *wanted, const llp_packed_block *block, const uint8_t *block_bytes,
                           llp_visit *visits);

/*
 * Reads the degrees, and sorts the visits by falling degree, roughly, which makes the kernels' loops predictable. Those
 * above `hub_degree` come first, and *hubs counts them. Those without a neighbour are dropped. Returns how many are
 * left.
 */
uint32_t llp_sort_visits(llp_visit *found, uint32_t count, uint32_t hub_degree, llp_visit *sorted, uint32_t *hubs);

/* Decodes the visits' lists, a few at a time, and decides them. None may have more than LLP_TABLE_DEGREE neighbours. */
void llp_decide_packed(const llp_lanes *lanes, const llp_round *round, llp_decide_fn *decide, llp_visit *visits,
                       uint32_t count, llp_scratch *scratch);

void llp_apply_moves(const llp_lanes *lanes, const llp_move *moves, uint64_t count);

#endif
