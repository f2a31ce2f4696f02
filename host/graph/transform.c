#include "host/graph/transform.h"

#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/graph/collect.h"
#include "host/graph/sort.h"

#include <string.h>

/* Nodes between the prefetch of a list and its use. */
#define PREFETCH_NODES 12U

/* The source of each of the arcs first ... first+count-1. */
static void list_owners(const llp_csr *graph, uint64_t first, uint32_t count, uint32_t *owners) {
    uint32_t node = llp_csr_node_at_arc(graph, first);
    for (uint32_t at = 0; at < count; node++) {
        const uint32_t end = (uint32_t)LLP_MIN(graph->offsets[node + 1] - first, count);
        /* Whole blocks, so that most lists take one turn of the loop, whatever their length. */
        do {
            uint32_t *block = owners + at;
            for (uint32_t i = 0; i < LLP_STREAM_SLACK; i++)
                block[i] = node;
            at += LLP_STREAM_SLACK;
        } while (at < end);
        at = end;
    }
}

static void read_reversed(const void *state, uint64_t first, uint32_t count, uint32_t *sources, uint32_t *targets) {
    const llp_csr *graph = state;
    memcpy(sources, graph->targets + first, count * sizeof *sources);
    if (targets)
        list_owners(graph, first, count, targets);
}

llp_status llp_csr_transpose(llp_env *env, const llp_csr *graph, llp_csr *transpose) {
    const llp_arc_stream reversed = {graph->nodes, graph->arcs, read_reversed, graph};
    return llp_collect(env, &reversed, (llp_list_rule){0}, transpose);
}

llp_status llp_csr_symmetrize(llp_env *env, const llp_csr *graph, llp_loops loops, llp_csr *symmetric) {
    const llp_arc_stream reversed = {graph->nodes, graph->arcs, read_reversed, graph};
    const llp_list_rule rule = {.unite = graph, .drop_loops = loops == LLP_DROP_LOOPS};
    return llp_collect(env, &reversed, rule, symmetric);
}

typedef struct renumbering {
    const llp_csr *graph;
    const uint32_t *permutation;
    bool sort;
    llp_csr *result;
    uint32_t *inverse;
} renumbering;

static void read_renumbered(const void *state, uint64_t first, uint32_t count, uint32_t *sources, uint32_t *targets) {
    const renumbering *job = state;
    list_owners(job->graph, first, count, sources);
    for (uint32_t i = 0; i < count; i++)
        sources[i] = job->permutation[sources[i]];
    for (uint32_t i = 0; targets && i < count; i++)
        targets[i] = job->permutation[job->graph->targets[first + i]];
}

/* The old number and the degree share one word, so that a node costs one cache miss. */
static llp_status scatter_nodes(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const renumbering *job = state;
    const uint32_t *permutation = job->permutation;
    uint64_t *words = job->result->offsets + 1;
    for (uint64_t node = begin; node < end; node++) {
        __builtin_prefetch(&words[permutation[LLP_MIN(node + 2 * PREFETCH_NODES, end - 1)]], 1);
        words[permutation[node]] = node << 32 | llp_degree(job->graph, (uint32_t)node);
    }
    return LLP_OK;
}

static llp_status split_words(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const renumbering *job = state;
    uint64_t *words = job->result->offsets + 1;
    for (uint64_t node = begin; node < end; node++) {
        job->inverse[node] = (uint32_t)(words[node] >> 32);
        words[node] &= UINT32_MAX;
    }
    return LLP_OK;
}

static void copy_lists(const renumbering *job, uint32_t begin, uint32_t end) {
    const llp_csr graph = *job->graph;
    const llp_csr result = *job->result;
    const uint32_t *inverse = job->inverse;
    for (uint32_t node = begin; node < end; node++) {
        if (graph.nodes - node > 2 * PREFETCH_NODES) {
            __builtin_prefetch(&graph.offsets[inverse[node + 2 * PREFETCH_NODES]]);
            const uint32_t *ahead = llp_list(&graph, inverse[node + PREFETCH_NODES]);
            __builtin_prefetch(ahead);
            __builtin_prefetch(ahead + LLP_CSR_SLACK - 1);
        }
        const uint32_t *old = llp_list(&graph, inverse[node]);
        uint32_t *list = result.targets + result.offsets[node];
        const uint32_t degree = llp_degree(&result, node);
        /* Most lists are short, and one size for them all is a branch that the processor can predict. */
        if (degree <= LLP_CSR_SLACK && result.offsets[node] + LLP_CSR_SLACK <= result.offsets[end])
            memcpy(list, old, LLP_CSR_SLACK * sizeof *list);
        else
            memcpy(list, old, degree * sizeof *list);
    }
}

/* In the new order, neighbouring lists are alike, so their look-ups in the permutation hit the cache. */
static llp_status gather_lists(void *state, uint32_t begin, uint32_t end, uint32_t worker) {
    (void)worker;
    const renumbering *job = state;
    const llp_csr result = *job->result;
    const uint32_t *permutation = job->permutation;
    copy_lists(job, begin, end);
    for (uint64_t arc = result.offsets[begin]; arc < result.offsets[end]; arc++)
        result.targets[arc] = permutation[result.targets[arc]];
    for (uint32_t node = begin; job->sort && node < end; node++)
        llp_sort_nodes(result.targets + result.offsets[node], llp_degree(&result, node));
    return LLP_OK;
}

static llp_status renumber_in_memory(llp_env *env, renumbering *job) {
    const llp_csr *graph = job->graph;
    LLP_TRY(llp_csr_alloc(env, graph->nodes, graph->arcs, job->result));
    if (!(job->inverse = llp_alloc_bulk(env, graph->nodes, sizeof *job->inverse)))
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_parallel_ranges(env, graph->nodes, LLP_GRAIN, scatter_nodes, job));
    LLP_TRY(llp_parallel_ranges(env, graph->nodes, LLP_GRAIN, split_words, job));
    LLP_TRY(llp_csr_sum_degrees(env, job->result));
    return llp_parallel_nodes(env, job->result, gather_lists, job);
}

static llp_status renumber(llp_env *env, renumbering job) {
    *job.result = (llp_csr){0};
    if (!job.graph->borrows_targets && llp_is_on_disk(job.graph->targets)) {
        const llp_arc_stream stream = {job.graph->nodes, job.graph->arcs, read_renumbered, &job};
        return llp_collect(env, &stream, (llp_list_rule){.sort = job.sort}, job.result);
    }
    const llp_status status = renumber_in_memory(env, &job);
    llp_free(job.inverse);
    if (status != LLP_OK)
        llp_csr_free(job.result);
    return status;
}

llp_status llp_csr_permute(llp_env *env, const llp_csr *graph, const uint32_t *permutation, llp_csr *permuted) {
    return renumber(env, (renumbering){graph, permutation, true, permuted});
}

llp_status llp_csr_relabel(llp_env *env, const llp_csr *graph, const uint32_t *permutation, llp_csr *relabelled) {
    return renumber(env, (renumbering){graph, permutation, false, relabelled});
}
