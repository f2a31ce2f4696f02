/* Runs APM on the device that the options choose. */
#ifndef LLP_CLUSTER_APM_H
#define LLP_CLUSTER_APM_H

#include "host/cluster/backend.h"

/* Any function may be NULL. They are called as llp_apm_task's are. */
typedef struct llp_run_hooks {
    /* `cores_idle` tells that a GPU goes on with the other runs. */
    llp_status (*finished)(void *state, llp_apm_run *run, bool cores_idle);
    llp_status (*save)(void *state, const llp_apm_run *run);
    void *state;
    llp_status (*hold)(void *state, llp_apm_run *run);
    void (*release)(void *state, llp_apm_run *run);
} llp_run_hooks;

/*
 * Completes the runs that are not done, on the neighbours of a symmetrized graph. Collective. Advances progress by the
 * arcs scanned, and reports "device".
 */
llp_status llp_apm(llp_env *env, const llp_device_options *options, const llp_lists *graph,
                   const llp_schedule *schedule, llp_apm_run *runs, uint32_t run_count, llp_run_hooks hooks);

#endif
