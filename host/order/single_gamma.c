#include "host/order/single_gamma.h"

#include "host/bv/encode.h"
#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/graph/permutation.h"
#include "host/graph/transform.h"
#include "host/graph/window.h"
#include "host/order/rows.h"

/* Fixed, so that an order does not depend on how the graph is then stored. */
static const llp_bv_options yardstick = {
    .window = 7, .max_ref_count = 3, .min_interval = 4, .zeta_k = 3, .references = LLP_REFERENCES_GREEDY};

typedef struct grouping {
    const uint32_t *labels;
    const uint32_t *position;
    uint32_t *groups;
} grouping;

/* One labelling alone puts the clusters in the order of their labels, so the labels can serve as groups. */
static llp_status group_nodes(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const grouping *job = state;
    for (uint64_t node = begin; node < end; node++)
        job->groups[job->position[node]] = job->labels[node];
    return LLP_OK;
}

static llp_status sort_clusters(llp_env *env, llp_layers *layers, uint32_t run, uint32_t *position) {
    const llp_lists graph = llp_lists_view(layers->graph, LLP_SUCCESSORS);
    LLP_TRY(llp_layers_hold(env, layers, run));
    grouping job = {layers->runs[run].labels, position, llp_alloc_bulk(env, graph.nodes, sizeof *job.groups)};
    uint32_t *gray = job.groups ? llp_alloc(env, graph.nodes, sizeof *gray) : NULL;
    llp_csr clustered = {0};
    llp_status status = gray ? llp_parallel_ranges(env, graph.nodes, LLP_GRAIN, group_nodes, &job) : LLP_ERROR_MEMORY;
    if (status == LLP_OK)
        status = llp_plain_graph(env, &graph, position, &clustered);
    if (status == LLP_OK)
        status = llp_gray_order(env, &clustered, job.groups, gray);
    if (status == LLP_OK)
        status = llp_permutation_then(env, graph.nodes, position, gray);
    llp_csr_free(&clustered);
    llp_free(gray);
    llp_free(job.groups);
    return status == LLP_OK ? llp_layers_park(env, layers, run) : status;
}

llp_status llp_run_order(llp_env *env, llp_layers *layers, uint32_t run, bool gray, uint32_t **position) {
    LLP_TRY(llp_layers_single(env, layers, run, position));
    const llp_status status = gray ? sort_clusters(env, layers, run, *position) : LLP_OK;
    if (status != LLP_OK) {
        llp_free(*position);
        *position = NULL;
    }
    return status;
}

static llp_status price_run(llp_env *env, llp_layers *layers, uint32_t run, bool gray, uint64_t *bits) {
    uint32_t *position = NULL;
    LLP_TRY(llp_run_order(env, layers, run, gray, &position));
    const llp_lists graph = llp_lists_view(layers->graph, LLP_SUCCESSORS);
    llp_lists ordered;
    llp_status status = llp_renumber(env, graph, position, graph.nodes, &ordered);
    llp_free(position);
    if (status == LLP_OK)
        status = llp_bv_size(env, &ordered, &yardstick, bits);
    llp_lists_free(&ordered);
    return status;
}

llp_status llp_best_run(llp_env *env, llp_layers *layers, bool gray, uint32_t *run) {
    *run = 0;
    if (layers->run_count == 1)
        return LLP_OK;
    llp_phase(env, "rank", layers->run_count, "gammas");
    uint64_t fewest_bits = UINT64_MAX;
    for (uint32_t candidate = 0; candidate < layers->run_count; candidate++) {
        uint64_t bits = 0;
        llp_phase_hold(env);
        const llp_status status = price_run(env, layers, candidate, gray, &bits);
        llp_phase_release(env);
        LLP_TRY(status);
        if (bits < fewest_bits) {
            fewest_bits = bits;
            *run = candidate;
        }
        LLP_TRY(llp_advance(env, 1));
    }
    return LLP_OK;
}

llp_status llp_fixed_llp_order(llp_env *env, llp_layers *layers, uint32_t run, const llp_device_options *device,
                               uint32_t **position) {
    llp_recipe same = {
        {layers->run_count}, layers->schedule.max_rounds, layers->schedule.stop_divisor, layers->compose};
    for (uint32_t i = 0; i < same.gammas.count; i++)
        same.gammas.values[i] = layers->runs[run].gamma;
    const llp_lists graph = layers->graph;
    llp_layers_free(layers);
    LLP_TRY(llp_layers_open(env, &graph, &same, layers));
    LLP_TRY(llp_layers_cluster(env, layers, device, 0, 1, (llp_run_saver){0}));
    return llp_layers_compose(env, layers, position);
}
