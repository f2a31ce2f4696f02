/* The pictures. `name` is the graph's name in the title, or NULL. */
#ifndef LLP_MEASURE_PLOT_PLOT_H
#define LLP_MEASURE_PLOT_PLOT_H

#include "host/formats/output/output.h"
#include "host/measure/compare.h"
#include "host/order/layers.h"

typedef struct llp_matrix_side {
    const char *caption;
    const uint32_t *permutation; /* NULL for the graph's own order */
} llp_matrix_side;

/* A PNG of the adjacency matrix in two orders, each `size` pixels wide. It makes no renumbered copy of the graph. */
llp_status llp_plot_matrix(llp_env *env, const llp_csr *graph, const char *name, const llp_matrix_side sides[2],
                           uint32_t size, llp_output_file *file);

/* An SVG of each finished run's cluster sizes, which it also reports under "clusterings". */
llp_status llp_plot_clusters(llp_env *env, const llp_csr *graph, const char *name, const llp_layers *layers,
                             llp_output_file *file);

/* An SVG of the rows' bits per link against their two costs. Reports "correlation". */
llp_status llp_plot_costs(llp_env *env, const llp_csr *graph, const char *name, const llp_comparison *table,
                          llp_output_file *file);

#endif
