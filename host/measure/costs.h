/* The paper's measures of locality. */
#ifndef LLP_MEASURE_COSTS_H
#define LLP_MEASURE_COSTS_H

#include "host/graph/lists.h"

typedef struct llp_costs {
    double gap;      /* mean of log2(gap + 1), a list's first gap being measured from its node */
    double distance; /* mean of log2(|source - target| + 1) */
} llp_costs;

/* Both are 0 for a graph without arcs. */
llp_status llp_measure_costs(llp_env *env, const llp_lists *graph, llp_costs *costs);

#endif
