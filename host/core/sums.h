/* Prefix sums, on all cores. */
#ifndef LLP_CORE_SUMS_H
#define LLP_CORE_SUMS_H

#include "host/core/env.h"

/* Replaces each value by the sum of those before it. */
llp_status llp_sum_before(llp_env *env, uint32_t *values, uint64_t count);

/* Replaces each value by the sum of those up to and including it. */
llp_status llp_sum_through(llp_env *env, uint64_t *values, uint64_t count);

#endif
