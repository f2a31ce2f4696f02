/* Everything by which the paper judges one order of a graph. */
#ifndef LLP_MEASURE_MEASURES_H
#define LLP_MEASURE_MEASURES_H

#include "host/bv/encode.h"
#include "host/measure/costs.h"
#include "host/order/hosts.h"

typedef struct llp_measures {
    uint64_t arcs;
    llp_bv_tally tally;
    llp_costs costs;
    bool has_hosts;
    double ht; /* the share of neighbours in the order whose hosts differ */
    double vi; /* the variation of information, in bits, between the hosts and their runs in the order */
} llp_measures;

/* Without a permutation it measures the graph's own order. Phase "measure". */
llp_status llp_measure_order(llp_env *env, const llp_lists *graph, const uint32_t *permutation,
                             const llp_bv_options *bv, const llp_hosts *hosts, llp_measures *measures);

/* 0 for a graph without arcs. */
static inline double llp_per_arc(const llp_measures *measures, uint64_t amount) {
    return measures->arcs ? (double)amount / (double)measures->arcs : 0;
}

/* The prefix is empty or ends with a dot. */
void llp_report_measures(llp_env *env, const llp_measures *measures, const char *prefix);

#endif
