#include "host/measure/plot/chart.h"

#include <math.h>

#define GRID_COLOUR 0xE4E4E4
#define LINEAR_STEPS 8U
#define HUNDREDTHS 100.0

llp_axis llp_linear_axis(const char *name, double low, double high) {
    const uint64_t first = (uint64_t)floor(low * HUNDREDTHS);
    const uint64_t last = (uint64_t)ceil(high * HUNDREDTHS);
    const uint64_t step = llp_round_step(last - first, LINEAR_STEPS);
    return (llp_axis){name, false, first / step * step, (last / step + 1) * step, step};
}

llp_axis llp_log_axis(const char *name, uint64_t high) {
    llp_axis axis = {name, true, 1, 10, 10};
    while (axis.high < high)
        axis.high *= axis.step;
    return axis;
}

static double along(const llp_axis *axis, double value, int length) {
    const double share = axis->logarithmic
                             ? log2(value) / log2((double)axis->high)
                             : (value * HUNDREDTHS - (double)axis->low) / (double)(axis->high - axis->low);
    return share * length;
}

double llp_chart_x(const llp_chart *chart, double value) {
    return chart->left + along(&chart->x, value, chart->width);
}

double llp_chart_y(const llp_chart *chart, double value) {
    return chart->top + chart->height - along(&chart->y, value, chart->height);
}

static void draw_ticks(const llp_figure *figure, const llp_chart *chart, bool upright) {
    const llp_axis *axis = upright ? &chart->y : &chart->x;
    const int decimals = (axis->step < 100) + (axis->step < 10);
    for (uint64_t tick = axis->low; tick <= axis->high;
         tick = axis->logarithmic ? tick * axis->step : tick + axis->step) {
        const double value = axis->logarithmic ? (double)tick : (double)tick / HUNDREDTHS;
        const llp_label label = axis->logarithmic ? llp_short_label(tick) : llp_decimal_label(value, decimals);
        const llp_pen pen = {LLP_SMALL_TEXT_SIZE, LLP_FAINT_INK, upright ? LLP_ANCHOR_END : LLP_ANCHOR_MIDDLE};
        if (upright) {
            const int y = (int)lround(llp_chart_y(chart, value));
            llp_figure_fill(figure, chart->left, y, chart->width, 1, GRID_COLOUR);
            llp_figure_text(figure, chart->left - 8, y, pen, label.text);
        } else {
            const int x = (int)lround(llp_chart_x(chart, value));
            llp_figure_fill(figure, x, chart->top, 1, chart->height, GRID_COLOUR);
            llp_figure_text(figure, x, chart->top + chart->height + 16, pen, label.text);
        }
    }
}

void llp_chart_draw(const llp_figure *figure, const llp_chart *chart) {
    draw_ticks(figure, chart, false);
    draw_ticks(figure, chart, true);
    llp_figure_frame(figure, chart->left, chart->top, chart->width, chart->height);
    llp_figure_text(figure, chart->left + chart->width / 2.0, chart->top + chart->height + 40,
                    (llp_pen){LLP_TEXT_SIZE, LLP_INK, LLP_ANCHOR_MIDDLE}, chart->x.name);
    llp_figure_text(figure, chart->left - 54, chart->top + chart->height / 2.0,
                    (llp_pen){LLP_TEXT_SIZE, LLP_INK, LLP_ANCHOR_MIDDLE, true}, chart->y.name);
}
