/* Does one wave of runs on the CPU: allocates the teams, places their threads and collects the labels. */
#ifndef LLP_CLUSTER_CPU_WAVE_H
#define LLP_CLUSTER_CPU_WAVE_H

#include "host/cluster/cpu_teams.h"
#include "kernels/cpu/lanes.h"

typedef struct llp_cpu_job {
    llp_env *env;
    llp_apm_task *task;
    llp_topology *topology;
    llp_decide_fn *decide;
    uint32_t max_degree;
    llp_hub_counts hub;
} llp_cpu_job;

/* Fills in the labels and figures of the plan's runs. If too few threads can start, it only lowers *threads. */
llp_status llp_run_wave(llp_cpu_job *job, const llp_wave_plan *plan, llp_apm_run *const *runs, uint32_t *threads);

#endif
