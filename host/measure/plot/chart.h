/* A pair of axes on a figure, with their grid and labels. */
#ifndef LLP_MEASURE_PLOT_CHART_H
#define LLP_MEASURE_PLOT_CHART_H

#include "host/measure/plot/figure.h"

typedef struct llp_axis {
    const char *name;
    bool logarithmic;
    uint64_t low; /* these three are in hundredths on a linear axis; `step` is a factor on a logarithmic one */
    uint64_t high;
    uint64_t step;
} llp_axis;

typedef struct llp_chart {
    int left, top, width, height;
    llp_axis x, y;
} llp_chart;

/* Axes with round ends, which hold values from `low` to `high`, or from 1 to `high`. No value may be negative. */
llp_axis llp_linear_axis(const char *name, double low, double high);
llp_axis llp_log_axis(const char *name, uint64_t high);

/* Where a value lies on the page. */
double llp_chart_x(const llp_chart *chart, double value);
double llp_chart_y(const llp_chart *chart, double value);

void llp_chart_draw(const llp_figure *figure, const llp_chart *chart);

#endif
