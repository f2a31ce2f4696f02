/*
 * A sum of logarithms is the logarithm of a product, so an arc costs a multiplication rather than a call to log2. Each
 * list's logarithm is taken in fixed point, so the sums do not depend on how the work is cut.
 */
#include "host/measure/costs.h"

#include "host/core/ranks.h"
#include "host/graph/scan.h"

#include <math.h>

#define FIXED_ONE 1048576.0

/* A factor is at most 2^32, so a product that is scaled down on passing this cannot overflow. */
#define SCALE_BITS 960
#define SCALE 0x1p960

typedef struct product {
    double value;
    uint64_t scalings;
} product;

enum { GAP, DISTANCE, COSTS };

static inline void multiply(product *total, double factor) {
    total->value *= factor;
    if (__builtin_expect(total->value >= SCALE, 0)) {
        total->value /= SCALE;
        total->scalings++;
    }
}

static uint64_t fixed_logarithm(product total) {
    return (uint64_t)(int64_t)(((double)total.scalings * SCALE_BITS + log2(total.value)) * FIXED_ONE + 0.5);
}

static llp_status add_costs(void *state, const llp_range *range, uint32_t worker) {
    (void)worker;
    uint64_t sums[COSTS] = {0};
    for (uint32_t node = range->first; node < range->end; node++) {
        const uint32_t *list = llp_range_list(range, node), *end = llp_range_list(range, node + 1);
        const double source = node;
        product gaps = {1, 0}, distances = {1, 0};
        for (double previous = source; list < end; previous = *list++) {
            multiply(&gaps, fabs(*list - previous) + 1);
            multiply(&distances, fabs(*list - source) + 1);
        }
        sums[GAP] += fixed_logarithm(gaps);
        sums[DISTANCE] += fixed_logarithm(distances);
    }
    for (int cost = 0; cost < COSTS; cost++)
        __atomic_fetch_add((uint64_t *)state + cost, sums[cost], __ATOMIC_RELAXED);
    return LLP_OK;
}

llp_status llp_measure_costs(llp_env *env, const llp_lists *graph, llp_costs *costs) {
    uint64_t sums[COSTS] = {0};
    *costs = (llp_costs){0};
    LLP_TRY(llp_scan_lists(env, *graph, LLP_ANY_WORKERS, add_costs, sums));
    LLP_TRY(llp_ranks_reduce(env, LLP_SUM_64, sums, sizeof sums));
    if (graph->arcs) {
        costs->gap = (double)sums[GAP] / FIXED_ONE / (double)graph->arcs;
        costs->distance = (double)sums[DISTANCE] / FIXED_ONE / (double)graph->arcs;
    }
    return LLP_OK;
}
