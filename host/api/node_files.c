#include "host/api/context.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/formats/node_files.h"
#include "host/graph/graph.h"
#include "host/graph/permutation.h"
#include "host/job/order.h"

static llp_status read_map(llp_context *context, const char *path, uint32_t nodes, llp_node_map **map) {
    llp_env *env = &context->env;
    if (!path || !*path)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "reading a permutation needs a path, or - for standard input");
    uint32_t *values = NULL;
    LLP_TRY(llp_permutation_load(env, path, context->settings.format.perm_format, nodes, &values));
    return llp_node_map_adopt(env, nodes, values, map);
}

llp_status llp_permutation_read(llp_context *context, const char *path, uint32_t nodes, llp_node_map **permutation) {
    *permutation = NULL;
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, read_map(context, path, nodes, permutation));
}

static llp_status commit_values(llp_env *env, const uint32_t *values, uint32_t nodes, llp_perm_format format,
                                llp_output *output) {
    llp_output_file *file = NULL;
    LLP_TRY(llp_output_add(output, "", &file));
    LLP_TRY(llp_node_values_save(env, values, nodes, format, file));
    return llp_output_commit(output);
}

static llp_status write_map(llp_env *env, const llp_node_map *map, llp_perm_format format, const char *path) {
    if (!map || !path || !*path)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "writing a node map needs the map and a path");
    llp_output *output = NULL;
    LLP_TRY(llp_output_open(env, path, LLP_SINGLE_FILE, &output));
    const llp_status status = commit_values(env, map->values, map->nodes, format, output);
    llp_output_close(output);
    return status;
}

llp_status llp_permutation_write(llp_context *context, const llp_node_map *permutation, const char *path) {
    llp_env *env = &context->env;
    llp_env_enter(env);
    llp_status status = permutation ? llp_permutation_check(env, permutation->nodes, permutation->values) : LLP_OK;
    if (status == LLP_OK)
        status = write_map(env, permutation, context->settings.format.perm_format, path);
    return llp_env_leave(env, status);
}

llp_status llp_order_write(llp_context *context, const llp_graph *graph, const char *path) {
    llp_env *env = &context->env;
    llp_output *output = NULL;
    llp_job job = {0};
    uint32_t *permutation = NULL;
    llp_env_enter(env);
    llp_status status = llp_output_open(env, path, LLP_SINGLE_FILE, &output);
    if (status == LLP_OK)
        status = llp_job_open(env, &context->settings, &graph->csr, LLP_RESUMABLE, &job);
    if (status == LLP_OK)
        status = llp_job_finish(env, &job, &permutation);
    if (status == LLP_OK) {
        llp_phase(env, "write", 0, "nodes");
        status = commit_values(env, permutation, graph->csr.nodes, context->settings.format.perm_format, output);
    }
    llp_free(permutation);
    llp_job_close(&job, status == LLP_OK);
    llp_output_close(output);
    return llp_env_leave(env, status);
}

llp_status llp_labels_write(llp_context *context, const llp_node_map *labels, const char *path) {
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, write_map(&context->env, labels, LLP_PERM_TEXT, path));
}
