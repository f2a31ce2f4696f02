/* Decides for a node whose list is too long for the kernels' tables, by sorting its neighbours' labels. */
#ifndef LLP_CLUSTER_CPU_GIANTS_H
#define LLP_CLUSTER_CPU_GIANTS_H

#include "host/core/buffer.h"
#include "kernels/cpu/lanes.h"

/* As llp_decide_fn, for one visit in one lane. Its list need not be decoded. `room` grows to hold the labels. */
llp_status llp_decide_giant(llp_env *env, const llp_lanes *lanes, const llp_round *round, const llp_visit *visit,
                            llp_buffer *room, llp_scratch *scratch);

#endif
