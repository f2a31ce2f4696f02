#include "host/measure/clusters.h"

#include "host/core/memory.h"
#include "host/core/report.h"
#include "host/graph/scan.h"
#include "host/graph/sort.h"

llp_status llp_measure_sizes(llp_env *env, uint32_t nodes, const uint32_t *labels, llp_cluster_sizes *clusters) {
    uint32_t *sizes = llp_alloc_zeroed(env, nodes, sizeof *sizes);
    *clusters = (llp_cluster_sizes){.nodes = nodes, .sizes = sizes};
    if (!sizes)
        return LLP_ERROR_MEMORY;
    for (uint32_t node = 0; node < nodes; node++)
        sizes[labels[node]]++;
    for (uint32_t label = 0; label < nodes; label++)
        if (sizes[label])
            sizes[clusters->count++] = sizes[label];
    llp_sort_nodes(sizes, clusters->count);
    return LLP_OK;
}

void llp_report_sizes(llp_env *env, const llp_cluster_sizes *clusters, const char *prefix) {
    const uint32_t count = clusters->count;
    const uint32_t *sizes = clusters->sizes;
    uint32_t singletons = 0;
    while (singletons < count && sizes[singletons] == 1)
        singletons++;
    llp_report_count(env, count, "%sclusters", prefix);
    llp_report_count(env, count ? sizes[0] : 0, "%ssizes.smallest", prefix);
    llp_report_count(env, count ? sizes[(count - 1) / 2] : 0, "%ssizes.median", prefix);
    llp_report_real(env, count ? (double)clusters->nodes / count : 0, "%ssizes.mean", prefix);
    llp_report_count(env, count ? sizes[count - 1] : 0, "%ssizes.largest", prefix);
    llp_report_count(env, singletons, "%ssizes.singletons", prefix);
}

typedef struct arc_counts {
    const uint32_t *labels;
    uint64_t *volumes;
    uint64_t inside;
} arc_counts;

static llp_status count_arcs(void *state, const llp_range *range, uint32_t worker) {
    (void)worker;
    arc_counts *counts = state;
    const uint32_t *labels = counts->labels;
    uint64_t inside = 0;
    for (uint32_t node = range->first; node < range->end; node++) {
        const uint32_t *list = llp_range_list(range, node);
        const uint32_t degree = llp_range_degree(range, node);
        for (uint32_t place = 0; place < degree; place++)
            inside += labels[list[place]] == labels[node];
        __atomic_fetch_add(&counts->volumes[labels[node]], degree, __ATOMIC_RELAXED);
    }
    __atomic_fetch_add(&counts->inside, inside, __ATOMIC_RELAXED);
    return LLP_OK;
}

llp_status llp_measure_modularity(llp_env *env, const llp_lists *graph, const uint32_t *labels, double *modularity) {
    *modularity = 0;
    if (!graph->arcs)
        return LLP_OK;
    arc_counts counts = {labels, llp_alloc_zeroed(env, graph->nodes, sizeof *counts.volumes)};
    if (!counts.volumes)
        return LLP_ERROR_MEMORY;
    const llp_status status = llp_scan_lists(env, *graph, LLP_ANY_WORKERS, count_arcs, &counts);
    double squares = 0;
    for (uint32_t label = 0; label < graph->nodes; label++)
        squares += (double)counts.volumes[label] * (double)counts.volumes[label];
    *modularity = ((double)counts.inside - squares / (double)graph->arcs) / (double)graph->arcs;
    llp_free(counts.volumes);
    return status;
}
