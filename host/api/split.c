#include "host/api/context.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/job/compress.h"

#include <inttypes.h>

struct llp_split {
    const llp_graph *graph; /* NULL once the split is spent */
    llp_job job;
};

llp_status llp_split_open(llp_context *context, const llp_graph *graph, llp_split **split) {
    llp_env *env = &context->env;
    llp_env_enter(env);
    *split = llp_alloc_zeroed(env, 1, sizeof **split);
    if (!*split)
        return llp_env_leave(env, LLP_ERROR_MEMORY);
    (*split)->graph = graph;
    const llp_status status = llp_job_open(env, &context->settings, &graph->csr, LLP_RESUMABLE, &(*split)->job);
    if (status != LLP_OK) {
        llp_split_free(*split);
        *split = NULL;
    }
    return llp_env_leave(env, status);
}

void llp_split_free(llp_split *split) {
    if (split)
        llp_job_close(&split->job, false);
    llp_free(split);
}

uint32_t llp_split_runs(const llp_split *split) {
    return split->job.layers.run_count;
}

const uint32_t *llp_split_get(const llp_split *split, uint32_t run) {
    const llp_layers *layers = &split->job.layers;
    return run < layers->run_count && layers->runs[run].done ? layers->runs[run].labels : NULL;
}

/* The context that opened the split may be gone. */
static llp_status attach(llp_context *context, llp_split *split) {
    if (!split->graph)
        return llp_fail(&context->env, LLP_ERROR_ARGUMENT, "after llp_split_compress a split can only be freed");
    split->job.settings = &context->settings;
    return LLP_OK;
}

static llp_status cluster(llp_context *context, llp_split *split, uint32_t part, uint32_t parts) {
    LLP_TRY(attach(context, split));
    if (part >= parts)
        return llp_fail(&context->env, LLP_ERROR_ARGUMENT,
                        "there is no part %" PRIu32 " of %" PRIu32 "; parts are numbered from 0", part, parts);
    return llp_job_cluster(&context->env, &split->job, part, parts);
}

llp_status llp_split_cluster(llp_context *context, llp_split *split, uint32_t part, uint32_t parts) {
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, cluster(context, split, part, parts));
}

static llp_status put(llp_context *context, llp_split *split, uint32_t run, const uint32_t *labels) {
    LLP_TRY(attach(context, split));
    if (run >= llp_split_runs(split))
        return llp_fail(&context->env, LLP_ERROR_ARGUMENT, "there is no run %" PRIu32 "; the split has %" PRIu32, run,
                        llp_split_runs(split));
    if (!labels)
        return llp_fail(&context->env, LLP_ERROR_ARGUMENT, "run %" PRIu32 " needs its labels", run);
    return llp_job_put_run(&context->env, &split->job, run, labels);
}

llp_status llp_split_put(llp_context *context, llp_split *split, uint32_t run, const uint32_t *labels) {
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, put(context, split, run, labels));
}

static llp_status compress(llp_context *context, llp_split *split, const char *base) {
    llp_env *env = &context->env;
    llp_output *output = NULL;
    LLP_TRY(attach(context, split));
    LLP_TRY(llp_open_checked_output(env, &context->settings.format, base, LLP_OUTPUT_COMPRESSED, &output));
    const llp_status status = llp_job_compress(env, &split->job, split->graph, output);
    llp_job_close(&split->job, status == LLP_OK);
    llp_output_close(output);
    split->graph = NULL;
    return status;
}

llp_status llp_split_compress(llp_context *context, llp_split *split, const char *base) {
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, compress(context, split, base));
}
