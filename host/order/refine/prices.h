/* What refinement believes that each part of a BV record costs. */
#ifndef LLP_ORDER_REFINE_PRICES_H
#define LLP_ORDER_REFINE_PRICES_H

#include "host/bv/codes.h"
#include "host/bv/options.h"

/* Prices are in fractions of a bit. */
#define LLP_BIT 256

/* The furthest reference that is modelled. Further ones are dear, being written in unary. */
#define LLP_REACH 7

/* The most nodes that move together. */
#define LLP_LONGEST_RUN 512

/* A sharpness at which short gaps cost exactly their code's length. At 0 the price is a smooth logarithm. */
#define LLP_SHARP 16

/* Longer streaks of consecutive residuals cost no more than this one; see streaks.h. */
#define LLP_LONGEST_STREAK 11U

/* Places are priced this many at a time. */
#define LLP_SLOTS 16

#define LLP_NEAR_BITS 12U
#define LLP_NEAR (1 << LLP_NEAR_BITS)

/* The price of a distance of either sign. One beyond LLP_NEAR is halved until it is near, so the table stays in cache.
 */
typedef struct llp_price_table {
    int32_t doubling; /* what twice the distance costs more */
    uint16_t near[2 * LLP_NEAR + LLP_SLOTS];
} llp_price_table;

/* LLP_SLOTS consecutive distances cost prices[i] + extra. Far ones differ by next to nothing, which is overstated. */
typedef struct llp_ramp {
    const uint16_t *prices;
    int32_t extra;
} llp_ramp;

LLP_BV_INLINE llp_ramp llp_ramp_from(const llp_price_table *table, int64_t distance) {
    const uint32_t halvings =
        llp_floor_log2((uint64_t)(distance ^ distance >> 63) | LLP_NEAR / 2) - (LLP_NEAR_BITS - 1);
    const llp_ramp ramp = {table->near + LLP_NEAR + (distance >> halvings), (int32_t)halvings * table->doubling};
    return ramp;
}

LLP_BV_INLINE int32_t llp_price(const llp_price_table *table, int64_t distance) {
    const llp_ramp ramp = llp_ramp_from(table, distance);
    return ramp.prices[0] + ramp.extra;
}

typedef struct llp_prices {
    llp_price_table gap;   /* between two residuals */
    llp_price_table first; /* between a node and its first residual */
    bool has_streaks;      /* otherwise their prices are all 0, and that of a gap of 1 stands in for them */
    int32_t streak[3 * LLP_LONGEST_STREAK + 1]; /* by length */

    uint32_t reach; /* the window, up to LLP_REACH */
    uint32_t longest_chain;
    uint32_t min_interval; /* 0 for none */
    bool knows_intervals;  /* well enough to price streaks; with "auto" there may be none in the end */
    uint32_t zeta_k;
    int32_t next_in_line; /* a gap of 1 that is not inside an interval */
    int32_t link;         /* using up a link of a bounded chain */
} llp_prices;

/* The tables are filled by llp_prices_sharpen. */
void llp_prices_init(const llp_bv_options *bv, llp_prices *prices);
void llp_prices_sharpen(llp_prices *prices, uint32_t sharpness, bool with_streaks);

#endif
