#include "host/order/depth_first.h"

#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"

#define ARCS_BETWEEN_REPORTS 262144U

/* How far along a list to look for a node that will be entered soon, to start loading it. */
#define LOOK_AHEAD 8U

/* The entries of a list whose own lists are loaded on entering it. More only crowd the cache. */
#define EAGER_PLACES 16U

typedef enum first_step { STEP_IN_ORDER, STEP_TO_HUB } first_step;

/* A node on the path, and how many of its arcs have been passed. */
typedef struct frame {
    uint32_t node;
    uint32_t passed;
} frame;

typedef struct search {
    const llp_csr *graph;
    first_step first;
    uint8_t *appeal; /* 0 once visited; a byte a node stays in cache where the permutation would not */
    frame *path;
    uint32_t *permutation;
    uint32_t next_number;
    uint64_t unreported_arcs;
} search;

/* Rises with the degree: exactly up to 128, then by eighths of an octave. */
static uint8_t degree_appeal(uint32_t degree) {
    if (degree < 128)
        return (uint8_t)(degree + 1);
    const uint32_t octave = 31 - (uint32_t)__builtin_clz(degree);
    return (uint8_t)LLP_MIN(129 + (octave - 7) * 8 + (degree >> (octave - 3) & 7), UINT8_MAX);
}

static llp_status set_appeals(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const search *all = state;
    for (uint64_t node = begin; node < end; node++)
        all->appeal[node] = degree_appeal(llp_degree(all->graph, (uint32_t)node));
    return LLP_OK;
}

static inline __attribute__((always_inline)) void prefetch_list(const llp_csr *graph, uint32_t node) {
    __builtin_prefetch(llp_list(graph, node));
    __builtin_prefetch(llp_list(graph, node) + LLP_CSR_SLACK - 1);
}

/* The place of the first unvisited node from `place` on, or `degree`. */
static uint32_t next_unvisited(const search *state, const uint32_t *list, uint32_t degree, uint32_t place) {
    while (place < degree && !state->appeal[list[place]])
        place++;
    if (degree - place > 2 * LOOK_AHEAD)
        __builtin_prefetch(&state->graph->offsets[list[place + 2 * LOOK_AHEAD]]);
    if (degree - place > LOOK_AHEAD && state->appeal[list[place + LOOK_AHEAD]])
        prefetch_list(state->graph, list[place + LOOK_AHEAD]);
    return place;
}

/*
 * The place of the most appealing unvisited node, or `degree`. *finished tells that it is the only one. The others
 * are often entered soon after it, so their cache misses are taken together with its own.
 */
static uint32_t most_appealing(const search *state, const uint32_t *list, uint32_t degree, bool *finished) {
    uint64_t best = 0;
    uint32_t unvisited = 0;
    for (uint32_t place = 0; place < degree; place++) {
        const uint64_t appeal = state->appeal[list[place]];
        best = LLP_MAX(best, appeal << 32 | (uint32_t)~place);
        unvisited += appeal != 0;
    }
    *finished = unvisited == 1;
    if (!unvisited)
        return degree;
    prefetch_list(state->graph, list[~(uint32_t)best]);
    /* Node 0 stands in for the visited ones, which saves a branch. */
    for (uint32_t place = 0; place < LLP_MIN(degree, EAGER_PLACES); place++)
        prefetch_list(state->graph, list[place] & -(uint32_t)(state->appeal[list[place]] != 0));
    return ~(uint32_t)best;
}

static llp_status search_from(llp_env *env, search *state, uint32_t root) {
    uint32_t depth = 0;
    frame top = {root, 0};
    for (bool entering = true;;) {
        const uint32_t *list = llp_list(state->graph, top.node);
        const uint32_t degree = llp_degree(state->graph, top.node);
        if (entering) {
            state->appeal[top.node] = 0;
            state->permutation[top.node] = state->next_number++;
            state->unreported_arcs += degree;
        }
        uint32_t place = 0;
        bool finished = false;
        if (entering && state->first == STEP_TO_HUB) {
            place = most_appealing(state, list, degree, &finished);
        } else {
            place = next_unvisited(state, list, degree, top.passed);
            top.passed = place + 1;
            finished = top.passed == degree;
        }
        entering = place < degree;
        if (entering) {
            if (!finished)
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

static llp_status number_nodes(llp_env *env, const llp_csr *graph, first_step first, uint32_t *permutation) {
    search state = {.graph = graph, .first = first, .permutation = permutation};
    state.appeal = llp_alloc(env, graph->nodes, sizeof *state.appeal);
    state.path = state.appeal ? llp_alloc_bulk(env, graph->nodes, sizeof *state.path) : NULL;
    llp_status status =
        state.path ? llp_parallel_ranges(env, graph->nodes, LLP_GRAIN, set_appeals, &state) : LLP_ERROR_MEMORY;
    for (uint32_t root = 0; status == LLP_OK && root < graph->nodes; root++)
        if (state.appeal[root])
            status = search_from(env, &state, root);
    llp_free(state.appeal);
    llp_free(state.path);
    return status == LLP_OK ? llp_advance(env, state.unreported_arcs) : status;
}

llp_status llp_depth_first_order(llp_env *env, const llp_csr *graph, uint32_t *permutation) {
    return number_nodes(env, graph, STEP_IN_ORDER, permutation);
}

llp_status llp_start_order(llp_env *env, const llp_csr *graph, uint32_t *permutation) {
    return number_nodes(env, graph, STEP_TO_HUB, permutation);
}
