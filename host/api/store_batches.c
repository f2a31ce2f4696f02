/* Many nodes' degrees or lists in one call, for callers to whom each call is costly. */
#include "host/api/store.h"

#include "host/core/error.h"

#include <string.h>

/* From this many consecutive nodes on, a scan saves more than it costs to start. */
#define SHORTEST_SCAN 4U

llp_status llp_check_batch(llp_cursor *cursor, llp_list_kind kind, uint64_t count, const uint32_t *nodes,
                           bool has_room) {
    llp_clear_error(&cursor->env);
    if (kind != LLP_LIST_SUCCESSORS && kind != LLP_LIST_PREDECESSORS)
        return llp_fail(&cursor->env, LLP_ERROR_ARGUMENT, "there is no kind of list numbered %d", (int)kind);
    if ((count && !nodes) || !has_room)
        return llp_fail(&cursor->env, LLP_ERROR_ARGUMENT, "a batch needs its nodes, and room for the answers");
    return LLP_OK;
}

llp_status llp_refuse_room(llp_cursor *cursor) {
    return llp_fail(&cursor->env, LLP_ERROR_ARGUMENT,
                    "the lists do not fill the room for them exactly: it must be the sum of their degrees");
}

llp_status llp_cursor_degrees(llp_cursor *cursor, llp_list_kind kind, uint64_t count, const uint32_t *nodes,
                              uint32_t *degrees) {
    LLP_TRY(llp_check_batch(cursor, kind, count, nodes, degrees || !count));
    for (uint64_t i = 0; i < count; i++)
        LLP_TRY(kind == LLP_LIST_SUCCESSORS ? llp_cursor_outdegree(cursor, nodes[i], &degrees[i])
                                            : llp_cursor_indegree(cursor, nodes[i], &degrees[i]));
    return LLP_OK;
}

typedef struct destination {
    uint32_t *next;
    uint64_t room;
    bool overflowed;
} destination;

static int append(void *state, uint32_t node, const uint32_t *list, uint32_t degree) {
    (void)node;
    destination *to = state;
    to->overflowed = degree > to->room;
    if (degree && !to->overflowed) {
        memcpy(to->next, list, degree * sizeof *list);
        to->next += degree;
        to->room -= degree;
    }
    return to->overflowed;
}

/* How many of the nodes, from the first on, count upwards and lie in the graph. */
static uint32_t consecutive(const llp_cursor *cursor, const uint32_t *nodes, uint64_t count) {
    const uint64_t most = LLP_MIN(count, llp_excess(llp_store_nodes(cursor->store), nodes[0]));
    uint32_t length = 0;
    while (length < most && nodes[length] == nodes[0] + length)
        length++;
    return length;
}

llp_status llp_cursor_lists(llp_cursor *cursor, llp_list_kind kind, uint64_t count, const uint32_t *nodes,
                            uint64_t arcs, uint32_t *lists) {
    LLP_TRY(llp_check_batch(cursor, kind, count, nodes, lists || !arcs));
    destination to = {lists, arcs, false};
    for (uint64_t i = 0; i < count && !to.overflowed;) {
        const uint32_t run = kind == LLP_LIST_SUCCESSORS ? consecutive(cursor, nodes + i, count - i) : 0;
        if (run >= SHORTEST_SCAN) {
            LLP_TRY(llp_cursor_scan(cursor, nodes[i], nodes[i] + run, append, &to));
            i += run;
            continue;
        }
        const uint32_t *list = NULL;
        uint32_t degree = 0;
        LLP_TRY(kind == LLP_LIST_SUCCESSORS ? llp_cursor_successors(cursor, nodes[i], &list, &degree)
                                            : llp_cursor_predecessors(cursor, nodes[i], &list, &degree));
        append(&to, nodes[i++], list, degree);
    }
    return to.overflowed || to.room ? llp_refuse_room(cursor) : LLP_OK;
}
