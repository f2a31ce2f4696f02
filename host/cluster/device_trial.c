#include "host/cluster/device_trial.h"

#include "host/cluster/cpu_backend.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/ranks.h"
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
                                         .labels = llp_alloc(env, graph->nodes, sizeof(uint32_t))};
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
static const uint32_t probe_degrees[] = {9, 17, 64, 128, 129, 300, 512, LLP_GPU_HUB_DEGREE, LLP_GPU_HUB_DEGREE + 1};

/* A plain node links to those whose place differs from its own in these bits: small communities, loosely tied. */
static const uint32_t probe_flips[] = {1, 2, 41};

#define PROBE_SPECIAL ((uint32_t)LLP_COUNT(probe_degrees))
#define PROBE_ROUNDS 3U        /* the first in which only the awake are visited */
#define PROBE_BLOCK_NODES 100U /* so that a window has several blocks, and ends inside one */

/* A plain node's list is not sorted, so some of its gaps wrap around and take all four bytes. */
static uint32_t probe_list(uint32_t node, uint32_t *neighbours) {
    uint32_t degree = 0;
    if (node < PROBE_SPECIAL) {
        for (; degree < probe_degrees[node]; degree++)
            neighbours[degree] = PROBE_SPECIAL + degree;
        return degree;
    }
    const uint32_t plain = node - PROBE_SPECIAL;
    for (uint32_t special = 0; special < PROBE_SPECIAL; special++)
        if (plain < probe_degrees[special])
            neighbours[degree++] = special;
    for (size_t flip = 0; flip < LLP_COUNT(probe_flips); flip++)
        neighbours[degree++] = PROBE_SPECIAL + (plain ^ probe_flips[flip]);
    return degree;
}

static llp_status add_probe_lists(llp_lists_builder *builder) {
    _Static_assert((LLP_PROBE_NODES - PROBE_SPECIAL) % 64 == 0, "no flip may lead outside the graph");
    uint32_t neighbours[LLP_PROBE_NODES + LLP_PACKING_SLACK] = {0};
    for (uint32_t node = 0; node < LLP_PROBE_NODES; node++) {
        LLP_TRY(llp_add_list(builder, 0, &(llp_plain_list){node, probe_list(node, neighbours), neighbours}));
        if ((node + 1) % PROBE_BLOCK_NODES == 0)
            LLP_TRY(llp_end_stretch(builder, 0));
    }
    return llp_end_stretch(builder, 0);
}

static llp_status make_probe(llp_env *env, uint32_t window, uint32_t runs, llp_probe *probe) {
    llp_lists_builder *builder = NULL;
    llp_status status = llp_lists_builder_new(env, &builder);
    if (status == LLP_OK)
        status = add_probe_lists(builder);
    if (status == LLP_OK)
        status = llp_lists_builder_finish(builder, LLP_PROBE_NODES, &probe->graph);
    llp_lists_builder_free(builder);
    LLP_TRY(status);
    llp_spool_pin(probe->graph.blocks->spool); /* a GPU's thread reads it */
    const llp_apm_graph graph = llp_apm_graph_of(env, &probe->graph);
    const llp_schedule schedule = {.window = window, .max_rounds = PROBE_ROUNDS, .stop_divisor = UINT32_MAX};
    LLP_TRY(llp_trial_open(env, &graph, &schedule, runs, &probe->expected));
    return llp_cpu_backend.run(env, &(llp_device_options){.isa = LLP_ISA_SCALAR}, &probe->expected.task);
}

llp_status llp_probe_open(llp_env *env, uint32_t window, uint32_t runs, llp_probe *probe) {
    *probe = (llp_probe){0};
    const uint32_t threads = env->threads;
    llp_ranks *ranks = llp_work_alone(env);
    env->threads = 1;
    const llp_status status = make_probe(env, window, runs, probe);
    env->threads = threads;
    env->ranks = ranks;
    return status;
}

void llp_probe_close(llp_probe *probe) {
    llp_trial_close(&probe->expected);
    if (probe->graph.blocks)
        llp_spool_unpin(probe->graph.blocks->spool);
    llp_lists_free(&probe->graph);
}
