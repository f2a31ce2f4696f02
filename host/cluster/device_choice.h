/* Which GPUs a job uses. */
#ifndef LLP_CLUSTER_DEVICE_CHOICE_H
#define LLP_CLUSTER_DEVICE_CHOICE_H

#include "host/cluster/backend.h"
#include "kernels/cuda/gpu.h"

typedef struct llp_gpu_list {
    uint32_t count;
    uint32_t indices[LLP_MAX_GPUS];
    llp_gpu_problem problem; /* why it is empty */
} llp_gpu_list;

/* The GPUs that the choice names or, if it names none, all that can run the kernels. Any thread may call it. */
llp_gpu_list llp_choose_gpus(llp_device_choice choice);

/* As llp_note, unless the report has that note already. A job may cluster several times, and says it once. */
void llp_note_once(llp_env *env, const char *format, ...) LLP_PRINTF(2);

#endif
