/* Moves the runs' state into their lanes and out again. Threads may take disjoint ranges of nodes at once. */
#ifndef LLP_KERNELS_CPU_LANE_STATE_H
#define LLP_KERNELS_CPU_LANE_STATE_H

#include "kernels/cpu/lanes.h"

/* Gives every node its own label. The first touch puts the pages on the caller's NUMA node. */
void llp_clear_lanes(const llp_lanes *lanes, uint32_t begin, uint32_t end);

/* Once every range is cleared, takes a paused run's labels and awake bits from its own array. */
void llp_load_pause(const llp_lanes *lanes, uint32_t lane, uint32_t begin, uint32_t end);

/* Copy into the runs' own arrays. For the awake bits, `begin` is a multiple of 32. */
void llp_store_labels(const llp_lanes *lanes, llp_lane_set wanted, uint32_t begin, uint32_t end);
void llp_store_awake(const llp_lanes *lanes, llp_lane_set wanted, uint32_t begin, uint32_t end);

#endif
