/* Chooses the sequence in which the labellings are layered, and applies it. */
#include "host/order/layers.h"

#include "host/core/hash.h"
#include "host/core/progress.h"
#include "host/core/ranks.h"
#include "host/graph/permutation.h"
#include "host/graph/scan.h"
#include "host/order/layers_rank.h"

/* Enough for each of a dozen labellings to be drawn several times. */
#define PAPER_DRAWS 50U

typedef struct sequence {
    uint32_t length;
    uint32_t runs[2 * LLP_MAX_GAMMAS];
} sequence;

llp_status llp_layers_add(llp_layering *layering, llp_layers *layers, uint32_t run) {
    llp_env *env = layering->env;
    LLP_TRY(llp_layers_hold(env, layers, run));
    LLP_TRY(llp_layering_apply(layering, layers->runs[run].labels));
    LLP_TRY(llp_layers_park(env, layers, run));
    return llp_advance(env, layering->nodes);
}

static llp_status note_degrees(void *state, const llp_packed_block *block, const uint8_t *bytes, uint32_t worker) {
    (void)worker;
    for (uint32_t i = 0; i < block->nodes; i++)
        ((uint8_t *)state)[block->first_node + i] = llp_rough_degree(llp_open_list(llp_block_list(bytes, i)).degree);
    return LLP_OK;
}

static llp_status add_density(llp_layering *layering, llp_layers *layers, uint32_t last_run, uint8_t *degrees) {
    llp_env *env = layering->env;
    llp_phase_hold(env);
    const llp_status scanned = llp_scan_blocks(env, layers->graph, LLP_ANY_WORKERS, note_degrees, degrees);
    llp_phase_release(env);
    LLP_TRY(scanned);
    LLP_TRY(llp_ranks_reduce(env, LLP_OR_8, degrees, layering->nodes));
    LLP_TRY(llp_layers_hold(env, layers, last_run));
    LLP_TRY(llp_layering_by_density(layering, layers->runs[last_run].labels, degrees));
    return llp_layers_park(env, layers, last_run);
}

/* It helps social graphs and harms those whose clusters link mostly to their neighbours, so the sample decides. */
static llp_status try_density(llp_layering *layering, llp_layers *layers, uint32_t last_run, llp_parkable *earlier) {
    llp_env *env = layering->env;
    uint64_t before = 0, after = 0;
    LLP_TRY(llp_sample_gap_cost(env, layers, layering->position, &before));
    LLP_TRY(llp_parkable_new(env, layering->nodes, earlier));
    LLP_TRY(llp_permutation_copy(env, layering->nodes, layering->position, earlier->values));
    LLP_TRY(llp_park(env, earlier));
    uint8_t *degrees = llp_alloc_zeroed(env, layering->nodes, 1);
    const llp_status status = degrees ? add_density(layering, layers, last_run, degrees) : LLP_ERROR_MEMORY;
    llp_free(degrees);
    LLP_TRY(status);
    LLP_TRY(llp_sample_gap_cost(env, layers, layering->position, &after));
    if (after < before)
        return LLP_OK;
    LLP_TRY(llp_unpark(env, earlier));
    return llp_permutation_copy(env, layering->nodes, earlier->values, layering->position);
}

static llp_status layer(llp_env *env, llp_layers *layers, const sequence *chosen, bool by_density,
                        uint32_t **position) {
    llp_layering layering;
    llp_parkable earlier = {0};
    llp_phase(env, "layer", (uint64_t)layers->graph.nodes * chosen->length, "nodes");
    llp_status status = llp_layering_open(env, layers->graph.nodes, &layering);
    if (status == LLP_OK)
        status = llp_layering_restart(&layering);
    for (uint32_t i = 0; status == LLP_OK && i < chosen->length; i++)
        status = llp_layers_add(&layering, layers, chosen->runs[i]);
    if (status == LLP_OK && by_density)
        status = try_density(&layering, layers, chosen->runs[chosen->length - 1], &earlier);
    *position = status == LLP_OK ? layering.position : NULL;
    if (status == LLP_OK)
        layering.position = NULL;
    llp_parkable_free(&earlier);
    llp_layering_close(&layering);
    return status;
}

llp_status llp_layers_single(llp_env *env, llp_layers *layers, uint32_t run, uint32_t **position) {
    return layer(env, layers, &(sequence){1, {run}}, false, position);
}

static void sort_by_cost(const llp_layers *layers, uint32_t *by_cost) {
    for (uint32_t run = 0; run < layers->run_count; run++) {
        uint32_t place = run;
        for (; place > 0 && layers->costs[by_cost[place - 1]] > layers->costs[run]; place--)
            by_cost[place] = by_cost[place - 1];
        by_cost[place] = run;
    }
}

/* The best; then the others from worst to best, each followed by the best again. */
static sequence ranked_sequence(const uint32_t *by_cost, uint32_t count) {
    sequence ranked = {1, {by_cost[0]}};
    for (uint32_t place = count - 1; place > 0; place--) {
        ranked.runs[ranked.length++] = by_cost[place];
        ranked.runs[ranked.length++] = by_cost[0];
    }
    return ranked;
}

/* The last layer weighs most: ending on an unlucky draw costs a social graph up to 12%. */
static sequence drawn_sequence(const llp_layers *layers, uint32_t best) {
    sequence drawn = {0};
    for (; drawn.length < PAPER_DRAWS; drawn.length++)
        drawn.runs[drawn.length] = llp_hash_below(llp_hash(layers->schedule.seed, drawn.length), layers->run_count);
    drawn.runs[drawn.length++] = best;
    return drawn;
}

static bool is_below(llp_gamma a, llp_gamma b) {
    return (uint64_t)a.numerator * b.denominator < (uint64_t)b.numerator * a.denominator;
}

/*
 * From the largest gamma to the smallest, so that each layer gathers the clusters of the one before, and no ranking is
 * needed. Gamma 0 comes last but one: its clusters can span most of the graph, so the last layer should be a finer one.
 */
static sequence swept_sequence(const llp_layers *layers) {
    sequence swept = {layers->run_count};
    const llp_apm_run *runs = layers->runs;
    for (uint32_t run = 0; run < swept.length; run++) {
        uint32_t place = run;
        for (; place > 0 && is_below(runs[swept.runs[place - 1]].gamma, runs[run].gamma); place--)
            swept.runs[place] = swept.runs[place - 1];
        swept.runs[place] = run;
    }
    uint32_t *last = &swept.runs[swept.length - 1];
    if (swept.length > 1 && runs[*last].gamma.numerator == 0) {
        const uint32_t zero = *last;
        *last = last[-1];
        last[-1] = zero;
    }
    return swept;
}

llp_status llp_layers_compose(llp_env *env, llp_layers *layers, uint32_t **position) {
    *position = NULL;
    llp_phase(env, "rank", (uint64_t)layers->graph.nodes * layers->run_count, "nodes");
    sequence chosen = swept_sequence(layers);
    if (layers->compose != LLP_COMPOSE_SWEEP) {
        uint32_t by_cost[LLP_MAX_GAMMAS] = {0};
        LLP_TRY(llp_rank_finished_runs(env, layers));
        sort_by_cost(layers, by_cost);
        chosen = layers->compose == LLP_COMPOSE_RANKED ? ranked_sequence(by_cost, layers->run_count)
                                                       : drawn_sequence(layers, by_cost[0]);
    }
    return layer(env, layers, &chosen, true, position);
}
