/*
 * Decides for a *giant*: a node whose list is too long for the kernels' tables. One thread would take many times as
 * long over it as the others take over the rest of the batch, so all of them work on it together.
 */
#ifndef LLP_CLUSTER_CPU_GIANTS_H
#define LLP_CLUSTER_CPU_GIANTS_H

#include "host/cluster/cpu_rounds.h"
#include "host/core/buffer.h"

/* The room that a giant of that degree needs. */
uint64_t llp_giant_bytes(uint32_t degree, uint32_t lanes);

/*
 * As llp_decide_fn, for one visit whose list need not be decoded. It is called between loops, with the scratch space of
 * every worker, and the first of those gets the moves and the sums.
 */
llp_status llp_decide_giant(const llp_cpu_round *plan, const llp_visit *visit, llp_worker_scratch *workers,
                            llp_buffer *room);

#endif
