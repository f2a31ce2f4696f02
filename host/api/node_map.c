#include "host/api/context.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/graph/graph.h"
#include "host/graph/permutation.h"

#include <inttypes.h>
#include <string.h>

llp_status llp_node_map_adopt(llp_env *env, uint32_t nodes, uint32_t *values, llp_node_map **map) {
    *map = llp_alloc(env, 1, sizeof **map);
    if (!*map) {
        llp_free(values);
        return LLP_ERROR_MEMORY;
    }
    **map = (llp_node_map){nodes, values};
    return LLP_OK;
}

llp_status llp_check_given_permutation(llp_env *env, const llp_graph *graph, const llp_node_map *permutation) {
    if (!permutation)
        return LLP_OK;
    if (permutation->nodes != graph->lists.nodes)
        return llp_fail(env, LLP_ERROR_ARGUMENT,
                        "the permutation has %" PRIu32 " entries, but the graph has %" PRIu32 " nodes",
                        permutation->nodes, graph->lists.nodes);
    return llp_permutation_check(env, permutation->nodes, permutation->values);
}

static llp_status copy_values(llp_env *env, uint32_t nodes, const uint32_t *values, llp_node_map **map) {
    if (nodes && !values)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "a node map needs its values");
    uint32_t *copy = llp_alloc(env, nodes, sizeof *copy);
    if (!copy)
        return LLP_ERROR_MEMORY;
    if (nodes)
        memcpy(copy, values, nodes * sizeof *copy);
    return llp_node_map_adopt(env, nodes, copy, map);
}

llp_status llp_node_map_new(llp_context *context, uint32_t nodes, const uint32_t *values, llp_node_map **map) {
    *map = NULL;
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, copy_values(&context->env, nodes, values, map));
}

void llp_node_map_free(llp_node_map *map) {
    if (map)
        llp_free(map->values);
    llp_free(map);
}

uint32_t llp_node_map_size(const llp_node_map *map) {
    return map->nodes;
}

const uint32_t *llp_node_map_values(const llp_node_map *map) {
    return map->values;
}
