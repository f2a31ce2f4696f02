/* Chooses the sequence in which the labellings are layered, and applies it. */
#include "host/order/layers.h"

#include "host/core/hash.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/graph/permutation.h"
#include "host/order/layers_density.h"
#include "host/order/layers_rank.h"
#include "host/order/layers_step.h"

#include <string.h>

/* Enough for each of a dozen labellings to be drawn several times. */
#define PAPER_DRAWS 50U

typedef struct sequence {
    uint32_t length;
    uint32_t runs[2 * LLP_MAX_GAMMAS];
} sequence;

static llp_status copy_order(const llp_layering *layering, const llp_layers *layers, uint32_t *permutation) {
    memcpy(permutation, layers->start, layers->nodes * sizeof *permutation);
    return llp_permutation_then(layering->env, layers->nodes, permutation, layering->position);
}

static llp_status apply_runs(llp_layering *layering, const llp_layers *layers, const uint32_t *runs, uint32_t length,
                             uint32_t *permutation) {
    LLP_TRY(llp_layering_restart(layering));
    for (uint32_t i = 0; i < length; i++) {
        LLP_TRY(llp_layering_apply(layering, layers->runs[runs[i]].labels));
        LLP_TRY(llp_advance(layering->env, layers->nodes));
    }
    return copy_order(layering, layers, permutation);
}

/* It helps social graphs and harms those whose clusters link mostly to their neighbours, so the sample decides. */
static llp_status try_density(llp_layering *layering, const llp_layers *layers, uint32_t last_run,
                              uint32_t *permutation) {
    uint64_t before = 0;
    uint64_t after = 0;
    LLP_TRY(llp_sample_gap_cost(layering->env, layers, layering->position, &before));
    LLP_TRY(llp_layer_by_density(layering, &layers->graph, layers->runs[last_run].labels));
    LLP_TRY(llp_sample_gap_cost(layering->env, layers, layering->position, &after));
    return after < before ? copy_order(layering, layers, permutation) : LLP_OK;
}

static llp_status layer(llp_env *env, const llp_layers *layers, const uint32_t *runs, uint32_t length, bool by_density,
                        uint32_t **permutation) {
    *permutation = NULL;
    llp_phase(env, "layer", (uint64_t)layers->nodes * length, "nodes");
    uint32_t *result = llp_alloc(env, layers->nodes, sizeof *result);
    llp_layering layering = {0};
    llp_status status = result ? llp_layering_open(env, layers->nodes, &layering) : LLP_ERROR_MEMORY;
    if (status == LLP_OK)
        status = apply_runs(&layering, layers, runs, length, result);
    if (status == LLP_OK && by_density)
        status = try_density(&layering, layers, runs[length - 1], result);
    llp_layering_close(&layering);
    if (status == LLP_OK)
        *permutation = result;
    else
        llp_free(result);
    return status;
}

llp_status llp_layers_apply(llp_env *env, const llp_layers *layers, const uint32_t *runs, uint32_t length,
                            uint32_t **permutation) {
    return layer(env, layers, runs, length, false, permutation);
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

llp_status llp_layers_compose(llp_env *env, llp_layers *layers, llp_compose compose, uint32_t **permutation) {
    *permutation = NULL;
    LLP_TRY(llp_layers_rank(env, layers));
    uint32_t by_cost[LLP_MAX_GAMMAS] = {0};
    sort_by_cost(layers, by_cost);
    const sequence chosen = compose == LLP_COMPOSE_RANKED ? ranked_sequence(by_cost, layers->run_count)
                                                          : drawn_sequence(layers, by_cost[0]);
    return layer(env, layers, chosen.runs, chosen.length, true, permutation);
}
