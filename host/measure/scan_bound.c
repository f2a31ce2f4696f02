#include "host/measure/scan_bound.h"

#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/graph/permutation.h"
#include "host/graph/window.h"

typedef struct scan {
    llp_env *env;
    const llp_layers *layers;
    llp_csr graph;
    uint32_t *labels; /* any array with a value for each node behaves like them */
    uint32_t sum;     /* keeps the compiler from dropping the loads */
} scan;

static uint32_t scan_window(const scan *all, uint32_t salt, uint64_t first, uint64_t end) {
    const uint32_t *labels = all->labels;
    uint32_t sum = 0;
    for (uint32_t batch = 0; batch < LLP_BATCHES; batch++)
        for (uint64_t group = first / LLP_BATCHES; group * LLP_BATCHES < end; group++) {
            const uint32_t node = llp_rule_batch_node(salt, (uint32_t)group, batch);
            if (node >= end)
                continue;
            const uint32_t *list = llp_list(&all->graph, node);
            for (uint32_t left = llp_degree(&all->graph, node); left > 0; left--)
                sum += labels[*list++];
        }
    return sum;
}

static llp_status scan_graph(void *state, uint64_t task, uint32_t worker) {
    (void)worker;
    scan *all = state;
    const llp_layers *layers = all->layers;
    const uint32_t salt = llp_rule_batch_salt(layers->schedule.seed, (uint32_t)task);
    for (uint64_t first = 0; first < layers->graph.nodes; first += layers->schedule.window) {
        const uint64_t end = LLP_MIN(first + layers->schedule.window, layers->graph.nodes);
        __atomic_fetch_add(&all->sum, scan_window(all, salt, first, end), __ATOMIC_RELAXED);
        LLP_TRY(llp_advance(all->env, 0));
    }
    return LLP_OK;
}

llp_status llp_measure_scan_bound(llp_env *env, const llp_layers *layers, double *arcs_per_second) {
    const uint32_t nodes = layers->graph.nodes;
    scan all = {env, layers, .labels = llp_alloc(env, nodes, sizeof *all.labels)};
    llp_status status = all.labels ? llp_permutation_identity(env, nodes, all.labels) : LLP_ERROR_MEMORY;
    if (status == LLP_OK)
        status = llp_lists_expand(env, layers->graph, &all.graph);
    const double started = llp_now();
    if (status == LLP_OK)
        status = llp_parallel_for(env, env->threads, scan_graph, &all);
    *arcs_per_second = (double)layers->graph.arcs * env->threads / (llp_now() - started);
    llp_csr_free(&all.graph);
    llp_free(all.labels);
    return status;
}
