#include "host/order/refine/layout.h"

#include "host/bv/instructions.h"
#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/graph/permutation.h"
#include "host/order/refine/plain.h"

#include <string.h>

llp_status llp_layout_init(llp_env *env, const llp_csr *graph, const llp_bv_options *bv, llp_layout *layout) {
    const uint64_t nodes = graph->nodes;
    *layout = (llp_layout){.nodes = graph->nodes, .wide = !bv->portable && llp_bv_wide_available(), .rows = *graph};
    LLP_TRY(llp_prices_init(env, graph->nodes, bv, &layout->prices));
    LLP_TRY(llp_csr_transpose(env, graph, &layout->transpose));
    layout->position = llp_alloc(env, nodes, sizeof *layout->position);
    layout->node_at = llp_alloc(env, nodes, sizeof *layout->node_at);
    layout->savings = llp_alloc(env, nodes * LLP_REACH, sizeof *layout->savings);
    layout->reference = llp_alloc(env, nodes, sizeof *layout->reference);
    layout->residual_lists = llp_alloc(env, graph->arcs, sizeof *layout->residual_lists);
    layout->residual_count = llp_alloc(env, nodes, sizeof *layout->residual_count);
    layout->columns = llp_alloc(env, nodes, sizeof *layout->columns);
    layout->residuals = llp_alloc(env, graph->arcs, sizeof *layout->residuals);
    layout->stretch[0] = llp_alloc(env, nodes + 1, sizeof *layout->stretch[0]);
    layout->stretch[1] = llp_alloc(env, nodes + 1, sizeof *layout->stretch[1]);
    layout->scratch = llp_alloc_zeroed(env, env->threads, sizeof *layout->scratch);
    const bool complete = layout->position && layout->node_at && layout->savings && layout->reference &&
                          layout->residual_lists && layout->residual_count && layout->columns && layout->residuals &&
                          layout->stretch[0] && layout->stretch[1] && layout->scratch;
    if (!complete)
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_permutation_identity(env, graph->nodes, layout->position));
    return llp_permutation_identity(env, graph->nodes, layout->node_at);
}

void llp_layout_free(llp_layout *layout) {
    llp_prices_free(&layout->prices);
    llp_csr_free(&layout->transpose);
    llp_csr_free(&layout->moved);
    void *blocks[] = {layout->position,       layout->node_at,        layout->savings, layout->reference,
                      layout->residual_lists, layout->residual_count, layout->columns, layout->residuals,
                      layout->stretch[0],     layout->stretch[1],     layout->scratch};
    for (size_t i = 0; i < LLP_COUNT(blocks); i++)
        llp_free(blocks[i]);
    *layout = (llp_layout){0};
}

llp_status llp_layout_rearrange(llp_env *env, llp_layout *layout, const uint32_t *destination) {
    llp_csr rows;
    LLP_TRY(llp_csr_permute(env, &layout->rows, destination, &rows));
    llp_csr_free(&layout->moved);
    layout->rows = layout->moved = rows;
    LLP_TRY(llp_permutation_then(env, layout->nodes, layout->position, destination));
    return llp_permutation_invert(env, layout->nodes, layout->position, layout->node_at);
}

static void record_residuals(llp_layout *layout, uint32_t row, uint32_t count) {
    const uint32_t *list = layout->residual_lists + layout->rows.offsets[row];
    layout->residual_count[row] = count;
    for (uint32_t i = 0; i < count; i++) {
        llp_column *column = &layout->columns[list[i]];
        const uint32_t index = __atomic_fetch_add(&column->residuals, 1, __ATOMIC_RELAXED);
        layout->residuals[column->start + index] =
            (llp_residual){row, i ? list[i] - list[i - 1] : 0, i + 1 < count ? list[i + 1] - list[i] : 0};
    }
}

/* Lists the row's nodes that are not among the matches. */
static uint32_t leave_unmatched(llp_list_view row, const llp_matches *matches, uint32_t *residuals) {
    uint32_t count = 0;
    uint32_t next = 0;
    for (uint32_t i = 0; i < matches->count; i++, next++)
        while (next < matches->marked[i])
            residuals[count++] = row.list[next++];
    while (next < row.length)
        residuals[count++] = row.list[next++];
    return count;
}

/*
 * Greedy, so that the rows that a full chain leaves to pay for themselves weigh on their columns. Chains start afresh
 * in each task, and may be one link over the limit: holding them to it gives no smaller files.
 */
static llp_status choose_references(void *state, uint32_t begin, uint32_t end, uint32_t worker) {
    llp_layout *layout = state;
    llp_marks *marks = &layout->scratch[worker].marks[0];
    llp_matches *matches = &layout->scratch[worker].matches;
    uint32_t depths[LLP_REACH + 1] = {0};
    for (uint32_t at = begin; at < end; at++) {
        const llp_list_view row = llp_row_at(layout, at);
        int32_t *savings = llp_savings_at(layout, at);
        memset(savings, 0, LLP_REACH * sizeof *savings);
        uint32_t reference = 0;
        int32_t best = 0;
        llp_mark(marks, row);
        for (uint32_t back = 1; back <= LLP_MIN(layout->prices.reach, at); back++) {
            savings[back - 1] =
                llp_marked_saving(&layout->prices, marks, row, at, llp_row_at(layout, at - back), matches);
            if (savings[back - 1] - (int32_t)back * LLP_BIT > best &&
                depths[(at - back) % LLP_COUNT(depths)] <= layout->prices.longest_chain) {
                best = savings[back - 1] - (int32_t)back * LLP_BIT;
                reference = back;
            }
        }
        matches->count = 0;
        if (reference)
            llp_match(marks, llp_row_at(layout, at - reference), matches);
        llp_unmark(marks, row);
        layout->reference[at] = (uint8_t)reference;
        depths[at % LLP_COUNT(depths)] = reference ? depths[(at - reference) % LLP_COUNT(depths)] + 1 : 0;
        record_residuals(layout, at, leave_unmatched(row, matches, layout->residual_lists + layout->rows.offsets[at]));
    }
    return LLP_OK;
}

static llp_status empty_columns(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    llp_layout *layout = state;
    for (uint64_t at = begin; at < end; at++)
        layout->columns[at] = (llp_column){.start = layout->transpose.offsets[layout->node_at[at]]};
    return LLP_OK;
}

/* Adds the stretch of a gap that begins here, if `ahead` is positive, or takes off that of one that ends here. */
static inline void add_stretch(const llp_layout *layout, const uint16_t *table, int64_t ahead, int64_t change[2]) {
    const int64_t sign = (ahead > 0) - (ahead < 0);
    const uint16_t *price = table + sign * ahead;
    change[0] += sign * (price[layout->lengths[0]] - price[0]);
    change[1] += sign * (price[layout->lengths[1]] - price[0]);
}

static llp_status find_stretch_changes(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    llp_layout *layout = state;
    const llp_prices *prices = &layout->prices;
    for (int64_t at = (int64_t)begin; at < (int64_t)end; at++) {
        int64_t change[2] = {0, 0};
        const llp_residual *residuals = layout->residuals + layout->columns[at].start;
        for (uint32_t i = 0; i < layout->columns[at].residuals; i++) {
            add_stretch(layout, prices->gap, residuals[i].after, change);
            if (residuals[i].before)
                add_stretch(layout, prices->gap, -(int64_t)residuals[i].before, change);
            else
                add_stretch(layout, prices->first, residuals[i].row - at, change);
        }
        const llp_list_view own = llp_residuals_at(layout, (uint32_t)at);
        if (own.length)
            add_stretch(layout, prices->first, own.list[0] - at, change);
        layout->stretch[0][at + 1] = change[0];
        layout->stretch[1][at + 1] = change[1];
    }
    return LLP_OK;
}

llp_status llp_layout_survey(llp_env *env, llp_layout *layout, uint32_t shortest, uint32_t longest) {
    layout->lengths[0] = shortest;
    layout->lengths[1] = longest;
    LLP_TRY(llp_parallel_ranges(env, layout->nodes, LLP_GRAIN, empty_columns, layout));
    LLP_TRY(llp_parallel_nodes(env, &layout->rows, choose_references, layout));
    LLP_TRY(llp_parallel_ranges(env, layout->nodes, LLP_GRAIN / 64, find_stretch_changes, layout));
    for (int i = 0; i < 2; i++) {
        layout->stretch[i][0] = 0;
        for (uint32_t at = 0; at < layout->nodes; at++)
            layout->stretch[i][at + 1] += layout->stretch[i][at];
    }
    return LLP_OK;
}
