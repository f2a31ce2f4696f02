/*
 * What a job keeps of each stage, so that it can resume: the start order, each run, and the latest order. A checkpoint
 * that cannot be used is noted and passed over. Rank 0 alone reads and writes them, and tells the others what it has
 * read.
 *
 * Every function accepts NULL for the checkpoints, and then saves and finds nothing. All but llp_checkpoints_save_run
 * are collective.
 */
#ifndef LLP_JOB_CHECKPOINTS_H
#define LLP_JOB_CHECKPOINTS_H

#include "host/job/settings.h"
#include "host/order/layers.h"

typedef struct llp_checkpoints llp_checkpoints;

/* Joins the "work-dir" folder. Phase "checkpoints". */
llp_status llp_checkpoints_open(llp_env *env, const llp_settings *settings, const llp_lists *graph,
                                llp_checkpoints **checkpoints);
/* With `clear`, removes them. */
void llp_checkpoints_close(llp_checkpoints *checkpoints, bool clear);

/* The job's recipe. If release 0.1.0 began the job, it goes on in that release's format, and with its recipe. */
llp_recipe llp_checkpoints_recipe(const llp_checkpoints *checkpoints, const llp_order_options *options);

/* Runs are numbered by the start order, so one of these comes before any call for them. */
llp_status llp_checkpoints_load_start(llp_env *env, llp_checkpoints *checkpoints, llp_parkable *numbering);
llp_status llp_checkpoints_save_start(llp_env *env, llp_checkpoints *checkpoints, llp_parkable *numbering);

/* Each missing run whose number is `part` modulo `parts` is done or paused afterwards, if it had a checkpoint. */
llp_status llp_checkpoints_load_runs(llp_env *env, llp_checkpoints *checkpoints, llp_layers *layers, uint32_t part,
                                     uint32_t parts);
/* For llp_run_saver. Threads may save different runs at once. */
llp_status llp_checkpoints_save_run(llp_env *env, void *checkpoints, const llp_apm_run *run);

/* Makes the order's checkpoint depend on the order from which refinement starts. */
llp_status llp_checkpoints_tie_order(llp_env *env, llp_checkpoints *checkpoints, const uint32_t *first_order);
/* *order is for llp_free, or NULL. */
llp_status llp_checkpoints_load_order(llp_env *env, llp_checkpoints *checkpoints, uint32_t **order,
                                      uint32_t *steps_done);
llp_status llp_checkpoints_save_order(llp_env *env, llp_checkpoints *checkpoints, const uint32_t *order,
                                      uint32_t steps_done);

#endif
