/* Permutations of nodes, as arrays that map old numbers to new ones. The caller provides the room. */
#ifndef LLP_GRAPH_PERMUTATION_H
#define LLP_GRAPH_PERMUTATION_H

#include "host/core/env.h"

llp_status llp_permutation_identity(llp_env *env, uint32_t nodes, uint32_t *permutation);
llp_status llp_permutation_random(llp_env *env, uint32_t nodes, uint64_t seed, uint32_t *permutation);
llp_status llp_permutation_copy(llp_env *env, uint32_t nodes, const uint32_t *permutation, uint32_t *copy);
llp_status llp_permutation_invert(llp_env *env, uint32_t nodes, const uint32_t *permutation, uint32_t *inverse);

/* first[x] = second[first[x]] */
llp_status llp_permutation_then(llp_env *env, uint32_t nodes, uint32_t *first, const uint32_t *second);

/* LLP_ERROR_INPUT, naming the first entry that is out of range or repeated. */
llp_status llp_permutation_check(llp_env *env, uint32_t nodes, const uint32_t *permutation);

#endif
