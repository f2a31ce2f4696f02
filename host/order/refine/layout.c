#include "host/order/refine/layout.h"

#include "host/bv/instructions.h"
#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/graph/permutation.h"
#include "host/graph/sort.h"
#include "host/order/refine/sources.h"
#include "host/order/refine/streaks.h"

#include <string.h>

#define ROWS_PER_TASK 1024U

static uint32_t count_inside(const llp_layout *layout) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < llp_sets_size(&layout->rows); i++)
        count += layout->rows.members[i] - layout->first < layout->end - layout->first;
    return count;
}

llp_status llp_layout_init(llp_env *env, const llp_range_excerpt *excerpt, const llp_bv_options *bv,
                           llp_layout *layout) {
    const uint32_t nodes = excerpt->nodes, rows = excerpt->rows.count, arcs = llp_sets_size(&excerpt->rows);
    *layout = (llp_layout){.excerpt = excerpt,
                           .first = excerpt->first,
                           .end = excerpt->first + nodes,
                           .wide = !bv->portable && llp_bv_wide_available(),
                           .workers = llp_is_between_loops(env) ? env->threads : 1};
    llp_prices_init(bv, &layout->prices);
    LLP_TRY(llp_sets_invert(env, &excerpt->siblings, nodes, &layout->shared));
    LLP_TRY(llp_sets_alloc(env, rows, arcs, &layout->rows));
    layout->rows.count = rows;
    memcpy(layout->rows.starts, excerpt->rows.starts, (rows + (size_t)1) * sizeof(uint32_t));
    memcpy(layout->rows.members, excerpt->rows.members, arcs * sizeof(uint32_t));
    const bool complete =
        (layout->place = llp_alloc(env, nodes, sizeof *layout->place)) &&
        (layout->node_at = llp_alloc(env, nodes, sizeof *layout->node_at)) &&
        (layout->price_sums = llp_alloc(env, layout->rows.starts[nodes], sizeof *layout->price_sums)) &&
        (layout->repeats = llp_alloc(env, nodes, sizeof *layout->repeats)) &&
        (layout->savings = llp_alloc(env, nodes, LLP_REACH * sizeof *layout->savings)) &&
        (layout->reference = llp_alloc(env, nodes, sizeof *layout->reference)) &&
        (layout->residual_lists = llp_alloc(env, arcs, sizeof *layout->residual_lists)) &&
        (layout->residual_count = llp_alloc(env, rows, sizeof *layout->residual_count)) &&
        (layout->column_starts = llp_alloc(env, nodes + 2, sizeof *layout->column_starts)) &&
        (layout->residuals = llp_alloc(env, count_inside(layout), sizeof *layout->residuals)) &&
        (layout->stretch = llp_alloc(env, nodes + 1, sizeof *layout->stretch)) &&
        (layout->scratch = llp_alloc_zeroed(env, layout->workers, sizeof *layout->scratch));
    if (!complete)
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_permutation_identity(env, nodes, layout->place));
    return llp_permutation_identity(env, nodes, layout->node_at);
}

void llp_layout_free(llp_layout *layout) {
    llp_sets_free(&layout->shared);
    llp_sets_free(&layout->rows);
    void *blocks[] = {layout->place,          layout->node_at,        layout->savings,       layout->reference,
                      layout->residual_lists, layout->residual_count, layout->column_starts, layout->residuals,
                      layout->stretch,        layout->scratch,        layout->price_sums,    layout->repeats};
    for (size_t i = 0; i < LLP_COUNT(blocks); i++)
        llp_free(blocks[i]);
    *layout = (llp_layout){0};
}

/* ---- Rearranging ---- */

typedef struct rearranging {
    llp_layout *layout;
    const uint32_t *destination;
    const uint32_t *old_starts; /* where each row of the new order lies in the old one */
} rearranging;

/* Only the part of a row that lies inside the range changes, and that is seldom out of order. */
static void renumber_row(const rearranging *job, uint32_t *row, uint32_t length) {
    const uint32_t first = job->layout->first, end = job->layout->end;
    uint32_t from = 0, previous = 0;
    while (from < length && row[from] < first)
        from++;
    uint32_t to = from;
    bool is_sorted = true;
    for (; to < length && row[to] < end; previous = row[to++]) {
        row[to] = first + job->destination[row[to] - first];
        is_sorted &= row[to] >= previous;
    }
    if (!is_sorted)
        llp_sort_nodes(row + from, to - from);
}

static llp_status move_rows(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const rearranging *job = state;
    const llp_layout *layout = job->layout;
    for (uint64_t row = begin; row < end; row++) {
        const uint32_t start = layout->rows.starts[row], length = layout->rows.starts[row + 1] - start;
        memcpy(layout->rows.members + start, layout->residual_lists + job->old_starts[row], length * sizeof(uint32_t));
        renumber_row(job, layout->rows.members + start, length);
    }
    return LLP_OK;
}

llp_status llp_layout_rearrange(llp_env *env, llp_layout *layout, const uint32_t *destination) {
    const llp_range_excerpt *excerpt = layout->excerpt;
    llp_sets *rows = &layout->rows;
    /* The survey is out of date, so its arrays can hold the old rows. */
    uint32_t *old_starts = layout->residual_count;
    memcpy(layout->residual_lists, rows->members, llp_sets_size(rows) * sizeof *rows->members);
    for (uint32_t row = 0; row < rows->count; row++)
        old_starts[row < excerpt->nodes ? destination[row] : row] = rows->starts[row];
    LLP_TRY(llp_permutation_then(env, excerpt->nodes, layout->place, destination));
    LLP_TRY(llp_permutation_invert(env, excerpt->nodes, layout->place, layout->node_at));
    for (uint32_t row = 0; row < excerpt->nodes; row++)
        rows->starts[row + 1] = rows->starts[row] + llp_set_at(&excerpt->rows, layout->node_at[row]).length;
    return llp_parallel_ranges(env, rows->count, ROWS_PER_TASK, move_rows,
                               &(rearranging){layout, destination, old_starts});
}

/* ---- Surveying ---- */

static void copy_guests(llp_layout *layout) {
    const llp_sets *rows = &layout->rows;
    const uint32_t start = rows->starts[layout->excerpt->nodes];
    memcpy(layout->residual_lists + start, rows->members + start, (llp_sets_size(rows) - start) * sizeof(uint32_t));
    for (uint32_t row = layout->excerpt->nodes; row < rows->count; row++)
        layout->residual_count[row] = llp_set_at(rows, row).length;
}

/* A counting sort of the residuals that lie inside the range. */
static void fill_columns(llp_layout *layout) {
    const uint32_t first = layout->first, nodes = layout->end - first;
    uint32_t *starts = memset(layout->column_starts, 0, (nodes + (size_t)2) * sizeof *starts);
    for (uint32_t row = 0; row < layout->rows.count; row++) {
        const llp_list_view own = llp_row_residuals(layout, row);
        for (uint32_t i = 0; i < own.length; i++)
            if (own.list[i] - first < nodes)
                starts[own.list[i] - first + 2]++;
    }
    for (uint32_t place = 0; place < nodes; place++)
        starts[place + 2] += starts[place + 1];
    for (uint32_t row = 0; row < layout->rows.count; row++) {
        const llp_list_view own = llp_row_residuals(layout, row);
        for (uint32_t i = 0; i < own.length; i++)
            if (own.list[i] - first < nodes)
                layout->residuals[starts[own.list[i] - first + 1]++] = (llp_residual){
                    row, i ? own.list[i] - own.list[i - 1] : 0, i + 1 < own.length ? own.list[i + 1] - own.list[i] : 0};
    }
}

/* Adds the stretch of a gap that begins here, if `ahead` is positive, or takes off that of one that ends here. */
static inline void add_stretch(const llp_layout *layout, const llp_price_table *table, int64_t ahead,
                               int64_t change[2]) {
    const int64_t sign = (ahead > 0) - (ahead < 0), gap = sign * ahead;
    const int32_t now = llp_price(table, gap);
    change[0] += sign * (llp_price(table, gap + layout->lengths[0]) - now);
    change[1] += sign * (llp_price(table, gap + layout->lengths[1]) - now);
}

static llp_status find_stretch_changes(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    llp_layout *layout = state;
    const llp_prices *prices = &layout->prices;
    for (uint64_t place = begin; place < end; place++) {
        const int64_t at = layout->first + (int64_t)place;
        int64_t change[2] = {0, 0};
        const llp_column column = llp_column_at(layout, (uint32_t)at);
        for (const llp_residual *each = column.residuals; each < column.residuals + column.count; each++) {
            add_stretch(layout, &prices->gap, each->after, change);
            if (each->before)
                add_stretch(layout, &prices->gap, -(int64_t)each->before, change);
            else
                add_stretch(layout, &prices->first, llp_row_owner(layout->excerpt, each->row) - at, change);
        }
        const llp_list_view own = llp_residuals_at(layout, (uint32_t)at);
        if (own.length)
            add_stretch(layout, &prices->first, own.list[0] - at, change);
        memcpy(layout->stretch[place + 1], change, sizeof change);
    }
    return LLP_OK;
}

llp_status llp_layout_survey(llp_env *env, llp_layout *layout, uint32_t shortest, uint32_t longest, bool is_thorough) {
    const uint32_t nodes = layout->excerpt->nodes;
    layout->lengths[0] = shortest;
    layout->lengths[1] = longest;
    LLP_TRY(llp_choose_sources(env, layout, is_thorough));
    copy_guests(layout);
    fill_columns(layout);
    LLP_TRY(llp_parallel_ranges(env, nodes, ROWS_PER_TASK, find_stretch_changes, layout));
    layout->stretch[0][0] = layout->stretch[0][1] = 0;
    for (uint32_t place = 0; place < nodes; place++)
        for (int i = 0; i < 2; i++)
            layout->stretch[place + 1][i] += layout->stretch[place][i];
    if (layout->prices.has_streaks)
        llp_streaks_survey(layout);
    return LLP_OK;
}
