/* For each gamma, how many clusters have at least a given size. Unlike a histogram, that needs no bins. */
#include "host/measure/plot/plot.h"

#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/measure/clusters.h"
#include "host/measure/plot/chart.h"
#include "host/order/single_gamma.h"

#include <stdio.h>

#define LEGEND_ROWS 18U
#define LEGEND_ROW_HEIGHT 22
#define LEGEND_COLUMN_WIDTH 150

/* Darker for a smaller gamma, wherever it stands in the list. */
static uint32_t colour_of(const llp_layers *layers, uint32_t run) {
    const double gamma = llp_gamma_value(layers->runs[run].gamma);
    uint32_t larger = 0;
    for (uint32_t other = 0; other < layers->run_count; other++)
        larger += llp_gamma_value(layers->runs[other].gamma) > gamma;
    return llp_ramp_colour(larger, layers->run_count);
}

static void trace_curve(cairo_t *cairo, const llp_chart *chart, const llp_cluster_sizes *clusters) {
    if (!clusters->count)
        return;
    double x = chart->left;
    cairo_move_to(cairo, x, llp_chart_y(chart, clusters->count));
    for (uint32_t i = 0; i < clusters->count; i++)
        if (i == 0 || clusters->sizes[i] != clusters->sizes[i - 1]) {
            x = llp_chart_x(chart, clusters->sizes[i]);
            cairo_line_to(cairo, x, llp_chart_y(chart, clusters->count - i));
        }
    cairo_line_to(cairo, x, llp_chart_y(chart, 1));
}

static void draw_legend_entry(const llp_figure *figure, const llp_chart *chart, const llp_layers *layers,
                              uint32_t run) {
    const int x = chart->left + chart->width + 24 + (int)(run / LEGEND_ROWS) * LEGEND_COLUMN_WIDTH;
    const int y = chart->top + 12 + (int)(run % LEGEND_ROWS) * LEGEND_ROW_HEIGHT;
    llp_figure_fill(figure, x, y - 2, 24, 4, colour_of(layers, run));
    const llp_gamma gamma = layers->runs[run].gamma;
    llp_label label;
    if (gamma.numerator && gamma.denominator > 1)
        snprintf(label.text, sizeof label.text, "γ = %u/%u", gamma.numerator, gamma.denominator);
    else
        snprintf(label.text, sizeof label.text, "γ = %u", gamma.numerator);
    llp_figure_text(figure, x + 32, y, (llp_pen){LLP_TEXT_SIZE, LLP_INK}, label.text);
}

static llp_status measure_run(llp_env *env, llp_layers *layers, uint32_t run, llp_cluster_sizes *clusters) {
    LLP_TRY(llp_layers_hold(env, layers, run));
    LLP_TRY(llp_measure_sizes(env, layers->graph.nodes, layers->runs[run].labels, clusters));
    const llp_status status = llp_layers_park(env, layers, run);
    if (status != LLP_OK)
        llp_free(clusters->sizes);
    return status;
}

static llp_status draw_runs(const llp_figure *figure, const llp_chart *chart, llp_layers *layers) {
    cairo_set_line_width(figure->cairo, 2);
    cairo_set_line_join(figure->cairo, CAIRO_LINE_JOIN_ROUND);
    for (uint32_t run = 0; run < layers->run_count; run++) {
        llp_cluster_sizes clusters;
        LLP_TRY(measure_run(figure->env, layers, run, &clusters));
        trace_curve(figure->cairo, chart, &clusters);
        llp_free(clusters.sizes);
        llp_figure_colour(figure, colour_of(layers, run));
        cairo_stroke(figure->cairo);
        draw_legend_entry(figure, chart, layers, run);
        LLP_TRY(llp_advance(figure->env, layers->graph.nodes));
    }
    return LLP_OK;
}

/* Reports every run, and finds the axes that hold them all. */
static llp_status survey(llp_env *env, llp_layers *layers, llp_chart *chart) {
    uint32_t largest = 0;
    uint32_t most = 0;
    llp_report_list(env, "clusterings");
    for (uint32_t run = 0; run < layers->run_count; run++) {
        llp_cluster_sizes clusters;
        LLP_TRY(measure_run(env, layers, run, &clusters));
        char prefix[32];
        snprintf(prefix, sizeof prefix, "clusterings.%u.", run);
        llp_report_real(env, llp_gamma_value(layers->runs[run].gamma), "%sgamma", prefix);
        llp_report_sizes(env, &clusters, prefix);
        most = LLP_MAX(most, clusters.count);
        if (clusters.count)
            largest = LLP_MAX(largest, clusters.sizes[clusters.count - 1]);
        llp_free(clusters.sizes);
        LLP_TRY(llp_advance(env, layers->graph.nodes));
    }
    chart->x = llp_log_axis("cluster size (nodes)", largest);
    chart->y = llp_log_axis("clusters of at least that size", most);
    return LLP_OK;
}

llp_status llp_plot_clusters(llp_env *env, const llp_picture *picture, llp_layers *layers) {
    llp_phase(env, "plot", 2 * (uint64_t)layers->run_count * layers->graph.nodes, "nodes");
    llp_chart chart = {.left = 80, .top = 80, .width = 620, .height = 420};
    LLP_TRY(survey(env, layers, &chart));
    const int columns = (int)((layers->run_count + LEGEND_ROWS - 1) / LEGEND_ROWS);
    const llp_page page = {"Cluster sizes", chart.left + chart.width + 24 + columns * LEGEND_COLUMN_WIDTH,
                           chart.top + chart.height + 64, .png_scale = 2};
    llp_figure figure;
    LLP_TRY(llp_figure_begin(env, picture, page, &figure));
    llp_chart_draw(&figure, &chart);
    return llp_figure_end(&figure, draw_runs(&figure, &chart, layers));
}
