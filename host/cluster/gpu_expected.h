/* Whether a user would miss the GPU. Most machines have none, and should not be told so on every run. */
#ifndef LLP_CLUSTER_GPU_EXPECTED_H
#define LLP_CLUSTER_GPU_EXPECTED_H

#include "host/cluster/backend.h"

/* Whether the PCI bus in the sysfs under `root` has an NVIDIA graphics or compute card. That needs no driver. */
bool llp_has_nvidia_card(const char *root);

/* True if the options speak of a GPU, the machine has a card, or the driver finds one, as it does under WSL. */
bool llp_gpu_is_expected(const llp_device_options *options);

#endif
