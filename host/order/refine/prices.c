#include "host/order/refine/prices.h"

#include "host/core/fixed_log.h"

#define USUAL_ZETA_K 3U
#define USUAL_MIN_INTERVAL 4U

/* Gaps up to this follow the code's stairs. Other moves keep changing longer ones, so those fade into a logarithm. */
#define LONGEST_SHARP_GAP 16

/* With intervals, a gap of 1 costs between nothing and 3 bits: on average, and where it is not yet inside one. */
#define UNIT_GAP LLP_BIT
#define UNIT_GAP_OUTSIDE_INTERVAL (3 * LLP_BIT / 2)

/* What an interval's start and count cost more than the gap that they replace, on average. */
#define INTERVAL_OVERHEAD (19 * LLP_BIT / 4)

/* The length of the zeta code of value - 1. */
static int64_t code_price(uint64_t value, uint32_t k) {
    const uint32_t log = 63U - (uint32_t)__builtin_clzll(value);
    return (int64_t)((log / k + 1) * (k + 1) - (log % k == 0)) * LLP_BIT;
}

/* The logarithm that runs through the middle of the code's stairs. */
static int64_t smooth_price(uint64_t value, uint32_t k) {
    const int64_t slope = (int64_t)llp_fixed_log2(value) * (k + 1) * LLP_BIT / (k * LLP_LOG_ONE);
    return slope + (k + 1) * LLP_BIT / 2 - LLP_BIT / k;
}

static uint16_t price(uint64_t value, uint32_t k, uint32_t sharpness) {
    const int64_t smooth = smooth_price(value, k);
    const int64_t stairs = (code_price(value, k) - smooth) * sharpness / LLP_SHARP;
    return (uint16_t)(smooth + stairs * LONGEST_SHARP_GAP / LLP_MAX((int64_t)value, LONGEST_SHARP_GAP));
}

void llp_prices_init(const llp_bv_options *bv, llp_prices *prices) {
    prices->reach = bv->max_ref_count ? LLP_MIN(bv->window, LLP_REACH) : 0;
    prices->min_interval = bv->min_interval == LLP_BV_AUTO ? USUAL_MIN_INTERVAL : bv->min_interval;
    prices->zeta_k = bv->zeta_k == LLP_BV_AUTO ? USUAL_ZETA_K : bv->zeta_k;
    prices->knows_intervals = bv->min_interval > 0 && bv->min_interval < LLP_LONGEST_STREAK;
    prices->longest_chain = bv->max_ref_count;
    prices->link = bv->max_ref_count < LLP_BV_UNBOUNDED_CHAINS ? LLP_BIT : 0;
}

/* An even price for gaps of 1 first draws lists together. It gives way to the streaks' as the prices get sharp. */
static void price_streaks(llp_prices *prices, uint32_t sharpness) {
    const uint32_t shortest = prices->min_interval;
    const int64_t weight = prices->knows_intervals ? (int64_t)llp_excess(2 * (uint64_t)sharpness, LLP_SHARP) : 0;
    prices->has_streaks = weight > 0;
    prices->streak[0] = 0;
    for (uint32_t entry = 1; entry < LLP_COUNT(prices->streak); entry++) {
        const uint32_t length = LLP_MIN(entry, LLP_LONGEST_STREAK);
        int64_t bits = (length - 1) * code_price(1, prices->zeta_k);
        if (length >= shortest)
            bits = LLP_MIN(bits, (int64_t)llp_gamma_length(length - shortest) * LLP_BIT + INTERVAL_OVERHEAD);
        prices->streak[entry] = (int32_t)(bits * weight / LLP_SHARP);
    }
    if (shortest)
        prices->gap.near[LLP_NEAR + 1] = (uint16_t)(UNIT_GAP * (LLP_SHARP - weight) / LLP_SHARP);
}

void llp_prices_sharpen(llp_prices *prices, uint32_t sharpness, bool with_streaks) {
    const uint32_t k = prices->zeta_k;
    uint16_t *gap = prices->gap.near + LLP_NEAR, *first = prices->first.near + LLP_NEAR;
    prices->gap.doubling = prices->first.doubling = (int32_t)((k + 1) * LLP_BIT / k);
    for (uint64_t distance = 0; distance < LLP_NEAR + LLP_SLOTS; distance++) {
        gap[distance] = distance ? price(distance, k, sharpness) : 0;
        first[distance] = price(2 * distance + 1, k, sharpness);
    }
    prices->next_in_line = prices->min_interval ? UNIT_GAP_OUTSIDE_INTERVAL : gap[1];
    price_streaks(prices, with_streaks ? sharpness : 0);
    for (int distance = 1; distance <= LLP_NEAR; distance++) {
        gap[-distance] = gap[distance];
        first[-distance] = first[distance];
    }
}
