#include "host/api/context.h"

#include "host/job/compress.h"

llp_status llp_order(llp_context *context, const llp_graph *graph, llp_node_map **permutation) {
    llp_env *env = &context->env;
    uint32_t *values = NULL;
    *permutation = NULL;
    llp_env_enter(env);
    llp_status status = llp_order_job(env, &context->settings, &graph->csr, LLP_RESUMABLE, &values);
    if (status == LLP_OK)
        status = llp_node_map_adopt(env, graph->csr.nodes, values, permutation);
    return llp_env_leave(env, status);
}

llp_status llp_compress(llp_context *context, const llp_graph *graph, const char *base) {
    llp_env *env = &context->env;
    llp_output *output = NULL;
    llp_job job = {0};
    llp_env_enter(env);
    llp_status status = llp_open_checked_output(env, &context->settings.format, base, LLP_OUTPUT_COMPRESSED, &output);
    if (status == LLP_OK)
        status = llp_job_open(env, &context->settings, &graph->csr, LLP_RESUMABLE, &job);
    if (status == LLP_OK)
        status = llp_job_compress(env, &job, graph, output);
    llp_job_close(&job, status == LLP_OK);
    llp_output_close(output);
    return llp_env_leave(env, status);
}
