/* Does up to LLP_LANES runs together on the CPU: loads them into lanes, takes those through their rounds, and saves
 * them. */
#ifndef LLP_CLUSTER_CPU_LANES_H
#define LLP_CLUSTER_CPU_LANES_H

#include "host/cluster/cpu_rounds.h"

/* Fills in the plan's lanes and round itself. Collective. LLP_CANCELLED when one of the task's callbacks stopped it. */
llp_status llp_run_lanes(llp_cpu_round plan, llp_apm_run *const *runs, uint32_t count);

#endif
