/* Gives and sets the original ids of a graph in memory. */
#include "host/api/context.h"

#include "host/core/error.h"

#include <inttypes.h>
#include <string.h>

const int64_t *llp_graph_id_numbers(const llp_graph *graph) {
    return graph->ids.numbers;
}

const char *llp_graph_id_name(const llp_graph *graph, uint32_t node) {
    return graph->ids.kind == LLP_IDS_NAMES && node < graph->lists.nodes ? llp_ids_name(&graph->ids, node) : NULL;
}

const char *llp_flaw_of_name(const char *name, size_t size) {
    if (!name || !size)
        return "is empty";
    for (size_t i = 0; i < size; i++)
        if (name[i] == '\n' || name[i] == '\r' || name[i] == '\0')
            return name[i] ? "holds a line break" : "holds a zero byte";
    return NULL;
}

static llp_status copy_numbers(llp_env *env, uint32_t nodes, const int64_t *numbers, llp_ids *ids) {
    LLP_TRY(llp_ids_alloc_numbers(env, nodes, ids));
    memcpy(ids->numbers, numbers, nodes * sizeof *numbers);
    return LLP_OK;
}

static llp_status copy_names(llp_env *env, uint32_t nodes, const char *const *names, llp_ids *ids) {
    uint64_t bytes = 0;
    for (uint32_t node = 0; node < nodes; node++) {
        const size_t size = names[node] ? strlen(names[node]) : 0;
        const char *flaw = names[node] ? llp_flaw_of_name(names[node], size) : "is missing";
        if (flaw)
            return llp_fail(env, LLP_ERROR_INPUT, "the name of node %" PRIu32 " %s", node, flaw);
        bytes += size + 1;
    }
    LLP_TRY(llp_ids_alloc_names(env, nodes, bytes, ids));
    char *at = ids->names;
    for (uint32_t node = 0; node < nodes; node++) {
        ids->name_starts[node] = (uint64_t)(at - ids->names);
        at = stpcpy(at, names[node]) + 1;
    }
    return LLP_OK;
}

static llp_status set_ids(llp_env *env, llp_graph *graph, const int64_t *numbers, const char *const *names) {
    if (numbers && names)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "the ids are either numbers or names, but both were given");
    llp_ids ids = {0};
    if (numbers)
        LLP_TRY(copy_numbers(env, graph->lists.nodes, numbers, &ids));
    if (names)
        LLP_TRY(copy_names(env, graph->lists.nodes, names, &ids));
    llp_ids_free(&graph->ids);
    graph->ids = ids;
    return LLP_OK;
}

llp_status llp_graph_set_ids(llp_context *context, llp_graph *graph, const int64_t *numbers_or_null,
                             const char *const *names_or_null) {
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, set_ids(&context->env, graph, numbers_or_null, names_or_null));
}
