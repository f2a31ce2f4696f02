#include "host/order/refine/copying.h"

/* The rows around the slots: LLP_REACH before the first slot, and as many from the last one on. */
#define NEARBY (LLP_SLOTS + 2 * LLP_REACH - 1)

/* Lists that share less than one in this many of the shorter one's nodes are taken to save nothing. */
#define LEAST_OVERLAP 6U

typedef struct nearby {
    int32_t taken[2][NEARBY];        /* what the run's first row saves by copying from each, going either way */
    int32_t offered[2][NEARBY];      /* what each saves by copying from the run's last row */
    int32_t kept[LLP_REACH][NEARBY]; /* what each saves, net, by copying from those before it */
} nearby;

/* The row's best net saving from `nearest` to `furthest` places back, were they `closer` places nearer. */
static int32_t best_saving(const llp_layout *layout, uint32_t row, uint32_t nearest, uint32_t furthest,
                           uint32_t closer) {
    const int32_t *savings = llp_savings_at(layout, row);
    int32_t best = 0;
    for (uint32_t back = nearest; back <= LLP_MIN(furthest, LLP_REACH); back++)
        best = LLP_MAX(best, savings[back - 1] - (int32_t)(back - closer) * LLP_BIT);
    return best;
}

static int32_t home_saving(const llp_layout *layout, llp_run run) {
    const uint32_t end = run.start + run.length;
    int32_t saving = 0;
    for (uint32_t i = 0; i < LLP_MIN(run.length, LLP_REACH); i++)
        saving += best_saving(layout, run.start + i, 1, LLP_REACH, 0) - best_saving(layout, run.start + i, 1, i, 0);
    for (uint32_t i = 0; i < LLP_MIN(layout->end - end, LLP_REACH); i++) {
        const int32_t beyond = best_saving(layout, end + i, i + run.length + 1, LLP_REACH, run.length);
        const int32_t before = best_saving(layout, end + i, 1, i, 0);
        saving += best_saving(layout, end + i, 1, LLP_REACH, 0) - LLP_MAX(before, beyond);
    }
    return saving;
}

void llp_copying_lift(llp_copying *copying, const llp_layout *layout, llp_run run, llp_pair_scratch *scratch) {
    *copying = (llp_copying){.layout = layout, .scratch = scratch, .run = run, .home_saving = home_saving(layout, run)};
    for (int way = 0; way < llp_run_ways(run); way++)
        llp_mark(&scratch->marks[way], llp_row_at(layout, llp_run_head(run, way)));
}

void llp_copying_drop(const llp_copying *copying) {
    for (int way = 0; way < llp_run_ways(copying->run); way++)
        llp_unmark(&copying->scratch->marks[way], llp_row_at(copying->layout, llp_run_head(copying->run, way)));
}

/* Working out a saving is what takes the time. These two tell from the number of shared nodes where it is no use. */
LLP_INLINE bool is_promising(const llp_copying *copying, uint32_t shared, uint32_t shorter_length) {
    return shared > 0 && (copying->thorough || shared * LEAST_OVERLAP >= shorter_length);
}

/* Whether the row would be left with at most so many eighths of its present residuals, and `extra` more. */
LLP_INLINE bool leaves_few(const llp_copying *copying, uint32_t row, uint32_t shared, uint32_t eighths,
                           uint32_t extra) {
    const uint32_t left = llp_row_at(copying->layout, row).length - shared;
    return copying->thorough || left <= llp_residuals_at(copying->layout, row).length * eighths / 8 + extra;
}

LLP_INLINE bool may_take(const llp_copying *copying, uint32_t row, int index, uint32_t shared) {
    return index < LLP_SLOTS + LLP_REACH - 1 && leaves_few(copying, row, shared, 16, 3);
}

/* A longer run is likely to push the row's present reference out of reach, and then any other is welcome. */
LLP_INLINE bool may_offer(const llp_copying *copying, uint32_t row, int index, uint32_t shared) {
    return index >= LLP_REACH && (copying->run.length > 2 || leaves_few(copying, row, shared, 10, 1));
}

/*
 * Prices copying in both directions between one end of the run and the nearby row number `index`. *is_matched tells
 * whether the scratch space already has their matches.
 */
LLP_INLINE void pair_up(const llp_copying *copying, int way, uint32_t position, int index, bool *is_matched,
                        nearby *rows) {
    const llp_layout *layout = copying->layout;
    const uint32_t end = llp_run_head(copying->run, way);
    const llp_list_view own = llp_row_at(layout, end);
    const llp_list_view other = llp_row_at(layout, position);
    const uint32_t shorter = LLP_MIN(own.length, other.length);
    if (!llp_can_pair(own.length, other.length) || own.list[0] > other.list[other.length - 1] ||
        other.list[0] > own.list[own.length - 1] ||
        !(may_take(copying, end, index, shorter) || may_offer(copying, position, index, shorter)))
        return;
    llp_matches *matches = &copying->scratch->matches;
    if (!*is_matched)
        llp_match(&copying->scratch->marks[way], other, matches);
    *is_matched = true;
    if (!is_promising(copying, matches->count, shorter))
        return;
    const int64_t at = llp_run_holds(copying->run, own.list[0]) ? end : position + 1;
    if (may_take(copying, end, index, matches->count))
        rows->taken[way][index] = llp_saving(&layout->prices, llp_priced_row_at(layout, end), at, matches->marked,
                                             matches->scanned, matches->count, other.length);
    if (may_offer(copying, position, index, matches->count))
        rows->offered[copying->run.length > 1 && !way][index] =
            llp_saving(&layout->prices, llp_priced_row_at(layout, position), position, matches->scanned,
                       matches->marked, matches->count, own.length);
}

LLP_INLINE void pair_with_nearby(const llp_copying *copying, int way, int64_t first_slot, nearby *rows) {
    const llp_layout *layout = copying->layout;
    const llp_run run = copying->run;
    const int64_t lowest = first_slot - LLP_REACH, end = LLP_MIN(lowest + NEARBY, layout->end - run.length);
    bool is_matched = false;
    if (llp_row_at(layout, llp_run_head(run, way)).length == 0)
        return;
    for (int64_t number = LLP_MAX(lowest, layout->first); number < end; number++) {
        const uint32_t position = (uint32_t)llp_with_run(run, number);
        is_matched &= llp_repeats_at(layout, position) & (number != run.start);
        pair_up(copying, way, position, (int)(number - lowest), &is_matched, rows);
    }
}

LLP_INLINE void find_kept_savings(const llp_copying *copying, int64_t first_slot, nearby *rows) {
    const llp_layout *layout = copying->layout;
    const llp_run run = copying->run;
    for (int index = LLP_REACH; index < NEARBY; index++) {
        const int64_t number = first_slot - LLP_REACH + index;
        if (number >= layout->end - run.length)
            return;
        const uint32_t position = (uint32_t)llp_with_run(run, number);
        const int32_t *savings = llp_savings_at(layout, position);
        if (number < run.start || number >= run.start + LLP_REACH) {
            for (int back = 1; back <= LLP_REACH; back++)
                rows->kept[back - 1][index] = savings[back - 1] - back * LLP_BIT;
            continue;
        }
        for (int back = 1; back <= LLP_REACH; back++) {
            const int64_t was = position - llp_with_run(run, number - back);
            rows->kept[back - 1][index] = was <= LLP_REACH ? savings[was - 1] - back * LLP_BIT : 0;
        }
    }
}

/* The gaps price the first row's first residual as if it kept its reference; the savings start from no reference. */
LLP_INLINE void reprice_first_gap(const llp_copying *copying, int way, llp_slot_costs *slots, int32_t *saving) {
    const llp_run run = copying->run;
    const uint32_t head = llp_run_head(run, way);
    const llp_list_view lists[2] = {llp_row_at(copying->layout, head), llp_residuals_at(copying->layout, head)};
    if (!llp_reference_at(copying->layout, head) || llp_run_holds(run, lists[0].list[0]))
        return;
    for (int which = 0; which < 2; which++) {
        if (!lists[which].length || llp_run_holds(run, lists[which].list[0]))
            continue;
        const llp_price_table *first = &copying->layout->prices.first;
        const llp_ramp ramp = llp_ramp_from(first, slots->first_slot - lists[which].list[0]);
        const int32_t now = llp_price(first, (int64_t)lists[which].list[0] - head) - ramp.extra;
        for (int i = 0; i < LLP_SLOTS; i++)
            saving[i] += which ? ramp.prices[i] - now : now - ramp.prices[i];
    }
}

/* Adds what the row `after` places behind the run gains: it may copy from the run, and what it copied is further off.
 */
LLP_INLINE void add_follower(const llp_copying *copying, const nearby *rows, int after, int32_t saving[2][LLP_SLOTS]) {
    const int reach = (int)copying->layout->prices.reach;
    const int length = (int)copying->run.length;
    int32_t without[LLP_SLOTS] = {0};
    int32_t with[LLP_SLOTS] = {0};
    for (int back = 1; back <= reach; back++) {
        const int32_t *kept = &rows->kept[back - 1][LLP_REACH + after];
        const int32_t loss = back <= after ? 0 : back + length <= reach ? length * LLP_BIT : INT32_MAX / 2;
#pragma omp simd
        for (int i = 0; i < LLP_SLOTS; i++) {
            without[i] = LLP_MAX(without[i], kept[i]);
            with[i] = LLP_MAX(with[i], kept[i] - loss);
        }
    }
    for (int way = 0; way < llp_run_ways(copying->run); way++)
#pragma omp simd
        for (int i = 0; i < LLP_SLOTS; i++) {
            const int32_t offered = rows->offered[way][LLP_REACH + after + i] - (after + 1) * LLP_BIT;
            saving[way][i] += LLP_MAX(with[i], offered) - without[i];
        }
}

LLP_INLINE void price_slots(const llp_copying *copying, llp_slot_costs *slots) {
    const llp_run run = copying->run;
    const int reach = (int)copying->layout->prices.reach;
    nearby rows = {0};
    for (int way = 0; way < llp_run_ways(run); way++)
        pair_with_nearby(copying, way, slots->first_slot, &rows);
    find_kept_savings(copying, slots->first_slot, &rows);

    int32_t saving[2][LLP_SLOTS] = {{0}};
    for (int way = 0; way < llp_run_ways(run); way++) {
        for (int back = 1; back <= reach; back++)
#pragma omp simd
            for (int i = 0; i < LLP_SLOTS; i++)
                saving[way][i] = LLP_MAX(saving[way][i], rows.taken[way][LLP_REACH + i - back] - back * LLP_BIT);
        reprice_first_gap(copying, way, slots, saving[way]);
    }
    for (int after = 0; after < reach; after++)
        add_follower(copying, &rows, after, saving);
    if (run.start >= slots->first_slot && run.start < slots->first_slot + LLP_SLOTS)
        saving[0][run.start - slots->first_slot] = copying->home_saving;
    for (int way = 0; way < llp_run_ways(run); way++)
        for (int i = 0; i < LLP_SLOTS; i++)
            slots->cost[way][i] -= saving[way][i];
}

LLP_BV_WIDE static void price_slots_wide(const llp_copying *copying, llp_slot_costs *slots) {
    price_slots(copying, slots);
}

void llp_copying_price(const llp_copying *copying, llp_slot_costs *slots) {
    if (copying->layout->wide)
        price_slots_wide(copying, slots);
    else
        price_slots(copying, slots);
}

int64_t llp_copying_reversal(const llp_copying *copying) {
    const llp_layout *layout = copying->layout;
    const llp_run run = copying->run;
    llp_marks *marks = &copying->scratch->marks[0];
    llp_matches *matches = &copying->scratch->matches;
    int64_t loss = 0;
    for (uint32_t i = 0; i < run.length; i++) {
        const uint32_t at = run.start + i;
        const llp_list_view row = llp_row_at(layout, at);
        int32_t best = 0;
        llp_mark(marks, row);
        for (uint32_t ahead = 1; ahead <= LLP_MIN(layout->prices.reach, run.length - 1 - i); ahead++) {
            const int32_t saving = llp_marked_saving(&layout->prices, marks, llp_priced_row_at(layout, at), at,
                                                     llp_row_at(layout, at + ahead), matches);
            best = LLP_MAX(best, saving - (int32_t)ahead * LLP_BIT);
        }
        llp_unmark(marks, row);
        loss += best_saving(layout, at, 1, i, 0) - best;
    }
    return loss;
}
