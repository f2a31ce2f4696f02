/* Decodes lists in order, each once. They are laid end to end, and the window's move to the front when room runs out.
 */
#include "host/bv/query.h"

/* Successors between two moves: enough to make them rare, few enough to stay in the first-level cache. */
#define LEAST_ROOM 4096U

typedef struct scan {
    llp_bv_query *query;
    uint32_t first;
    uint64_t *starts; /* counted in successors since `first` */
    uint64_t mask;
    uint64_t dropped; /* how many of those are no longer held */
} scan;

static uint32_t *list_of(const scan *run, uint64_t node) {
    return (uint32_t *)run->query->recent.items + (run->starts[node & run->mask] - run->dropped);
}

static llp_status make_room(scan *run, uint32_t node, uint32_t degree) {
    llp_bv_query *query = run->query;
    const uint32_t oldest = node - LLP_MIN(query->graph->source.header.window, node - run->first);
    const uint64_t held = run->starts[node & run->mask] - run->starts[oldest & run->mask];
    memmove(query->recent.items, list_of(run, oldest), held * sizeof(uint32_t));
    run->dropped = run->starts[oldest & run->mask];
    return llp_buffer_reserve(query->env, &query->recent, 2 * held + degree, sizeof(uint32_t));
}

static llp_status start_scan(llp_bv_query *query, uint32_t first, uint32_t end, scan *run) {
    const uint64_t reach = LLP_MIN(query->graph->source.header.window, end - first);
    const uint64_t ring = UINT64_C(2) << llp_floor_log2(reach + 1);
    LLP_TRY(llp_buffer_reserve(query->env, &query->starts, ring, sizeof(uint64_t)));
    LLP_TRY(llp_buffer_reserve(query->env, &query->recent, LEAST_ROOM, sizeof(uint32_t)));
    *run = (scan){query, first, query->starts.items, ring - 1, 0};
    run->starts[first & run->mask] = 0;
    return LLP_OK;
}

LLP_BV_INLINE llp_status read_list(scan *run, uint32_t node, llp_bv_head *head) {
    llp_bv_query *query = run->query;
    const llp_bv_source *source = &query->graph->source;
    llp_bv_fault fault = source->read.head(source, node, head->position, head);
    if (LLP_BV_RARELY(fault))
        return llp_bv_fail_record(query->env, node, fault);
    const uint64_t end = run->starts[node & run->mask] + head->degree, copied_node = node - head->reference;
    if (LLP_BV_RARELY(end - run->dropped > query->recent.capacity / sizeof(uint32_t)))
        LLP_TRY(make_room(run, node, head->degree));
    run->starts[(node + 1) & run->mask] = end;

    const uint32_t *copied = NULL;
    uint32_t copied_degree = 0;
    if (LLP_BV_RARELY(copied_node < run->first)) {
        LLP_TRY(llp_bv_successors(query, (uint32_t)copied_node, &copied, &copied_degree));
    } else {
        copied = list_of(run, copied_node);
        copied_degree = (uint32_t)(run->starts[(copied_node + 1) & run->mask] - run->starts[copied_node & run->mask]);
    }
    fault = source->read.roomy_body(source, head, copied, copied_degree, list_of(run, node));
    return LLP_BV_RARELY(fault) ? llp_bv_fail_record(query->env, node, fault) : LLP_OK;
}

llp_status llp_bv_scan(llp_bv_query *query, uint32_t first, uint32_t end, llp_visit_fn *visit, void *user) {
    const llp_bv_index *index = &query->graph->index;
    scan run;
    LLP_TRY(start_scan(query, first, end, &run));
    llp_bv_head head = {.position = llp_bv_position(index, first)};
    for (uint32_t node = first; node < end; node++) {
        LLP_TRY(read_list(&run, node, &head));
        const bool checks = (node + 1) % LLP_INDEX_BLOCK == 0 || node + 1 == end;
        if (LLP_BV_RARELY(checks && head.position != llp_bv_position(index, node + 1)))
            return llp_bv_fail_record(query->env, node, LLP_BV_MISPLACED);
        if (visit(user, node, list_of(&run, node), head.degree))
            break;
    }
    return LLP_OK;
}
