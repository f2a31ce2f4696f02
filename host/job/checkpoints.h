/* A job's checkpoints: the start, each run and the latest order. One that cannot be used is noted and passed over. */
#ifndef LLP_JOB_CHECKPOINTS_H
#define LLP_JOB_CHECKPOINTS_H

#include "host/job/settings.h"
#include "host/order/layers.h"

typedef struct llp_checkpoints llp_checkpoints;

/* Joins the "work-dir" folder. Phase "checkpoints". */
llp_status llp_checkpoints_open(llp_env *env, const llp_settings *settings, const llp_csr *graph,
                                llp_checkpoints **checkpoints);
/* With `clear`, removes them. Accepts NULL. */
void llp_checkpoints_close(llp_checkpoints *checkpoints, bool clear);

/* *start is for llp_layers_reopen, or NULL unless this release saved one. Either call comes before those for runs. */
llp_status llp_checkpoints_restore_start(llp_env *env, llp_checkpoints *checkpoints, uint32_t **start);
llp_status llp_checkpoints_save_start(llp_env *env, llp_checkpoints *checkpoints, const llp_layers *layers);

/* Saves a run that is done or paused. Threads may save different runs at once. */
llp_status llp_checkpoints_save_run(llp_env *env, const llp_checkpoints *checkpoints, const llp_apm_run *run);
/* Judges by the header alone. */
bool llp_checkpoints_has_run(const llp_checkpoints *checkpoints, uint32_t run);
/* The run is done or paused afterwards if it had a good checkpoint. */
llp_status llp_checkpoints_restore_run(llp_env *env, llp_checkpoints *checkpoints, const llp_layers *layers,
                                       llp_apm_run *run);
/* Notes, and reports as "resumed.runs" and "resumed.rounds", what was restored so far. */
void llp_checkpoints_announce_runs(llp_env *env, llp_checkpoints *checkpoints);

/* Makes the order's checkpoint depend on the order from which refinement starts. */
llp_status llp_checkpoints_tie_order(llp_env *env, llp_checkpoints *checkpoints, const uint32_t *first_order);
llp_status llp_checkpoints_save_order(llp_env *env, llp_checkpoints *checkpoints, const uint32_t *order,
                                      uint32_t steps_done);
/* With a good checkpoint, frees and replaces *order, and reports "resumed.steps". */
llp_status llp_checkpoints_restore_order(llp_env *env, llp_checkpoints *checkpoints, uint32_t **order,
                                         uint32_t *steps_done);

#endif
