#include "host/api/measuring.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/job/order.h"
#include "host/job/plan.h"
#include "host/job/preflight.h"
#include "host/measure/clusters.h"
#include "host/measure/plot/plot.h"
#include "host/order/classic.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define KIND_NAMES "matrix|clusters|costs"

typedef enum plot_kind { PLOT_MATRIX, PLOT_CLUSTERS, PLOT_COSTS } plot_kind;

static llp_status plot_matrix(llp_context *context, const llp_csr *graph, const llp_node_map *given,
                              llp_output_file *file) {
    llp_env *env = &context->env;
    const llp_settings *settings = &context->settings;
    uint32_t *shuffle = NULL;
    uint32_t *order = NULL;
    llp_status status = given ? LLP_OK : llp_order_job(env, settings, graph, LLP_FROM_SCRATCH, &order);
    if (status == LLP_OK)
        status = llp_make_shuffle(env, &settings->order, graph->nodes, &shuffle);
    char after[32];
    snprintf(after, sizeof after, "After: %s order", given ? "given" : llp_name_order(settings->order.order).text);
    const llp_matrix_side sides[] = {{shuffle ? "Before: shuffled" : "Before: input order", shuffle},
                                     {after, given ? given->values : order}};
    if (status == LLP_OK)
        status = llp_plot_matrix(env, graph, settings->measure.title, sides, settings->measure.size, file);
    llp_free(shuffle);
    llp_free(order);
    return status;
}

static llp_status plot_clusters(llp_context *context, const llp_csr *graph, llp_output_file *file) {
    llp_env *env = &context->env;
    const llp_settings *settings = &context->settings;
    LLP_TRY(llp_plan_clustering(env, &settings->order, graph->nodes, graph->arcs));
    llp_layers layers;
    llp_status status = llp_open_shuffled_layers(env, graph, &settings->order, &layers);
    if (status == LLP_OK)
        status = llp_layers_cluster(env, &layers, &settings->device, 0, 1, NULL, NULL);
    if (status == LLP_OK)
        status = llp_plot_clusters(env, graph, settings->measure.title, &layers, file);
    llp_layers_free(&layers);
    return status;
}

static llp_status draw(llp_context *context, const llp_csr *graph, plot_kind kind, const llp_node_map *permutation,
                       llp_output *output) {
    llp_output_file *file = NULL;
    LLP_TRY(llp_output_add(output, "", &file));
    if (kind == PLOT_MATRIX)
        return plot_matrix(context, graph, permutation, file);
    if (kind == PLOT_CLUSTERS)
        return plot_clusters(context, graph, file);
    llp_comparison table;
    LLP_TRY(llp_compare_as_set(context, graph, &table));
    return llp_plot_costs(&context->env, graph, context->settings.measure.title, &table, file);
}

/* Viewers go by the extension, and would show nothing for another format's. */
static llp_status check_extension(llp_env *env, plot_kind kind, const char *path) {
    static const char *const extensions[] = {".png", ".svg", ".jpg", ".jpeg", ".gif", ".pdf", ".eps"};
    const char *right = kind == PLOT_MATRIX ? ".png" : ".svg";
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < LLP_COUNT(extensions); i++)
        if (strcasecmp(extension, extensions[i]) == 0 && strcasecmp(extension, right) != 0)
            return llp_fail(env, LLP_ERROR_ARGUMENT, "%s: this plot is drawn as %s, so end the name in %s", path,
                            kind == PLOT_MATRIX ? "PNG" : "SVG", right);
    return LLP_OK;
}

static llp_status choose_kind(llp_env *env, const char *name, bool with_permutation, const char *path,
                              plot_kind *kind) {
    const int choice = name ? llp_find_choice(KIND_NAMES, name, strlen(name)) : -1;
    if (choice < 0)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "the kind of plot is one of " KIND_NAMES ", not '%s'",
                        name ? name : "");
    *kind = (plot_kind)choice;
    if (with_permutation && *kind != PLOT_MATRIX)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "only the matrix plot takes a permutation: leave out --apply");
    return path ? check_extension(env, *kind, path) : LLP_OK;
}

static llp_status check_plot(llp_env *env, const llp_settings *settings, const char *name, bool with_permutation,
                             const char *path) {
    plot_kind kind = PLOT_MATRIX;
    LLP_TRY(choose_kind(env, name, with_permutation, path, &kind));
    if (kind == PLOT_MATRIX)
        return with_permutation ? LLP_OK : llp_preflight_order(env, settings, LLP_FROM_SCRATCH);
    return kind == PLOT_CLUSTERS ? llp_preflight_device(env, &settings->device)
                                 : llp_preflight_comparison(env, settings);
}

llp_status llp_check_plot(llp_context *context, const char *kind, int with_permutation, const char *path) {
    llp_env *env = &context->env;
    llp_env_enter(env);
    return llp_env_leave(env, check_plot(env, &context->settings, kind, with_permutation != 0, path));
}

static llp_status plot(llp_context *context, const llp_graph *graph, const char *name, const llp_node_map *permutation,
                       const char *path) {
    llp_env *env = &context->env;
    plot_kind kind = PLOT_MATRIX;
    LLP_TRY(choose_kind(env, name, permutation != NULL, path, &kind));
    LLP_TRY(llp_check_given_permutation(env, graph, permutation));
    llp_output *output = NULL;
    llp_status status = llp_output_open(env, path, LLP_SINGLE_FILE, &output);
    if (status == LLP_OK)
        status = draw(context, &graph->csr, kind, permutation, output);
    if (status == LLP_OK)
        status = llp_output_commit(output);
    llp_output_close(output);
    return status;
}

llp_status llp_plot(llp_context *context, const llp_graph *graph, const char *kind,
                    const llp_node_map *permutation_or_null, const char *path) {
    llp_begin_measuring(&context->env, graph);
    return llp_env_leave(&context->env, plot(context, graph, kind, permutation_or_null, path));
}
