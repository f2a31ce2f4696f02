#include "host/order/depth_first.h"

#include "host/core/memory.h"
#include "host/core/progress.h"

#define ARCS_BETWEEN_REPORTS 262144U

/* How far along a list to look for a node that will be entered soon, to start loading it. */
#define LOOK_AHEAD 8U

/* A node on the path, and how many of its arcs have been passed. */
typedef struct frame {
    uint32_t node;
    uint32_t passed;
} frame;

typedef struct search {
    const llp_csr *graph;
    bool *visited; /* a byte a node stays in cache where the permutation would not */
    frame *path;
    uint32_t *permutation;
    uint32_t next_number;
    uint64_t unreported_arcs;
} search;

static inline __attribute__((always_inline)) void prefetch_list(const llp_csr *graph, uint32_t node) {
    __builtin_prefetch(llp_list(graph, node));
    __builtin_prefetch(llp_list(graph, node) + LLP_CSR_SLACK - 1);
}

/* The place of the first unvisited node from `place` on, or `degree`. */
static uint32_t next_unvisited(const search *state, const uint32_t *list, uint32_t degree, uint32_t place) {
    while (place < degree && state->visited[list[place]])
        place++;
    if (degree - place > 2 * LOOK_AHEAD)
        __builtin_prefetch(&state->graph->offsets[list[place + 2 * LOOK_AHEAD]]);
    if (degree - place > LOOK_AHEAD && !state->visited[list[place + LOOK_AHEAD]])
        prefetch_list(state->graph, list[place + LOOK_AHEAD]);
    return place;
}

static llp_status search_from(llp_env *env, search *state, uint32_t root) {
    uint32_t depth = 0;
    frame top = {root, 0};
    for (bool entering = true;;) {
        const uint32_t *list = llp_list(state->graph, top.node);
        const uint32_t degree = llp_degree(state->graph, top.node);
        if (entering) {
            state->visited[top.node] = true;
            state->permutation[top.node] = state->next_number++;
            state->unreported_arcs += degree;
        }
        const uint32_t place = next_unvisited(state, list, degree, top.passed);
        top.passed = place + 1;
        entering = place < degree;
        if (entering) {
            if (top.passed < degree)
                state->path[depth++] = top;
            top = (frame){list[place], 0};
        } else if (depth > 0) {
            top = state->path[--depth];
            /* The nodes further down have long left the cache. */
            if (depth > 2 * LOOK_AHEAD) {
                __builtin_prefetch(&state->graph->offsets[state->path[depth - 2 * LOOK_AHEAD].node]);
                __builtin_prefetch(llp_list(state->graph, state->path[depth - LOOK_AHEAD].node));
            }
        } else {
            return LLP_OK;
        }
        if (state->unreported_arcs >= ARCS_BETWEEN_REPORTS) {
            LLP_TRY(llp_advance(env, state->unreported_arcs));
            state->unreported_arcs = 0;
        }
    }
}

llp_status llp_depth_first_order(llp_env *env, const llp_csr *graph, uint32_t *permutation) {
    search state = {.graph = graph, .permutation = permutation};
    state.visited = llp_alloc_zeroed(env, graph->nodes, sizeof *state.visited);
    state.path = state.visited ? llp_alloc_bulk(env, graph->nodes, sizeof *state.path) : NULL;
    llp_status status = state.path ? LLP_OK : LLP_ERROR_MEMORY;
    for (uint32_t root = 0; status == LLP_OK && root < graph->nodes; root++)
        if (!state.visited[root])
            status = search_from(env, &state, root);
    llp_free(state.visited);
    llp_free(state.path);
    return status == LLP_OK ? llp_advance(env, state.unreported_arcs) : status;
}
