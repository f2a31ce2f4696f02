/* Chooses the list that each list copies from. */
#ifndef LLP_BV_REFERENCES_H
#define LLP_BV_REFERENCES_H

#include "host/bv/record.h"
#include "host/core/parallel.h"

/*
 * A reference, the length of the record that it gives, and whether that has intervals. Lesser is better, and a tie goes
 * to the nearer list.
 */
typedef uint64_t llp_bv_choice;

static inline llp_bv_choice llp_bv_choice_of(uint64_t bits, uint32_t reference, bool has_intervals) {
    return bits << 17 | reference << 1 | has_intervals;
}

static inline uint64_t llp_bv_choice_bits(llp_bv_choice choice) {
    return choice >> 17;
}

static inline uint32_t llp_bv_choice_reference(llp_bv_choice choice) {
    return (uint32_t)(choice >> 1 & 0xFFFF);
}

static inline bool llp_bv_choice_has_intervals(llp_bv_choice choice) {
    return choice & 1;
}

/* The choices worth making for a range of nodes. A node's row is sorted, and ends with its reference 0. */
typedef struct llp_bv_prices {
    llp_bv_choice *rows;
    uint32_t first_node;
    uint32_t reach; /* the furthest reference; a row has room for one more choice than that */
} llp_bv_prices;

static inline llp_bv_choice *llp_bv_row(const llp_bv_prices *prices, uint32_t node) {
    return prices->rows + (uint64_t)(node - prices->first_node) * (prices->reach + 1);
}

LLP_BV_INLINE void llp_bv_insert_choice(llp_bv_choice *row, uint32_t count, llp_bv_choice choice) {
    for (; count && row[count - 1] > choice; count--)
        row[count] = row[count - 1];
    row[count] = choice;
}

/* Fills the rows of the nodes begin ... end-1. The records have all their intervals. */
llp_status llp_bv_price(llp_env *env, const llp_bv_coder *coder, uint32_t begin, uint32_t end,
                        const llp_bv_prices *prices);

/*
 * Gives each of the nodes begin ... end-1 its cheapest choice whose chain has room, and returns whether any was denied
 * a cheaper one. `depths` starts with those of the chains that end at the `reach` nodes before, and gets the others'.
 */
bool llp_bv_choose_greedily(const llp_bv_prices *prices, uint32_t begin, uint32_t end, uint32_t max_depth,
                            uint32_t *depths, llp_bv_choice *choices);

/* A stretch of nodes with greedy choices, which the search may improve without regard to the other stretches. */
typedef struct llp_bv_segment {
    const llp_bv_prices *prices;
    uint32_t begin;
    uint32_t end;
    uint32_t max_depth;
    const uint32_t *greedy_depths; /* of the chains ending at the nodes begin-reach ... end-1 */
    bool is_last;
    bool wide;
} llp_bv_segment;

/* Replaces `choices`, which are those of the segment's nodes, if it finds shorter ones. */
llp_status llp_bv_search(llp_env *env, const llp_bv_segment *segment, llp_bv_choice *choices);

/* Some consecutive nodes whose references are chosen. A rank may have none. */
typedef struct llp_bv_wave {
    llp_bv_coder coder;
    llp_range lists;
    const llp_bv_choice *choices; /* from the first of those nodes on */
} llp_bv_wave;

typedef struct llp_bv_wave_taker {
    /* Called on the calling thread. The ranks' waves follow each other by rank. */
    llp_status (*take)(void *state, const llp_bv_wave *wave);
    /* Serial work that the last wave has left, as tasks which run beside the next wave's, or after the last. */
    llp_task_fn *follow_up;
    uint32_t follow_up_tasks;
    void *state;
} llp_bv_wave_taker;

/* Chooses every reference, on all cores, under settled options. Collective. Advances progress by the arcs. */
llp_status llp_bv_choose_references(llp_env *env, const llp_lists *graph, const llp_bv_options *options,
                                    llp_bv_wave_taker taker);

/* Replaces any LLP_BV_AUTO, and LLP_CODES_AUTO, by what suits the graph. Collective. */
llp_status llp_bv_settle_options(llp_env *env, const llp_lists *graph, llp_bv_options *options);

#endif
