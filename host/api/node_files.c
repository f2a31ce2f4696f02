#include "host/api/context.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/formats/node_files.h"
#include "host/graph/graph.h"
#include "host/graph/permutation.h"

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

static llp_node_column permutation_column(const llp_context *context, const char *path) {
    const llp_format_options *format = &context->settings.format;
    return (llp_node_column){.path = path, .asked = format->perm_format, .with_id_column = format->id_column};
}

static llp_node_column labels_column(const llp_context *context, const char *path) {
    return (llp_node_column){.path = path, .holds_labels = true, .with_id_column = context->settings.format.id_column};
}

static llp_status commit_column(llp_env *env, const llp_node_column *column, const llp_node_map *map,
                                const llp_ids *ids, llp_output *output) {
    llp_phase(env, "write", 0, "nodes");
    LLP_TRY(llp_node_column_save(env, column, map->values, map->nodes, ids, output));
    return llp_output_commit(output);
}

/* A map does not know its graph, so its nodes have no ids but their numbers. */
static llp_status write_map(llp_env *env, const llp_node_map *map, llp_node_column column) {
    if (!map || !column.path || !*column.path)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "writing a node map needs the map and a path");
    llp_output *output = NULL;
    llp_status status = llp_node_column_open(env, &column, &output);
    if (status == LLP_OK)
        status = commit_column(env, &column, map, &(llp_ids){0}, output);
    llp_output_close(output);
    return status;
}

llp_status llp_permutation_write(llp_context *context, const llp_node_map *permutation, const char *path) {
    llp_env *env = &context->env;
    llp_env_enter(env);
    llp_status status = permutation ? llp_permutation_check(env, permutation->nodes, permutation->values) : LLP_OK;
    if (status == LLP_OK)
        status = write_map(env, permutation, permutation_column(context, path));
    return llp_env_leave(env, status);
}

llp_status llp_labels_write(llp_context *context, const llp_node_map *labels, const char *path) {
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, write_map(&context->env, labels, labels_column(context, path)));
}

llp_status llp_order_write(llp_context *context, const llp_graph *graph, const char *path) {
    llp_env *env = &context->env;
    const llp_node_column column = permutation_column(context, path);
    llp_output *output = NULL;
    llp_job job = {&context->settings, graph, LLP_RESUMABLE};
    llp_env_enter(env);
    llp_status status = llp_node_column_open(env, &column, &output);
    if (status == LLP_OK)
        status = llp_job_run(env, &job, LLP_JOB_NUMBER);
    if (status == LLP_OK)
        status = commit_column(env, &column, &(llp_node_map){graph->lists.nodes, job.permutation}, &graph->ids, output);
    llp_job_close(&job, status == LLP_OK);
    llp_output_close(output);
    return llp_env_leave(env, status);
}

/* llp_cluster enters the environment itself, so the steps before and after it each do so too. */
llp_status llp_cluster_write(llp_context *context, const llp_graph *graph, const char *path) {
    llp_env *env = &context->env;
    const llp_node_column column = labels_column(context, path);
    llp_output *output = NULL;
    llp_node_map *labels = NULL;
    llp_env_enter(env);
    llp_status status = llp_env_leave(env, llp_node_column_open(env, &column, &output));
    if (status == LLP_OK)
        status = llp_cluster(context, graph, &labels);
    if (status == LLP_OK) {
        llp_env_enter(env);
        status = llp_env_leave(env, commit_column(env, &column, labels, &graph->ids, output));
    }
    llp_node_map_free(labels);
    llp_output_close(output);
    return status;
}
