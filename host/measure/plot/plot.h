/* The three pictures. This folder is built only where cairo is found. */
#ifndef LLP_MEASURE_PLOT_PLOT_H
#define LLP_MEASURE_PLOT_PLOT_H

#include "host/formats/output/output.h"
#include "host/measure/compare.h"
#include "host/measure/options.h"
#include "host/order/layers.h"

/* What to draw, and where. */
typedef struct llp_picture {
    const llp_lists *graph;
    const char *name; /* the graph's name in the title, or NULL */
    llp_picture_format format;
    llp_output_file *file;
} llp_picture;

typedef struct llp_matrix_side {
    const char *caption;
    const uint32_t *permutation; /* NULL for the graph's own order */
} llp_matrix_side;

/* The adjacency matrix in two orders, each `size` pixels wide. It makes no renumbered copy of the graph. */
llp_status llp_plot_matrix(llp_env *env, const llp_picture *picture, const llp_matrix_side sides[2], uint32_t size);

/* Each finished run's cluster sizes, which it also reports under "clusterings". */
llp_status llp_plot_clusters(llp_env *env, const llp_picture *picture, llp_layers *layers);

/* The rows' bits per link against their two costs. Reports "correlation". */
llp_status llp_plot_costs(llp_env *env, const llp_picture *picture, const llp_comparison *table);

#endif
