/* One layer: a stable sort of the nodes by the present position of their labels. Each rank does all of it. */
#ifndef LLP_ORDER_LAYERS_STEP_H
#define LLP_ORDER_LAYERS_STEP_H

#include "host/core/env.h"

typedef struct llp_layering {
    llp_env *env;
    uint32_t nodes;
    uint32_t *position; /* of each node. A layer changes which array this is */
    uint32_t *order;    /* the node at each position */
} llp_layering;

/* Close it even after a failure. */
llp_status llp_layering_open(llp_env *env, uint32_t nodes, llp_layering *layering);
void llp_layering_close(llp_layering *layering);

/* Goes back to the identity order, which a new layering also needs. */
llp_status llp_layering_restart(llp_layering *layering);
llp_status llp_layering_apply(llp_layering *layering, const uint32_t *labels);

/* A degree in a byte: exact up to 15, and then to three bits. */
static inline uint8_t llp_rough_degree(uint32_t degree) {
    const uint32_t shift = 28 - (uint32_t)__builtin_clz(degree | 8);
    return (uint8_t)(8 * shift + (degree >> shift));
}

/*
 * A layer that is not in the paper, for after that of `labels`: it sorts their clusters by the logarithm of their mean
 * degree. In a social graph most arcs between clusters end in a few dense ones, and this gathers those.
 */
llp_status llp_layering_by_density(llp_layering *layering, const uint32_t *labels, const uint8_t *rough_degrees);

#endif
