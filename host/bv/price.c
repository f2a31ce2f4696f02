/* Prices each list against every list in its window. */
#include "host/bv/references.h"

#include "host/bv/instructions.h"

/* Neighbouring lists are alike, so several of them often leave a short list the same extras. */
#define MEMO_BITS 4

typedef struct memo {
    uint64_t marks;
    uint32_t node_plus_one;
    uint32_t extras; /* a choice, which for a short list fits */
} memo;

/* Returns the extras' share of a choice, to be added to that of the reference and the blocks. */
LLP_BV_INLINE llp_bv_choice price_extras(llp_bv_pen pen, llp_bv_record *record, memo *memos) {
    const uint64_t marks = record->own.marks[0];
    memo *known = &memos[marks * UINT64_C(0x9E3779B97F4A7C15) >> (64 - MEMO_BITS)];
    if ((known->marks == marks) & (known->node_plus_one == record->node + 1))
        return known->extras;
    llp_bv_find_extras(record);
    llp_bv_find_intervals(pen.coder->options.min_interval, record);
    const uint64_t bits =
        llp_bv_code_intervals(pen, pen.coder->options.min_interval, record) + llp_bv_code_residuals(pen, record);
    const llp_bv_choice extras = llp_bv_choice_of(bits, 0, record->interval_count > 0);
    *known = (memo){marks, record->own.count <= 64 ? record->node + 1 : 0, (uint32_t)extras};
    return extras;
}

LLP_BV_INLINE void price_with(llp_bv_pen pen, uint32_t begin, uint32_t end, const llp_bv_prices *prices,
                              llp_bv_record *record) {
    const llp_bv_coder *coder = pen.coder;
    memo memos[1 << MEMO_BITS] = {{0}};
    for (uint32_t node = begin; node < end; node++) {
        llp_bv_choice *row = llp_bv_row(prices, node);
        llp_bv_start_record(&coder->lists, node, record);
        llp_bv_find_intervals(coder->options.min_interval, record);
        const llp_bv_tally alone = llp_bv_code_parts(pen, 0, record);
        const uint32_t reach = record->own.count ? LLP_MIN(prices->reach, node) : 0;
        uint32_t count = 0;
        for (uint32_t reference = 1; reference <= reach; reference++) {
            if (!llp_bv_find_overlap(coder, reference, record))
                continue;
            llp_bv_find_blocks(record);
            const uint64_t bits =
                alone.outdegree_bits + llp_bv_code(pen, LLP_BV_REFERENCES, reference) + llp_bv_code_blocks(pen, record);
            if (bits >= alone.bits)
                continue;
            const llp_bv_choice choice = llp_bv_choice_of(bits, reference, false) + price_extras(pen, record, memos);
            if (llp_bv_choice_bits(choice) < alone.bits)
                llp_bv_insert_choice(row, count++, choice);
        }
        row[count] = llp_bv_choice_of(alone.bits, 0, alone.interval_arcs > 0);
    }
}

LLP_BV_INLINE void price_nodes(const llp_bv_coder *coder, uint32_t begin, uint32_t end, const llp_bv_prices *prices,
                               llp_bv_record *record) {
    if (coder->has_usual_codes)
        price_with((llp_bv_pen){coder, true}, begin, end, prices, record);
    else
        price_with((llp_bv_pen){coder, false}, begin, end, prices, record);
}

static LLP_BV_WIDE void price_nodes_wide(const llp_bv_coder *coder, uint32_t begin, uint32_t end,
                                         const llp_bv_prices *prices, llp_bv_record *record) {
    price_nodes(coder, begin, end, prices, record);
}

llp_status llp_bv_price(llp_env *env, const llp_bv_coder *coder, uint32_t begin, uint32_t end,
                        const llp_bv_prices *prices) {
    llp_bv_record record;
    LLP_TRY(llp_bv_record_alloc(env, coder, begin, end, &record));
    if (coder->wide)
        price_nodes_wide(coder, begin, end, prices, &record);
    else
        price_nodes(coder, begin, end, prices, &record);
    llp_bv_record_free(&record);
    return LLP_OK;
}
