#include "host/api/measuring.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/formats/read/stream/text.h"
#include "host/job/plan.h"
#include "host/job/preflight.h"
#include "host/measure/clusters.h"
#include "host/measure/plot/plot.h"
#include "host/order/classic.h"

#include <stdio.h>
#include <string.h>

#define KIND_NAMES "matrix|clusters|costs"

typedef enum plot_kind { PLOT_MATRIX, PLOT_CLUSTERS, PLOT_COSTS } plot_kind;

static llp_status plot_matrix(llp_context *context, const llp_picture *picture, const llp_graph *graph,
                              const llp_node_map *given) {
    llp_env *env = &context->env;
    const llp_settings *settings = &context->settings;
    uint32_t *shuffle = NULL;
    uint32_t *order = NULL;
    const llp_graph kept = {graph->lists};
    llp_status status = given ? LLP_OK : llp_order_job(env, settings, &kept, LLP_FROM_SCRATCH, &order);
    if (status == LLP_OK)
        status = llp_make_shuffle(env, &settings->order, graph->lists.nodes, &shuffle);
    char after[32];
    snprintf(after, sizeof after, "After: %s order", given ? "given" : llp_name_order(settings->order.order).text);
    const llp_matrix_side sides[] = {{shuffle ? "Before: shuffled" : "Before: input order", shuffle},
                                     {after, given ? given->values : order}};
    if (status == LLP_OK)
        status = llp_plot_matrix(env, picture, sides, settings->measure.size);
    llp_free(shuffle);
    llp_free(order);
    return status;
}

static llp_status plot_clusters(llp_context *context, const llp_picture *picture) {
    llp_env *env = &context->env;
    const llp_settings *settings = &context->settings;
    const llp_recipe recipe = llp_paper_recipe(&settings->order);
    LLP_TRY(llp_plan_clustering(env, &recipe, picture->graph));
    llp_started started = {{0}};
    llp_status status =
        llp_start_and_cluster(env, *picture->graph, &settings->order, &recipe, &settings->device, &started);
    if (status == LLP_OK)
        status = llp_plot_clusters(env, picture, &started.layers);
    llp_started_free(&started);
    return status;
}

static llp_status draw(llp_context *context, llp_picture picture, const llp_graph *graph, plot_kind kind,
                       const llp_node_map *permutation, llp_output *output) {
    LLP_TRY(llp_output_add(output, "", &picture.file));
    if (kind == PLOT_MATRIX)
        return plot_matrix(context, &picture, graph, permutation);
    if (kind == PLOT_CLUSTERS)
        return plot_clusters(context, &picture);
    llp_comparison table;
    LLP_TRY(llp_compare_as_set(context, picture.graph, &table));
    return llp_plot_costs(&context->env, &picture, &table);
}

/* Viewers go by the name's ending, and would show nothing for a file in another format. */
static llp_status choose_format(llp_env *env, llp_picture_format asked, plot_kind kind, const char *path,
                                llp_picture_format *format) {
    static const char *const endings[] = {
        [LLP_PICTURE_PNG] = ".png", [LLP_PICTURE_SVG] = ".svg", [LLP_PICTURE_PDF] = ".pdf"};
    const llp_span name = llp_span_of(path ? path : "");
    if (llp_ends_with(name, ".jpg|.jpeg|.gif|.eps"))
        return llp_fail(env, LLP_ERROR_ARGUMENT,
                        "%s: plots are not drawn in that format; end the name in .png, .svg or .pdf", path);
    *format = asked;
    for (llp_picture_format named = LLP_PICTURE_PNG; named <= LLP_PICTURE_PDF; named++)
        if (llp_ends_with(name, endings[named]))
            *format = named;
    if (asked != LLP_PICTURE_UNSET && *format != asked)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "%s: end the name in %s, or leave out --plot-format", path,
                        endings[asked]);
    if (*format == LLP_PICTURE_UNSET)
        *format = kind == PLOT_MATRIX ? LLP_PICTURE_PNG : LLP_PICTURE_SVG;
    return LLP_OK;
}

static llp_status choose_kind(llp_env *env, const char *name, bool with_permutation, plot_kind *kind) {
    const int choice = name ? llp_find_choice(KIND_NAMES, name, strlen(name)) : -1;
    if (choice < 0)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "the kind of plot is one of " KIND_NAMES ", not '%s'",
                        name ? name : "");
    *kind = (plot_kind)choice;
    if (with_permutation && *kind != PLOT_MATRIX)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "only the matrix plot takes a permutation: leave out --apply");
    return LLP_OK;
}

static llp_status check_plot(llp_env *env, const llp_settings *settings, const char *name, bool with_permutation,
                             const char *path) {
    plot_kind kind = PLOT_MATRIX;
    llp_picture_format format = LLP_PICTURE_UNSET;
    LLP_TRY(choose_kind(env, name, with_permutation, &kind));
    LLP_TRY(choose_format(env, settings->measure.picture_format, kind, path, &format));
    if (kind == PLOT_MATRIX)
        return with_permutation ? LLP_OK : llp_preflight_order(env, settings, LLP_FROM_SCRATCH);
    return kind == PLOT_CLUSTERS ? llp_preflight_device(env, &settings->device, 1)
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
    const llp_measure_options *options = &context->settings.measure;
    llp_picture picture = {.graph = &graph->lists, .name = options->title};
    LLP_TRY(choose_kind(env, name, permutation != NULL, &kind));
    LLP_TRY(choose_format(env, options->picture_format, kind, path, &picture.format));
    LLP_TRY(llp_check_given_permutation(env, graph, permutation));
    llp_output *output = NULL;
    llp_status status = llp_output_open(env, path, LLP_SINGLE_FILE, &output);
    if (status == LLP_OK)
        status = draw(context, picture, graph, kind, permutation, output);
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
