#include "host/order/refine/pairs.h"

#include "host/bv/codes.h"

/* Sums of a few dozen savings must fit 32 bits. */
#define LARGEST_SAVING (1 << 23)

void llp_mark(llp_marks *marks, llp_list_view row) {
    if (row.length > LLP_LONGEST_PAIRED)
        return;
    for (uint32_t i = 0; i < row.length; i++) {
        const uint32_t low = row.list[i] % LLP_MARK_SLOTS;
        marks->slots[low] = row.list[i] - low + i + 1;
    }
}

void llp_unmark(llp_marks *marks, llp_list_view row) {
    if (row.length > LLP_LONGEST_PAIRED)
        return;
    for (uint32_t i = 0; i < row.length; i++)
        marks->slots[row.list[i] % LLP_MARK_SLOTS] = 0;
}

static inline int32_t gamma_bits(uint32_t value) {
    return (int32_t)llp_gamma_length(value);
}

/* Once an interval has begun, going on with it is free. */
void llp_sum_prices(const llp_prices *prices, llp_list_view row, uint32_t *sums) {
    const uint32_t *list = row.list, before = prices->min_interval - 1;
    for (uint32_t i = 0, sum = 0, in_line = 0; i < row.length; i++) {
        const uint32_t gap = list[i] - list[i - (i > 0)];
        in_line = gap == 1 ? in_line + 1 : 0;
        sum += (uint32_t)(gap != 1 ? llp_price(&prices->gap, gap) : in_line >= before ? 0 : prices->next_in_line);
        sums[i] = sum;
    }
}

/* The end of the matches from `from` on that are side by side in both lists. On the web, that is mostly all of them. */
static inline uint32_t end_of_piece(const uint16_t *own, const uint16_t *theirs, uint32_t from, uint32_t count) {
    const int base = own[from] + theirs[from] - 2 * (int)from;
    if (own[count - 1] + theirs[count - 1] - 2 * (int)(count - 1) == base)
        return count;
    uint32_t end = from + 1;
    while (own[end] + theirs[end] - 2 * (int)end == base)
        end++;
    return end;
}

/* What the gaps save if the nodes at the indexes first ... last are copied. */
static inline int32_t gap_saving(const llp_prices *prices, llp_priced_row row, int64_t at, uint32_t first,
                                 uint32_t last) {
    const uint32_t *list = row.list, next = LLP_MIN(last + 1, row.length - 1);
    if (first == 0)
        return (int32_t)row.sums[next] + llp_price(&prices->first, list[0] - at) -
               (next > last ? llp_price(&prices->first, list[next] - at) : 0);
    return (int32_t)(row.sums[next] - row.sums[first - 1]) -
           (next > last ? llp_price(&prices->gap, list[next] - list[first - 1]) : 0);
}

int32_t llp_saving(const llp_prices *prices, llp_priced_row row, int64_t at, const uint16_t *own,
                   const uint16_t *theirs, uint32_t count, uint32_t their_length) {
    int32_t saving = count == row.length && prices->min_interval ? LLP_BIT : 0;
    uint32_t blocks = theirs[0] ? 2 : 0;
    int32_t block_bits = theirs[0] ? 1 + gamma_bits(theirs[0] - 1U) : 0;
    uint32_t block_start = theirs[0] ? theirs[0] : UINT32_MAX; /* the very first block is not stored minus 1 */
    uint32_t own_start = own[0];
    for (uint32_t end = end_of_piece(own, theirs, 0, count); end < count; end = end_of_piece(own, theirs, end, count)) {
        if (own[end] != own[end - 1] + 1) {
            saving += gap_saving(prices, row, at, own_start, own[end - 1]);
            own_start = own[end];
        }
        const uint32_t skipped = (uint32_t)(theirs[end] - theirs[end - 1]) - 1;
        if (skipped) {
            block_bits += gamma_bits(theirs[end - 1] - block_start) + gamma_bits(skipped - 1);
            blocks += 2;
            block_start = theirs[end];
        }
    }
    saving += gap_saving(prices, row, at, own_start, own[count - 1]);
    if (theirs[count - 1] + 1U < their_length) {
        block_bits += gamma_bits(theirs[count - 1] - block_start);
        blocks++;
    }
    saving -= (block_bits + gamma_bits(blocks)) * LLP_BIT + prices->link;
    return LLP_MIN(LLP_MAX(saving, 0), LARGEST_SAVING);
}
