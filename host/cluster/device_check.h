/* Compares every CPU kernel and some GPUs with the scalar kernel, and times them. */
#ifndef LLP_CLUSTER_DEVICE_CHECK_H
#define LLP_CLUSTER_DEVICE_CHECK_H

#include "host/cluster/device_choice.h"

/* Times them on `graph`, which shows LLP_NEIGHBOURS. Fills the report's "checks" even when one fails. */
llp_status llp_check_devices(llp_env *env, const llp_device_options *options, const llp_lists *graph,
                             const llp_gpu_list *gpus);

#endif
