#include "host/api/context.h"

#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/graph/graph.h"
#include "host/graph/transform.h"

void llp_report_graph_size(llp_env *env, const llp_csr *csr) {
    llp_report_count(env, csr->nodes, "nodes");
    llp_report_count(env, csr->arcs, "arcs");
}

llp_status llp_graph_adopt(llp_env *env, llp_csr *csr, llp_graph **graph) {
    *graph = llp_alloc_zeroed(env, 1, sizeof **graph);
    if (!*graph) {
        llp_csr_free(csr);
        return LLP_ERROR_MEMORY;
    }
    (*graph)->csr = *csr;
    llp_report_graph_size(env, csr);
    return LLP_OK;
}

llp_status llp_graph_generate(llp_context *context, llp_graph **graph) {
    llp_env *env = &context->env;
    *graph = NULL;
    llp_env_enter(env);
    llp_phase(env, "generate", 2 * context->settings.generate.arcs.value, "arcs");
    llp_csr csr;
    const llp_status status = llp_generate(env, &context->settings.generate, &csr);
    return llp_env_leave(env, status == LLP_OK ? llp_graph_adopt(env, &csr, graph) : status);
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
        llp_report_graph_size(env, changed);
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
