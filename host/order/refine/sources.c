#include "host/order/refine/sources.h"

#include "host/bv/references.h"
#include "host/core/memory.h"

#include <string.h>

/* Chains of copies start afresh in each task. */
#define ROWS_PER_TASK 1024U

/* The encoder's search gets prices in quarters of a bit. */
#define SEARCH_UNIT (LLP_BIT / 4)

typedef struct choosing {
    llp_env *env;
    llp_layout *layout;
    bool searches;
} choosing;

static llp_status price_rows(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    llp_layout *layout = state;
    for (uint32_t place = (uint32_t)begin; place < end; place++) {
        const llp_list_view row = llp_set_at(&layout->rows, place);
        const llp_list_view before = llp_set_at(&layout->rows, place - (place > 0));
        llp_sum_prices(&layout->prices, row, layout->price_sums + layout->rows.starts[place]);
        layout->repeats[place] =
            place > 0 && row.length == before.length && !memcmp(row.list, before.list, row.length * sizeof *row.list);
    }
    return LLP_OK;
}

static void find_savings(const llp_layout *layout, uint32_t at, llp_pair_scratch *scratch) {
    const llp_priced_row row = llp_priced_row_at(layout, at);
    int32_t *savings = memset(llp_savings_at(layout, at), 0, LLP_REACH * sizeof *savings);
    for (uint32_t back = 1; row.length && back <= LLP_MIN(layout->prices.reach, at - layout->first); back++)
        savings[back - 1] = back > 1 && llp_repeats_at(layout, at - back + 1)
                                ? savings[back - 2]
                                : llp_marked_saving(&layout->prices, scratch->marks, row, at,
                                                    llp_row_at(layout, at - back), &scratch->matches);
}

/*
 * The rows that a full chain leaves to pay for themselves must weigh on their columns. Chains may be one link over the
 * limit, which comes nearer to what the encoder's search achieves.
 */
static uint32_t choose_greedily(const llp_layout *layout, uint32_t at, uint32_t depths[LLP_REACH + 1]) {
    const int32_t *savings = llp_savings_at(layout, at);
    uint32_t reference = 0;
    int32_t best = 0;
    for (uint32_t back = 1; back <= LLP_REACH; back++)
        if (savings[back - 1] - (int32_t)back * LLP_BIT > best &&
            depths[(at - back) % (LLP_REACH + 1)] <= layout->prices.longest_chain) {
            best = savings[back - 1] - (int32_t)back * LLP_BIT;
            reference = back;
        }
    depths[at % (LLP_REACH + 1)] = reference ? depths[(at - reference) % (LLP_REACH + 1)] + 1 : 0;
    return reference;
}

/* The row must be marked. */
static void copy_from(llp_layout *layout, uint32_t at, uint32_t reference, llp_pair_scratch *scratch) {
    const uint32_t place = at - layout->first;
    const llp_list_view row = llp_row_at(layout, at);
    llp_matches *matches = &scratch->matches;
    matches->count = 0;
    if (reference)
        llp_match(scratch->marks, llp_row_at(layout, at - reference), matches);
    uint32_t *residuals = layout->residual_lists + layout->rows.starts[place], count = 0, next = 0;
    for (uint32_t i = 0; matches->count < row.length && i < matches->count; i++, next++)
        while (next < matches->marked[i])
            residuals[count++] = row.list[next++];
    while (count + matches->count < row.length)
        residuals[count++] = row.list[next++];
    layout->reference[place] = (uint8_t)reference;
    layout->residual_count[place] = count;
}

typedef struct search_room {
    llp_bv_choice rows[ROWS_PER_TASK * (LLP_REACH + 1)];
    llp_bv_choice choices[ROWS_PER_TASK];
    uint32_t depths[LLP_REACH + ROWS_PER_TASK];
} search_room;

/* The search minds the chain limit itself, so here a link has no price. */
static void list_choices(const llp_layout *layout, uint32_t at, llp_bv_choice *row) {
    const int32_t *savings = llp_savings_at(layout, at);
    const int32_t alone = INT32_MAX / SEARCH_UNIT;
    uint32_t count = 0;
    for (uint32_t back = 1; back <= LLP_REACH; back++) {
        const int32_t saving = (savings[back - 1] + layout->prices.link - (int32_t)back * LLP_BIT) / SEARCH_UNIT;
        if (savings[back - 1] && saving > 0)
            llp_bv_insert_choice(row, count++, llp_bv_choice_of((uint64_t)(alone - saving), back, false));
    }
    row[count] = llp_bv_choice_of((uint64_t)alone, 0, false);
}

static llp_status search(const choosing *job, uint32_t begin, uint32_t end, llp_pair_scratch *scratch) {
    llp_layout *layout = job->layout;
    search_room *room = llp_alloc(job->env, 1, sizeof *room);
    if (!room)
        return LLP_ERROR_MEMORY;
    const llp_bv_prices prices = {room->rows, begin, LLP_REACH};
    const llp_bv_segment segment = {&prices,      begin, end,         layout->prices.longest_chain,
                                    room->depths, true,  layout->wide};
    memset(room->depths, 0, LLP_REACH * sizeof *room->depths);
    for (uint32_t at = begin; at < end; at++)
        list_choices(layout, at, llp_bv_row(&prices, at));
    const bool blocked = llp_bv_choose_greedily(&prices, begin, end, segment.max_depth, room->depths, room->choices);
    const llp_status status = blocked ? llp_bv_search(job->env, &segment, room->choices) : LLP_OK;
    for (uint32_t at = begin; at < end; at++) {
        const uint32_t reference = llp_bv_choice_reference(room->choices[at - begin]);
        if (reference == llp_reference_at(layout, at))
            continue;
        llp_mark(scratch->marks, llp_row_at(layout, at));
        copy_from(layout, at, reference, scratch);
        llp_unmark(scratch->marks, llp_row_at(layout, at));
    }
    llp_free(room);
    return status;
}

static llp_status choose(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    const choosing *job = state;
    llp_layout *layout = job->layout;
    llp_pair_scratch *scratch = &layout->scratch[worker];
    const uint32_t first = layout->first + (uint32_t)begin, after = layout->first + (uint32_t)end;
    uint32_t depths[LLP_REACH + 1] = {0};
    for (uint32_t at = first; at < after; at++) {
        llp_mark(scratch->marks, llp_row_at(layout, at));
        find_savings(layout, at, scratch);
        copy_from(layout, at, choose_greedily(layout, at, depths), scratch);
        llp_unmark(scratch->marks, llp_row_at(layout, at));
    }
    return job->searches ? search(job, first, after, scratch) : LLP_OK;
}

llp_status llp_choose_sources(llp_env *env, llp_layout *layout, bool is_thorough) {
    const uint32_t nodes = layout->excerpt->nodes;
    choosing job = {env, layout, is_thorough && layout->prices.reach && layout->prices.longest_chain < ROWS_PER_TASK};
    LLP_TRY(llp_parallel_ranges(env, nodes, ROWS_PER_TASK, price_rows, layout));
    return llp_parallel_ranges(env, nodes, ROWS_PER_TASK, choose, &job);
}
