/* A team of threads takes one set of lanes through the rounds, splitting each batch between them. */
#ifndef LLP_KERNELS_CPU_TEAM_H
#define LLP_KERNELS_CPU_TEAM_H

#include "kernels/cpu/barrier.h"
#include "kernels/cpu/lanes.h"

typedef struct llp_member {
    _Alignas(64) uint32_t next_visit; /* other members take visits from here when they run out */
    uint32_t visit_count;
    llp_visit *visits;
    llp_visit *unsorted_visits;
    _Alignas(64) llp_scratch scratch;
} llp_member;

/* Called by each team's first member after each window, with the arcs just scanned. Returns false to stop the team. */
typedef bool llp_team_poll_fn(void *host, uint64_t scanned_arcs);

/* As llp_apm_task.save. */
typedef bool llp_team_save_fn(void *host, const llp_apm_run *run);

typedef struct llp_team {
    /* Written at every barrier, so it has a cache line to itself. */
    _Alignas(64) llp_barrier barrier;
    char barrier_padding[64 - sizeof(llp_barrier)];

    llp_lanes lanes;
    llp_schedule schedule;
    llp_decide_fn *decide;
    llp_team_poll_fn *poll;
    llp_team_save_fn *save; /* may be NULL */
    void *host;
    llp_member *members;
    uint32_t size;

    llp_round round;
    llp_lane_set waiting; /* for the round at which they paused */
    llp_lane_set saving;  /* after this round */
    bool stopped;
    uint64_t polled_arcs;
    uint64_t barriers;
} llp_team;

/* The size of a member's buffers, and laying them out in that many zeroed bytes, aligned to 64. */
size_t llp_member_bytes(uint32_t window, uint32_t max_degree);
void llp_member_init(llp_member *member, uint32_t window, uint32_t max_degree, char *bytes);

/* Every member calls it once. Unless stopped, it leaves the runs' figures in the runs, and their labels in the lanes.
 */
void llp_team_work(llp_team *team, uint32_t member);

#endif
