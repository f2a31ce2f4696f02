/* The part of sorting that looks at the weights themselves, and explains what is wrong with them. */
#ifndef LLP_GRAPH_WEIGHTS_REPEATS_H
#define LLP_GRAPH_WEIGHTS_REPEATS_H

#include "host/graph/weights/sort.h"

typedef struct llp_weights_rule {
    llp_env *env;
    const llp_weights_order *order;
    llp_weight_type type;
    bool has_origins;
} llp_weights_rule;

/* Makes reals of the integers among real weights. */
llp_status llp_unify_weights(const llp_weights_rule *rule, llp_weighted_arc *arcs, uint32_t count);

llp_status llp_negate_weight(const llp_weights_rule *rule, llp_weighted_arc *arc);

/* The one weight of an arc that has several, which come in the input's order. */
llp_status llp_settle_repeats(const llp_weights_rule *rule, const llp_weighted_arc *repeats, uint64_t count,
                              llp_weight *weight);

#endif
