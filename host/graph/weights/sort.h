/* Puts weights in the order of their arcs, which may first be renumbered or reversed, and settles repeated arcs. */
#ifndef LLP_GRAPH_WEIGHTS_SORT_H
#define LLP_GRAPH_WEIGHTS_SORT_H

#include "host/graph/ids.h"
#include "host/graph/weights/weights.h"

/* What becomes of an arc that has several weights. Whoever counts has given each the weight 1. */
typedef enum llp_repeats {
    LLP_REPEATS_MUST_AGREE,
    LLP_REPEATS_SUM,
    LLP_REPEATS_MIN,
    LLP_REPEATS_MAX,
    LLP_REPEATS_FIRST,
    LLP_REPEATS_COUNT
} llp_repeats;

/* A loop is never given a reverse. */
typedef enum llp_turning { LLP_AS_GIVEN, LLP_REVERSED, LLP_WITH_REVERSES, LLP_WITH_NEGATED_REVERSES } llp_turning;

typedef struct llp_weights_order {
    uint32_t nodes;
    const uint32_t *permutation; /* or NULL */
    llp_turning turning;
    llp_repeats repeats;
    bool is_last_use; /* the given weights are freed as they are read */

    /* For messages. Each may be NULL. */
    const llp_ids *ids;
    char *const *files;
    const char *unit;   /* what origins count; by default lines */
    const char *advice; /* on weights that disagree */
} llp_weights_order;

/* Advances progress by LLP_WEIGHTS_SORT_PASSES times the weights. *sorted is NULL after a failure. */
#define LLP_WEIGHTS_SORT_PASSES 2U
llp_status llp_weights_sort(llp_env *env, llp_weights *given, const llp_weights_order *order, llp_weights **sorted);

llp_status llp_refuse_weights_among_ranks(llp_env *env);

#endif
