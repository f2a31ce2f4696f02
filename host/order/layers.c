/* Prepares the graph for LLP and clusters it. */
#include "host/order/layers.h"

#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/graph/permutation.h"
#include "host/graph/transform.h"
#include "host/order/depth_first.h"
#include "host/order/layers_rank.h"

#include <string.h>

/* For the progress bar: a run scans the arcs about this many times. */
#define TYPICAL_SCANS 4U

llp_gammas llp_level_gammas(const llp_order_options *options) {
    if (options->gammas.count)
        return options->gammas;
    /* Large gammas cost the most time and add the least. */
    if (options->level == LLP_LEVEL_FAST)
        return (llp_gammas){4, {{1, 16}, {1, 128}, {1, 512}, {0, 1}}};
    llp_gammas gammas = {0};
    for (uint32_t exponent = 0; exponent <= 10; exponent++)
        gammas.values[gammas.count++] = (llp_gamma){1, 1U << exponent};
    gammas.values[gammas.count++] = (llp_gamma){0, 1};
    return gammas;
}

static llp_schedule schedule_for(const llp_env *env, uint32_t nodes, llp_level level) {
    const bool fast = level == LLP_LEVEL_FAST;
    return (llp_schedule){.seed = env->options.seed,
                          .window = llp_rule_window(nodes),
                          .max_rounds = fast ? 3 : 100,
                          .stop_divisor = fast ? 100 : 1000};
}

static llp_status symmetrize(llp_env *env, const llp_csr *graph, const uint32_t *shuffle, llp_csr *simple) {
    if (!shuffle) {
        llp_phase(env, "symmetrize", graph->arcs, "arcs");
        return llp_csr_symmetrize(env, graph, LLP_DROP_LOOPS, simple);
    }
    llp_csr shuffled;
    llp_phase(env, "shuffle", graph->arcs, "arcs");
    LLP_TRY(llp_csr_permute(env, graph, shuffle, &shuffled));
    const llp_status status = symmetrize(env, &shuffled, NULL, simple);
    llp_csr_free(&shuffled);
    return status;
}

static llp_status renumber(llp_env *env, const llp_csr *simple, const uint32_t *shuffle, llp_layers *layers) {
    if (layers->start) {
        llp_phase(env, "start", simple->arcs, "arcs");
        return llp_csr_relabel(env, simple, layers->start, &layers->graph);
    }
    llp_phase(env, "start", 2 * simple->arcs, "arcs");
    uint32_t *depth_first = layers->start = llp_alloc_bulk(env, layers->nodes, sizeof *layers->start);
    if (!depth_first)
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_start_order(env, simple, depth_first));
    LLP_TRY(llp_csr_relabel(env, simple, depth_first, &layers->graph));
    if (!shuffle)
        return LLP_OK;
    llp_status status = LLP_ERROR_MEMORY;
    layers->start = llp_alloc_bulk(env, layers->nodes, sizeof *layers->start);
    if (layers->start) {
        memcpy(layers->start, shuffle, layers->nodes * sizeof *shuffle);
        status = llp_permutation_then(env, layers->nodes, layers->start, depth_first);
    }
    llp_free(depth_first);
    return status;
}

static llp_status open_layers(llp_env *env, const llp_csr *graph, const uint32_t *shuffle,
                              const llp_order_options *options, llp_layers *layers) {
    layers->nodes = graph->nodes;
    layers->schedule = schedule_for(env, graph->nodes, options->level);
    const llp_gammas gammas = llp_level_gammas(options);
    llp_csr simple = {0};
    llp_status status = symmetrize(env, graph, shuffle, &simple);
    if (status == LLP_OK)
        status = renumber(env, &simple, shuffle, layers);
    llp_csr_free(&simple);
    if (status == LLP_OK)
        status = llp_layers_set_gammas(env, layers, &gammas);
    if (status != LLP_OK)
        llp_layers_free(layers);
    return status;
}

llp_status llp_layers_open(llp_env *env, const llp_csr *graph, const uint32_t *shuffle,
                           const llp_order_options *options, llp_layers *layers) {
    *layers = (llp_layers){0};
    return open_layers(env, graph, shuffle, options, layers);
}

llp_status llp_layers_reopen(llp_env *env, const llp_csr *graph, uint32_t *start, const llp_order_options *options,
                             llp_layers *layers) {
    *layers = (llp_layers){0};
    layers->start = start;
    return open_layers(env, graph, NULL, options, layers);
}

static void free_runs(llp_layers *layers) {
    for (uint32_t run = 0; run < layers->run_count; run++)
        llp_free(layers->runs[run].labels);
    llp_free(layers->runs);
    llp_free(layers->pauses);
    llp_free(layers->costs);
    layers->runs = NULL;
    layers->pauses = NULL;
    layers->costs = NULL;
    layers->run_count = 0;
}

void llp_layers_free(llp_layers *layers) {
    free_runs(layers);
    llp_free(layers->start);
    llp_csr_free(&layers->graph);
    *layers = (llp_layers){0};
}

llp_status llp_layers_set_gammas(llp_env *env, llp_layers *layers, const llp_gammas *gammas) {
    free_runs(layers);
    if (!(layers->runs = llp_alloc(env, gammas->count, sizeof *layers->runs)) ||
        !(layers->pauses = llp_alloc_zeroed(env, gammas->count, sizeof *layers->pauses)) ||
        !(layers->costs = llp_alloc(env, gammas->count, sizeof *layers->costs)))
        return LLP_ERROR_MEMORY;
    for (uint32_t run = 0; run < gammas->count; run++) {
        uint32_t *labels =
            llp_alloc_bulk(env, (uint64_t)layers->nodes + llp_awake_words(layers->nodes), sizeof *labels);
        if (!labels)
            return LLP_ERROR_MEMORY;
        layers->runs[run] =
            (llp_apm_run){.index = run, .gamma = gammas->values[run], .labels = labels, .pause = &layers->pauses[run]};
        layers->costs[run] = LLP_UNRANKED;
        layers->run_count++;
    }
    return LLP_OK;
}

typedef struct clustering {
    llp_env *env;
    llp_layers *layers;
    llp_run_save_fn *save;
    void *state;
    uint32_t runs_left;
} clustering;

static llp_status keep_run(void *state, llp_apm_run *copy, bool cores_idle) {
    clustering *job = state;
    llp_apm_run *run = &job->layers->runs[copy->index];
    *run = *copy;
    job->runs_left--;
    llp_report_tally(job->env, run->scanned_arcs, "apm.scanned_arcs");
    llp_report_tally(job->env, run->rounds, "apm.rounds");
    if (job->runs_left == 0 || !cores_idle)
        return LLP_OK;
    llp_phase_hold(job->env);
    const llp_status status = llp_rank_finished_runs(job->env, job->layers);
    llp_phase_release(job->env);
    return status;
}

static llp_status save_run(void *state, const llp_apm_run *run) {
    const clustering *job = state;
    return job->save(job->state, run);
}

llp_status llp_layers_cluster(llp_env *env, llp_layers *layers, const llp_device_options *device, uint32_t part,
                              uint32_t parts, llp_run_save_fn *save, void *state) {
    llp_apm_run chosen[LLP_MAX_GAMMAS];
    uint32_t count = 0;
    for (uint32_t run = 0; run < layers->run_count; run++)
        if (run % parts == part && !layers->runs[run].done)
            chosen[count++] = layers->runs[run];
    if (count == 0)
        return LLP_OK;
    clustering job = {env, layers, save, state, count};
    llp_phase(env, "cluster", layers->graph.arcs * count * TYPICAL_SCANS, "arcs");
    return llp_apm(env, device, &layers->graph, &layers->schedule, chosen, count,
                   (llp_run_hooks){keep_run, save ? save_run : NULL, &job});
}
