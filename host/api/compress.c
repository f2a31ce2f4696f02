#include "host/api/context.h"

#include "host/core/ranks.h"
#include "host/formats/write/write.h"
#include "host/job/compress.h"

llp_status llp_order(llp_context *context, const llp_graph *graph, llp_node_map **permutation) {
    llp_env *env = &context->env;
    uint32_t *values = NULL;
    *permutation = NULL;
    llp_env_enter(env);
    llp_status status = llp_order_job(env, &context->settings, graph, LLP_RESUMABLE, &values);
    if (status == LLP_OK)
        status = llp_node_map_adopt(env, graph->lists.nodes, values, permutation);
    return llp_env_leave(env, status);
}

llp_status llp_finish_job(llp_context *context, llp_job *job, const char *base) {
    llp_env *env = &context->env;
    llp_output *output = NULL;
    llp_status status = llp_check_has_weights(env, &context->settings.format, job->input);
    if (status == LLP_OK && llp_rank(env) == 0)
        status = llp_open_checked_output(env, &context->settings.format, base, LLP_OUTPUT_COMPRESSED, &output);
    job->output = output;
    if (status == LLP_OK)
        status = llp_job_run(env, job, LLP_JOB_WRITE);
    llp_job_close(job, status == LLP_OK);
    llp_output_close(output);
    return status;
}

llp_status llp_compress(llp_context *context, const llp_graph *graph, const char *base) {
    llp_job job = {&context->settings, graph, LLP_RESUMABLE, .compresses = true};
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, llp_finish_job(context, &job, base));
}

llp_status llp_read_for_job(llp_context *context, const char *const *paths, size_t count, llp_graph **graph) {
    bool *packed = &context->settings.format.packed;
    const bool was_packed = *packed;
    *graph = NULL;
    LLP_TRY(llp_check_options(context, LLP_WORK_ORDER));
    *packed = true;
    const llp_status status = llp_graph_read_all(context, paths, count, graph);
    *packed = was_packed;
    if (status == LLP_OK)
        llp_graph_mark_disposable(*graph);
    return status;
}

llp_status llp_order_file(llp_context *context, const char *path, llp_node_map **permutation) {
    llp_graph *graph = NULL;
    *permutation = NULL;
    LLP_TRY(llp_read_for_job(context, &path, 1, &graph));
    const llp_status status = llp_order(context, graph, permutation);
    llp_graph_free(graph);
    return status;
}

llp_status llp_compress_file(llp_context *context, const char *path, const char *base) {
    llp_graph *graph = NULL;
    LLP_TRY(llp_check_output(context, base, LLP_OUTPUT_COMPRESSED));
    LLP_TRY(llp_read_for_job(context, &path, 1, &graph));
    const llp_status status = llp_compress(context, graph, base);
    llp_graph_free(graph);
    return status;
}
