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

static inline int32_t block_bits(const uint16_t *copied, uint32_t count, uint32_t length) {
    uint32_t blocks = copied[0] ? 2 : 0;
    int32_t bits = copied[0] ? 1 + gamma_bits(copied[0] - 1U) : 0;
    uint32_t start = copied[0] ? copied[0] : UINT32_MAX; /* the very first block is not stored minus 1 */
    for (uint32_t i = 1; i < count; i++) {
        const uint32_t skipped = (uint32_t)(copied[i] - copied[i - 1]) - 1;
        if (skipped) {
            bits += gamma_bits(copied[i - 1] - start) + gamma_bits(skipped - 1);
            blocks += 2;
            start = copied[i];
        }
    }
    if (copied[count - 1] + 1U < length) {
        bits += gamma_bits(copied[count - 1] - start);
        blocks++;
    }
    return bits + gamma_bits(blocks);
}

/* What the list's node number i costs when nothing is copied. Once an interval has begun, going on with it is free. */
static inline int32_t arc_price(const llp_prices *prices, const uint32_t *list, uint32_t i, int64_t at) {
    if (i == 0)
        return llp_price(&prices->first, list[0] - at);
    const uint32_t gap = list[i] - list[i - 1];
    if (gap > 1)
        return llp_price(&prices->gap, gap);
    const uint32_t before = prices->min_interval - 1;
    return i >= before && list[i] - list[i - before] == before ? 0 : prices->next_in_line;
}

int32_t llp_saving(const llp_prices *prices, llp_list_view row, int64_t at, const uint16_t *own, const uint16_t *theirs,
                   uint32_t count, uint32_t their_length) {
    int32_t saving = count == row.length && prices->min_interval ? LLP_BIT : 0;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t from = own[i];
        saving += arc_price(prices, row.list, from, at);
        for (; i + 1 < count && own[i + 1] == own[i] + 1; i++)
            saving += arc_price(prices, row.list, own[i + 1], at);
        const uint32_t next = own[i] + 1U;
        if (next < row.length)
            saving += arc_price(prices, row.list, next, at) -
                      (from ? llp_price(&prices->gap, row.list[next] - row.list[from - 1])
                            : llp_price(&prices->first, row.list[next] - at));
    }
    saving -= block_bits(theirs, count, their_length) * LLP_BIT + prices->link;
    return LLP_MIN(LLP_MAX(saving, 0), LARGEST_SAVING);
}
