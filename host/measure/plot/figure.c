#include "host/measure/plot/figure.h"

#include "host/core/error.h"
#include "host/core/memory.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define TITLE_BYTES 256
#define TITLE_SIZE 20.0
#define TITLE_MARGIN 16
/* From the baseline to the middle of digits and capitals, as a share of the font's size. */
#define HALF_HEIGHT 0.36

static cairo_status_t write_bytes(void *state, const unsigned char *bytes, unsigned int size) {
    llp_figure *figure = state;
    if (figure->status == LLP_OK)
        figure->status = llp_output_write(figure->picture->file, bytes, size);
    return CAIRO_STATUS_SUCCESS;
}

/* The length of the UTF-8 character at `text`; 0 if it is malformed, a control character, or one that cairo refuses. */
static size_t printable_length(const unsigned char *text) {
    static const uint32_t lowest[] = {' ', 0xA0, 0x800, 0x10000};
    const size_t extra = (size_t)(text[0] >= 0xC0) + (text[0] >= 0xE0) + (text[0] >= 0xF0);
    uint32_t code = extra ? text[0] & (0x7FU >> (extra + 1)) : text[0];
    for (size_t i = 1; i <= extra; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3FU);
    }
    const bool malformed = text[0] >= 0xF8 || code < lowest[extra] || code > (extra ? 0x10FFFF : '~');
    const bool reserved =
        (code >= 0xD800 && code < 0xE000) || (code >= 0xFDD0 && code < 0xFDF0) || (code & 0xFFFE) == 0xFFFE;
    return malformed || reserved ? 0 : extra + 1;
}

/* The name is often a file's, which may hold any bytes, and cairo stops drawing at the first that is not UTF-8. */
static void make_title(const char *subject, const char *name, char title[TITLE_BYTES]) {
    snprintf(title, TITLE_BYTES, "%s%s%s", subject, name ? " of " : "", name ? name : "");
    for (char *at = title; *at;) {
        const size_t length = printable_length((const unsigned char *)at);
        if (length)
            at += length;
        else
            *at++ = '?';
    }
}

static cairo_surface_t *make_surface(llp_figure *figure, llp_page page, const char *title) {
    if (figure->picture->format == LLP_PICTURE_SVG)
        return cairo_svg_surface_create_for_stream(write_bytes, figure, page.width, page.height);
    if (figure->picture->format == LLP_PICTURE_PDF) {
        cairo_surface_t *pdf = cairo_pdf_surface_create_for_stream(write_bytes, figure, page.width, page.height);
        cairo_pdf_surface_set_metadata(pdf, CAIRO_PDF_METADATA_TITLE, title);
        /* Without a date, the same plot is the same bytes. */
        cairo_pdf_surface_set_metadata(pdf, CAIRO_PDF_METADATA_CREATE_DATE, "");
        return pdf;
    }
    const int width = page.width * page.png_scale;
    cairo_surface_t *image = cairo_image_surface_create_for_data(figure->pixels, CAIRO_FORMAT_RGB24, width,
                                                                 page.height * page.png_scale, 4 * width);
    cairo_surface_set_device_scale(image, page.png_scale, page.png_scale);
    return image;
}

/* The desktop's settings would fit the letters to one screen, and could give them coloured fringes. */
static void choose_font(cairo_t *cairo) {
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_SLIGHT);
    cairo_set_font_options(cairo, options);
    cairo_font_options_destroy(options);
    cairo_select_font_face(cairo, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
}

static double text_width(cairo_t *cairo, double size, const char *text) {
    cairo_text_extents_t extents;
    cairo_set_font_size(cairo, size);
    cairo_text_extents(cairo, text, &extents);
    return extents.x_advance;
}

static void draw_title(const llp_figure *figure, llp_page page, const char *title) {
    llp_pen pen = {TITLE_SIZE, LLP_INK, LLP_ANCHOR_MIDDLE};
    while (pen.size > 2 && text_width(figure->cairo, pen.size, title) > page.width - 2 * TITLE_MARGIN)
        pen.size--;
    llp_figure_text(figure, page.width / 2.0, 28, pen, title);
    llp_figure_text(figure, page.width / 2.0, 54, (llp_pen){LLP_TEXT_SIZE, LLP_FAINT_INK, LLP_ANCHOR_MIDDLE},
                    llp_size_label(figure->picture->graph).text);
}

llp_status llp_figure_begin(llp_env *env, const llp_picture *picture, llp_page page, llp_figure *figure) {
    *figure = (llp_figure){.env = env, .picture = picture};
    if (picture->format == LLP_PICTURE_PNG) {
        const uint64_t scale = (uint64_t)page.png_scale;
        figure->pixels = llp_alloc(env, scale * (uint64_t)page.width * scale * (uint64_t)page.height, sizeof(uint32_t));
        if (!figure->pixels)
            return LLP_ERROR_MEMORY;
    }
    char title[TITLE_BYTES];
    make_title(page.subject, picture->name, title);
    cairo_surface_t *surface = make_surface(figure, page, title);
    figure->cairo = cairo_create(surface);
    cairo_surface_destroy(surface);
    llp_figure_colour(figure, LLP_PAPER);
    cairo_paint(figure->cairo);
    choose_font(figure->cairo);
    draw_title(figure, page, title);
    return LLP_OK;
}

llp_status llp_figure_end(llp_figure *figure, llp_status status) {
    if (status != LLP_OK)
        figure->status = status;
    cairo_surface_t *surface = cairo_get_target(figure->cairo);
    cairo_status_t problem = cairo_status(figure->cairo);
    if (!problem && figure->pixels && figure->status == LLP_OK)
        problem = cairo_surface_write_to_png_stream(surface, write_bytes, figure);
    cairo_surface_finish(surface);
    problem = problem ? problem : cairo_surface_status(surface);
    cairo_destroy(figure->cairo);
    llp_free(figure->pixels);
    if (!problem || figure->status != LLP_OK)
        return figure->status;
    return llp_fail(figure->env, problem == CAIRO_STATUS_NO_MEMORY ? LLP_ERROR_MEMORY : LLP_ERROR_IO,
                    "cairo cannot draw the picture: %s; it needs memory and at least one installed font",
                    cairo_status_to_string(problem));
}

void llp_figure_colour(const llp_figure *figure, uint32_t colour) {
    cairo_set_source_rgb(figure->cairo, (colour >> 16) / 255.0, (colour >> 8 & 255) / 255.0, (colour & 255) / 255.0);
}

void llp_figure_fill(const llp_figure *figure, int left, int top, int width, int height, uint32_t colour) {
    llp_figure_colour(figure, colour);
    cairo_rectangle(figure->cairo, left, top, width, height);
    cairo_fill(figure->cairo);
}

void llp_figure_frame(const llp_figure *figure, int left, int top, int width, int height) {
    llp_figure_colour(figure, LLP_FAINT_INK);
    cairo_set_line_width(figure->cairo, 1);
    cairo_rectangle(figure->cairo, left - 0.5, top - 0.5, width + 1, height + 1);
    cairo_stroke(figure->cairo);
}

void llp_figure_text(const llp_figure *figure, double x, double y, llp_pen pen, const char *text) {
    cairo_t *cairo = figure->cairo;
    cairo_save(cairo);
    llp_figure_colour(figure, pen.colour);
    cairo_translate(cairo, x, y);
    if (pen.upwards)
        cairo_transform(cairo, &(cairo_matrix_t){.xy = 1, .yx = -1});
    cairo_move_to(cairo, -text_width(cairo, pen.size, text) * (int)pen.anchor / 2, round(HALF_HEIGHT * pen.size));
    cairo_show_text(cairo, text);
    cairo_new_path(cairo);
    cairo_restore(cairo);
}
