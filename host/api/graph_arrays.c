#include "host/api/context.h"

#include "host/graph/from_arrays.h"

llp_status llp_graph_from_arrays(llp_context *context, uint32_t nodes, uint64_t arcs, const void *sources,
                                 const void *targets, llp_array_type type, ptrdiff_t stride, llp_graph **graph) {
    llp_env *env = &context->env;
    *graph = NULL;
    llp_env_enter(env);
    llp_graph made = {0};
    const llp_status status = llp_lists_of_pairs(env, nodes, arcs, (llp_given_array){sources, stride, type},
                                                 (llp_given_array){targets, stride, type}, &made.lists);
    return llp_env_leave(env, llp_hand_out_graph(context, status, &made, graph));
}

llp_status llp_graph_from_arcs(llp_context *context, uint32_t nodes, uint64_t arcs, const uint32_t *sources,
                               const uint32_t *targets, llp_graph **graph) {
    *graph = NULL;
    llp_clear_error(&context->env);
    LLP_TRY(llp_check_node_count(&context->env, nodes));
    return llp_graph_from_arrays(context, nodes, arcs, sources, targets, LLP_UINT32, sizeof *sources, graph);
}

llp_status llp_graph_borrow_csr(llp_context *context, uint32_t nodes, uint64_t arcs, const void *offsets,
                                llp_array_type offset_type, const void *targets, llp_array_type target_type,
                                llp_graph **graph) {
    llp_env *env = &context->env;
    *graph = NULL;
    llp_env_enter(env);
    llp_graph made = {0};
    const llp_status status =
        llp_graph_of_rows(env, nodes, arcs, (llp_given_array){offsets, llp_width_of(offset_type), offset_type},
                          (llp_given_array){targets, llp_width_of(target_type), target_type}, &made);
    return llp_env_leave(env, llp_hand_out_graph(context, status, &made, graph));
}
