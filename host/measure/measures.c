#include "host/measure/measures.h"

#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/graph/transform.h"

#include <math.h>

/* The runs refine the hosts, so VI is the difference of their entropies: the mean of log2(host size / run size). */
static void measure_runs(const uint32_t *in_order, uint32_t nodes, const uint32_t *host_sizes, llp_measures *measures) {
    uint32_t runs = 0;
    double bits = 0;
    for (uint32_t first = 0, end = 0; first < nodes; first = end, runs++) {
        while (end < nodes && in_order[end] == in_order[first])
            end++;
        bits += (end - first) * log2((double)host_sizes[in_order[first]] / (end - first));
    }
    if (nodes > 1) {
        measures->ht = (double)(runs - 1) / (nodes - 1);
        measures->vi = bits / nodes;
    }
}

static llp_status measure_hosts(llp_env *env, uint32_t nodes, const uint32_t *permutation, const llp_hosts *hosts,
                                llp_measures *measures) {
    uint32_t *in_order = llp_alloc(env, nodes, sizeof *in_order);
    uint32_t *host_sizes = llp_alloc_zeroed(env, hosts->count, sizeof *host_sizes);
    measures->has_hosts = in_order && host_sizes;
    if (measures->has_hosts) {
        for (uint32_t node = 0; node < nodes; node++) {
            in_order[permutation ? permutation[node] : node] = hosts->of_node[node];
            host_sizes[hosts->of_node[node]]++;
        }
        measure_runs(in_order, nodes, host_sizes, measures);
    }
    llp_free(in_order);
    llp_free(host_sizes);
    return measures->has_hosts ? LLP_OK : LLP_ERROR_MEMORY;
}

static llp_status measure_arcs(llp_env *env, const llp_lists *graph, const llp_bv_options *bv, llp_measures *measures) {
    LLP_TRY(llp_bv_measure(env, graph, bv, &measures->tally));
    return llp_measure_costs(env, graph, &measures->costs);
}

llp_status llp_measure_order(llp_env *env, const llp_lists *graph, const uint32_t *permutation,
                             const llp_bv_options *bv, const llp_hosts *hosts, llp_measures *measures) {
    *measures = (llp_measures){.arcs = graph->arcs};
    llp_phase(env, "measure", graph->arcs * (permutation ? 4 : 2), "arcs");
    if (hosts->of_node)
        LLP_TRY(measure_hosts(env, graph->nodes, permutation, hosts, measures));
    if (!permutation)
        return measure_arcs(env, graph, bv, measures);
    llp_lists ordered = {0};
    LLP_TRY(llp_renumber(env, *graph, permutation, graph->nodes, &ordered));
    const llp_status status = measure_arcs(env, &ordered, bv, measures);
    llp_lists_free(&ordered);
    return status;
}

void llp_report_measures(llp_env *env, const llp_measures *measures, const char *prefix) {
    const llp_bv_tally *tally = &measures->tally;
    llp_report_real(env, llp_per_arc(measures, tally->bits), "%sbits_per_link", prefix);
    llp_report_real(env, measures->costs.gap, "%sgap_cost", prefix);
    llp_report_real(env, measures->costs.distance, "%sdistance_cost", prefix);
    llp_report_real(env, llp_per_arc(measures, tally->copied_arcs), "%scopied_arcs", prefix);
    llp_report_real(env, llp_per_arc(measures, tally->interval_arcs), "%sinterval_arcs", prefix);
    llp_report_real(env, llp_per_arc(measures, tally->residual_arcs), "%sresidual_arcs", prefix);
    llp_report_count(env, tally->bits, "%sbits.total", prefix);
    llp_report_count(env, tally->outdegree_bits, "%sbits.outdegrees", prefix);
    llp_report_count(env, tally->reference_bits, "%sbits.references", prefix);
    llp_report_count(env, tally->block_bits, "%sbits.blocks", prefix);
    llp_report_count(env, tally->interval_bits, "%sbits.intervals", prefix);
    llp_report_count(env, tally->residual_bits, "%sbits.residuals", prefix);
    if (measures->has_hosts) {
        llp_report_real(env, measures->ht, "%sht", prefix);
        llp_report_real(env, measures->vi, "%svi", prefix);
    }
}
