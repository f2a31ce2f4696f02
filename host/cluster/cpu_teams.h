/* Shares out runs and threads between teams. The result of APM does not depend on any of it. */
#ifndef LLP_CLUSTER_CPU_TEAMS_H
#define LLP_CLUSTER_CPU_TEAMS_H

#include "host/core/topology.h"

typedef struct llp_team_needs {
    uint32_t runs_left;
    uint32_t runs_that_fit; /* in memory, at once */
    uint32_t lanes;         /* the most runs that a team takes */
    uint32_t threads;
    uint32_t numa_nodes;
    uint32_t batch_nodes;
} llp_team_needs;

/* The runs that are done at once. */
typedef struct llp_wave_plan {
    uint32_t runs;
    uint32_t teams;
    uint32_t threads;
    uint32_t domains;
} llp_wave_plan;

llp_wave_plan llp_plan_wave(llp_team_needs needs);

/* Runs are dealt forwards and backwards in turn, because the cost falls along a list of gammas. */
uint32_t llp_team_of_run(const llp_wave_plan *plan, uint32_t run);

/* Teams have consecutive threads, and domains consecutive teams. `team` may be one past the last. */
uint32_t llp_first_thread_of_team(const llp_wave_plan *plan, uint32_t team);
uint32_t llp_team_of_thread(const llp_wave_plan *plan, uint32_t thread);
llp_place llp_place_of_thread(const llp_wave_plan *plan, uint32_t thread);

#endif
