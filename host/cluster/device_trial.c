#include "host/cluster/device_trial.h"

#include "host/cluster/cpu_backend.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "kernels/cuda/gpu.h"

#include <string.h>

static bool goes_on(void *env, uint64_t scanned_arcs) {
    (void)scanned_arcs;
    return !llp_is_cancelled(env);
}

static bool accept_run(void *env, llp_apm_run *run) {
    (void)env, (void)run;
    return true;
}

llp_status llp_trial_open(llp_env *env, const llp_apm_graph *graph, const llp_schedule *schedule, uint32_t runs,
                          llp_trial *trial) {
    *trial = (llp_trial){.task = {.graph = *graph,
                                  .schedule = *schedule,
                                  .runs = trial->runs,
                                  .run_count = runs,
                                  .host = env,
                                  .advance = goes_on,
                                  .finished = accept_run}};
    for (uint32_t run = 0; run < runs; run++) {
        const bool zero = run > 0 && run + 1 == runs;
        trial->runs[run] = (llp_apm_run){.index = run,
                                         .gamma = {!zero, zero ? 1 : 1U << (run * LLP_TRIAL_MAX_RUNS / runs)},
                                         .labels = llp_alloc_bulk(env, graph->nodes, sizeof(uint32_t))};
        if (!trial->runs[run].labels)
            return LLP_ERROR_MEMORY;
    }
    return LLP_OK;
}

llp_status llp_trial_open_like(llp_env *env, const llp_trial *model, llp_trial *trial) {
    return llp_trial_open(env, &model->task.graph, &model->task.schedule, model->task.run_count, trial);
}

void llp_trial_close(llp_trial *trial) {
    for (uint32_t run = 0; run < trial->task.run_count; run++)
        llp_free(trial->runs[run].labels);
    trial->task.run_count = 0;
}

bool llp_trials_agree(const llp_trial *a, const llp_trial *b) {
    for (uint32_t run = 0; run < a->task.run_count; run++) {
        const llp_apm_run *x = &a->runs[run];
        const llp_apm_run *y = &b->runs[run];
        if (!x->done || !y->done || x->rounds != y->rounds || x->objective != y->objective ||
            x->scanned_arcs != y->scanned_arcs ||
            memcmp(x->labels, y->labels, a->task.graph.nodes * sizeof *x->labels) != 0)
            return false;
    }
    return true;
}

/* The first nodes have these degrees, and link to the first of the plain nodes that follow them. */
static const uint32_t probe_degrees[] = {LLP_GPU_THREAD_DEGREE,    LLP_GPU_THREAD_DEGREE + 1, LLP_GPU_MATCH_DEGREE,
                                         LLP_GPU_MATCH_DEGREE + 1, LLP_GPU_WARP_DEGREE,       LLP_GPU_WARP_DEGREE + 1,
                                         LLP_GPU_BLOCK_DEGREE,     LLP_GPU_BLOCK_DEGREE + 1};

/* A plain node links to those whose place differs from its own in these bits: small communities, loosely tied. */
static const uint32_t probe_flips[] = {1, 2, 3, 5, 41};

#define PROBE_SPECIAL ((uint32_t)LLP_COUNT(probe_degrees))
#define PROBE_PLAIN (LLP_PROBE_NODES - PROBE_SPECIAL)
#define PROBE_ROUNDS 3U /* the first in which only the awake are visited */

static llp_status make_probe_graph(llp_env *env, llp_csr *graph) {
    uint64_t arcs = PROBE_PLAIN * LLP_COUNT(probe_flips);
    for (uint32_t special = 0; special < PROBE_SPECIAL; special++)
        arcs += 2 * probe_degrees[special];
    LLP_TRY(llp_csr_alloc(env, PROBE_SPECIAL + PROBE_PLAIN, arcs, graph));
    uint64_t arc = 0;
    for (uint32_t special = 0; special < PROBE_SPECIAL; special++) {
        for (uint32_t plain = 0; plain < probe_degrees[special]; plain++)
            graph->targets[arc++] = PROBE_SPECIAL + plain;
        graph->offsets[special + 1] = arc;
    }
    for (uint32_t plain = 0; plain < PROBE_PLAIN; plain++) {
        for (uint32_t special = 0; special < PROBE_SPECIAL; special++)
            if (plain < probe_degrees[special])
                graph->targets[arc++] = special;
        for (size_t flip = 0; flip < LLP_COUNT(probe_flips); flip++)
            graph->targets[arc++] = PROBE_SPECIAL + (plain ^ probe_flips[flip]);
        graph->offsets[PROBE_SPECIAL + plain + 1] = arc;
    }
    return LLP_OK;
}

llp_status llp_probe_open(llp_env *env, uint32_t window, uint32_t runs, llp_probe *probe) {
    *probe = (llp_probe){0};
    LLP_TRY(make_probe_graph(env, &probe->graph));
    const llp_apm_graph graph = llp_apm_graph_of(&probe->graph);
    const llp_schedule schedule = {.window = window, .max_rounds = PROBE_ROUNDS, .stop_divisor = UINT32_MAX};
    LLP_TRY(llp_trial_open(env, &graph, &schedule, runs, &probe->expected));
    const uint32_t threads = env->threads;
    env->threads = 1;
    const llp_status status =
        llp_cpu_backend.run(env, &(llp_device_options){.isa = LLP_ISA_SCALAR}, &probe->expected.task);
    env->threads = threads;
    return status;
}

void llp_probe_close(llp_probe *probe) {
    llp_trial_close(&probe->expected);
    llp_csr_free(&probe->graph);
}
