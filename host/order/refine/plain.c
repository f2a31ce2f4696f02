#include "host/order/refine/plain.h"

#include "host/bv/encode.h"
#include "host/graph/transform.h"
#include "host/graph/window.h"

llp_status llp_csr_transpose(llp_env *env, const llp_csr *graph, llp_csr *transpose) {
    llp_lists lists, symmetrized = {0};
    *transpose = (llp_csr){0};
    llp_status status = llp_lists_of_csr(env, graph, &lists);
    if (status == LLP_OK)
        status = llp_symmetrize(env, lists, NULL, &symmetrized);
    if (status == LLP_OK)
        status = llp_lists_expand(env, llp_lists_view(symmetrized, LLP_PREDECESSORS), transpose);
    llp_lists_free(&symmetrized);
    llp_lists_free(&lists);
    return status;
}

llp_status llp_csr_permute(llp_env *env, const llp_csr *graph, const uint32_t *permutation, llp_csr *permuted) {
    llp_lists lists;
    *permuted = (llp_csr){0};
    LLP_TRY(llp_lists_of_csr(env, graph, &lists));
    const llp_status status = llp_plain_graph(env, &lists, permutation, permuted);
    llp_lists_free(&lists);
    return status;
}

llp_status llp_csr_bv_size(llp_env *env, const llp_csr *graph, const llp_bv_options *options, uint64_t *bits) {
    llp_lists lists;
    LLP_TRY(llp_lists_of_csr(env, graph, &lists));
    const llp_status status = llp_bv_size(env, &lists, options, bits);
    llp_lists_free(&lists);
    return status;
}
