/*
 * Chains one stretch of nodes. Each node has marks, which stand for its successors and its predecessors. The rule:
 *
 *     the first LLP_CHAIN_SLOTS nodes take the slots, in order, with a score of 0
 *     until every node is placed:
 *         the slot with the highest score + LLP_CHAIN_PATIENCE * (steps waited) is emptied, the lowest such slot
 *         its node is placed next, and the next node of the stretch, if there is one, takes the slot
 *         each slot counts the placed node's marks that fall in a cell in which one of its own does, up to 255
 *         its gain is that count times the llp_chain_weight of its own number of marks, modulo 2^16
 *         its score becomes LLP_CHAIN_KEPT_SIXTEENTHS / 16 of itself, rounded down, plus the gain, up to the most
 *
 * The nodes that take the slots at first have waited as if they had come one a step.
 */
#ifndef LLP_ORDER_CHAIN_SLOTS_H
#define LLP_ORDER_CHAIN_SLOTS_H

#include "host/core/ranks.h"
#include "kernels/rule.h"

#define LLP_CHAIN_SLOTS 256U
#define LLP_CHAIN_MOST_MARKS 512U
#define LLP_CHAIN_MOST_SCORE 32767U

#define LLP_CHAIN_KEPT_SIXTEENTHS 10U
#define LLP_CHAIN_PATIENCE 3U
#define LLP_CHAIN_CELLS 32768U

/* Marks that are near each other get cells that are near each other, and so share cache lines. */
static inline uint32_t llp_chain_cell(uint32_t mark) {
    return (mark + ((mark >> 6) * LLP_MIX_FIRST >> 12)) & (LLP_CHAIN_CELLS - 1);
}

/* 1300 / (1/2 + sqrt(marks)), roughly, which keeps long lists from always winning. */
uint32_t llp_chain_weight(uint32_t marks);

/* A thread's memory for chaining. It must start as zeros, and is left so. */
size_t llp_chain_room_bytes(void);

/*
 * lists[i] holds the marks of node first + i, packed. Leaves in places[i] where that node goes, counted from `first`.
 * `portable` avoids the instructions that some processors lack, and gives the same result.
 */
void llp_chain_stretch(const llp_bytes *lists, uint32_t first, uint32_t count, bool portable, void *room,
                       uint32_t *places);

#endif
