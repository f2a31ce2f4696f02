/* Queries through a cursor. */
#include "host/api/store.h"

#include "host/core/error.h"
#include "host/core/memory.h"

#include <inttypes.h>
#include <stdlib.h>

llp_status llp_cursor_open(llp_env *env, const llp_store *store, llp_cursor **cursor) {
    *cursor = NULL;
    if (!store)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "a cursor needs a store");
    llp_cursor *made = llp_alloc_zeroed(env, 1, sizeof *made);
    if (!made)
        return LLP_ERROR_MEMORY;
    if (!llp_env_init(&made->env)) {
        llp_free(made);
        return llp_fail(env, LLP_ERROR_MEMORY, "out of memory: there is no room for a cursor");
    }
    made->store = store;
    for (int graph = 0; graph < LLP_STORE_GRAPHS; graph++)
        made->queries[graph] = (llp_bv_query){.env = &made->env, .graph = &store->graphs[graph].lists};
    *cursor = made;
    return LLP_OK;
}

llp_status llp_cursor_new(llp_context *context, const llp_store *store, llp_cursor **cursor) {
    llp_clear_error(&context->env);
    return llp_cursor_open(&context->env, store, cursor);
}

void llp_cursor_free(llp_cursor *cursor) {
    if (!cursor)
        return;
    for (int graph = 0; graph < LLP_STORE_GRAPHS; graph++)
        llp_bv_query_free(&cursor->queries[graph]);
    llp_buffer_free(&cursor->merged);
    llp_env_destroy(&cursor->env);
    llp_free(cursor);
}

const char *llp_cursor_error_message(const llp_cursor *cursor) {
    return cursor ? cursor->env.message : "there is no cursor";
}

/* The latest failure's message stays, but no longer keeps the next one from being recorded. */
static llp_status begin_query(llp_cursor *cursor, uint64_t last_node_plus_one) {
    cursor->env.status = LLP_OK;
    const uint32_t nodes = cursor->queries[LLP_STORE_MAIN].graph->source.header.nodes;
    if (LLP_BV_RARELY(last_node_plus_one > nodes))
        return llp_fail(&cursor->env, LLP_ERROR_ARGUMENT, "there is no node %" PRIu64 ": the graph has %" PRIu32,
                        last_node_plus_one - 1, nodes);
    return LLP_OK;
}

static llp_status name_damage(llp_cursor *cursor, int graph, llp_status status) {
    if (LLP_BV_RARELY(status == LLP_ERROR_INPUT))
        llp_prefix_error(&cursor->env, "%s is damaged; 'llp verify' tells more", cursor->store->graphs[graph].base);
    return status;
}

static llp_status read_list(llp_cursor *cursor, int graph, uint32_t node, const uint32_t **list, uint32_t *degree) {
    return name_damage(cursor, graph, llp_bv_successors(&cursor->queries[graph], node, list, degree));
}

static llp_status read_degree(llp_cursor *cursor, int graph, uint32_t node, uint32_t *degree) {
    return name_damage(cursor, graph, llp_bv_outdegree(&cursor->queries[graph], node, degree));
}

llp_status llp_cursor_outdegree(llp_cursor *cursor, uint32_t node, uint32_t *degree) {
    *degree = 0;
    LLP_TRY(begin_query(cursor, (uint64_t)node + 1));
    return read_degree(cursor, LLP_STORE_MAIN, node, degree);
}

llp_status llp_cursor_successors(llp_cursor *cursor, uint32_t node, const uint32_t **list, uint32_t *degree) {
    *list = NULL;
    *degree = 0;
    LLP_TRY(begin_query(cursor, (uint64_t)node + 1));
    return read_list(cursor, LLP_STORE_MAIN, node, list, degree);
}

/* Returns the length of the union. */
static uint32_t merge(const uint32_t *first, uint32_t first_count, const uint32_t *second, uint32_t second_count,
                      uint32_t *merged) {
    uint32_t i = 0, j = 0, count = 0;
    while (i < first_count && j < second_count) {
        const uint32_t left = first[i], right = second[j];
        merged[count++] = LLP_MIN(left, right);
        i += left <= right;
        j += right <= left;
    }
    while (i < first_count)
        merged[count++] = first[i++];
    while (j < second_count)
        merged[count++] = second[j++];
    return count;
}

static llp_status begin_backward_query(llp_cursor *cursor, uint32_t node) {
    LLP_TRY(begin_query(cursor, (uint64_t)node + 1));
    if (!cursor->store->graphs[LLP_STORE_SYMMETRIC].base)
        return llp_fail(&cursor->env, LLP_ERROR_ARGUMENT,
                        "the graph was opened without its predecessors; set \"predecessors\" first");
    return LLP_OK;
}

llp_status llp_cursor_indegree(llp_cursor *cursor, uint32_t node, uint32_t *degree) {
    *degree = 0;
    uint32_t mutual = 0, others = 0;
    LLP_TRY(begin_backward_query(cursor, node));
    LLP_TRY(read_degree(cursor, LLP_STORE_SYMMETRIC, node, &mutual));
    LLP_TRY(read_degree(cursor, LLP_STORE_REST_TRANSPOSED, node, &others));
    *degree = mutual + others;
    return LLP_OK;
}

llp_status llp_cursor_predecessors(llp_cursor *cursor, uint32_t node, const uint32_t **list, uint32_t *degree) {
    *list = NULL;
    *degree = 0;
    LLP_TRY(begin_backward_query(cursor, node));
    const uint32_t *mutual = NULL, *others = NULL;
    uint32_t mutual_count = 0, other_count = 0;
    LLP_TRY(read_list(cursor, LLP_STORE_SYMMETRIC, node, &mutual, &mutual_count));
    LLP_TRY(read_list(cursor, LLP_STORE_REST_TRANSPOSED, node, &others, &other_count));
    LLP_TRY(llp_buffer_reserve(&cursor->env, &cursor->merged, (uint64_t)mutual_count + other_count, sizeof **list));
    *degree = merge(mutual, mutual_count, others, other_count, cursor->merged.items);
    *list = cursor->merged.items;
    return LLP_OK;
}

static int compare_nodes(const void *first, const void *second) {
    const uint32_t left = *(const uint32_t *)first, right = *(const uint32_t *)second;
    return (left > right) - (left < right);
}

llp_status llp_cursor_has_arc(llp_cursor *cursor, uint32_t source, uint32_t target, int *found) {
    *found = 0;
    const uint32_t *list = NULL;
    uint32_t degree = 0;
    LLP_TRY(begin_query(cursor, (uint64_t)LLP_MAX(source, target) + 1));
    LLP_TRY(read_list(cursor, LLP_STORE_MAIN, source, &list, &degree));
    *found = bsearch(&target, list, degree, sizeof *list, compare_nodes) != NULL;
    return LLP_OK;
}

llp_status llp_cursor_scan(llp_cursor *cursor, uint32_t first, uint32_t end, llp_visit_fn *visit, void *user) {
    LLP_TRY(begin_query(cursor, end));
    if (first > end || !visit)
        return llp_fail(&cursor->env, LLP_ERROR_ARGUMENT, "a scan needs a visitor, and must not end before it starts");
    return name_damage(cursor, LLP_STORE_MAIN, llp_bv_scan(&cursor->queries[LLP_STORE_MAIN], first, end, visit, user));
}
