#include "host/order/refine/streaks.h"

/* Streaks are measured only up to LLP_LONGEST_STREAK, since more nodes change no price. */
static inline uint32_t capped(uint32_t length) {
    return LLP_MIN(length, LLP_LONGEST_STREAK);
}

static inline uint32_t streak_to(const uint32_t *nodes, uint32_t last) {
    uint32_t length = 1;
    while (length < LLP_LONGEST_STREAK && length <= last && nodes[last - length] + length == nodes[last])
        length++;
    return length;
}

static inline uint32_t streak_from(const uint32_t *nodes, uint32_t first, uint32_t end) {
    uint32_t length = 1;
    while (length < LLP_LONGEST_STREAK && first + length < end && nodes[first + length] == nodes[first] + length)
        length++;
    return length;
}

static inline int32_t tear(const llp_prices *prices, uint32_t left, uint32_t right) {
    return prices->streak[left] + prices->streak[right] - prices->streak[left + right];
}

int32_t llp_streak_tear(const llp_prices *prices, llp_list_view row, uint32_t index) {
    return tear(prices, streak_to(row.list, index - 1), streak_from(row.list, index, row.length));
}

static void survey_streak(llp_layout *layout, uint32_t start, uint32_t length) {
    for (uint32_t left = 1; left < length; left++) {
        const uint32_t place = start + left - layout->first;
        if (place > layout->end - layout->first)
            continue;
        const int32_t price = tear(&layout->prices, capped(left), capped(length - left));
        layout->stretch[place][0] += price;
        layout->stretch[place][1] += price;
    }
}

void llp_streaks_survey(llp_layout *layout) {
    for (uint32_t row = 0; row < layout->rows.count; row++) {
        const llp_list_view own = llp_row_residuals(layout, row);
        for (uint32_t from = 0, to = 1; from < own.length; from = to++) {
            while (to < own.length && own.list[to] == own.list[to - 1] + 1)
                to++;
            survey_streak(layout, own.list[from], to - from);
        }
    }
}

/* A list's streaks at the two ends of the run, which may be empty, or one and the same. */
typedef struct ends {
    uint32_t lengths[2];
    bool are_one;
} ends;

static ends find_ends(const llp_touched *list, llp_run run) {
    const uint32_t *inside = list->row.list + list->from, count = list->to - list->from;
    return (ends){{inside[0] == run.start ? streak_from(inside, 0, count) : 0,
                   inside[count - 1] == run.start + run.length - 1 ? streak_to(inside, count - 1) : 0},
                  count == run.length};
}

/* The run comes between streaks of `left` and `right` nodes, either of which may be empty. */
static inline int32_t insertion(const llp_prices *prices, ends run, int way, uint32_t left, uint32_t right) {
    const uint32_t head = run.lengths[way], tail = run.lengths[!way];
    return tear(prices, left, right) - tear(prices, left, head) - tear(prices, run.are_one ? left + head : tail, right);
}

/* The first of the list's nodes outside the run whose streak matters at the slots. */
static inline uint32_t first_nearby(const llp_gaps *gaps, const llp_touched *list, uint32_t before,
                                    int64_t first_slot) {
    uint32_t back = 0;
    while (back < LLP_MIN(before, LLP_LONGEST_STREAK) &&
           llp_outside_node(gaps, list, before - 1 - back) == first_slot - 1 - back)
        back++;
    return before - back;
}

/* A streak of the list's nodes outside the run. The slot in front of it is `lane` slots after the first. */
typedef struct streak {
    uint32_t index, length;
    int64_t lane;
} streak;

/* The survey saw the streak with the run in its old place, which matters if that is inside the streak or beside it. */
static inline int32_t surveyed_tear(const llp_prices *prices, const llp_touched *list, streak own, uint32_t left) {
    if (left == 0 || left == own.length || own.index + left == list->from)
        return 0;
    if (list->from - own.index <= own.length)
        return llp_streak_tear(prices, list->row, llp_outside_index(list, own.index + left));
    return tear(prices, capped(left), capped(own.length - left));
}

static inline void price_streak(const llp_gaps *gaps, const llp_touched *list, ends run, streak own,
                                llp_slot_costs *slots) {
    const llp_prices *prices = &gaps->layout->prices;
    for (uint32_t left = (uint32_t)LLP_MAX(-own.lane, 0); left <= own.length && own.lane + left < LLP_SLOTS; left++) {
        const int32_t surveyed = surveyed_tear(prices, list, own, left);
        for (int way = 0; way < llp_run_ways(gaps->run); way++)
            slots->cost[way][own.lane + left] +=
                insertion(prices, run, way, capped(left), capped(own.length - left)) - surveyed;
    }
}

void llp_streaks_price(const llp_gaps *gaps, const llp_touched *list, uint32_t before, llp_slot_costs *slots) {
    const ends run = find_ends(list, gaps->run);
    const uint32_t outside = llp_outside_count(list);
    for (uint32_t index = first_nearby(gaps, list, before, slots->first_slot); index < outside;) {
        streak own = {index, 1, llp_outside_node(gaps, list, index) - slots->first_slot};
        if (own.lane >= LLP_SLOTS)
            return;
        for (index++; index < outside && own.lane + own.length < LLP_SLOTS + LLP_LONGEST_STREAK &&
                      llp_outside_node(gaps, list, index) - slots->first_slot == own.lane + own.length;
             index++)
            own.length++;
        price_streak(gaps, list, run, own, slots);
    }
}
