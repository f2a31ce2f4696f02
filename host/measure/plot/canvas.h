/* A picture in memory, with a small palette, saved as PNG. Whatever falls outside it is cut off. */
#ifndef LLP_MEASURE_PLOT_CANVAS_H
#define LLP_MEASURE_PLOT_CANVAS_H

#include "host/formats/output/output.h"
#include "host/measure/plot/style.h"

/* The palette: these, then LLP_SHADES colours from light to dark. */
enum { LLP_PAPER, LLP_INK, LLP_FAINT_INK, LLP_FIRST_SHADE };
#define LLP_SHADES 32U

typedef struct llp_canvas {
    int width;
    int height;
    uint8_t *pixels; /* by rows, from the top */
} llp_canvas;

typedef struct llp_pen {
    int scale; /* pixels for each dot of the font */
    uint8_t colour;
    llp_anchor anchor;
    bool upwards; /* turned to read from the bottom */
} llp_pen;

void llp_canvas_fill(const llp_canvas *canvas, int left, int top, int width, int height, uint8_t colour);
/* A line of one pixel just outside the rectangle. */
void llp_canvas_frame(const llp_canvas *canvas, int left, int top, int width, int height);
/* The position is on the top edge of the letters. */
void llp_canvas_text(const llp_canvas *canvas, int x, int y, llp_pen pen, const char *text);
int llp_text_width(const char *text, int scale);

llp_status llp_canvas_save(llp_env *env, const llp_canvas *canvas, llp_output_file *file);

#endif
