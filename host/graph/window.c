#include "host/graph/window.h"

#include "host/core/progress.h"
#include "host/graph/transform.h"

#include <string.h>

/* Nodes plus arcs in a window of llp_each_window, for each thread. */
#define WORK_PER_THREAD 524288U

void llp_window_free(llp_window *window) {
    llp_buffer_free(&window->offsets);
    llp_buffer_free(&window->targets);
}

/* Plain arrays that are being filled. Each block's first offset is set beforehand, and tells where its lists go. */
typedef struct filling {
    uint32_t first;
    uint64_t *offsets;
    uint32_t *targets;
} filling;

static llp_status copy_range(void *state, const llp_range *range, uint32_t worker) {
    (void)worker;
    const filling *into = state;
    uint64_t *offsets = into->offsets + (range->first - into->first);
    memcpy(into->targets + offsets[0], range->targets + range->offsets[0], llp_range_arcs(range) * sizeof(uint32_t));
    for (uint32_t i = 1; i < range->end - range->first; i++)
        offsets[i] = offsets[0] + range->offsets[i] - range->offsets[0];
    return LLP_OK;
}

/* Sets the offsets at which these blocks start and end. */
static void place_blocks(const llp_lists *lists, uint32_t first_block, uint32_t end_block, filling into) {
    uint64_t arcs = into.offsets[0] = 0;
    for (uint32_t number = first_block; number < end_block; number++) {
        const llp_packed_block *block = &lists->blocks->table[number];
        into.offsets[block->first_node + block->nodes - into.first] = arcs += llp_block_arcs(lists, number);
    }
}

llp_status llp_window_load(llp_env *env, const llp_lists *lists, uint32_t first, uint32_t end, llp_window *window) {
    const llp_blocks *blocks = lists->blocks;
    if (!blocks->spool) {
        const llp_range whole = llp_range_of_csr(&blocks->plain);
        window->range = llp_subrange(&whole, first, end);
        return LLP_OK;
    }
    const uint32_t first_block = first < end ? llp_block_of(lists, first) : 0;
    const uint32_t end_block = first < end ? llp_block_of(lists, end - 1) + 1 : 0;
    uint64_t nodes = 0, arcs = 0;
    for (uint32_t block = first_block; block < end_block; block++) {
        nodes += blocks->table[block].nodes;
        arcs += llp_block_arcs(lists, block);
    }
    LLP_TRY(llp_buffer_reserve(env, &window->offsets, nodes + 1, sizeof(uint64_t)));
    LLP_TRY(llp_buffer_reserve(env, &window->targets, arcs, sizeof(uint32_t)));
    filling into = {first < end ? blocks->table[first_block].first_node : first, window->offsets.items,
                    window->targets.items};
    place_blocks(lists, first_block, end_block, into);
    window->range = (llp_range){first, end, into.offsets + (first - into.first), into.targets};
    llp_read_blocks_ahead(lists, end_block, end_block + (end_block - first_block));
    return llp_scan_fetched(env, *lists, first_block, end_block, copy_range, &into);
}

uint32_t llp_window_end(const llp_lists *lists, uint32_t first, uint64_t work) {
    const llp_packed_block *table = lists->blocks->table;
    uint32_t block = llp_block_of(lists, first);
    for (uint64_t held = 0; block + 1 < lists->blocks->count; block++) {
        held += table[block].nodes + llp_block_arcs(lists, block);
        if (held + table[block + 1].nodes + llp_block_arcs(lists, block + 1) > work)
            break;
    }
    return table[block].first_node + table[block].nodes;
}

llp_status llp_each_window(llp_env *env, const llp_lists *lists, llp_window_visit_fn *visit, void *state) {
    uint64_t work = LLP_MIN((uint64_t)WORK_PER_THREAD * env->threads, llp_buffer_room(env) / 2 / sizeof(uint64_t));
    llp_status status = llp_ranks_agree(env, &work);
    llp_window window = {0};
    for (uint32_t first = 0; status == LLP_OK && first < lists->nodes; first = window.range.end) {
        status = llp_window_load(env, lists, first, llp_window_end(lists, first, work), &window);
        if (status == LLP_OK)
            status = visit(state, &window.range);
        if (status == LLP_OK)
            status = llp_advance(env, llp_range_arcs(&window.range));
    }
    llp_window_free(&window);
    return status;
}

llp_status llp_first_arc(llp_env *env, const llp_lists *lists, llp_arc *arc) {
    *arc = (llp_arc){UINT32_MAX, UINT32_MAX};
    if (lists->arcs == 0)
        return LLP_OK;
    uint32_t number = 0;
    while (llp_block_arcs(lists, number) == 0)
        number++;
    const llp_packed_block *block = &lists->blocks->table[number];
    llp_window window = {{0}};
    const llp_status status = llp_window_load(env, lists, block->first_node, block->first_node + block->nodes, &window);
    if (status == LLP_OK)
        *arc = (llp_arc){llp_range_node_at_arc(&window.range, 0), *llp_range_list(&window.range, block->first_node)};
    llp_window_free(&window);
    return status;
}

static llp_status copy_window(void *state, const llp_range *range) {
    return copy_range(state, range, 0);
}

llp_status llp_lists_expand(llp_env *env, llp_lists lists, llp_csr *graph) {
    LLP_TRY(llp_csr_alloc(env, lists.nodes, lists.arcs, graph));
    filling into = {0, graph->offsets, graph->targets};
    place_blocks(&lists, 0, lists.blocks->count, into);
    const llp_status status = env->ranks ? llp_each_window(env, &lists, copy_window, &into)
                                         : llp_scan_lists(env, lists, LLP_ANY_WORKERS, copy_range, &into);
    if (status != LLP_OK)
        llp_csr_free(graph);
    return status;
}

llp_status llp_plain_graph(llp_env *env, const llp_lists *lists, const uint32_t *permutation, llp_csr *graph) {
    *graph = (llp_csr){0};
    if (!permutation && lists->blocks->spool)
        return llp_lists_expand(env, *lists, graph);
    if (!permutation) {
        *graph = lists->blocks->plain;
        graph->borrows_offsets = graph->borrows_targets = true;
        return LLP_OK;
    }
    llp_lists renumbered;
    LLP_TRY(llp_renumber(env, *lists, permutation, lists->nodes, &renumbered));
    const llp_status status = llp_lists_expand(env, llp_last_use(renumbered), graph);
    llp_lists_free(&renumbered);
    return status;
}
