#include "host/order/layers_rank.h"

#include "host/core/fixed_log.h"
#include "host/core/hash.h"
#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/graph/sort.h"
#include "host/order/layers_step.h"

/* Every labelling meets the same sample, so this many nodes order them as well as all would. */
#define SAMPLE_NODES 16384U
#define SAMPLES_PER_TASK 128U

/* Longer lists are left out: one of them would outweigh the rest of the sample. */
#define MAX_SAMPLED_DEGREE 8192U

typedef struct sample {
    const llp_csr *graph;
    const uint32_t *position;
    uint32_t step;
    uint64_t cost;
} sample;

static uint64_t list_cost(const sample *state, uint32_t node) {
    const uint32_t degree = llp_degree(state->graph, node);
    if (degree == 0 || degree > MAX_SAMPLED_DEGREE)
        return 0;
    const uint32_t *list = llp_list(state->graph, node);
    uint32_t moved[MAX_SAMPLED_DEGREE];
    for (uint32_t i = 0; i < degree; i++)
        moved[i] = state->position[list[i]];
    llp_sort_nodes(moved, degree);
    const uint32_t own = state->position[node];
    uint64_t cost = llp_fixed_log2(LLP_MAX(own, moved[0]) - LLP_MIN(own, moved[0]));
    for (uint32_t i = 1; i < degree; i++)
        cost += llp_fixed_log2(moved[i] - moved[i - 1]);
    return cost;
}

static llp_status add_samples(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    sample *all = state;
    uint64_t cost = 0;
    for (uint64_t i = begin; i < end; i++)
        cost += list_cost(all, (uint32_t)i * all->step + llp_hash_below(llp_mix64(i), all->step));
    __atomic_fetch_add(&all->cost, cost, __ATOMIC_RELAXED);
    return LLP_OK;
}

llp_status llp_sample_gap_cost(llp_env *env, const llp_layers *layers, const uint32_t *position, uint64_t *cost) {
    sample all = {&layers->graph, position, LLP_MAX(layers->nodes / SAMPLE_NODES, 1), 0};
    LLP_TRY(llp_parallel_ranges(env, layers->nodes / all.step, SAMPLES_PER_TASK, add_samples, &all));
    *cost = all.cost;
    return LLP_OK;
}

static llp_status rank_run(llp_layering *layering, llp_layers *layers, uint32_t run) {
    LLP_TRY(llp_layering_restart(layering));
    LLP_TRY(llp_layering_apply(layering, layers->runs[run].labels));
    LLP_TRY(llp_sample_gap_cost(layering->env, layers, layering->position, &layers->costs[run]));
    return llp_advance(layering->env, layers->nodes);
}

llp_status llp_rank_finished_runs(llp_env *env, llp_layers *layers) {
    llp_layering layering = {0};
    llp_status status = LLP_OK;
    for (uint32_t run = 0; status == LLP_OK && run < layers->run_count; run++) {
        if (!layers->runs[run].done || layers->costs[run] != LLP_UNRANKED)
            continue;
        if (!layering.env)
            status = llp_layering_open(env, layers->nodes, &layering);
        if (status == LLP_OK)
            status = rank_run(&layering, layers, run);
    }
    llp_layering_close(&layering);
    return status;
}

llp_status llp_layers_rank(llp_env *env, llp_layers *layers) {
    llp_phase(env, "rank", (uint64_t)layers->nodes * layers->run_count, "nodes");
    return llp_rank_finished_runs(env, layers);
}
