#include "host/graph/graph.h"

#include "host/core/progress.h"
#include "host/graph/transform.h"
#include "host/graph/window.h"

void llp_graph_clear(llp_graph *graph) {
    llp_lists_free(&graph->lists);
    llp_csr_free(&graph->plain);
    llp_ids_free(&graph->ids);
    llp_weights_free(graph->weights);
    llp_free(graph->bv_base);
    *graph = (llp_graph){0};
}

static llp_status set_plain(llp_env *env, llp_graph *graph, llp_lists packed) {
    llp_csr plain;
    llp_lists lists;
    llp_phase_hold(env);
    llp_status status = llp_lists_expand(env, packed, &plain);
    llp_phase_release(env);
    if (status == LLP_OK && (status = llp_lists_of_csr(env, &plain, &lists)) != LLP_OK)
        llp_csr_free(&plain);
    LLP_TRY(status);
    llp_lists_free(&graph->lists);
    llp_csr_free(&graph->plain);
    graph->lists = lists;
    graph->plain = plain;
    return LLP_OK;
}

llp_status llp_graph_replace_lists(llp_env *env, llp_graph *graph, llp_lists *lists) {
    if (graph->plain.offsets) {
        const llp_status status = set_plain(env, graph, llp_last_use(*lists));
        llp_lists_free(lists);
        return status;
    }
    llp_lists_free(&graph->lists);
    graph->lists = *lists;
    return LLP_OK;
}

llp_status llp_graph_become_view(llp_env *env, llp_graph *graph, llp_view view) {
    llp_lists symmetrized;
    LLP_TRY(llp_symmetrize(env, llp_graph_last_use(graph), NULL, &symmetrized));
    symmetrized = llp_lists_view(symmetrized, view);
    return llp_graph_replace_lists(env, graph, &symmetrized);
}

llp_status llp_graph_make_plain(llp_env *env, llp_graph *graph) {
    return graph->plain.offsets ? LLP_OK : set_plain(env, graph, llp_graph_last_use(graph));
}

llp_status llp_graph_sort_weights(llp_env *env, const llp_graph *graph, llp_weights_order order, llp_weights **sorted) {
    *sorted = NULL;
    if (!graph->weights)
        return LLP_OK;
    order.nodes = graph->lists.nodes;
    order.ids = order.permutation ? NULL : &graph->ids;
    order.is_last_use |= graph->is_disposable && !graph->plain.offsets;
    llp_phase(env, "weights", LLP_WEIGHTS_SORT_PASSES * graph->weights->count, "arcs");
    return llp_weights_sort(env, graph->weights, &order, sorted);
}

llp_status llp_graph_adopt_weights(llp_graph *graph, llp_status status, llp_weights **sorted) {
    llp_weights_free(status == LLP_OK ? graph->weights : *sorted);
    if (status == LLP_OK)
        graph->weights = *sorted;
    *sorted = NULL;
    return status;
}
