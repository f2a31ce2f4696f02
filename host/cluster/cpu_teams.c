#include "host/cluster/cpu_teams.h"

#include "host/core/parallel.h"

/* With fewer nodes of a batch for each thread, a team would spend its time at barriers. */
#define NODES_PER_MEMBER 64U

/* The size of each of the fewest equal parts that hold at most `most`. */
static uint32_t even_part(uint32_t count, uint32_t most) {
    return (uint32_t)llp_divide_up(count, llp_divide_up(count, most));
}

llp_wave_plan llp_plan_wave(llp_team_needs needs) {
    const uint32_t most_members = LLP_MAX(needs.batch_nodes / NODES_PER_MEMBER, 1);
    const uint32_t fewest_teams = (uint32_t)LLP_MAX(llp_divide_up(needs.threads, most_members), needs.numa_nodes);
    const uint32_t runs =
        even_part(needs.runs_left, LLP_MIN(LLP_MAX(needs.runs_that_fit, 1), needs.lanes * needs.threads));

    /* Few teams fill the lanes; more teams need fewer barriers, and none need span two NUMA nodes. */
    uint32_t teams = (uint32_t)LLP_MAX(llp_divide_up(runs, needs.lanes), fewest_teams);
    teams = (uint32_t)llp_divide_up(LLP_MAX(teams, 2), needs.numa_nodes) * needs.numa_nodes;
    teams = LLP_MIN(teams, LLP_MIN(runs, needs.threads));
    uint32_t domains = LLP_MIN(needs.numa_nodes, teams);
    while (domains > 1 && (teams % domains != 0 || needs.numa_nodes % domains != 0))
        domains--;
    return (llp_wave_plan){runs, teams, LLP_MIN(needs.threads, teams * most_members), domains};
}

uint32_t llp_team_of_run(const llp_wave_plan *plan, uint32_t run) {
    const uint32_t place = run % plan->teams;
    return run / plan->teams % 2 ? plan->teams - 1 - place : place;
}

uint32_t llp_first_thread_of_team(const llp_wave_plan *plan, uint32_t team) {
    return (uint32_t)llp_divide_up((uint64_t)team * plan->threads, plan->teams);
}

uint32_t llp_team_of_thread(const llp_wave_plan *plan, uint32_t thread) {
    return thread * plan->teams / plan->threads;
}

llp_place llp_place_of_thread(const llp_wave_plan *plan, uint32_t thread) {
    const uint32_t teams_per_domain = plan->teams / plan->domains;
    const uint32_t domain = llp_team_of_thread(plan, thread) / teams_per_domain;
    const uint32_t first = llp_first_thread_of_team(plan, domain * teams_per_domain);
    const uint32_t end = llp_first_thread_of_team(plan, (domain + 1) * teams_per_domain);
    return (llp_place){domain, plan->domains, thread - first, end - first};
}
