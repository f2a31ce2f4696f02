/* The moves of one round. They were all priced against the same order, so of two that collide the lesser gives way.
 * Positions are counted from the range's first. */
#ifndef LLP_ORDER_REFINE_MOVES_H
#define LLP_ORDER_REFINE_MOVES_H

#include "host/order/refine/run.h"

typedef struct llp_run_move {
    uint32_t before; /* the position that the run goes in front of, which may be its own start, or the node count */
    uint32_t gain;   /* above 0 */
    uint16_t length; /* 0 for no move */
    bool reversed;
} llp_run_move;

typedef struct llp_moves {
    uint32_t nodes;
    llp_run_move *by_start;
    /* For the place before each position, the rank of the best move that leaves from beside it, and that comes to it.
     */
    uint64_t *leaving, *arriving;
    uint32_t *destination;
} llp_moves;

/* After a failure the moves may still be freed. */
llp_status llp_moves_init(llp_env *env, uint32_t nodes, llp_moves *moves);
void llp_moves_free(llp_moves *moves);

llp_status llp_moves_clear(llp_env *env, llp_moves *moves);

/* Thread-safe, and the order of the calls makes no difference. The runs must not overlap. */
void llp_moves_add(llp_moves *moves, uint32_t start, llp_run_move move);

/* Fills in the destination of every position. */
llp_status llp_moves_settle(llp_env *env, llp_moves *moves);

#endif
