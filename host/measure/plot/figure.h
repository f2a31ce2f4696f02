/*
 * A titled page that is drawn with cairo and saved as PNG, SVG or PDF. Positions are in points from the top left.
 * Drawing calls cannot fail: cairo remembers its first error, and llp_figure_end returns it.
 */
#ifndef LLP_MEASURE_PLOT_FIGURE_H
#define LLP_MEASURE_PLOT_FIGURE_H

#include "host/measure/plot/plot.h"
#include "host/measure/plot/style.h"

#include <cairo.h>

typedef struct llp_page {
    const char *subject; /* the title is "`subject` of NAME" */
    int width;
    int height;
    int png_scale; /* pixels for each point */
} llp_page;

typedef struct llp_figure {
    llp_env *env;
    const llp_picture *picture;
    cairo_t *cairo;
    unsigned char *pixels; /* a PNG's, which count towards the memory limit */
    llp_status status;     /* after a failure, nothing more is written to the file */
} llp_figure;

/* Where a text lies relative to its position. */
typedef enum llp_anchor { LLP_ANCHOR_START, LLP_ANCHOR_MIDDLE, LLP_ANCHOR_END } llp_anchor;

typedef struct llp_pen {
    double size;
    uint32_t colour;
    llp_anchor anchor;
    bool upwards; /* turned to read from the bottom */
} llp_pen;

/* Starts a white page, with the title and the graph's size at the top. The figure must not move until it is ended. */
llp_status llp_figure_begin(llp_env *env, const llp_picture *picture, llp_page page, llp_figure *figure);
/* Writes the file if `status` is LLP_OK, and frees the figure in any case. */
llp_status llp_figure_end(llp_figure *figure, llp_status status);

void llp_figure_colour(const llp_figure *figure, uint32_t colour);
/* Whole points, so that thin lines stay sharp in a PNG. */
void llp_figure_fill(const llp_figure *figure, int left, int top, int width, int height, uint32_t colour);
/* A line of one point just outside the rectangle. */
void llp_figure_frame(const llp_figure *figure, int left, int top, int width, int height);
/* The position is halfway up the letters. The text must be valid UTF-8. */
void llp_figure_text(const llp_figure *figure, double x, double y, llp_pen pen, const char *text);

#endif
