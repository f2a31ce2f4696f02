#include "host/graph/from_arrays.h"

#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/graph/transform.h"

#include <inttypes.h>

/* Every system's pages are a multiple of this. */
#define LEAST_PAGE_BYTES 4096U

#define ARCS_PER_TASK 4096U

typedef struct given_arcs {
    llp_env *env;
    uint64_t arcs;
    llp_given_array sources; /* unless the offsets of `lists` tell them */
    llp_given_array targets;
    uint32_t limit; /* every node must be below it */
    uint32_t nodes_seen;
    llp_csr lists;
    bool unsorted; /* some list is out of order, or has a repeat */
} given_arcs;

static llp_status refuse_node(const given_arcs *given, uint64_t arc, uint64_t node) {
    if (given->targets.type != LLP_UINT64 && node > INT64_MAX)
        return llp_fail(given->env, LLP_ERROR_ARGUMENT,
                        "arc %" PRIu64 " has the node %" PRId64 ", but nodes are numbered from 0", arc, (int64_t)node);
    return llp_fail(given->env, LLP_ERROR_ARGUMENT,
                    "arc %" PRIu64 " has the node %" PRIu64 ", but %s %" PRIu32 " nodes", arc, node,
                    given->limit == LLP_MAX_NODES ? "a graph can have at most" : "the graph has only", given->limit);
}

llp_status llp_check_node_count(llp_env *env, uint32_t nodes) {
    if (nodes > LLP_MAX_NODES)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "a graph can have at most %" PRIu32 " nodes", LLP_MAX_NODES);
    return LLP_OK;
}

static void narrow(llp_given_array array, uint64_t first, uint64_t count, uint32_t *nodes) {
    for (uint64_t i = 0; i < count; i++)
        nodes[i] = (uint32_t)llp_given_value(array, first + i);
}

/* Gives the sources of the arcs first ... first+count-1. */
typedef void sources_fn(const given_arcs *given, uint64_t first, uint32_t count, uint32_t *sources);

typedef struct sorting {
    const given_arcs *given;
    sources_fn *sources_of;
    llp_sorter *sorter;
} sorting;

static llp_status deal_arcs(void *state, uint64_t task, uint32_t worker) {
    const sorting *job = state;
    const uint64_t first = task * ARCS_PER_TASK;
    const uint32_t count = (uint32_t)LLP_MIN(job->given->arcs - first, ARCS_PER_TASK);
    uint32_t sources[ARCS_PER_TASK], targets[ARCS_PER_TASK];
    job->sources_of(job->given, first, count, sources);
    narrow(job->given->targets, first, count, targets);
    LLP_TRY(llp_sorter_add_arcs(job->sorter, worker, sources, targets, count));
    return llp_advance(job->given->env, count);
}

static llp_status sort_arcs(const given_arcs *given, uint32_t nodes, sources_fn *sources_of, llp_lists *lists) {
    llp_env *env = given->env;
    sorting job = {given, sources_of};
    LLP_TRY(llp_memory_admit_graph(env, nodes));
    llp_phase(env, "build", 2 * given->arcs, "arcs");
    llp_status status = llp_sorter_new(env, nodes, given->arcs, 1, &job.sorter);
    if (status == LLP_OK)
        status = llp_parallel_for_limited(env, llp_sorter_workers(job.sorter),
                                          llp_divide_up(given->arcs, ARCS_PER_TASK), deal_arcs, &job);
    if (status == LLP_OK)
        status = llp_lists_of_sorter(env, job.sorter, nodes, lists);
    llp_sorter_free(job.sorter);
    return status;
}

/* ---- A source and a target for each arc ---- */

static llp_status check_pairs(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    given_arcs *given = state;
    uint32_t needed = 0;
    for (uint64_t arc = begin; arc < end; arc++) {
        const uint64_t higher = LLP_MAX(llp_given_value(given->sources, arc), llp_given_value(given->targets, arc));
        if (higher >= given->limit)
            return refuse_node(given, arc, higher);
        needed = LLP_MAX(needed, (uint32_t)higher + 1);
    }
    uint32_t seen = __atomic_load_n(&given->nodes_seen, __ATOMIC_RELAXED);
    while (seen < needed)
        if (__atomic_compare_exchange_n(&given->nodes_seen, &seen, needed, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
            break;
    return LLP_OK;
}

static void sources_of_pairs(const given_arcs *given, uint64_t first, uint32_t count, uint32_t *sources) {
    narrow(given->sources, first, count, sources);
}

llp_status llp_lists_of_pairs(llp_env *env, uint32_t nodes, uint64_t arcs, llp_given_array sources,
                              llp_given_array targets, llp_lists *lists) {
    given_arcs given = {env, arcs, sources, targets};
    LLP_TRY(llp_check_given_array(env, given.sources, given.arcs, "arcs' sources"));
    LLP_TRY(llp_check_given_array(env, given.targets, given.arcs, "arcs' targets"));
    given.limit = LLP_MIN(nodes, LLP_MAX_NODES);
    llp_phase(env, "build", given.arcs, "arcs");
    LLP_TRY(llp_parallel_ranges(env, given.arcs, LLP_GRAIN, check_pairs, &given));
    return sort_arcs(&given, nodes == LLP_FEWEST_NODES ? given.nodes_seen : nodes, sources_of_pairs, lists);
}

/* ---- Compressed sparse rows ---- */

static llp_status copy_offsets(given_arcs *given, llp_given_array offsets) {
    llp_csr *lists = &given->lists;
    lists->offsets = llp_alloc_bulk(given->env, lists->nodes + UINT64_C(1), sizeof *lists->offsets);
    if (!lists->offsets)
        return LLP_ERROR_MEMORY;
    for (uint64_t node = 0, previous = 0; node <= lists->nodes; node++) {
        const uint64_t offset = llp_given_value(offsets, node);
        if (offset < previous || offset > given->arcs || (node == 0 && offset != 0) ||
            (node == lists->nodes && offset != given->arcs))
            return llp_fail(given->env, LLP_ERROR_ARGUMENT,
                            "the offsets must rise from 0 to %" PRIu64 ", the number of arcs, but offset %" PRIu64
                            " is %" PRId64,
                            given->arcs, node, (int64_t)offset);
        lists->offsets[node] = previous = offset;
    }
    return LLP_OK;
}

static llp_status check_lists(void *state, uint32_t begin, uint32_t end, uint32_t worker) {
    (void)worker;
    given_arcs *given = state;
    const uint64_t *offsets = given->lists.offsets;
    bool unsorted = false;
    for (uint32_t node = begin; node < end; node++)
        for (uint64_t arc = offsets[node], least = 0; arc < offsets[node + 1]; arc++) {
            const uint64_t target = llp_given_value(given->targets, arc);
            if (target >= given->limit)
                return refuse_node(given, arc, target);
            unsorted |= target < least;
            least = target + 1;
        }
    if (unsorted)
        __atomic_store_n(&given->unsorted, true, __ATOMIC_RELAXED);
    return LLP_OK;
}

static void sources_of_lists(const given_arcs *given, uint64_t first, uint32_t count, uint32_t *sources) {
    uint32_t node = llp_csr_node_at_arc(&given->lists, first);
    for (uint32_t i = 0; i < count; i++) {
        while (given->lists.offsets[node + 1] <= first + i)
            node++;
        sources[i] = node;
    }
}

static llp_status copy_targets(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const given_arcs *given = state;
    narrow(given->targets, begin, end - begin, given->lists.targets + begin);
    return LLP_OK;
}

/*
 * Vector code reads, and ignores, up to LLP_CSR_SLACK words after the last target. That cannot fault while they lie in
 * that target's page. AddressSanitizer would object even so.
 */
static bool can_borrow(const given_arcs *given) {
#ifdef __SANITIZE_ADDRESS__
    const uintptr_t page = 1;
#else
    const uintptr_t page = LEAST_PAGE_BYTES;
#endif
    const uintptr_t start = (uintptr_t)given->targets.first;
    const uintptr_t last = start + given->arcs * sizeof(uint32_t) - 1;
    return given->arcs && given->targets.stride == sizeof(uint32_t) && start % sizeof(uint32_t) == 0 &&
           last / page == (last + LLP_CSR_SLACK * sizeof(uint32_t)) / page;
}

static llp_status take_targets(given_arcs *given) {
    llp_csr *lists = &given->lists;
    if (can_borrow(given)) {
        lists->targets = (uint32_t *)(uintptr_t)given->targets.first; // NOLINT(performance-no-int-to-ptr): only read
        lists->borrows_targets = true;
        return LLP_OK;
    }
    lists->targets = llp_alloc_bulk(given->env, given->arcs + LLP_CSR_SLACK, sizeof *lists->targets);
    if (!lists->targets)
        return LLP_ERROR_MEMORY;
    return llp_parallel_ranges(given->env, given->arcs, LLP_GRAIN, copy_targets, given);
}

static llp_status fill_lists(given_arcs *given, llp_given_array offsets, llp_graph *made) {
    llp_env *env = given->env;
    LLP_TRY(llp_check_node_count(env, given->limit));
    LLP_TRY(llp_check_given_array(env, offsets, 1, "offsets"));
    LLP_TRY(llp_check_given_array(env, given->targets, given->arcs, "arcs' targets"));
    LLP_TRY(llp_memory_admit_graph(env, given->limit));
    llp_phase(env, "read", given->arcs, "arcs");
    LLP_TRY(copy_offsets(given, offsets));
    LLP_TRY(llp_parallel_nodes(env, &given->lists, check_lists, given));
    if (given->unsorted)
        return sort_arcs(given, given->limit, sources_of_lists, &made->lists);
    LLP_TRY(take_targets(given));
    made->plain = given->lists;
    given->lists = (llp_csr){0};
    return llp_lists_of_csr(env, &made->plain, &made->lists);
}

llp_status llp_graph_of_rows(llp_env *env, uint32_t nodes, uint64_t arcs, llp_given_array offsets,
                             llp_given_array targets, llp_graph *made) {
    given_arcs given = {
        .env = env, .arcs = arcs, .targets = targets, .limit = nodes, .lists = {.nodes = nodes, .arcs = arcs}};
    const llp_status status = fill_lists(&given, offsets, made);
    llp_csr_free(&given.lists);
    return status;
}
