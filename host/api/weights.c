/* A graph's weights, and their text. */
#include "host/api/context.h"

#include "host/core/error.h"
#include "host/core/parallel.h"
#include "host/graph/weights/text.h"

llp_weight_type llp_graph_weight_type(const llp_graph *graph) {
    return graph->weights ? graph->weights->type : LLP_WEIGHTS_NONE;
}

typedef struct copying {
    llp_env *env;
    const llp_weights *weights;
    llp_weight *values;
} copying;

static llp_status copy_weights(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const copying *job = state;
    return llp_weights_read(job->env, job->weights, begin, end - begin, job->values + begin);
}

llp_status llp_graph_copy_weights(llp_context *context, const llp_graph *graph, llp_weight *weights) {
    llp_env *env = &context->env;
    llp_env_enter(env);
    if (!graph || !graph->weights || (!weights && graph->lists.arcs))
        return llp_env_leave(
            env, llp_fail(env, LLP_ERROR_ARGUMENT, "copying weights needs a graph that was made with them, and room"));
    copying job = {env, graph->weights, weights};
    return llp_env_leave(env, llp_parallel_ranges(env, graph->weights->count, LLP_GRAIN, copy_weights, &job));
}

void llp_weight_text(llp_weight_type type, llp_weight weight, char text[LLP_WEIGHT_TEXT_SIZE]) {
    *llp_put_weight(text, type, weight) = '\0';
}
