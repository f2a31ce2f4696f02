/* Orders that use only the best gamma, with which the paper shows what layering different ones adds. */
#ifndef LLP_ORDER_SINGLE_GAMMA_H
#define LLP_ORDER_SINGLE_GAMMA_H

#include "host/order/layers.h"

/* For reports. */
static inline double llp_gamma_value(llp_gamma gamma) {
    return (double)gamma.numerator / gamma.denominator;
}

/* Every run of `layers` must be done. A position is for llp_free. */

/* Finds the run whose order alone, with or without Gray order inside each cluster, gives the smallest file. */
llp_status llp_best_run(llp_env *env, llp_layers *layers, bool gray, uint32_t *run);

/* The order that one run gives alone. */
llp_status llp_run_order(llp_env *env, llp_layers *layers, uint32_t run, bool gray, uint32_t **position);

/* Replaces the runs by as many at that run's gamma, and layers them. */
llp_status llp_fixed_llp_order(llp_env *env, llp_layers *layers, uint32_t run, const llp_device_options *device,
                               uint32_t **position);

#endif
