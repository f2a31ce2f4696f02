#include "host/api/context.h"

#include "host/cluster/cuda_head_start.h"
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/formats/read/read.h"
#include "host/formats/write/write.h"

static llp_status read_new_graph(llp_context *context, const char *const *paths, size_t count, llp_graph **result) {
    llp_env *env = &context->env;
    bool named = paths && count;
    for (size_t i = 0; named && i < count; i++)
        named = paths[i] && *paths[i];
    if (!named)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "reading a graph needs a path, or - for standard input");
    LLP_TRY(llp_start_gpus_for_files(env, &context->settings.device, paths, count));
    llp_graph made = {0};
    return llp_hand_out_graph(context, llp_read_graph(env, paths, count, &context->settings.format, &made), &made,
                              result);
}

llp_status llp_graph_read(llp_context *context, const char *path, llp_graph **graph) {
    return llp_graph_read_all(context, &path, 1, graph);
}

llp_status llp_graph_read_all(llp_context *context, const char *const *paths, size_t count, llp_graph **graph) {
    *graph = NULL;
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, read_new_graph(context, paths, count, graph));
}

llp_status llp_graph_write(llp_context *context, const llp_graph *graph, const char *path) {
    llp_env *env = &context->env;
    llp_env_enter(env);
    if (!graph || !path || !*path)
        return llp_env_leave(env, llp_fail(env, LLP_ERROR_ARGUMENT, "writing a graph needs the graph and a path"));
    return llp_env_leave(env, llp_write_graph(env, graph, &context->settings.format, &context->settings.bv, path));
}
