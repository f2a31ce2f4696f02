#include "host/job/order.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/report.h"
#include "host/order/classic.h"
#include "host/order/refine.h"

#include <inttypes.h>
#include <string.h>

static llp_status open_layers(llp_env *env, llp_job *job) {
    const llp_order_options *options = &job->settings->order;
    uint32_t *start = NULL;
    if (job->checkpoints)
        LLP_TRY(llp_checkpoints_restore_start(env, job->checkpoints, &start));
    if (start)
        return llp_layers_reopen(env, job->graph, start, options, &job->layers);
    LLP_TRY(llp_make_shuffle(env, options, job->graph->nodes, &job->shuffle));
    LLP_TRY(llp_layers_open(env, job->graph, job->shuffle, options, &job->layers));
    return job->checkpoints ? llp_checkpoints_save_start(env, job->checkpoints, &job->layers) : LLP_OK;
}

bool llp_job_keeps_checkpoints(const llp_env *env, const llp_order_options *options, llp_resuming resuming) {
    return resuming == LLP_RESUMABLE && env->options.work_dir &&
           (llp_order_uses_layers(options->order) || llp_refine_steps(options->level) > 0);
}

llp_status llp_job_open(llp_env *env, const llp_settings *settings, const llp_csr *graph, llp_resuming resuming,
                        llp_job *job) {
    const llp_order_options *options = &settings->order;
    *job = (llp_job){.settings = settings, .graph = graph};
    llp_report_count(env, graph->nodes, "nodes");
    llp_report_count(env, graph->arcs, "arcs");
    llp_report_string(env, llp_name_order(options->order).text, "order");
    llp_report_string(env, llp_level_name(options->level), "level");
    llp_report_string(env, "cpu", "device");
    LLP_TRY(llp_order_check_inputs(env, options->order, options));
    LLP_TRY(llp_plan_memory(env, options, graph->nodes, graph->arcs, &job->plan));
    if (llp_job_keeps_checkpoints(env, options, resuming))
        LLP_TRY(llp_checkpoints_open(env, settings, graph, &job->checkpoints));
    if (job->checkpoints && !llp_order_reads_node_file(options->order))
        LLP_TRY(llp_checkpoints_restore_order(env, job->checkpoints, &job->order, &job->steps_done));
    if (job->order)
        return llp_plan_after_clustering(env, &job->plan);
    return llp_order_uses_layers(options->order) ? open_layers(env, job)
                                                 : llp_make_shuffle(env, options, graph->nodes, &job->shuffle);
}

typedef struct saver {
    llp_env *env;
    llp_job *job;
} saver;

static llp_status save_run(void *state, const llp_apm_run *run) {
    const saver *to = state;
    return llp_checkpoints_save_run(to->env, to->job->checkpoints, run);
}

static llp_status save_step(void *state, uint32_t steps_done, const uint32_t *permutation) {
    const saver *to = state;
    return llp_checkpoints_save_order(to->env, to->job->checkpoints, permutation, steps_done);
}

llp_status llp_job_cluster(llp_env *env, llp_job *job, uint32_t part, uint32_t parts) {
    saver to = {env, job};
    bool missing = false;
    for (uint64_t run = part; run < job->layers.run_count; run += parts) {
        if (job->checkpoints && !job->layers.runs[run].done)
            LLP_TRY(llp_checkpoints_restore_run(env, job->checkpoints, &job->layers, &job->layers.runs[run]));
        missing |= !job->layers.runs[run].done;
    }
    if (job->checkpoints)
        llp_checkpoints_announce_runs(env, job->checkpoints);
    if (!missing)
        return LLP_OK;
    return llp_layers_cluster(env, &job->layers, &job->settings->device, part, parts,
                              job->checkpoints ? save_run : NULL, &to);
}

llp_status llp_job_put_run(llp_env *env, llp_job *job, uint32_t run, const uint32_t *labels) {
    llp_layers *layers = &job->layers;
    for (uint32_t node = 0; node < layers->nodes; node++)
        if (labels[node] >= layers->nodes)
            return llp_fail(env, LLP_ERROR_ARGUMENT,
                            "run %" PRIu32 " gives node %" PRIu32 " the label %" PRIu32
                            ", which is no node of this graph; pass on what llp_split_get returned",
                            run, node, labels[node]);
    if (layers->nodes)
        memmove(layers->runs[run].labels, labels, layers->nodes * sizeof *labels);
    layers->runs[run].done = true;
    layers->costs[run] = LLP_UNRANKED;
    if (!job->checkpoints || llp_checkpoints_has_run(job->checkpoints, run))
        return LLP_OK;
    return llp_checkpoints_save_run(env, job->checkpoints, &layers->runs[run]);
}

static void free_start(llp_job *job) {
    llp_layers_free(&job->layers);
    job->layers = (llp_layers){0};
    llp_free(job->shuffle);
    job->shuffle = NULL;
}

static llp_status make_first_order(llp_env *env, llp_job *job) {
    const llp_order_options *options = &job->settings->order;
    LLP_TRY(llp_job_cluster(env, job, 0, 1));
    if (options->order == LLP_ORDER_LLP) {
        LLP_TRY(llp_plan_after_clustering(env, &job->plan));
        LLP_TRY(llp_layers_compose(env, &job->layers, options->compose, &job->order));
    } else {
        LLP_TRY(llp_classic_order(env, options->order, job->graph, job->shuffle, options, &job->settings->device,
                                  llp_order_uses_layers(options->order) ? &job->layers : NULL, &job->order));
    }
    free_start(job);
    if (!job->checkpoints)
        return LLP_OK;
    if (!llp_order_reads_node_file(options->order))
        return llp_checkpoints_save_order(env, job->checkpoints, job->order, 0);
    /* The URLs are input too, and the order that they give stands for them. */
    LLP_TRY(llp_checkpoints_tie_order(env, job->checkpoints, job->order));
    return llp_checkpoints_restore_order(env, job->checkpoints, &job->order, &job->steps_done);
}

llp_status llp_job_finish(llp_env *env, llp_job *job, uint32_t **permutation) {
    const llp_level level = job->settings->order.level;
    saver to = {env, job};
    *permutation = NULL;
    if (!job->order)
        LLP_TRY(make_first_order(env, job));
    if (job->steps_done < llp_refine_steps(level))
        LLP_TRY(llp_refine(env, job->graph, &job->settings->bv, level, job->steps_done, job->order,
                           job->checkpoints ? save_step : NULL, &to));
    *permutation = job->order;
    job->order = NULL;
    llp_report_memory_peaks(env);
    return LLP_OK;
}

void llp_job_close(llp_job *job, bool safe) {
    free_start(job);
    llp_free(job->order);
    llp_checkpoints_close(job->checkpoints, safe);
    *job = (llp_job){0};
}

llp_status llp_order_job(llp_env *env, const llp_settings *settings, const llp_csr *graph, llp_resuming resuming,
                         uint32_t **permutation) {
    llp_job job;
    *permutation = NULL;
    llp_status status = llp_job_open(env, settings, graph, resuming, &job);
    if (status == LLP_OK)
        status = llp_job_finish(env, &job, permutation);
    llp_job_close(&job, status == LLP_OK);
    return status;
}
