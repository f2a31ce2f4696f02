/*
 * Every stage scans ranges of lists in sequence, and reads at random only in arrays with one entry a node. So the same
 * code serves threads, a graph on disk and several ranks, which are only different ways to hand the ranges out.
 */
#include "host/job/job.h"

#include "host/cluster/cuda_head_start.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/graph/permutation.h"
#include "host/job/compress.h"
#include "host/job/input_size.h"
#include "host/job/plan.h"
#include "host/order/chain/chain.h"
#include "host/order/classic.h"
#include "host/order/refine.h"

static bool needs_layers(const llp_job *job) {
    return !job->is_resumed && llp_order_uses_layers(job->settings->order.order);
}

bool llp_job_keeps_checkpoints(const llp_env *env, const llp_order_options *options, llp_resuming resuming) {
    return resuming == LLP_RESUMABLE && env->options.work_dir &&
           (llp_order_uses_layers(options->order) || llp_refine_steps(options->level) > 0);
}

llp_lists llp_job_graph(const llp_job *job) {
    const llp_lists *symmetrized = &job->started.symmetrized;
    return symmetrized->blocks ? llp_lists_view(*symmetrized, LLP_SUCCESSORS) : job->input->lists;
}

llp_lists llp_job_last_use(const llp_job *job) {
    return job->started.symmetrized.blocks ? llp_last_use(llp_job_graph(job)) : llp_graph_last_use(job->input);
}

static llp_status resume_order(llp_env *env, llp_job *job) {
    uint32_t *order = NULL;
    LLP_TRY(llp_checkpoints_load_order(env, job->checkpoints, &order, &job->steps_done));
    if (order) {
        llp_free(job->order);
        job->order = order;
        job->is_resumed = true;
    }
    return LLP_OK;
}

static llp_status save_order(llp_env *env, void *state, uint32_t steps_done, const uint32_t *order) {
    llp_job *job = state;
    uint32_t *of_input = NULL;
    if (job->checkpoints && job->started.symmetrized.blocks)
        LLP_TRY(llp_for_input_nodes(env, &job->started.numbering, order, &of_input));
    const llp_status status =
        llp_checkpoints_save_order(env, job->checkpoints, of_input ? of_input : order, steps_done);
    llp_free(of_input);
    return status;
}

static llp_status plan(llp_env *env, llp_job *job) {
    const llp_order_options *options = &job->settings->order;
    const llp_lists *graph = &job->input->lists;
    llp_report_count(env, graph->nodes, "nodes");
    llp_report_count(env, graph->arcs, "arcs");
    llp_report_string(env, llp_name_order(options->order).text, "order");
    llp_report_string(env, llp_level_name(options->level), "level");
    llp_report_string(env, "cpu", "device");
    LLP_TRY(llp_order_check_inputs(env, options->order, options));
    if (llp_job_keeps_checkpoints(env, options, job->resuming))
        LLP_TRY(llp_checkpoints_open(env, job->settings, graph, &job->checkpoints));
    llp_order_options planned = *options;
    planned.gammas = llp_checkpoints_recipe(job->checkpoints, options).gammas;
    LLP_TRY(llp_plan_memory(env, &planned, graph, llp_weights_bytes(job->input->weights)));
    if (job->compresses)
        LLP_TRY(llp_report_input_size(env, job->input, &job->settings->bv));
    return llp_order_reads_node_file(options->order) ? LLP_OK : resume_order(env, job);
}

static llp_status start(llp_env *env, llp_job *job) {
    const llp_order_options *options = &job->settings->order;
    llp_started *started = &job->started;
    if (!needs_layers(job))
        return LLP_OK;
    const llp_recipe recipe = llp_checkpoints_recipe(job->checkpoints, options);
    LLP_TRY(llp_start_gpus(env, &job->settings->device, &job->input->lists, recipe.gammas.count));
    LLP_TRY(llp_checkpoints_load_start(env, job->checkpoints, &started->numbering));
    const bool is_new = !llp_parkable_exists(&started->numbering);
    LLP_TRY(llp_start(env, llp_graph_last_use(job->input), options, started));
    if (is_new)
        LLP_TRY(llp_checkpoints_save_start(env, job->checkpoints, &started->numbering));
    return llp_layers_open(env, &started->symmetrized, &recipe, &started->layers);
}

llp_status llp_job_cluster(llp_env *env, llp_job *job, uint32_t part, uint32_t parts) {
    llp_layers *layers = &job->started.layers;
    LLP_TRY(llp_checkpoints_load_runs(env, job->checkpoints, layers, part, parts));
    const llp_run_saver saver = {job->checkpoints ? llp_checkpoints_save_run : NULL, job->checkpoints};
    return llp_layers_cluster(env, layers, &job->settings->device, part, parts, saver);
}

static llp_status cluster(llp_env *env, llp_job *job) {
    return needs_layers(job) ? llp_job_cluster(env, job, 0, 1) : LLP_OK;
}

static llp_status layer(llp_env *env, llp_job *job) {
    const llp_settings *settings = job->settings;
    if (job->is_resumed)
        return LLP_OK;
    if (!needs_layers(job))
        return llp_classic_order(env, &job->input->lists, &settings->order, &job->order);
    const llp_status status =
        llp_layered_order(env, settings->order.order, &job->started.layers, &settings->device, &job->order);
    llp_layers_free(&job->started.layers);
    return status;
}

static llp_status chain(llp_env *env, llp_job *job) {
    const llp_order_options *options = &job->settings->order;
    if (job->is_resumed)
        return LLP_OK;
    if (options->order == LLP_ORDER_LLP)
        LLP_TRY(llp_chain(env, &job->started.symmetrized, job->order));
    if (!llp_order_reads_node_file(options->order))
        return save_order(env, job, 0, job->order);
    /* The URLs are input too, and the order that they give stands for them. */
    LLP_TRY(llp_checkpoints_tie_order(env, job->checkpoints, job->order));
    return resume_order(env, job);
}

static llp_status refine(llp_env *env, llp_job *job) {
    const llp_lists graph = llp_job_graph(job);
    return llp_refine(env, &graph, &job->settings->bv, job->settings->order.level, job->steps_done, job->order,
                      job->checkpoints ? save_order : NULL, job);
}

static llp_status number(llp_env *env, llp_job *job) {
    const uint32_t nodes = job->input->lists.nodes;
    if (job->started.symmetrized.blocks)
        return llp_for_input_nodes(env, &job->started.numbering, job->order, &job->permutation);
    job->permutation = llp_alloc(env, nodes, sizeof *job->permutation);
    return job->permutation ? llp_permutation_copy(env, nodes, job->order, job->permutation) : LLP_ERROR_MEMORY;
}

llp_status llp_job_run(llp_env *env, llp_job *job, llp_job_stage last) {
    static llp_status (*const stages[])(llp_env *, llp_job *) = {
        [LLP_JOB_PLAN] = plan,           /* look for checkpoints, and check the memory and the disk */
        [LLP_JOB_START] = start,         /* find the start order, and symmetrize the graph in it */
        [LLP_JOB_CLUSTER] = cluster,     /* label the nodes at each gamma */
        [LLP_JOB_LAYER] = layer,         /* layer the labellings into one order, or make an order of another kind */
        [LLP_JOB_CHAIN] = chain,         /* put similar lists side by side */
        [LLP_JOB_REFINE] = refine,       /* at levels high and max, search for a smaller file */
        [LLP_JOB_NUMBER] = number,       /* give the input's nodes their new numbers */
        [LLP_JOB_WRITE] = llp_job_write, /* renumber the lists, encode them and write the files */
    };
    for (; job->next <= last; job->next++) {
        const llp_status status = stages[job->next](env, job);
        if (status != LLP_OK || job->next == LLP_JOB_CLUSTER)
            llp_release_gpus(env);
        LLP_TRY(status);
    }
    llp_report_memory_peaks(env);
    return LLP_OK;
}

void llp_job_free_orders(llp_job *job) {
    llp_free(job->order);
    llp_free(job->permutation);
    job->order = job->permutation = NULL;
    llp_started_free(&job->started);
}

void llp_job_close(llp_job *job, bool safe) {
    llp_job_free_orders(job);
    llp_checkpoints_close(job->checkpoints, safe);
    *job = (llp_job){0};
}

llp_status llp_order_job(llp_env *env, const llp_settings *settings, const llp_graph *input, llp_resuming resuming,
                         uint32_t **permutation) {
    llp_job job = {settings, input, resuming};
    const llp_status status = llp_job_run(env, &job, LLP_JOB_NUMBER);
    *permutation = status == LLP_OK ? job.permutation : NULL;
    if (status == LLP_OK)
        job.permutation = NULL;
    llp_job_close(&job, status == LLP_OK);
    return status;
}
