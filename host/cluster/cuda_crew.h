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
llp_status llp_crew_start(llp_env *env, const llp_device_options *options, uint32_t runs, llp_crew **started);

/* Whether it was started for the same GPUs and memory. */
bool llp_crew_suits(const llp_crew *crew, const llp_device_options *options);
/* Whether another process started it, of which this one is a fork. */
bool llp_crew_is_inherited(const llp_crew *crew);
/* The seconds since it was started. */
double llp_crew_age(const llp_crew *crew);

/*
 * A crew can take the blocks of one graph while that is built; for a second graph, beginning returns false. Any thread
 * may offer a block. It never waits for a GPU: a block for which there is no room is uploaded with the task instead.
 * The blocks are used if the task's graph has that `table`.
 */
bool llp_crew_begin_graph(llp_crew *crew);
void llp_crew_offer_block(llp_crew *crew, const llp_packed_block *block, const void *bytes);
void llp_crew_end_graph(llp_crew *crew, const llp_packed_block *table);

/*
 * Completes the task, and reports "gpu_usage". The runs of a GPU that fails go to the others, with a note. The result
 * is LLP_ERROR_DEVICE if none is left, or if --device cuda names that GPU. A crew takes one task.
 */
llp_status llp_crew_run(llp_crew *crew, llp_apm_task *task);

/* Waits until all its GPUs are released. It takes NULL too. */
void llp_crew_end(llp_crew *crew);

#endif
