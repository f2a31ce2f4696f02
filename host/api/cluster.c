#include "host/api/measuring.h"

#include "host/cluster/modularity.h"
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/graph/permutation.h"
#include "host/job/plan.h"
#include "host/measure/clusters.h"
#include "host/order/single_gamma.h"

#include <string.h>

/* Within the range that LLP uses, and large enough to prevent a giant cluster. */
static const llp_gamma default_gamma = {1, 16};

static const char *const rule_names[] = {"apm", "lpa", "modularity"};

llp_status llp_check_cluster_rule(llp_env *env, const llp_settings *settings) {
    const llp_order_options *options = &settings->order;
    if (options->rule != LLP_RULE_APM && options->gamma.count && options->gamma.values[0].numerator)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "--rule %s has no resolution: leave out --gamma, or use --rule apm",
                        rule_names[options->rule]);
    if (options->rule == LLP_RULE_MODULARITY && settings->device.device.kind == LLP_DEVICE_CUDA)
        return llp_fail(env, LLP_ERROR_DEVICE, "--rule modularity runs only on the CPU: leave out --device");
    return LLP_OK;
}

/* Turns the settings into those of an LLP job with the one gamma that the rule uses. */
static llp_status settle_gamma(llp_env *env, llp_settings *settings) {
    LLP_TRY(llp_check_cluster_rule(env, settings));
    llp_order_options *options = &settings->order;
    llp_gamma gamma = options->rule == LLP_RULE_APM ? default_gamma : (llp_gamma){0, 1};
    if (options->gamma.count)
        gamma = options->gamma.values[0];
    options->order = LLP_ORDER_LLP;
    options->level = LLP_LEVEL_STANDARD;
    options->gammas = (llp_gammas){1, {gamma}};
    llp_report_string(env, rule_names[options->rule], "rule");
    if (options->rule != LLP_RULE_MODULARITY)
        llp_report_real(env, llp_gamma_value(gamma), "gamma");
    return LLP_OK;
}

static llp_status propagate(llp_env *env, const llp_settings *settings, llp_layers *layers) {
    if (settings->order.rule != LLP_RULE_MODULARITY)
        return llp_layers_cluster(env, layers, &settings->device, 0, 1, NULL, NULL);
    llp_phase(env, "cluster", 0, "arcs");
    llp_report_string(env, "cpu", "device");
    return llp_modularity_run(env, &layers->graph, &layers->schedule, layers->runs);
}

static llp_status report_clustering(llp_env *env, const llp_layers *layers) {
    llp_phase(env, "measure", layers->graph.arcs, "arcs");
    double modularity = 0;
    llp_cluster_sizes clusters;
    LLP_TRY(llp_measure_modularity(env, &layers->graph, layers->runs->labels, &modularity));
    LLP_TRY(llp_measure_sizes(env, layers->nodes, layers->runs->labels, &clusters));
    llp_report_sizes(env, &clusters, "");
    llp_free(clusters.sizes);
    llp_report_count(env, layers->runs->rounds, "rounds");
    llp_report_real(env, modularity, "modularity");
    return LLP_OK;
}

/* Takes both the nodes and their labels from the depth-first numbering back to the input's. Spoils the run. */
static llp_status input_labels(llp_env *env, const llp_layers *layers, uint32_t *labels) {
    LLP_TRY(llp_permutation_invert(env, layers->nodes, layers->start, labels));
    LLP_TRY(llp_permutation_then(env, layers->nodes, layers->runs->labels, labels));
    memcpy(labels, layers->start, layers->nodes * sizeof *labels);
    return llp_permutation_then(env, layers->nodes, labels, layers->runs->labels);
}

static llp_status cluster(llp_env *env, llp_settings *settings, const llp_csr *graph, llp_layers *layers,
                          llp_node_map **map) {
    LLP_TRY(settle_gamma(env, settings));
    LLP_TRY(llp_plan_clustering(env, &settings->order, graph->nodes, graph->arcs));
    LLP_TRY(llp_open_shuffled_layers(env, graph, &settings->order, layers));
    LLP_TRY(propagate(env, settings, layers));
    LLP_TRY(report_clustering(env, layers));
    uint32_t *labels = llp_alloc(env, graph->nodes, sizeof *labels);
    const llp_status status = labels ? input_labels(env, layers, labels) : LLP_ERROR_MEMORY;
    if (status == LLP_OK)
        return llp_node_map_adopt(env, graph->nodes, labels, map);
    llp_free(labels);
    return status;
}

llp_status llp_cluster(llp_context *context, const llp_graph *graph, llp_node_map **labels) {
    *labels = NULL;
    llp_begin_measuring(&context->env, graph);
    llp_settings settings = context->settings;
    llp_layers layers = {0};
    const llp_status status = cluster(&context->env, &settings, &graph->csr, &layers, labels);
    llp_layers_free(&layers);
    return llp_env_leave(&context->env, status);
}
