#include "host/order/refine/gaps.h"

#include "host/graph/sort.h"
#include "host/order/refine/streaks.h"

#define NO_LIMIT ((int64_t)1 << 40)
#define LARGEST_STRETCH ((int64_t)1 << 28)

LLP_INLINE int64_t between_lengths(const llp_gaps *gaps, int64_t shorter, int64_t longer) {
    return shorter + (longer - shorter) * gaps->longer_share / 256;
}

/* The price of a gap with the run inside it, as the layout's stretch has it. */
LLP_INLINE int32_t stretched(const llp_gaps *gaps, const llp_price_table *table, int64_t gap) {
    const uint32_t *lengths = gaps->layout->lengths;
    if (gaps->longer_share == 0)
        return llp_price(table, gap + lengths[0]);
    return (int32_t)between_lengths(gaps, llp_price(table, gap + lengths[0]), llp_price(table, gap + lengths[1]));
}

LLP_INLINE int64_t stretch_before(const llp_gaps *gaps, int64_t position) {
    const int64_t *stretch = llp_stretch_at(gaps->layout, (uint32_t)position);
    return between_lengths(gaps, stretch[0], stretch[1]);
}

/* Takes back the stretch of a gap with one end in the run. */
LLP_INLINE void cancel_stretch(llp_gaps *gaps, const llp_price_table *table, uint32_t inside, uint32_t outside) {
    const llp_run run = gaps->run;
    const uint32_t gap = LLP_MAX(inside, outside) - LLP_MIN(inside, outside);
    const int32_t price = llp_price(table, gap) - stretched(gaps, table, gap);
    gaps->spans[gaps->span_count++] = outside < inside ? (llp_slot_span){outside, run.start, price}
                                                       : (llp_slot_span){run.start, outside - run.length, price};
}

LLP_INLINE llp_touched touch(llp_list_view row, uint32_t owner, llp_run run) {
    llp_touched list = {.row = row, .owner = owner, .from = llp_count_below(row.list, row.length, run.start)};
    for (list.to = list.from; list.to < row.length && llp_run_holds(run, row.list[list.to]);)
        list.to++;
    return list;
}

LLP_INLINE void add_list(llp_gaps *gaps, llp_touched list) {
    const llp_prices *prices = &gaps->layout->prices;
    const uint32_t *nodes = list.row.list;
    gaps->lists[gaps->list_count++] = list;
    if (list.from < list.to && list.from > 0)
        cancel_stretch(gaps, &prices->gap, nodes[list.from], nodes[list.from - 1]);
    if (list.from < list.to && list.to < list.row.length)
        cancel_stretch(gaps, &prices->gap, nodes[list.to - 1], nodes[list.to]);
    if (prices->has_streaks && list.from < list.to && list.from > 0 && nodes[list.from] == nodes[list.from - 1] + 1)
        gaps->home_tears -= llp_streak_tear(prices, list.row, list.from);
    const bool owner_moves = llp_run_holds(gaps->run, list.owner);
    if (owner_moves != llp_run_holds(gaps->run, nodes[0]))
        cancel_stretch(gaps, &prices->first, owner_moves ? list.owner : nodes[0], owner_moves ? nodes[0] : list.owner);
}

static bool gather_lists(llp_gaps *gaps, uint32_t at) {
    const llp_layout *layout = gaps->layout;
    const llp_run run = gaps->run;
    const llp_column column = llp_column_at(layout, at);
    if (column.count >= LLP_MOST_TOUCHED - gaps->list_count)
        return false;
    gaps->work += column.count;
    for (const llp_residual *each = column.residuals; each < column.residuals + column.count; each++)
        if (each->before == 0 || at - each->before < run.start)
            add_list(gaps, touch(llp_row_residuals(layout, each->row), llp_row_owner(layout->excerpt, each->row), run));
    if (llp_residuals_at(layout, at).length) {
        const llp_touched own = touch(llp_residuals_at(layout, at), at, run);
        if (own.from == own.to)
            add_list(gaps, own);
    }
    return true;
}

/* If the gap from `low` to `high` passes over the run, its stretch is that of a shorter one. */
LLP_INLINE bool shorten(llp_gaps *gaps, const llp_price_table *table, uint32_t low, uint32_t high, uint32_t horizon) {
    const llp_run run = gaps->run;
    const uint32_t gap = high - low;
    if (high < run.start + run.length || gap > horizon)
        return true;
    if (gaps->span_count == LLP_COUNT(gaps->spans))
        return false;
    const int32_t price = 2 * llp_price(table, gap) - llp_price(table, gap - run.length) - stretched(gaps, table, gap);
    gaps->spans[gaps->span_count++] = (llp_slot_span){low, high - run.length, price};
    return true;
}

static bool shorten_gaps_from(llp_gaps *gaps, uint32_t at, uint32_t horizon) {
    const llp_layout *layout = gaps->layout;
    const llp_column column = llp_column_at(layout, at);
    gaps->work += column.count;
    bool fits = true;
    for (const llp_residual *each = column.residuals; each < column.residuals + column.count; each++) {
        fits &= shorten(gaps, &layout->prices.gap, at, at + each->after, horizon);
        if (layout->prices.has_streaks && at + 1 == gaps->run.start && each->after == gaps->run.length + 1) {
            const llp_list_view row = llp_row_residuals(layout, each->row);
            gaps->home_tears += llp_streak_tear(&layout->prices, row, llp_count_below(row.list, row.length, at + 1));
        }
        if (each->before == 0)
            fits &= shorten(gaps, &layout->prices.first, at, llp_row_owner(layout->excerpt, each->row), horizon);
    }
    const llp_list_view own = llp_residuals_at(layout, at);
    return fits && (own.length == 0 || shorten(gaps, &layout->prices.first, at, own.list[0], horizon));
}

bool llp_gaps_lift(llp_gaps *gaps, const llp_layout *layout, llp_run run, uint32_t horizon) {
    const uint32_t *lengths = layout->lengths;
    gaps->layout = layout;
    gaps->run = run;
    gaps->longer_share = (int32_t)((run.length - lengths[0]) * 256 / LLP_MAX(lengths[1] - lengths[0], 1));
    gaps->home_stretch = stretch_before(gaps, run.start);
    gaps->home_tears = 0;
    gaps->list_count = gaps->span_count = 0;
    const uint32_t end = run.start + run.length;
    for (uint32_t at = run.start; at < end; at++)
        if (!gather_lists(gaps, at))
            return false;
    for (uint32_t at = end - LLP_MIN(end - layout->first, horizon); at < run.start; at++)
        if (!shorten_gaps_from(gaps, at, horizon))
            return false;
    return true;
}

/* Some of the slots that are being priced: those after `low`, up to and including `high`, counted from the first. */
typedef struct lanes {
    int32_t low, high;
} lanes;

LLP_INLINE int32_t lane_of(const llp_slot_costs *slots, int64_t slot) {
    return (int32_t)LLP_MIN(LLP_MAX(slot - slots->first_slot, -1), LLP_SLOTS);
}

LLP_INLINE void add_flat(int32_t *restrict cost, lanes some, int32_t price) {
#pragma omp simd
    for (int32_t i = 0; i < LLP_SLOTS; i++)
        cost[i] += price & -((i > some.low) & (i <= some.high));
}

LLP_INLINE void add_ramp(int32_t *restrict cost, lanes some, const llp_price_table *table, int64_t distance,
                         int32_t more) {
    const llp_ramp ramp = llp_ramp_from(table, distance);
    const uint16_t *restrict prices = ramp.prices;
    const int32_t extra = ramp.extra + more;
#pragma omp simd
    for (int32_t i = 0; i < LLP_SLOTS; i++)
        cost[i] += (prices[i] + extra) & -((i > some.low) & (i <= some.high));
}

/* Where a position of the run lies in it, going either way. */
LLP_INLINE int64_t offset_in(llp_run run, uint32_t position, int way) {
    return way ? run.start + run.length - 1 - position : position - run.start;
}

/* Adds the first gap, between a position of the run and one outside it, whose number is `other`. */
LLP_INLINE void add_first_gap(const llp_gaps *gaps, llp_slot_costs *slots, int way, lanes some, uint32_t inside,
                              int64_t other) {
    const llp_price_table *first = &gaps->layout->prices.first;
    const int64_t distance = slots->first_slot + offset_in(gaps->run, inside, way) - other;
    const int32_t turn = lane_of(slots, other);
    if (turn > some.low)
        add_ramp(slots->cost[way], (lanes){some.low, LLP_MIN(some.high, turn)}, first, distance - gaps->run.length, 0);
    if (turn < some.high)
        add_ramp(slots->cost[way], (lanes){LLP_MAX(some.low, turn), some.high}, first, distance, 0);
}

LLP_INLINE uint32_t outside_before(const llp_gaps *gaps, const llp_touched *list, int64_t slot) {
    const uint32_t count = llp_count_below(list->row.list, list->row.length, llp_with_run(gaps->run, slot));
    return slot < gaps->run.start ? count : count - (list->to - list->from);
}

/* The first gap of a list with nodes in the run, which come first in it at the slots up to the number `leader`. */
LLP_INLINE void price_first_gap(const llp_gaps *gaps, const llp_touched *list, llp_slot_costs *slots, int way,
                                int64_t leader) {
    const llp_run run = gaps->run;
    const llp_price_table *first = &gaps->layout->prices.first;
    const uint32_t lowest = list->row.list[way ? list->to - 1 : list->from];
    const lanes leading = {-1, lane_of(slots, leader)};
    const lanes following = {leading.high, LLP_SLOTS};
    if (llp_run_holds(run, list->owner)) {
        add_flat(slots->cost[way], leading, llp_price(first, (int64_t)lowest - list->owner));
        if (following.low < LLP_SLOTS)
            add_first_gap(gaps, slots, way, following, list->owner, leader);
        return;
    }
    const int64_t owner = llp_without_run(run, list->owner);
    if (leading.high >= 0)
        add_first_gap(gaps, slots, way, leading, lowest, owner);
    if (leader == NO_LIMIT)
        return;
    /* The gap to the leader is already in the layout's stretch if it is the first now, and is added if it is not. */
    const lanes some = list->from ? leading : following;
    const int32_t sign = list->from ? -1 : 1;
    const int64_t gap = LLP_MAX(owner, leader) - LLP_MIN(owner, leader);
    const lanes within = {LLP_MAX(some.low, lane_of(slots, LLP_MIN(owner, leader))),
                          LLP_MIN(some.high, lane_of(slots, LLP_MAX(owner, leader)))};
    add_flat(slots->cost[way], some, sign * llp_price(first, gap));
    add_flat(slots->cost[way], within, sign * (llp_price(first, gap + run.length) - llp_price(first, gap)));
}

LLP_INLINE void price_list(const llp_gaps *gaps, const llp_touched *list, llp_slot_costs *slots,
                           llp_slot_costs *streaks, int ways) {
    const llp_run run = gaps->run;
    const llp_price_table *gap = &gaps->layout->prices.gap;
    const uint32_t outside = llp_outside_count(list);
    const int64_t leader = outside ? llp_outside_node(gaps, list, 0) : NO_LIMIT;
    if (list->from == list->to) {
        for (int way = 0; way < ways; way++)
            add_first_gap(gaps, slots, way, (lanes){-1, LLP_SLOTS}, list->owner, leader);
        return;
    }
    if (list->from == 0 || leader >= slots->first_slot || llp_run_holds(run, list->owner))
        for (int way = 0; way < ways; way++)
            price_first_gap(gaps, list, slots, way, leader);
    const uint32_t ends[2] = {list->row.list[list->from], list->row.list[list->to - 1]};
    uint32_t index = outside_before(gaps, list, slots->first_slot);
    int64_t previous = index ? llp_outside_node(gaps, list, index - 1) : -1;
    if (gaps->layout->prices.has_streaks &&
        ((index > 0 && previous + 1 == slots->first_slot) ||
         (index < outside && llp_outside_node(gaps, list, index) < slots->first_slot + LLP_SLOTS)))
        llp_streaks_price(gaps, list, index, streaks);
    for (lanes some = {-1, -1}; some.high < LLP_SLOTS - 1; index++) {
        const int64_t next = index < outside ? llp_outside_node(gaps, list, index) : NO_LIMIT;
        some = (lanes){some.high, lane_of(slots, next)};
        int32_t replaced = 0;
        if (index > 0 && index < outside)
            replaced = index == list->from ? llp_price(gap, next - previous) : stretched(gaps, gap, next - previous);
        for (int way = 0; way < ways; way++) {
            if (index > 0)
                add_ramp(slots->cost[way], some, gap,
                         slots->first_slot + offset_in(run, ends[way != 0], way) - previous, -replaced);
            if (index < outside)
                add_ramp(slots->cost[way], some, gap,
                         slots->first_slot + offset_in(run, ends[way == 0], way) - run.length - next, 0);
        }
        previous = next;
    }
}

LLP_INLINE void price_slots(llp_gaps *gaps, llp_slot_costs *slots) {
    const llp_run run = gaps->run;
    llp_slot_costs sums = {.first_slot = slots->first_slot};
    for (int32_t i = 0; i < LLP_SLOTS; i++) {
        const int64_t position = LLP_MIN(llp_slot_position(run, sums.first_slot + i), gaps->layout->end);
        const int64_t stretch = stretch_before(gaps, position) - gaps->home_stretch;
        sums.cost[0][i] = (int32_t)LLP_MIN(LLP_MAX(stretch, -LARGEST_STRETCH), LARGEST_STRETCH);
    }
    for (uint32_t i = 0; i < gaps->span_count; i++) {
        const llp_slot_span span = gaps->spans[i];
        if ((span.high >= sums.first_slot) & (span.low < sums.first_slot + LLP_SLOTS))
            add_flat(sums.cost[0], (lanes){lane_of(&sums, span.low), lane_of(&sums, span.high)}, span.price);
    }
    const int32_t home = lane_of(&sums, run.start);
    add_flat(sums.cost[0], (lanes){home - 1, home}, gaps->home_tears);
    for (int32_t i = 0; i < LLP_SLOTS; i++)
        sums.cost[1][i] = sums.cost[0][i];
    /* Streaks change single slots. They have sums of their own, so that the others can stay in registers. */
    llp_slot_costs streaks = {.first_slot = slots->first_slot};
    for (uint32_t i = 0; i < gaps->list_count; i++) {
        if (run.length == 1)
            price_list(gaps, &gaps->lists[i], &sums, &streaks, 1);
        else
            price_list(gaps, &gaps->lists[i], &sums, &streaks, 2);
    }
    for (int way = 0; way < 2; way++)
        for (int32_t i = 0; i < LLP_SLOTS; i++)
            slots->cost[way][i] = sums.cost[way][i] + streaks.cost[way][i];
    gaps->work += gaps->list_count + gaps->span_count;
}

LLP_BV_WIDE static void price_slots_wide(llp_gaps *gaps, llp_slot_costs *slots) {
    price_slots(gaps, slots);
}

void llp_gaps_price(llp_gaps *gaps, llp_slot_costs *slots) {
    if (gaps->layout->wide)
        price_slots_wide(gaps, slots);
    else
        price_slots(gaps, slots);
}
