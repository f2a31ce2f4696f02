#include "host/order/start/started.h"

#include "host/cluster/cuda_head_start.h"
#include "host/core/progress.h"
#include "host/graph/permutation.h"
#include "host/graph/transform.h"
#include "host/order/classic.h"
#include "host/order/start/start.h"

static llp_status symmetrize(llp_env *env, llp_lists graph, llp_started *started) {
    llp_phase(env, "symmetrize", 2 * graph.arcs, "arcs");
    LLP_TRY(llp_unpark(env, &started->numbering));
    llp_begin_early_upload(env);
    const llp_status status = llp_symmetrize(env, graph, started->numbering.values, &started->symmetrized);
    llp_end_early_upload(env, &started->symmetrized);
    return status;
}

static llp_status find_start(llp_env *env, llp_lists graph, llp_started *started) {
    llp_lists kept = graph;
    kept.is_last_use = false;
    llp_phase(env, "start", 2 * graph.arcs, "arcs");
    LLP_TRY(llp_start_order(env, &kept, &started->numbering));
    return symmetrize(env, graph, started);
}

static llp_status start_shuffled(llp_env *env, llp_lists graph, const llp_order_options *options, llp_lists *shuffled,
                                 llp_parkable *shuffle, llp_started *started) {
    LLP_TRY(llp_make_shuffle(env, options, graph.nodes, &shuffle->values));
    llp_phase(env, "shuffle", 2 * graph.arcs, "arcs");
    LLP_TRY(llp_renumber(env, graph, shuffle->values, graph.nodes, shuffled));
    LLP_TRY(llp_park(env, shuffle));
    LLP_TRY(find_start(env, llp_last_use(*shuffled), started));
    LLP_TRY(llp_unpark(env, shuffle));
    LLP_TRY(llp_permutation_then(env, graph.nodes, shuffle->values, started->numbering.values));
    return llp_permutation_copy(env, graph.nodes, shuffle->values, started->numbering.values);
}

llp_status llp_start(llp_env *env, llp_lists graph, const llp_order_options *options, llp_started *started) {
    llp_lists shuffled = {0};
    llp_parkable shuffle = {.count = graph.nodes};
    const llp_status status = llp_parkable_exists(&started->numbering) ? symmetrize(env, graph, started)
                              : options->shuffle.given
                                  ? start_shuffled(env, graph, options, &shuffled, &shuffle, started)
                                  : find_start(env, graph, started);
    llp_lists_free(&shuffled);
    llp_parkable_free(&shuffle);
    return status == LLP_OK ? llp_park(env, &started->numbering) : status;
}

llp_status llp_start_and_cluster(llp_env *env, llp_lists graph, const llp_order_options *options,
                                 const llp_recipe *recipe, const llp_device_options *device, llp_started *started) {
    if (!started->symmetrized.blocks) {
        LLP_TRY(llp_start_gpus(env, device, &graph, recipe->gammas.count));
        LLP_TRY(llp_start(env, graph, options, started));
    }
    llp_layers_free(&started->layers);
    LLP_TRY(llp_layers_open(env, &started->symmetrized, recipe, &started->layers));
    return llp_layers_cluster(env, &started->layers, device, 0, 1, (llp_run_saver){0});
}

void llp_started_free(llp_started *started) {
    llp_layers_free(&started->layers);
    llp_lists_free(&started->symmetrized);
    llp_parkable_free(&started->numbering);
}

llp_status llp_for_input_nodes(llp_env *env, llp_parkable *numbering, const uint32_t *values, uint32_t **result) {
    const uint32_t nodes = (uint32_t)numbering->count;
    *result = NULL;
    LLP_TRY(llp_unpark(env, numbering));
    uint32_t *mapped = llp_alloc(env, nodes, sizeof *mapped);
    llp_status status = mapped ? llp_permutation_copy(env, nodes, numbering->values, mapped) : LLP_ERROR_MEMORY;
    if (status == LLP_OK)
        status = llp_permutation_then(env, nodes, mapped, values);
    if (status == LLP_OK)
        status = llp_park(env, numbering);
    if (status == LLP_OK)
        *result = mapped;
    else
        llp_free(mapped);
    return status;
}
