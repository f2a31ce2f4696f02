#include "host/api/context.h"

#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/graph/transform.h"

void llp_report_graph_size(llp_env *env, const llp_lists *lists) {
    llp_report_count(env, lists->nodes, "nodes");
    llp_report_count(env, lists->arcs, "arcs");
}

llp_status llp_hand_out_graph(llp_context *context, llp_status status, llp_graph *made, llp_graph **graph) {
    llp_env *env = &context->env;
    if (status == LLP_OK && !context->settings.format.packed) {
        made->is_disposable = true;
        status = llp_graph_make_plain(env, made);
        made->is_disposable = false;
    }
    *graph = status == LLP_OK ? llp_alloc(env, 1, sizeof **graph) : NULL;
    if (!*graph) {
        llp_graph_clear(made);
        return status == LLP_OK ? LLP_ERROR_MEMORY : status;
    }
    **graph = *made;
    llp_report_graph_size(env, &made->lists);
    llp_report_weights(env, made->weights);
    return LLP_OK;
}

llp_status llp_graph_generate(llp_context *context, llp_graph **graph) {
    llp_env *env = &context->env;
    llp_graph made = {0};
    llp_env_enter(env);
    llp_phase(env, "generate", 2 * context->settings.generate.arcs.value, "arcs");
    const llp_status status = llp_generate(env, &context->settings.generate, &made.lists);
    return llp_env_leave(env, llp_hand_out_graph(context, status, &made, graph));
}

void llp_graph_free(llp_graph *graph) {
    if (graph)
        llp_graph_clear(graph);
    llp_free(graph);
}

uint32_t llp_graph_nodes(const llp_graph *graph) {
    return graph->lists.nodes;
}

uint64_t llp_graph_arcs(const llp_graph *graph) {
    return graph->lists.arcs;
}

const uint32_t *llp_graph_successors(const llp_graph *graph, uint32_t node, uint32_t *degree) {
    const bool exists = node < graph->plain.nodes;
    *degree = exists ? llp_degree(&graph->plain, node) : 0;
    return exists ? llp_list(&graph->plain, node) : graph->plain.targets;
}

void llp_graph_mark_disposable(llp_graph *graph) {
    graph->is_disposable = true;
}

/* Ends a call that changes a graph. The input file no longer describes it. */
static llp_status leave_changed(llp_env *env, llp_status status, llp_graph *graph) {
    if (status == LLP_OK) {
        graph->input_bytes = 0;
        graph->input_is_bv = false;
        llp_free(graph->bv_base);
        graph->bv_base = NULL;
        llp_report_graph_size(env, &graph->lists);
    }
    return llp_env_leave(env, status);
}

static llp_status turn(llp_context *context, llp_graph *graph, const char *phase, llp_view view, llp_turning turning) {
    llp_env *env = &context->env;
    llp_weights *weights = NULL;
    const llp_weights_order order = {.turning = turning, .repeats = context->settings.format.repeats};
    LLP_TRY(llp_graph_sort_weights(env, graph, order, &weights));
    llp_phase(env, phase, 2 * graph->lists.arcs, "arcs");
    return llp_graph_adopt_weights(graph, llp_graph_become_view(env, graph, view), &weights);
}

llp_status llp_graph_transpose(llp_context *context, llp_graph *graph) {
    llp_env *env = &context->env;
    llp_env_enter(env);
    return leave_changed(env, turn(context, graph, "transpose", LLP_PREDECESSORS, LLP_REVERSED), graph);
}

llp_status llp_graph_symmetrize(llp_context *context, llp_graph *graph) {
    llp_env *env = &context->env;
    llp_env_enter(env);
    return leave_changed(env, turn(context, graph, "symmetrize", LLP_NEIGHBOURS_AND_LOOPS, LLP_WITH_REVERSES), graph);
}

static llp_status permute_lists_and_ids(llp_env *env, llp_graph *graph, const llp_node_map *permutation) {
    llp_phase(env, "permute", 2 * graph->lists.arcs, "arcs");
    llp_ids ids;
    LLP_TRY(graph->ids.kind == LLP_IDS_NONE
                ? llp_ids_from_permutation(env, permutation->nodes, permutation->values, &ids)
                : llp_ids_permute(env, &graph->ids, permutation->values, &ids));
    llp_lists renumbered;
    llp_status status =
        llp_renumber(env, llp_graph_last_use(graph), permutation->values, permutation->nodes, &renumbered);
    if (status == LLP_OK)
        status = llp_graph_replace_lists(env, graph, &renumbered);
    llp_ids_free(status == LLP_OK ? &graph->ids : &ids);
    if (status == LLP_OK)
        graph->ids = ids;
    return status;
}

static llp_status permute(llp_env *env, llp_graph *graph, const llp_node_map *permutation) {
    llp_weights *weights = NULL;
    LLP_TRY(llp_check_given_permutation(env, graph, permutation));
    LLP_TRY(llp_graph_sort_weights(env, graph, (llp_weights_order){.permutation = permutation->values}, &weights));
    return llp_graph_adopt_weights(graph, permute_lists_and_ids(env, graph, permutation), &weights);
}

llp_status llp_graph_permute(llp_context *context, llp_graph *graph, const llp_node_map *permutation) {
    llp_env *env = &context->env;
    llp_env_enter(env);
    return leave_changed(env, permute(env, graph, permutation), graph);
}
