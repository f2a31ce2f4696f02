/* What the lists that hold a run's nodes would pay for gaps, wherever the run is put. */
#ifndef LLP_ORDER_REFINE_GAPS_H
#define LLP_ORDER_REFINE_GAPS_H

#include "host/order/refine/run.h"

/* A run that more lists hold stays where it is. This fixes each thread's scratch space, and keeps costs in 32 bits. */
#define LLP_MOST_TOUCHED 4096U

/* A list that holds nodes of the run at the indexes from ... to-1, or that belongs to one of them. */
typedef struct llp_touched {
    llp_list_view row;
    uint32_t owner;
    uint32_t from, to;
} llp_touched;

/* Slots after `low`, up to and including `high`, cost `price` more. */
typedef struct llp_slot_span {
    uint32_t low, high;
    int32_t price;
} llp_slot_span;

typedef struct llp_gaps {
    const llp_layout *layout;
    llp_run run;
    int32_t longer_share; /* where the run's length lies between the layout's two, in 256ths */
    int64_t home_stretch;
    int32_t home_tears; /* what streaks pay at the run's own slot, beyond what the stretch and the lists show */
    uint64_t work;      /* the entries read so far, over all runs */
    uint32_t list_count, span_count;
    llp_touched lists[LLP_MOST_TOUCHED];
    llp_slot_span spans[4 * LLP_MOST_TOUCHED];
} llp_gaps;

/* A list's nodes outside the run are indexed among themselves, and numbered without the run. */

LLP_INLINE uint32_t llp_outside_count(const llp_touched *list) {
    return list->row.length - (list->to - list->from);
}

LLP_INLINE uint32_t llp_outside_index(const llp_touched *list, uint32_t index) {
    return index < list->from ? index : index + list->to - list->from;
}

LLP_INLINE int64_t llp_outside_node(const llp_gaps *gaps, const llp_touched *list, uint32_t index) {
    return llp_without_run(gaps->run, list->row.list[llp_outside_index(list, index)]);
}

/*
 * Lifts the run, or returns false if it is too heavy to move. A gap that passes over both the run and a slot keeps its
 * length. That is allowed for in gaps of up to `horizon`; longer ones are priced as shrinking and, separately, as
 * growing, which nearly cancels.
 */
bool llp_gaps_lift(llp_gaps *gaps, const llp_layout *layout, llp_run run, uint32_t horizon);

/* Sets the costs. Those of slots past the last mean nothing. */
void llp_gaps_price(llp_gaps *gaps, llp_slot_costs *slots);

#endif
