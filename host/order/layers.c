/* Keeps the runs' labellings, and has them clustered. */
#include "host/order/layers.h"

#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/order/layers_rank.h"

/* For the progress bar: a run that may go on scans the arcs about this many times. */
#define TYPICAL_SCANS 4U

llp_status llp_layers_open(llp_env *env, const llp_lists *symmetrized, const llp_recipe *recipe, llp_layers *layers) {
    const uint32_t count = recipe->gammas.count;
    *layers = (llp_layers){.graph = llp_lists_view(*symmetrized, LLP_NEIGHBOURS), .compose = recipe->compose};
    layers->schedule = (llp_schedule){env->options.seed, llp_rule_window(layers->graph.nodes, layers->graph.arcs),
                                      recipe->max_rounds, recipe->stop_divisor};
    if (!(layers->runs = llp_alloc(env, count, sizeof *layers->runs)) ||
        !(layers->labels = llp_alloc_zeroed(env, count, sizeof *layers->labels)) ||
        !(layers->pauses = llp_alloc_zeroed(env, count, sizeof *layers->pauses)) ||
        !(layers->costs = llp_alloc(env, count, sizeof *layers->costs)))
        return LLP_ERROR_MEMORY;
    for (uint32_t run = 0; run < count; run++) {
        layers->runs[run] =
            (llp_apm_run){.index = run, .gamma = recipe->gammas.values[run], .pause = &layers->pauses[run]};
        layers->costs[run] = LLP_UNRANKED;
    }
    layers->run_count = count;
    return LLP_OK;
}

void llp_layers_free(llp_layers *layers) {
    for (uint32_t run = 0; run < layers->run_count; run++)
        llp_parkable_free(&layers->labels[run]);
    llp_free(layers->runs);
    llp_free(layers->labels);
    llp_free(layers->pauses);
    llp_free(layers->costs);
    llp_lists_free(&layers->sample);
    *layers = (llp_layers){0};
}

llp_status llp_layers_hold(llp_env *env, llp_layers *layers, uint32_t run) {
    llp_parkable *labels = &layers->labels[run];
    const uint64_t count = (uint64_t)layers->graph.nodes + llp_awake_words(layers->graph.nodes);
    LLP_TRY(llp_parkable_exists(labels) ? llp_unpark(env, labels) : llp_parkable_new(env, count, labels));
    layers->runs[run].labels = labels->values;
    return LLP_OK;
}

llp_status llp_layers_park(llp_env *env, llp_layers *layers, uint32_t run) {
    LLP_TRY(llp_park(env, &layers->labels[run]));
    layers->runs[run].labels = NULL;
    return LLP_OK;
}

void llp_layers_drop(llp_layers *layers, uint32_t run) {
    llp_parkable_free(&layers->labels[run]);
    layers->runs[run].labels = NULL;
    layers->pauses[run].rounds = 0;
}

/* The back end works on copies of the runs. */
typedef struct clustering {
    llp_env *env;
    llp_layers *layers;
    llp_run_saver saver;
    uint32_t runs_left;
} clustering;

static llp_status keep_run(void *state, llp_apm_run *copy, bool cores_idle) {
    clustering *job = state;
    job->layers->runs[copy->index] = *copy;
    job->runs_left--;
    llp_report_tally(job->env, copy->scanned_arcs, "apm.scanned_arcs");
    llp_report_tally(job->env, copy->rounds, "apm.rounds");
    LLP_TRY(llp_layers_park(job->env, job->layers, copy->index));
    /* Ranking takes three arrays, and must leave memory for the runs that go on. */
    if (job->runs_left == 0 || !cores_idle || job->layers->compose == LLP_COMPOSE_SWEEP ||
        llp_memory_room(job->env) / 32 < job->layers->graph.nodes)
        return LLP_OK;
    llp_phase_hold(job->env);
    const llp_status status = llp_rank_finished_runs(job->env, job->layers);
    llp_phase_release(job->env);
    return status;
}

static llp_status save_run(void *state, const llp_apm_run *run) {
    const clustering *job = state;
    return job->saver.save(job->env, job->saver.state, run);
}

static llp_status hold_run(void *state, llp_apm_run *copy) {
    const clustering *job = state;
    LLP_TRY(llp_layers_hold(job->env, job->layers, copy->index));
    copy->labels = job->layers->runs[copy->index].labels;
    return LLP_OK;
}

static void release_run(void *state, llp_apm_run *copy) {
    llp_layers_drop(((const clustering *)state)->layers, copy->index);
    copy->labels = NULL;
}

llp_status llp_layers_cluster(llp_env *env, llp_layers *layers, const llp_device_options *device, uint32_t part,
                              uint32_t parts, llp_run_saver saver) {
    llp_apm_run chosen[LLP_MAX_GAMMAS];
    uint32_t count = 0;
    for (uint32_t run = 0; run < layers->run_count; run++)
        if (run % parts == part && !layers->runs[run].done)
            chosen[count++] = layers->runs[run];
    if (count == 0)
        return LLP_OK;
    clustering job = {env, layers, saver, count};
    llp_phase(env, "cluster", layers->graph.arcs * count * LLP_MIN(TYPICAL_SCANS, layers->schedule.max_rounds), "arcs");
    return llp_apm(env, device, &layers->graph, &layers->schedule, chosen, count,
                   (llp_run_hooks){keep_run, saver.save ? save_run : NULL, &job, hold_run, release_run});
}
