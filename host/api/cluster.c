#include "host/api/measuring.h"

#include "host/cluster/modularity.h"
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/graph/permutation.h"
#include "host/graph/window.h"
#include "host/job/plan.h"
#include "host/measure/clusters.h"
#include "host/order/single_gamma.h"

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
    options->level = LLP_LEVEL_STANDARD;
    options->gammas = (llp_gammas){1, {gamma}};
    llp_report_string(env, rule_names[options->rule], "rule");
    if (options->rule != LLP_RULE_MODULARITY)
        llp_report_real(env, llp_gamma_value(gamma), "gamma");
    return LLP_OK;
}

/* This rule reads the lists at random. */
static llp_status propagate_modularity(llp_env *env, llp_layers *layers) {
    llp_csr plain;
    llp_phase(env, "cluster", 0, "arcs");
    llp_report_string(env, "cpu", "device");
    LLP_TRY(llp_layers_hold(env, layers, 0));
    LLP_TRY(llp_lists_expand(env, layers->graph, &plain));
    const llp_status status = llp_modularity_run(env, &plain, &layers->schedule, layers->runs);
    llp_csr_free(&plain);
    return status;
}

static llp_status report_clustering(llp_env *env, const llp_layers *layers) {
    llp_phase(env, "measure", layers->graph.arcs, "arcs");
    double modularity = 0;
    llp_cluster_sizes clusters;
    LLP_TRY(llp_measure_modularity(env, &layers->graph, layers->runs->labels, &modularity));
    LLP_TRY(llp_measure_sizes(env, layers->graph.nodes, layers->runs->labels, &clusters));
    llp_report_sizes(env, &clusters, "");
    llp_free(clusters.sizes);
    llp_report_count(env, layers->runs->rounds, "rounds");
    llp_report_real(env, modularity, "modularity");
    return LLP_OK;
}

/* Takes both the nodes and their labels from the start order back to the input's. Spoils the run. */
static llp_status input_labels(llp_env *env, llp_started *started, uint32_t **labels) {
    const uint32_t nodes = started->layers.graph.nodes;
    LLP_TRY(llp_unpark(env, &started->numbering));
    uint32_t *inverse = llp_alloc(env, nodes, sizeof *inverse), *own = started->layers.runs->labels;
    llp_status status =
        inverse ? llp_permutation_invert(env, nodes, started->numbering.values, inverse) : LLP_ERROR_MEMORY;
    if (status == LLP_OK)
        status = llp_permutation_then(env, nodes, own, inverse);
    llp_free(inverse);
    return status == LLP_OK ? llp_for_input_nodes(env, &started->numbering, own, labels) : status;
}

static llp_status cluster(llp_env *env, llp_settings *settings, const llp_graph *graph, llp_started *started,
                          llp_node_map **map) {
    llp_layers *layers = &started->layers;
    LLP_TRY(settle_gamma(env, settings));
    const llp_recipe recipe = llp_paper_recipe(&settings->order);
    LLP_TRY(llp_plan_clustering(env, &recipe, &graph->lists));
    LLP_TRY(llp_start(env, llp_graph_last_use(graph), &settings->order, started));
    LLP_TRY(llp_layers_open(env, &started->symmetrized, &recipe, layers));
    LLP_TRY(settings->order.rule == LLP_RULE_MODULARITY
                ? propagate_modularity(env, layers)
                : llp_layers_cluster(env, layers, &settings->device, 0, 1, (llp_run_saver){0}));
    LLP_TRY(llp_layers_hold(env, layers, 0));
    LLP_TRY(report_clustering(env, layers));
    uint32_t *labels = NULL;
    LLP_TRY(input_labels(env, started, &labels));
    return llp_node_map_adopt(env, layers->graph.nodes, labels, map);
}

llp_status llp_cluster(llp_context *context, const llp_graph *graph, llp_node_map **labels) {
    *labels = NULL;
    llp_begin_measuring(&context->env, graph);
    llp_settings settings = context->settings;
    llp_started started = {{0}};
    const llp_status status = cluster(&context->env, &settings, graph, &started, labels);
    llp_started_free(&started);
    return llp_env_leave(&context->env, status);
}
