/* Bits per link against each cost, a point for each ordering, with the least-squares line. */
#include "host/measure/plot/plot.h"

#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/measure/plot/chart.h"

#include <math.h>
#include <stdio.h>

#define PANEL_SIDE 380
#define PANEL_MARGIN 80
#define PANEL_TOP 104
#define LEGEND_WIDTH 150
#define LEGEND_ROW_HEIGHT 24

#define FIT_COLOUR 0x989898

/* Orders that often land on the same spot differ in shape. */
typedef enum shape { CIRCLE, TRIANGLE, SQUARE, DIAMOND, CROSS } shape;

/* The corners of each shape but the circle, around the origin. */
static const struct {
    int count;
    int8_t corners[12][2];
} outlines[] = {
    [TRIANGLE] = {3, {{0, -7}, {7, 5}, {-7, 5}}},
    [SQUARE] = {4, {{-5, -5}, {5, -5}, {5, 5}, {-5, 5}}},
    [DIAMOND] = {4, {{0, -7}, {7, 0}, {0, 7}, {-7, 0}}},
    [CROSS] = {
        12,
        {{-2, -7}, {2, -7}, {2, -2}, {7, -2}, {7, 2}, {2, 2}, {2, 7}, {-2, 7}, {-2, 2}, {-7, 2}, {-7, -2}, {-2, -2}}}};

static const struct {
    shape shape;
    uint32_t colour;
} markers[LLP_ORDER_KINDS] = {[LLP_ORDER_LLP] = {CIRCLE, 0xD42A2A},       [LLP_ORDER_FIXED_LLP] = {CIRCLE, 0xF0A030},
                              [LLP_ORDER_APM] = {SQUARE, 0x5A2080},       [LLP_ORDER_APM_GRAY] = {DIAMOND, 0x58B0E0},
                              [LLP_ORDER_BFS] = {TRIANGLE, 0x18683C},     [LLP_ORDER_DFS] = {SQUARE, 0x90C850},
                              [LLP_ORDER_LEX] = {SQUARE, 0x204C9C},       [LLP_ORDER_GRAY] = {DIAMOND, 0x808080},
                              [LLP_ORDER_SHINGLE] = {TRIANGLE, 0xE070B0}, [LLP_ORDER_URL] = {DIAMOND, 0x8C5020},
                              [LLP_ORDER_HOST_GRAY] = {CIRCLE, 0x30B8B0}, [LLP_ORDER_NATURAL] = {CROSS, 0xB89818},
                              [LLP_ORDER_RANDOM] = {CROSS, 0x202020}};

typedef struct series {
    double values[LLP_ORDER_KINDS];
    uint32_t count;
    double low, high, mean;
} series;

static void add(series *data, double value) {
    data->low = data->count ? fmin(data->low, value) : value;
    data->high = fmax(data->high, value);
    data->values[data->count++] = value;
    data->mean += (value - data->mean) / data->count;
}

/* The covariance, times the number of points. */
static double spread(const series *a, const series *b) {
    double sum = 0;
    for (uint32_t i = 0; i < a->count; i++)
        sum += (a->values[i] - a->mean) * (b->values[i] - b->mean);
    return sum;
}

static void draw_marker(const llp_figure *figure, double x, double y, llp_order_kind kind) {
    cairo_t *cairo = figure->cairo;
    const shape drawn = markers[kind].shape;
    if (drawn == CIRCLE)
        cairo_arc(cairo, x, y, 6, 0, 2 * M_PI);
    for (int i = 0; i < outlines[drawn].count; i++)
        cairo_line_to(cairo, x + outlines[drawn].corners[i][0], y + outlines[drawn].corners[i][1]);
    cairo_close_path(cairo);
    llp_figure_colour(figure, markers[kind].colour);
    cairo_fill_preserve(cairo);
    /* A white rim keeps markers apart where they overlap. */
    llp_figure_colour(figure, LLP_PAPER);
    cairo_set_line_width(cairo, 1);
    cairo_stroke(cairo);
}

static void draw_fit(const llp_figure *figure, const llp_chart *chart, const series *costs, const series *bits) {
    static const double dashes[] = {5, 4};
    const double slope = spread(costs, bits) / spread(costs, costs);
    cairo_t *cairo = figure->cairo;
    cairo_save(cairo);
    cairo_rectangle(cairo, chart->left, chart->top, chart->width, chart->height);
    cairo_clip(cairo);
    cairo_move_to(cairo, llp_chart_x(chart, costs->low),
                  llp_chart_y(chart, bits->mean + slope * (costs->low - costs->mean)));
    cairo_line_to(cairo, llp_chart_x(chart, costs->high),
                  llp_chart_y(chart, bits->mean + slope * (costs->high - costs->mean)));
    llp_figure_colour(figure, FIT_COLOUR);
    cairo_set_dash(cairo, dashes, LLP_COUNT(dashes), 0);
    cairo_stroke(cairo);
    cairo_restore(cairo);
}

/* Returns Pearson's correlation, or NaN if either series is constant. */
static double draw_panel(const llp_figure *figure, int left, const char *cost_name, const series *costs,
                         const series *bits, const llp_order_list *orders) {
    const llp_chart chart = {left,
                             PANEL_TOP,
                             PANEL_SIDE,
                             PANEL_SIDE,
                             llp_linear_axis(cost_name, costs->low, costs->high),
                             llp_linear_axis("bits per link", bits->low, bits->high)};
    llp_chart_draw(figure, &chart);
    const double scale = sqrt(spread(costs, costs) * spread(bits, bits));
    const double correlation = scale > 0 ? spread(costs, bits) / scale : (double)NAN;
    llp_label caption;
    snprintf(caption.text, sizeof caption.text, "correlation: %.16s",
             scale > 0 ? llp_decimal_label(correlation, 3).text : "undefined");
    llp_figure_text(figure, left + PANEL_SIDE / 2.0, PANEL_TOP - 16,
                    (llp_pen){LLP_TEXT_SIZE, LLP_INK, LLP_ANCHOR_MIDDLE}, caption.text);
    if (scale > 0)
        draw_fit(figure, &chart, costs, bits);
    for (uint32_t i = orders->count; i-- > 0;)
        draw_marker(figure, llp_chart_x(&chart, costs->values[i]), llp_chart_y(&chart, bits->values[i]),
                    orders->kinds[i]);
    return correlation;
}

llp_status llp_plot_costs(llp_env *env, const llp_picture *picture, const llp_comparison *table) {
    llp_phase(env, "plot", 0, "orders");
    const llp_order_list *orders = &table->orders;
    const int panel = PANEL_MARGIN + PANEL_SIDE;
    const llp_page page = {"Size against locality in the orderings", 2 * panel + LEGEND_WIDTH,
                           PANEL_TOP + PANEL_SIDE + 64, .png_scale = 2};
    llp_figure figure;
    LLP_TRY(llp_figure_begin(env, picture, page, &figure));
    series bits = {0};
    series gaps = {0};
    series distances = {0};
    for (uint32_t i = 0; i < orders->count; i++) {
        const llp_measures *measures = &table->rows[orders->kinds[i]].measures;
        add(&bits, llp_per_arc(measures, measures->tally.bits));
        add(&gaps, measures->costs.gap);
        add(&distances, measures->costs.distance);
        const int y = PANEL_TOP + 12 + (int)i * LEGEND_ROW_HEIGHT;
        draw_marker(&figure, 2 * panel + 32, y, orders->kinds[i]);
        llp_figure_text(&figure, 2 * panel + 48, y, (llp_pen){LLP_TEXT_SIZE, LLP_INK},
                        llp_name_order(orders->kinds[i]).text);
    }
    llp_report_real(env, draw_panel(&figure, PANEL_MARGIN, "average gap cost (bits)", &gaps, &bits, orders),
                    "correlation.gap_cost");
    llp_report_real(
        env, draw_panel(&figure, panel + PANEL_MARGIN, "average distance cost (bits)", &distances, &bits, orders),
        "correlation.distance_cost");
    return llp_figure_end(&figure, LLP_OK);
}
