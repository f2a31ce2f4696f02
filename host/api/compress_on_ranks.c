/* A graph that is divided between ranks lives only inside this call, so no other call can meet one. */
#include "host/api/context.h"

#include "host/core/error.h"
#include "host/core/ranks.h"

#include <inttypes.h>
#include <stddef.h>

static llp_status check_table(llp_env *env, const llp_collectives *table) {
    if (!table || table->size < offsetof(llp_collectives, machine_ranks) + sizeof table->machine_ranks ||
        !table->all_gather || !table->all_to_all)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "the collectives need their size, all_gather and all_to_all");
    if (table->rank >= table->ranks)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "there is no rank %" PRIu32 " among %" PRIu32 " ranks", table->rank,
                        table->ranks);
    return LLP_OK;
}

static llp_status join(llp_env *env, const llp_collectives *table, llp_ranks *ranks) {
    LLP_TRY(check_table(env, table));
    *ranks = (llp_ranks){table->rank, table->ranks, *table};
    if (!(ranks->sizes_out = llp_alloc(env, ranks->count, sizeof *ranks->sizes_out)) ||
        !(ranks->sizes_in = llp_alloc(env, ranks->count, sizeof *ranks->sizes_in)) ||
        !(ranks->places_out = llp_alloc(env, ranks->count, sizeof *ranks->places_out)) ||
        !(ranks->places_in = llp_alloc(env, ranks->count, sizeof *ranks->places_in)))
        return LLP_ERROR_MEMORY;
    env->ranks = ranks->count > 1 ? ranks : NULL;
    return LLP_OK;
}

static void leave(llp_env *env, llp_ranks *ranks) {
    env->ranks = NULL;
    llp_free(ranks->sizes_out);
    llp_free(ranks->sizes_in);
    llp_free((void *)ranks->places_out);
    llp_free((void *)ranks->places_in);
}

llp_status llp_compress_on_ranks(llp_context *context, const llp_collectives *collectives, const char *const *paths,
                                 size_t count, int transpose, const char *base) {
    llp_ranks ranks = {0};
    llp_graph *graph = NULL;
    llp_env_enter(&context->env);
    llp_status status = llp_env_leave(&context->env, join(&context->env, collectives, &ranks));
    if (status == LLP_OK && ranks.rank == 0)
        status = llp_check_output(context, base, LLP_OUTPUT_COMPRESSED);
    if (status == LLP_OK)
        status = llp_read_for_job(context, paths, count, &graph);
    if (status == LLP_OK && transpose)
        status = llp_graph_transpose(context, graph);
    if (status == LLP_OK)
        status = llp_compress(context, graph, base);
    llp_graph_free(graph);
    leave(&context->env, &ranks);
    return status;
}
