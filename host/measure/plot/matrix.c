/* The adjacency matrix as a density map: arcs are counted into a grid, whose cells are shaded on a log scale. */
#include "host/measure/plot/plot.h"

#include "host/core/fixed_log.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/graph/scan.h"
#include "host/measure/plot/figure.h"

/* The layout, in pixels. */
#define AXIS_WIDTH 88
#define LEGEND_WIDTH 112
#define TOP 104
#define BOTTOM 64
#define TICK 5
#define BAR_WIDTH 18
#define PIXELS_PER_TICK 64U

#define SHADES 32U

typedef struct grid {
    const llp_lists *graph;
    const uint32_t *permutation;
    uint32_t side;       /* in cells: one a pixel, or one a node in a small graph */
    uint64_t reciprocal; /* side / nodes, in units of 2^-48 */
    uint64_t *counts;
} grid;

static inline uint32_t cell_of(const grid *cells, uint32_t node) {
    const uint32_t place = cells->permutation ? cells->permutation[node] : node;
    return (uint32_t)(place * cells->reciprocal >> 48);
}

static llp_status count_arcs(void *state, const llp_range *range, uint32_t worker) {
    (void)worker;
    const grid *cells = state;
    for (uint32_t node = range->first; node < range->end; node++) {
        uint64_t *row = cells->counts + (uint64_t)cell_of(cells, node) * cells->side;
        const uint32_t *list = llp_range_list(range, node);
        const uint32_t degree = llp_range_degree(range, node);
        for (uint32_t first = 0, next = 0; first < degree; first = next) {
            const uint32_t column = cell_of(cells, list[next++]);
            while (next < degree && cell_of(cells, list[next]) == column)
                next++;
            __atomic_fetch_add(row + column, next - first, __ATOMIC_RELAXED);
        }
    }
    return LLP_OK;
}

/* Places a count from 1 to `most` on a log scale from 0 to `length`. */
static uint32_t log_scale(uint64_t count, uint64_t most, uint32_t length) {
    return most > 1 ? llp_fixed_log2(count) * length / llp_fixed_log2(most) : length;
}

/* The cells go in as one image with a pixel for each point, since a viewer would blur a smaller one. */
static llp_status draw_cells(const llp_figure *figure, int left, uint32_t size, const grid *cells, uint64_t most) {
    uint32_t *pixels = llp_alloc(figure->env, (uint64_t)size * size, sizeof *pixels);
    if (!pixels)
        return LLP_ERROR_MEMORY;
    for (uint32_t y = 0; y < size; y++)
        for (uint32_t x = 0; x < size; x++) {
            const uint64_t count = cells->counts[y * cells->side / size * cells->side + x * cells->side / size];
            pixels[y * size + x] = count ? llp_ramp_colour(log_scale(count, most, SHADES - 1), SHADES) : LLP_PAPER;
        }
    cairo_surface_t *image = cairo_image_surface_create_for_data((unsigned char *)pixels, CAIRO_FORMAT_RGB24, (int)size,
                                                                 (int)size, 4 * (int)size);
    cairo_set_source_surface(figure->cairo, image, left, TOP);
    cairo_pattern_set_filter(cairo_get_source(figure->cairo), CAIRO_FILTER_NEAREST);
    cairo_rectangle(figure->cairo, left, TOP, size, size);
    cairo_fill(figure->cairo);
    /* This makes a PDF or an SVG take its own copy of the pixels. */
    cairo_surface_finish(image);
    cairo_surface_destroy(image);
    llp_free(pixels);
    return LLP_OK;
}

static void draw_axes(const llp_figure *figure, int left, uint32_t size, uint32_t nodes, const char *caption) {
    const int bottom = TOP + (int)size;
    const int middle = (int)size / 2;
    llp_figure_frame(figure, left, TOP, (int)size, (int)size);
    const uint64_t step = llp_round_step(nodes, LLP_MIN(size / PIXELS_PER_TICK, 10));
    for (uint64_t node = 0; node < nodes; node += step) {
        const int offset = (int)((2 * node + 1) * size / (2 * (uint64_t)nodes));
        const llp_label label = llp_short_label(node);
        llp_figure_fill(figure, left + offset, bottom, 1, TICK, LLP_FAINT_INK);
        llp_figure_text(figure, left + offset, bottom + 16,
                        (llp_pen){LLP_SMALL_TEXT_SIZE, LLP_FAINT_INK, LLP_ANCHOR_MIDDLE}, label.text);
        llp_figure_fill(figure, left - TICK, TOP + offset, TICK, 1, LLP_FAINT_INK);
        llp_figure_text(figure, left - 2 * TICK, TOP + offset,
                        (llp_pen){LLP_SMALL_TEXT_SIZE, LLP_FAINT_INK, LLP_ANCHOR_END}, label.text);
    }
    const llp_pen across = {LLP_TEXT_SIZE, LLP_INK, LLP_ANCHOR_MIDDLE};
    const llp_pen upwards = {LLP_TEXT_SIZE, LLP_INK, LLP_ANCHOR_MIDDLE, true};
    llp_figure_text(figure, left + middle, TOP - 16, across, caption);
    llp_figure_text(figure, left + middle, bottom + 40, across, "target node");
    llp_figure_text(figure, left - 58, TOP + middle, upwards, "source node");
}

static void draw_legend(const llp_figure *figure, int left, uint32_t size, uint64_t most) {
    /* Each shade reaches from the top down to its own place, so that no viewer shows seams between them. */
    for (uint32_t shade = 0; shade < SHADES; shade++)
        llp_figure_fill(figure, left, TOP, BAR_WIDTH, (int)(size - shade * size / SHADES),
                        llp_ramp_colour(most > 1 ? shade : SHADES - 1, SHADES));
    llp_figure_frame(figure, left, TOP, BAR_WIDTH, (int)size);
    for (uint64_t count = 1; count <= most; count *= most < 100 ? 2 : 10) {
        const int y = TOP + (int)(size - 1 - log_scale(count, most, size - 1));
        llp_figure_fill(figure, left + BAR_WIDTH, y, TICK, 1, LLP_FAINT_INK);
        llp_figure_text(figure, left + BAR_WIDTH + 2 * TICK, y, (llp_pen){LLP_SMALL_TEXT_SIZE, LLP_FAINT_INK},
                        llp_short_label(count).text);
    }
    llp_figure_text(figure, left + 72, TOP + size / 2.0, (llp_pen){LLP_TEXT_SIZE, LLP_INK, LLP_ANCHOR_MIDDLE, true},
                    "arcs in a cell");
}

static llp_status draw(const llp_figure *figure, grid cells, const llp_matrix_side sides[2], uint32_t size) {
    const uint64_t area = (uint64_t)cells.side * cells.side;
    grid grids[2] = {cells, cells};
    grids[1].counts += area;
    for (int i = 0; i < 2; i++) {
        grids[i].permutation = sides[i].permutation;
        LLP_TRY(llp_scan_lists(figure->env, *cells.graph, LLP_ANY_WORKERS, count_arcs, &grids[i]));
    }
    uint64_t most = 1;
    for (uint64_t cell = 0; cell < 2 * area; cell++)
        most = LLP_MAX(most, cells.counts[cell]);
    const int panel = AXIS_WIDTH + (int)size;
    for (int i = 0; i < 2; i++) {
        LLP_TRY(draw_cells(figure, AXIS_WIDTH + i * panel, size, &grids[i], most));
        draw_axes(figure, AXIS_WIDTH + i * panel, size, cells.graph->nodes, sides[i].caption);
    }
    draw_legend(figure, 2 * panel + 24, size, most);
    return LLP_OK;
}

llp_status llp_plot_matrix(llp_env *env, const llp_picture *picture, const llp_matrix_side sides[2], uint32_t size) {
    const llp_lists *graph = picture->graph;
    llp_phase(env, "plot", 2 * graph->arcs, "arcs");
    const llp_page page = {"Adjacency matrix", 2 * (AXIS_WIDTH + (int)size) + LEGEND_WIDTH, TOP + (int)size + BOTTOM,
                           .png_scale = 1};
    llp_figure figure;
    LLP_TRY(llp_figure_begin(env, picture, page, &figure));
    const uint32_t nodes = LLP_MAX(graph->nodes, 1);
    grid cells = {.graph = graph, .side = LLP_MIN(size, nodes)};
    cells.reciprocal = ((uint64_t)cells.side << 48) / nodes;
    cells.counts = llp_alloc_zeroed(env, 2 * (uint64_t)cells.side * cells.side, sizeof *cells.counts);
    const llp_status status = cells.counts ? draw(&figure, cells, sides, size) : LLP_ERROR_MEMORY;
    llp_free(cells.counts);
    return llp_figure_end(&figure, status);
}
