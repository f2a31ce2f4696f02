/*
 * Shares a task's runs between GPUs. Each has a thread that opens it, checks it, feeds it and releases it, so that no
 * GPU waits while the calling thread reads the graph or ranks a finished labelling. These threads mostly sleep, and so
 * are not among the parallel loop's.
 */
#ifndef LLP_CLUSTER_CUDA_CREW_H
#define LLP_CLUSTER_CUDA_CREW_H

#include "host/cluster/backend.h"

typedef struct llp_crew llp_crew;

/* Returns at once, while a GPU for each of `runs` runs, or all that the choice allows, are opened and checked. */
llp_status llp_crew_start(llp_env *env, llp_device_choice choice, uint32_t runs, llp_crew **started);

/*
 * Completes the task, and reports "gpu_usage". The runs of a GPU that fails go to the others, with a note. The result
 * is LLP_ERROR_DEVICE if none is left, or if --device cuda names that GPU. A crew takes one task.
 */
llp_status llp_crew_run(llp_crew *crew, uint64_t gpu_memory, llp_apm_task *task);

/* Waits until all its GPUs are released. It takes NULL too. */
void llp_crew_end(llp_crew *crew);

#endif
