/* Measures of a clustering. Labels are node numbers. */
#ifndef LLP_MEASURE_CLUSTERS_H
#define LLP_MEASURE_CLUSTERS_H

#include "host/graph/lists.h"

typedef struct llp_cluster_sizes {
    uint32_t nodes;
    uint32_t count;
    uint32_t *sizes; /* in increasing order; for llp_free */
} llp_cluster_sizes;

llp_status llp_measure_sizes(llp_env *env, uint32_t nodes, const uint32_t *labels, llp_cluster_sizes *clusters);

/* Reports "clusters" and "sizes" after a prefix, which is empty or ends with a dot. */
void llp_report_sizes(llp_env *env, const llp_cluster_sizes *clusters, const char *prefix);

/* Newman and Girvan's modularity, on a symmetric graph without loops; 0 without arcs. Advances by the arcs. */
llp_status llp_measure_modularity(llp_env *env, const llp_lists *graph, const uint32_t *labels, double *modularity);

#endif
