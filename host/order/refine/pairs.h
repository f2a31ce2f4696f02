/* What one list saves by copying from another. */
#ifndef LLP_ORDER_REFINE_PAIRS_H
#define LLP_ORDER_REFINE_PAIRS_H

#include "host/order/refine/prices.h"
#include "host/order/refine/sets.h"

#define LLP_MARK_SLOTS 16384U

/* Longer lists are taken to copy nothing, which keeps each thread's scratch space fixed. */
#define LLP_LONGEST_PAIRED (LLP_MARK_SLOTS - 1)

/* One list, hashed by the low bits of its nodes. Where two collide, the earlier goes unmatched. Starts zeroed. */
typedef struct llp_marks {
    uint32_t slots[LLP_MARK_SLOTS];
} llp_marks;

/* The nodes that two lists share, as indexes into each. */
typedef struct llp_matches {
    uint64_t work; /* the entries scanned so far */
    uint32_t count;
    uint16_t marked[LLP_MARK_SLOTS];
    uint16_t scanned[LLP_MARK_SLOTS];
} llp_matches;

/* A list, and for each of its nodes the price of the gaps up to it when nothing is copied, without the first gap. */
typedef struct llp_priced_row {
    const uint32_t *list;
    const uint32_t *sums;
    uint32_t length;
} llp_priced_row;

void llp_sum_prices(const llp_prices *prices, llp_list_view row, uint32_t *sums);

void llp_mark(llp_marks *marks, llp_list_view row);
void llp_unmark(llp_marks *marks, llp_list_view row);

/* Whether copying between lists of these lengths is priced. A short list must not pay for scanning a hub's. */
static inline bool llp_can_pair(uint32_t one, uint32_t other) {
    const uint32_t shorter = LLP_MIN(one, other);
    const uint32_t longer = LLP_MAX(one, other);
    return shorter > 0 && longer <= LLP_LONGEST_PAIRED && longer <= 8 * (shorter + 2);
}

static inline void llp_match(const llp_marks *marks, llp_list_view row, llp_matches *matches) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < row.length; i++) {
        const uint32_t low = row.list[i] % LLP_MARK_SLOTS;
        const uint32_t index = marks->slots[low] - (row.list[i] - low) - 1;
        matches->marked[count] = (uint16_t)index;
        matches->scanned[count] = (uint16_t)i;
        count += index < LLP_LONGEST_PAIRED;
    }
    matches->count = count;
    matches->work += row.length;
}

/*
 * What the row at position `at` saves by copying `count` > 0 nodes, before it pays for naming the reference. They are
 * at the indexes `own` of its list, and `theirs` of a list of `their_length`. Never negative.
 */
int32_t llp_saving(const llp_prices *prices, llp_priced_row row, int64_t at, const uint16_t *own,
                   const uint16_t *theirs, uint32_t count, uint32_t their_length);

/* The same for the marked row and any other. */
static inline int32_t llp_marked_saving(const llp_prices *prices, const llp_marks *marks, llp_priced_row row,
                                        int64_t at, llp_list_view other, llp_matches *matches) {
    if (!llp_can_pair(row.length, other.length))
        return 0;
    llp_match(marks, other, matches);
    return matches->count ? llp_saving(prices, row, at, matches->marked, matches->scanned, matches->count, other.length)
                          : 0;
}

#endif
