/* One lane at a time: the portable kernel's parts, on which the vector kernel falls back. */
#ifndef LLP_KERNELS_CPU_SCALAR_H
#define LLP_KERNELS_CPU_SCALAR_H

#include "kernels/cpu/lanes.h"

/* The best label so far for one node in one lane. */
typedef struct llp_choice {
    llp_gamma gamma;
    const uint32_t *volumes;
    uint32_t node_salt;
    uint32_t label;
    int64_t score;
} llp_choice;

llp_choice llp_start_choice(const llp_lanes *lanes, const llp_round *round, uint32_t node, uint32_t lane);

/* Counts the first `count` labels of scratch->others, none of them the node's own, and keeps the best. */
void llp_choose_among_others(llp_choice *choice, uint32_t count, llp_scratch *scratch);

/* No label scores more than if every node that carries it were a neighbour. */
static inline bool llp_could_win(const llp_choice *choice, uint32_t count) {
    return llp_rule_score(choice->gamma, count, count) >= choice->score;
}

static inline void llp_keep_better(llp_choice *choice, uint32_t label, int64_t score) {
    if (llp_rule_beats(score, llp_rule_tie(choice->node_salt, label), choice->score,
                       llp_rule_tie(choice->node_salt, choice->label))) {
        choice->score = score;
        choice->label = label;
    }
}

static inline void llp_consider(llp_choice *choice, uint32_t label, uint32_t count) {
    if (llp_could_win(choice, count))
        llp_keep_better(choice, label, llp_rule_score(choice->gamma, count, choice->volumes[label]));
}

/* The score of the node's own label, while that is still the choice. */
int64_t llp_own_score(const llp_choice *choice, uint32_t count);

/* Lists the labels of some neighbours that are not `own`, and returns their number. */
uint32_t llp_list_others(const llp_lanes *lanes, uint32_t lane, const uint32_t *neighbours, uint32_t count,
                         uint32_t own, uint32_t *others);

/* After their node has moved to `label`. */
void llp_wake_neighbours(const llp_lanes *lanes, uint32_t lane, const uint32_t *neighbours, uint32_t count,
                         uint32_t label);

/* Decides one visit. */
void llp_decide_visit(const llp_lanes *lanes, const llp_round *round, const llp_visit *visit, llp_scratch *scratch);

/*
 * Where speculative store bypass is off, as in many virtual machines and containers, a load waits for the addresses of
 * all earlier stores. So loops that store at computed places load a block first; this keeps the compiler to that order.
 */
static inline void llp_end_loads(void) {
    __asm__("" ::: "memory");
}

/* Copies every `stride`th label that is not `dropped`, perhaps in place, and returns their number. */
static inline uint32_t llp_keep_labels(const uint32_t *labels, size_t stride, uint32_t count, uint32_t dropped,
                                       uint32_t *kept) {
    enum { BLOCK = 8 };
    uint32_t *out = kept;
    const uint32_t *end = labels + count * stride;
    for (; labels < end - count % BLOCK * stride; labels += BLOCK * stride) {
        uint32_t block[BLOCK];
        for (uint32_t i = 0; i < BLOCK; i++)
            block[i] = labels[i * stride];
        for (uint32_t i = 0; i < BLOCK; i++) {
            *out = block[i];
            out += block[i] != dropped;
        }
    }
    for (; labels < end; labels += stride) {
        const uint32_t label = *labels;
        *out = label;
        out += label != dropped;
    }
    return (uint32_t)(out - kept);
}

/* The slots that a table needs for that many labels. */
static inline uint32_t llp_table_slots(uint32_t labels) {
    return 4U << (31 - __builtin_clz(labels | 4U));
}

#endif
