/* One round of moves: cut the order into runs, find each a better place, and move them all at once. */
#ifndef LLP_ORDER_REFINE_ROUND_H
#define LLP_ORDER_REFINE_ROUND_H

#include "host/order/refine/gaps.h"
#include "host/order/refine/moves.h"

typedef struct llp_refine_round {
    uint64_t seed;
    uint32_t shortest, longest; /* the lengths of the runs: at most LLP_LONGEST_RUN */
    uint32_t sharpness;
    int32_t least_gain; /* what a move must promise, as other moves will spoil some of it */
    bool is_thorough;   /* tries more places, and models streaks and chains closely */
} llp_refine_round;

typedef struct llp_search {
    llp_layout layout;
    llp_moves moves;
    llp_gaps *gaps; /* one for each worker */
} llp_search;

/* Starts from the excerpt's order. The excerpt must outlive the search, which may be freed even after a failure. */
llp_status llp_search_init(llp_env *env, const llp_range_excerpt *excerpt, const llp_bv_options *bv,
                           llp_search *search);
void llp_search_free(llp_search *search);

llp_status llp_search_round(llp_env *env, llp_search *search, const llp_refine_round *round);

/* How many list entries the rounds so far have read in pricing. */
uint64_t llp_search_work(const llp_search *search);

#endif
