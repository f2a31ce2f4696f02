#include "host/api/context.h"

#include "host/core/error.h"
#include "host/graph/permutation.h"
#include "host/job/compress.h"

#include <inttypes.h>

struct llp_split {
    llp_job job; /* without input once the split is spent */
    /* llp_split_get can neither fail nor allocate, so it gives copies that stay where they are. */
    uint32_t *labellings[LLP_MAX_GAMMAS];
};

llp_status llp_split_open(llp_context *context, const llp_graph *graph, llp_split **split) {
    llp_env *env = &context->env;
    llp_env_enter(env);
    *split = llp_alloc_zeroed(env, 1, sizeof **split);
    if (!*split)
        return llp_env_leave(env, LLP_ERROR_MEMORY);
    (*split)->job = (llp_job){&context->settings, graph, LLP_RESUMABLE, .compresses = true};
    const llp_status status = llp_job_run(env, &(*split)->job, LLP_JOB_START);
    if (status != LLP_OK) {
        llp_split_free(*split);
        *split = NULL;
    }
    return llp_env_leave(env, status);
}

static void free_labellings(llp_split *split) {
    for (uint32_t run = 0; run < LLP_MAX_GAMMAS; run++) {
        llp_free(split->labellings[run]);
        split->labellings[run] = NULL;
    }
}

void llp_split_free(llp_split *split) {
    if (!split)
        return;
    free_labellings(split);
    llp_job_close(&split->job, false);
    llp_free(split);
}

uint32_t llp_split_runs(const llp_split *split) {
    return split->job.started.layers.run_count;
}

const uint32_t *llp_split_get(const llp_split *split, uint32_t run) {
    return run < LLP_MAX_GAMMAS ? split->labellings[run] : NULL;
}

static llp_status copy_labelling(llp_env *env, llp_split *split, uint32_t run) {
    llp_layers *layers = &split->job.started.layers;
    uint32_t *copy = split->labellings[run];
    if (!copy && !(copy = llp_alloc_bulk(env, layers->graph.nodes, sizeof *copy)))
        return LLP_ERROR_MEMORY;
    llp_status status = llp_layers_hold(env, layers, run);
    if (status == LLP_OK)
        status = llp_permutation_copy(env, layers->graph.nodes, layers->runs[run].labels, copy);
    split->labellings[run] = status == LLP_OK ? copy : NULL;
    if (status != LLP_OK)
        llp_free(copy);
    return status == LLP_OK ? llp_layers_park(env, layers, run) : status;
}

/* The context that opened the split may be gone. */
static llp_status attach(llp_context *context, llp_split *split) {
    if (!split->job.input)
        return llp_fail(&context->env, LLP_ERROR_ARGUMENT, "after llp_split_compress a split can only be freed");
    split->job.settings = &context->settings;
    return LLP_OK;
}

static llp_status cluster(llp_context *context, llp_split *split, uint32_t part, uint32_t parts) {
    LLP_TRY(attach(context, split));
    if (part >= parts)
        return llp_fail(&context->env, LLP_ERROR_ARGUMENT,
                        "there is no part %" PRIu32 " of %" PRIu32 "; parts are numbered from 0", part, parts);
    LLP_TRY(llp_job_cluster(&context->env, &split->job, part, parts));
    for (uint64_t run = part; run < llp_split_runs(split); run += parts)
        LLP_TRY(copy_labelling(&context->env, split, (uint32_t)run));
    return LLP_OK;
}

llp_status llp_split_cluster(llp_context *context, llp_split *split, uint32_t part, uint32_t parts) {
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, cluster(context, split, part, parts));
}

static llp_status check_labels(llp_env *env, uint32_t run, uint32_t nodes, const uint32_t *labels) {
    for (uint32_t node = 0; node < nodes; node++)
        if (labels[node] >= nodes)
            return llp_fail(env, LLP_ERROR_ARGUMENT,
                            "run %" PRIu32 " gives node %" PRIu32 " the label %" PRIu32
                            ", which is no node of this graph; pass on what llp_split_get returned",
                            run, node, labels[node]);
    return LLP_OK;
}

static llp_status put(llp_context *context, llp_split *split, uint32_t run, const uint32_t *labels) {
    LLP_TRY(attach(context, split));
    if (run >= llp_split_runs(split))
        return llp_fail(&context->env, LLP_ERROR_ARGUMENT, "there is no run %" PRIu32 "; the split has %" PRIu32, run,
                        llp_split_runs(split));
    if (!labels)
        return llp_fail(&context->env, LLP_ERROR_ARGUMENT, "run %" PRIu32 " needs its labels", run);
    llp_env *env = &context->env;
    llp_layers *layers = &split->job.started.layers;
    LLP_TRY(check_labels(env, run, layers->graph.nodes, labels));
    LLP_TRY(llp_layers_hold(env, layers, run));
    LLP_TRY(llp_permutation_copy(env, layers->graph.nodes, labels, layers->runs[run].labels));
    layers->runs[run].done = true;
    layers->costs[run] = LLP_UNRANKED;
    LLP_TRY(llp_checkpoints_save_run(env, split->job.checkpoints, &layers->runs[run]));
    return copy_labelling(env, split, run);
}

llp_status llp_split_put(llp_context *context, llp_split *split, uint32_t run, const uint32_t *labels) {
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, put(context, split, run, labels));
}

/* An output that is refused leaves the split as it was. */
static llp_status compress(llp_context *context, llp_split *split, const char *base) {
    llp_output *output = NULL;
    LLP_TRY(attach(context, split));
    LLP_TRY(llp_open_checked_output(&context->env, &context->settings.format, base, LLP_OUTPUT_COMPRESSED, &output));
    llp_output_close(output);
    free_labellings(split);
    return llp_finish_job(context, &split->job, base);
}

llp_status llp_split_compress(llp_context *context, llp_split *split, const char *base) {
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, compress(context, split, base));
}
