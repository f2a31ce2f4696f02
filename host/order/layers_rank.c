#include "host/order/layers_rank.h"

#include "host/core/fixed_log.h"
#include "host/core/hash.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/core/ranks.h"
#include "host/graph/scan.h"
#include "host/graph/sort.h"
#include "host/order/layers_step.h"

/* Every labelling meets the same sample, so this many nodes order them as well as all would. */
#define SAMPLE_NODES 16384U

/* Longer lists are left out: one of them would outweigh the rest of the sample. */
#define MAX_SAMPLED_DEGREE 8192U

typedef struct sampling {
    uint32_t step; /* one node is drawn from each so many */
    uint32_t count;
    llp_lists_builder *builder;
    const uint32_t *position;
    uint64_t cost;
} sampling;

static sampling sampling_of(const llp_layers *layers) {
    const uint32_t step = LLP_MAX(layers->graph.nodes / SAMPLE_NODES, 1);
    return (sampling){step, layers->graph.nodes / step};
}

static uint32_t drawn_node(const sampling *job, uint32_t draw) {
    return draw * job->step + llp_hash_below(llp_mix64(draw), job->step);
}

static llp_status copy_drawn_lists(void *state, const llp_packed_block *block, const uint8_t *bytes, uint32_t worker) {
    const sampling *job = state;
    const uint32_t first = block->first_node, last = first + block->nodes - 1;
    uint32_t neighbours[MAX_SAMPLED_DEGREE + LLP_PACKING_SLACK];
    for (uint32_t draw = first / job->step; draw <= last / job->step && draw < job->count; draw++) {
        const uint32_t node = drawn_node(job, draw);
        if (node < first || node > last)
            continue;
        llp_packed_list list = llp_open_list(llp_block_list(bytes, node - first));
        list.degree = list.degree > MAX_SAMPLED_DEGREE ? 0 : list.degree;
        llp_fastest_packer()->unpack_list(&list, node, neighbours);
        LLP_TRY(llp_add_list(job->builder, worker, &(llp_plain_list){draw, list.degree, neighbours}));
    }
    return llp_end_stretch(job->builder, worker);
}

/* The drawn lists are copied out once, so that no later cost needs a scan of the graph. */
static llp_status draw_sample(llp_env *env, llp_layers *layers) {
    sampling job = sampling_of(layers);
    llp_status status = llp_lists_builder_new(env, &job.builder);
    if (status == LLP_OK)
        status = llp_scan_blocks(env, layers->graph, LLP_ANY_WORKERS, copy_drawn_lists, &job);
    if (status == LLP_OK)
        status = llp_lists_builder_finish(job.builder, job.count, &layers->sample);
    llp_lists_builder_free(job.builder);
    return status;
}

static llp_status add_costs(void *state, const llp_range *range, uint32_t worker) {
    (void)worker;
    sampling *job = state;
    uint32_t moved[MAX_SAMPLED_DEGREE];
    uint64_t cost = 0;
    for (uint32_t draw = range->first; draw < range->end; draw++) {
        const uint32_t *list = llp_range_list(range, draw), degree = llp_range_degree(range, draw);
        if (degree == 0)
            continue;
        for (uint32_t i = 0; i < degree; i++)
            moved[i] = job->position[list[i]];
        llp_sort_nodes(moved, degree);
        const uint32_t own = job->position[drawn_node(job, draw)];
        cost += llp_fixed_log2(LLP_MAX(own, moved[0]) - LLP_MIN(own, moved[0]));
        for (uint32_t i = 1; i < degree; i++)
            cost += llp_fixed_log2(moved[i] - moved[i - 1]);
    }
    __atomic_fetch_add(&job->cost, cost, __ATOMIC_RELAXED);
    return LLP_OK;
}

llp_status llp_sample_gap_cost(llp_env *env, llp_layers *layers, const uint32_t *position, uint64_t *cost) {
    sampling job = sampling_of(layers);
    job.position = position;
    llp_phase_hold(env);
    llp_status status = layers->sample.blocks ? LLP_OK : draw_sample(env, layers);
    if (status == LLP_OK)
        status = llp_scan_lists(env, layers->sample, LLP_ANY_WORKERS, add_costs, &job);
    llp_phase_release(env);
    LLP_TRY(status);
    LLP_TRY(llp_ranks_reduce(env, LLP_SUM_64, &job.cost, sizeof job.cost));
    *cost = job.cost;
    return LLP_OK;
}

static llp_status rank_run(llp_layering *layering, llp_layers *layers, uint32_t run) {
    llp_env *env = layering->env;
    LLP_TRY(llp_layering_restart(layering));
    LLP_TRY(llp_layers_add(layering, layers, run));
    return llp_sample_gap_cost(env, layers, layering->position, &layers->costs[run]);
}

llp_status llp_rank_finished_runs(llp_env *env, llp_layers *layers) {
    llp_layering layering = {0};
    llp_status status = LLP_OK;
    for (uint32_t run = 0; status == LLP_OK && run < layers->run_count; run++) {
        if (!layers->runs[run].done || layers->costs[run] != LLP_UNRANKED)
            continue;
        if (!layering.env)
            status = llp_layering_open(env, layers->graph.nodes, &layering);
        if (status == LLP_OK)
            status = rank_run(&layering, layers, run);
    }
    llp_layering_close(&layering);
    return status;
}
