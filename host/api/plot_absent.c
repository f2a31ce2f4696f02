/* Takes the place of plot.c and host/measure/plot in a build without cairo. */
#include "host/api/context.h"

#include "host/core/error.h"

#ifndef LLP_WITH_PLOTS

llp_status llp_check_plot(llp_context *context, const char *kind, int with_permutation, const char *path) {
    (void)kind, (void)with_permutation, (void)path;
    llp_clear_error(&context->env);
    return llp_fail(&context->env, LLP_ERROR_ARGUMENT,
                    "this build cannot draw plots; install cairo (libcairo2-dev) and build again with -DLLP_PLOTS=ON");
}

llp_status llp_plot(llp_context *context, const llp_graph *graph, const char *kind,
                    const llp_node_map *permutation_or_null, const char *path) {
    (void)graph;
    return llp_check_plot(context, kind, permutation_or_null != NULL, path);
}

#endif
