#include "host/order/classic.h"

#include "host/core/error.h"
#include "host/core/hash.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/graph/permutation.h"
#include "host/graph/window.h"
#include "host/order/breadth_first.h"
#include "host/order/depth_first.h"
#include "host/order/rows.h"
#include "host/order/single_gamma.h"

/* Keeps the random order unrelated to a shuffle with the same seed. */
#define RANDOM_SALT UINT64_C(0x72616E646F6D)

bool llp_order_uses_layers(llp_order_kind kind) {
    return kind == LLP_ORDER_LLP || kind == LLP_ORDER_PAPER_LLP || kind == LLP_ORDER_FIXED_LLP ||
           kind == LLP_ORDER_APM || kind == LLP_ORDER_APM_GRAY;
}

bool llp_order_follows_arcs(llp_order_kind kind) {
    return kind == LLP_ORDER_APM_GRAY || !(llp_order_uses_layers(kind) || kind == LLP_ORDER_URL ||
                                           kind == LLP_ORDER_NATURAL || kind == LLP_ORDER_RANDOM);
}

bool llp_order_reads_node_file(llp_order_kind kind) {
    return kind == LLP_ORDER_URL || kind == LLP_ORDER_HOST_GRAY;
}

llp_status llp_order_check_inputs(llp_env *env, llp_order_kind kind, const llp_order_options *options) {
    if (kind == LLP_ORDER_URL && !options->urls)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "the order 'url' needs each node's URL: give --urls FILE");
    if (kind == LLP_ORDER_HOST_GRAY && !llp_hosts_given(options))
        return llp_fail(env, LLP_ERROR_ARGUMENT,
                        "the order 'host-gray' needs each node's host: give --urls FILE or --hosts FILE");
    return LLP_OK;
}

llp_status llp_make_shuffle(llp_env *env, const llp_order_options *options, uint32_t nodes, uint32_t **shuffle) {
    *shuffle = NULL;
    if (!options->shuffle.given)
        return LLP_OK;
    llp_phase(env, "shuffle", 0, "nodes");
    *shuffle = llp_alloc(env, nodes, sizeof **shuffle);
    return *shuffle ? llp_permutation_random(env, nodes, options->shuffle.value, *shuffle) : LLP_ERROR_MEMORY;
}

/* An order that depends on the arcs, and so on how they are numbered. */
static llp_status order_by_arcs(llp_env *env, llp_order_kind kind, const llp_csr *graph, const uint32_t *groups,
                                uint32_t *permutation) {
    switch (kind) {
    case LLP_ORDER_BFS:
        return llp_breadth_first_order(env, graph, permutation);
    case LLP_ORDER_DFS:
        return llp_depth_first_order(env, graph, permutation);
    case LLP_ORDER_LEX:
        return llp_lexicographic_order(env, graph, permutation);
    case LLP_ORDER_SHINGLE:
        return llp_shingle_order(env, graph, permutation);
    default:
        return llp_gray_order(env, graph, groups, permutation);
    }
}

static llp_status order_shuffled(llp_env *env, llp_order_kind kind, const llp_lists *graph, const uint32_t *shuffle,
                                 const uint32_t *groups, uint32_t *permutation) {
    /* Until the order is known, its room holds the groups of the shuffled nodes. */
    for (uint32_t node = 0; groups && node < graph->nodes; node++)
        permutation[shuffle ? shuffle[node] : node] = groups[node];
    uint32_t *order = llp_alloc(env, graph->nodes, sizeof *order);
    llp_csr shuffled = {0};
    llp_status status = order ? llp_plain_graph(env, graph, shuffle, &shuffled) : LLP_ERROR_MEMORY;
    if (status == LLP_OK)
        status = order_by_arcs(env, kind, &shuffled, groups ? permutation : NULL, order);
    llp_csr_free(&shuffled);
    if (status == LLP_OK)
        status = llp_permutation_copy(env, graph->nodes, shuffle ? shuffle : order, permutation);
    if (status == LLP_OK && shuffle)
        status = llp_permutation_then(env, graph->nodes, permutation, order);
    llp_free(order);
    return status;
}

static llp_status fill_order(llp_env *env, llp_order_kind kind, const llp_lists *graph, const uint32_t *shuffle,
                             const llp_hosts *hosts, uint32_t *permutation) {
    switch (kind) {
    case LLP_ORDER_NATURAL:
        if (!shuffle)
            return llp_permutation_identity(env, graph->nodes, permutation);
        return llp_permutation_copy(env, graph->nodes, shuffle, permutation);
    case LLP_ORDER_RANDOM:
        return llp_permutation_random(env, graph->nodes, llp_hash(env->options.seed, RANDOM_SALT), permutation);
    case LLP_ORDER_URL:
        return llp_url_order(env, hosts, shuffle, permutation);
    default:
        return order_shuffled(env, kind, graph, shuffle, kind == LLP_ORDER_HOST_GRAY ? hosts->of_node : NULL,
                              permutation);
    }
}

llp_status llp_plain_order(llp_env *env, llp_order_kind kind, const llp_lists *graph, const uint32_t *shuffle,
                           const llp_hosts *hosts, uint32_t **permutation) {
    llp_phase(env, "order", 0, "arcs");
    uint32_t *order = llp_alloc(env, graph->nodes, sizeof *order);
    const llp_status status = order ? fill_order(env, kind, graph, shuffle, hosts, order) : LLP_ERROR_MEMORY;
    *permutation = status == LLP_OK ? order : NULL;
    if (status != LLP_OK)
        llp_free(order);
    return status;
}

llp_status llp_classic_order(llp_env *env, const llp_lists *graph, const llp_order_options *options,
                             uint32_t **permutation) {
    llp_hosts hosts = {0};
    uint32_t *shuffle = NULL;
    *permutation = NULL;
    llp_status status = llp_make_shuffle(env, options, graph->nodes, &shuffle);
    if (status == LLP_OK && llp_order_reads_node_file(options->order))
        status = llp_hosts_load(env, options, graph->nodes, &hosts);
    if (status == LLP_OK)
        status = llp_plain_order(env, options->order, graph, shuffle, &hosts, permutation);
    llp_hosts_free(&hosts);
    llp_free(shuffle);
    return status;
}

llp_status llp_layered_order(llp_env *env, llp_order_kind kind, llp_layers *layers, const llp_device_options *device,
                             uint32_t **position) {
    if (kind == LLP_ORDER_LLP || kind == LLP_ORDER_PAPER_LLP)
        return llp_layers_compose(env, layers, position);
    const bool gray = kind == LLP_ORDER_APM_GRAY;
    uint32_t run = 0;
    *position = NULL;
    LLP_TRY(llp_best_run(env, layers, gray, &run));
    llp_report_real(env, llp_gamma_value(layers->runs[run].gamma), "gamma");
    if (kind == LLP_ORDER_FIXED_LLP)
        return llp_fixed_llp_order(env, layers, run, device, position);
    return llp_run_order(env, layers, run, gray, position);
}
