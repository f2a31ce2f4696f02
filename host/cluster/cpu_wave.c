#include "host/cluster/cpu_wave.h"

#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/core/thread_pool.h"
#include "kernels/cpu/lane_state.h"
#include "kernels/cpu/team.h"

#include <time.h>

typedef struct wave {
    llp_cpu_job *job;
    const llp_wave_plan *plan;
    llp_team *teams;
    llp_member *members;
    char *buffers;
    pthread_t caller;
    uint64_t unreported_arcs;
    uint32_t teams_working;
    bool stopped;
} wave;

/* Only the calling thread may call back, so the other teams leave their progress for it. */
static bool poll(void *host, uint64_t scanned_arcs) {
    wave *state = host;
    __atomic_fetch_add(&state->unreported_arcs, scanned_arcs, __ATOMIC_RELAXED);
    llp_apm_task *task = state->job->task;
    if (pthread_equal(pthread_self(), state->caller) &&
        !task->advance(task->host, __atomic_exchange_n(&state->unreported_arcs, 0, __ATOMIC_RELAXED)))
        __atomic_store_n(&state->stopped, true, __ATOMIC_RELAXED);
    return !__atomic_load_n(&state->stopped, __ATOMIC_RELAXED);
}

static bool save(void *host, const llp_apm_run *run) {
    wave *state = host;
    const llp_apm_task *task = state->job->task;
    if (!task->save(task->host, run))
        __atomic_store_n(&state->stopped, true, __ATOMIC_RELAXED);
    return !__atomic_load_n(&state->stopped, __ATOMIC_RELAXED);
}

static llp_status make_team(wave *state, uint32_t index, llp_apm_run *const *runs) {
    llp_cpu_job *job = state->job;
    const uint32_t first = llp_first_thread_of_team(state->plan, index);
    const uint32_t size = llp_first_thread_of_team(state->plan, index + 1) - first;
    llp_team *team = &state->teams[index];
    *team = (llp_team){.lanes = {.graph = job->task->graph, .hub = &job->hub, .shared = size > 1},
                       .schedule = job->task->schedule,
                       .decide = job->decide,
                       .poll = poll,
                       .save = job->task->save ? save : NULL,
                       .host = state,
                       .members = state->members + first,
                       .size = size,
                       .barrier = {.size = size}};
    llp_lanes *lanes = &team->lanes;
    for (uint32_t run = 0; run < state->plan->runs; run++)
        if (llp_team_of_run(state->plan, run) == index)
            lanes->runs[lanes->count++] = runs[run];
    const uint64_t entries = (uint64_t)lanes->graph.nodes * lanes->count;
    if (!(lanes->labels = llp_alloc(job->env, entries + LLP_LANES, sizeof *lanes->labels)) ||
        !(lanes->volumes = llp_alloc(job->env, entries, sizeof *lanes->volumes)) ||
        !(lanes->awake = llp_alloc(job->env, lanes->graph.nodes, sizeof *lanes->awake)))
        return LLP_ERROR_MEMORY;
    return LLP_OK;
}

static llp_status make_teams(wave *state, llp_apm_run *const *runs) {
    const llp_cpu_job *job = state->job;
    const llp_wave_plan *plan = state->plan;
    const size_t bytes = llp_member_bytes(job->task->schedule.window, job->max_degree);
    if (!(state->teams = llp_alloc_zeroed(job->env, plan->teams, sizeof *state->teams)) ||
        !(state->members = llp_alloc(job->env, plan->threads, sizeof *state->members)) ||
        !(state->buffers = llp_alloc_zeroed(job->env, plan->threads, bytes)))
        return LLP_ERROR_MEMORY;
    for (uint32_t thread = 0; thread < plan->threads; thread++)
        llp_member_init(&state->members[thread], job->task->schedule.window, job->max_degree,
                        state->buffers + thread * bytes);
    for (uint32_t team = 0; team < plan->teams; team++)
        LLP_TRY(make_team(state, team, runs));
    return LLP_OK;
}

static void work(void *host, uint32_t thread) {
    wave *state = host;
    const uint32_t team = llp_team_of_thread(state->plan, thread);
    const uint32_t member = thread - llp_first_thread_of_team(state->plan, team);
    struct hwloc_bitmap_s *earlier = llp_topology_bind(state->job->topology, llp_place_of_thread(state->plan, thread));
    llp_team_work(&state->teams[team], member);
    llp_topology_unbind(state->job->topology, earlier);
    if (member == 0)
        __atomic_fetch_sub(&state->teams_working, 1, __ATOMIC_RELAXED);
    while (thread == 0 && __atomic_load_n(&state->teams_working, __ATOMIC_RELAXED)) {
        nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
        poll(state, 0);
    }
}

/* Returns the number of threads that the system granted. */
static uint32_t run_teams(wave *state) {
    llp_env *env = state->job->env;
    const uint32_t granted = llp_pool_reserve(env->threads);
    const double started = llp_now();
    if (granted >= state->plan->threads)
        llp_pool_run(state->plan->threads, work, state);
    env->parallel_seconds += llp_now() - started;
    return granted;
}

static llp_status copy_labels(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const llp_lanes *lanes = state;
    llp_store_labels(lanes, (llp_lane_set)((1U << lanes->count) - 1), (uint32_t)begin, (uint32_t)end);
    return LLP_OK;
}

/* Frees each part as soon as it can, so that the finished labellings take its place. */
static llp_status dissolve_teams(wave *state, bool keep_labels) {
    llp_status status = LLP_OK;
    for (uint32_t team = 0; state->teams && team < state->plan->teams; team++) {
        llp_lanes *lanes = &state->teams[team].lanes;
        llp_free(lanes->volumes);
        llp_free(lanes->awake);
        if (keep_labels && status == LLP_OK)
            status = llp_parallel_ranges(state->job->env, lanes->graph.nodes, LLP_GRAIN, copy_labels, lanes);
        llp_free(lanes->labels);
    }
    llp_free(state->teams);
    llp_free(state->members);
    llp_free(state->buffers);
    return status;
}

llp_status llp_run_wave(llp_cpu_job *job, const llp_wave_plan *plan, llp_apm_run *const *runs, uint32_t *threads) {
    wave state = {.job = job, .plan = plan, .caller = pthread_self(), .teams_working = plan->teams};
    llp_status status = make_teams(&state, runs);
    bool finished = false;
    if (status == LLP_OK) {
        const uint32_t granted = run_teams(&state);
        *threads = LLP_MIN(*threads, granted);
        if (state.unreported_arcs && !job->task->advance(job->task->host, state.unreported_arcs))
            state.stopped = true;
        status = state.stopped ? LLP_CANCELLED : LLP_OK;
        finished = !state.stopped && granted >= plan->threads;
        uint64_t barriers = 0;
        for (uint32_t team = 0; team < plan->teams; team++)
            barriers = LLP_MAX(barriers, state.teams[team].barriers);
        llp_report_tally(job->env, barriers, "apm.barriers");
    }
    /* Saving a run has already copied its labels. */
    const llp_status copied = dissolve_teams(&state, finished && !job->task->save);
    return status == LLP_OK ? copied : status;
}
