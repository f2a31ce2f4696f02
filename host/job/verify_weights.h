/* Checks a stored graph's weights, by themselves or against those of the graph that it was made from. */
#ifndef LLP_JOB_VERIFY_WEIGHTS_H
#define LLP_JOB_VERIFY_WEIGHTS_H

#include "host/formats/options.h"
#include "host/graph/graph.h"

typedef struct llp_verified_graph {
    const char *path; /* as the user gave it */
    const char *base;
    const llp_lists *lists;
    const uint32_t *permutation; /* from the input's nodes, or NULL */
} llp_verified_graph;

/* Does so if the options or the input ask for it. `input` may be NULL, and otherwise has been found to have those arcs.
 */
llp_status llp_verify_weights(llp_env *env, const llp_format_options *format, const llp_verified_graph *stored,
                              const llp_graph *input);

#endif
