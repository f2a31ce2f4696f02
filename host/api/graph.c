#include "host/api/context.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/graph/collect.h"
#include "host/graph/graph.h"
#include "host/graph/transform.h"

#include <inttypes.h>
#include <string.h>

static void report_size(llp_env *env, const llp_csr *csr) {
    llp_report_count(env, csr->nodes, "nodes");
    llp_report_count(env, csr->arcs, "arcs");
}

/* Takes the arrays over even when it fails. */
static llp_status adopt(llp_env *env, llp_csr *csr, llp_graph **graph) {
    *graph = llp_alloc_zeroed(env, 1, sizeof **graph);
    if (!*graph) {
        llp_csr_free(csr);
        return LLP_ERROR_MEMORY;
    }
    (*graph)->csr = *csr;
    report_size(env, csr);
    return LLP_OK;
}

typedef struct arc_arrays {
    llp_env *env;
    uint32_t nodes;
    const uint32_t *sources;
    const uint32_t *targets;
} arc_arrays;

static llp_status check_arcs(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const arc_arrays *given = state;
    for (uint64_t arc = begin; arc < end; arc++)
        if (given->sources[arc] >= given->nodes || given->targets[arc] >= given->nodes)
            return llp_fail(given->env, LLP_ERROR_ARGUMENT,
                            "arc %" PRIu64 " goes from node %" PRIu32 " to node %" PRIu32
                            ", but the graph has only %" PRIu32 " nodes",
                            arc, given->sources[arc], given->targets[arc], given->nodes);
    return LLP_OK;
}

static void read_arrays(const void *state, uint64_t first, uint32_t count, uint32_t *sources, uint32_t *targets) {
    const arc_arrays *given = state;
    memcpy(sources, given->sources + first, count * sizeof *sources);
    if (targets)
        memcpy(targets, given->targets + first, count * sizeof *targets);
}

static llp_status from_arcs(arc_arrays given, uint64_t arcs, llp_graph **graph) {
    llp_env *env = given.env;
    if (given.nodes > LLP_MAX_NODES)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "a graph can have at most %" PRIu32 " nodes", LLP_MAX_NODES);
    if (arcs && (!given.sources || !given.targets))
        return llp_fail(env, LLP_ERROR_ARGUMENT, "the arcs need both their sources and their targets");
    llp_phase(env, "build", arcs, "arcs");
    LLP_TRY(llp_parallel_ranges(env, arcs, LLP_GRAIN, check_arcs, &given));
    const llp_arc_stream stream = {given.nodes, arcs, read_arrays, &given};
    llp_csr csr;
    LLP_TRY(llp_collect(env, &stream, (llp_list_rule){.sort = true}, &csr));
    return adopt(env, &csr, graph);
}

llp_status llp_graph_from_arcs(llp_context *context, uint32_t nodes, uint64_t arcs, const uint32_t *sources,
                               const uint32_t *targets, llp_graph **graph) {
    llp_env *env = &context->env;
    *graph = NULL;
    llp_env_enter(env);
    return llp_env_leave(env, from_arcs((arc_arrays){env, nodes, sources, targets}, arcs, graph));
}

llp_status llp_graph_generate(llp_context *context, llp_graph **graph) {
    llp_env *env = &context->env;
    *graph = NULL;
    llp_env_enter(env);
    llp_phase(env, "generate", 2 * context->settings.generate.arcs.value, "arcs");
    llp_csr csr;
    const llp_status status = llp_generate(env, &context->settings.generate, &csr);
    return llp_env_leave(env, status == LLP_OK ? adopt(env, &csr, graph) : status);
}

void llp_graph_free(llp_graph *graph) {
    if (!graph)
        return;
    llp_csr_free(&graph->csr);
    llp_ids_free(&graph->ids);
    llp_free(graph->bv_base);
    llp_free(graph);
}

uint32_t llp_graph_nodes(const llp_graph *graph) {
    return graph->csr.nodes;
}

uint64_t llp_graph_arcs(const llp_graph *graph) {
    return graph->csr.arcs;
}

const uint32_t *llp_graph_successors(const llp_graph *graph, uint32_t node, uint32_t *degree) {
    const bool exists = node < graph->csr.nodes;
    *degree = exists ? llp_degree(&graph->csr, node) : 0;
    return exists ? llp_list(&graph->csr, node) : graph->csr.targets;
}

/* Ends a call that changes a graph. The input file no longer describes it. */
static llp_status leave_changed(llp_env *env, llp_status status, llp_graph *graph, const llp_csr *changed) {
    if (status == LLP_OK) {
        llp_csr_free(&graph->csr);
        graph->csr = *changed;
        graph->input_bytes = 0;
        graph->input_is_bv = false;
        llp_free(graph->bv_base);
        graph->bv_base = NULL;
        report_size(env, changed);
    }
    return llp_env_leave(env, status);
}

llp_status llp_graph_transpose(llp_context *context, llp_graph *graph) {
    llp_env *env = &context->env;
    llp_env_enter(env);
    llp_phase(env, "transpose", graph->csr.arcs, "arcs");
    llp_csr changed;
    return leave_changed(env, llp_csr_transpose(env, &graph->csr, &changed), graph, &changed);
}

llp_status llp_graph_symmetrize(llp_context *context, llp_graph *graph) {
    llp_env *env = &context->env;
    llp_env_enter(env);
    llp_phase(env, "symmetrize", graph->csr.arcs, "arcs");
    llp_csr changed;
    return leave_changed(env, llp_csr_symmetrize(env, &graph->csr, LLP_KEEP_LOOPS, &changed), graph, &changed);
}

/* On success the graph has its new ids, and must be given the changed lists. */
static llp_status permute(llp_env *env, llp_graph *graph, const llp_node_map *permutation, llp_csr *changed) {
    LLP_TRY(llp_check_given_permutation(env, graph, permutation));
    LLP_TRY(llp_csr_permute(env, &graph->csr, permutation->values, changed));
    llp_ids ids;
    const llp_status status = graph->ids.kind == LLP_IDS_NONE
                                  ? llp_ids_from_permutation(env, permutation->nodes, permutation->values, &ids)
                                  : llp_ids_permute(env, &graph->ids, permutation->values, &ids);
    if (status != LLP_OK) {
        llp_csr_free(changed);
        return status;
    }
    llp_ids_free(&graph->ids);
    graph->ids = ids;
    return LLP_OK;
}

llp_status llp_graph_permute(llp_context *context, llp_graph *graph, const llp_node_map *permutation) {
    llp_env *env = &context->env;
    llp_env_enter(env);
    llp_phase(env, "permute", graph->csr.arcs, "arcs");
    llp_csr changed;
    return leave_changed(env, permute(env, graph, permutation, &changed), graph, &changed);
}
