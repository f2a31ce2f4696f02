/* Charts in SVG. Coordinates are whole pixels, so that the text does not depend on a locale. */
#ifndef LLP_MEASURE_PLOT_SVG_H
#define LLP_MEASURE_PLOT_SVG_H

#include "host/formats/output/output.h"
#include "host/measure/plot/style.h"

/* After a failure nothing more is written, and llp_svg_end returns it. */
typedef struct llp_svg {
    llp_output_file *file;
    llp_status status;
    size_t used;
    char buffer[4096];
} llp_svg;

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

int llp_chart_x(const llp_chart *chart, double value);
int llp_chart_y(const llp_chart *chart, double value);

/* Starts the picture with "`subject` of `name`" and the graph's size. */
void llp_svg_begin(llp_svg *svg, int width, int height, const char *subject, const char *name, const llp_csr *graph);
llp_status llp_svg_end(llp_svg *svg);

/* Markup of at most a few hundred bytes, as it is. */
void llp_svg_print(llp_svg *svg, const char *format, ...) LLP_PRINTF(2);
void llp_svg_text(llp_svg *svg, int x, int y, llp_anchor anchor, const char *text);
/* The grid, the frame and the axes' labels. */
void llp_svg_chart(llp_svg *svg, const llp_chart *chart);

#endif
