#include "host/cluster/cpu_lanes.h"

#include "host/core/parallel.h"
#include "host/core/ranks.h"
#include "kernels/cpu/lane_state.h"

/* The arcs scanned for each node between pauses, which keeps saving to a few percent of the time. */
#define ARCS_PER_SAVED_NODE 64U

#define NODES_PER_TASK 16384U

typedef struct running {
    llp_cpu_round plan;
    llp_lanes lanes;
    llp_lane_set waiting; /* for the round at which they paused */
    llp_lane_set handed_over;
    llp_lane_set chosen; /* for the loop that is running */
    uint64_t saved_arcs[LLP_LANES];
} running;

static llp_status goes_on(bool answer) {
    return answer ? LLP_OK : LLP_CANCELLED;
}

static llp_status hold(const llp_apm_task *task, llp_apm_run *run) {
    return goes_on(!task->hold || task->hold(task->host, run));
}

static void release(const llp_apm_task *task, llp_apm_run *run) {
    if (task->release)
        task->release(task->host, run);
}

static llp_status clear_nodes(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    llp_clear_lanes(&((const running *)state)->lanes, (uint32_t)begin, (uint32_t)end);
    return LLP_OK;
}

static llp_status load_nodes(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const running *job = state;
    llp_load_pause(&job->lanes, (uint32_t)__builtin_ctz(job->chosen), (uint32_t)begin, (uint32_t)end);
    return LLP_OK;
}

static llp_status load_lanes(running *job) {
    llp_env *env = job->plan.env;
    llp_lanes *lanes = &job->lanes;
    const uint64_t entries = (uint64_t)lanes->nodes * lanes->count;
    if (!(lanes->labels = llp_alloc(env, entries + LLP_LANES, sizeof *lanes->labels)) ||
        !(lanes->volumes = llp_alloc(env, entries, sizeof *lanes->volumes)) ||
        !(lanes->awake = llp_alloc(env, lanes->nodes, sizeof *lanes->awake)))
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_parallel_ranges(env, lanes->nodes, NODES_PER_TASK, clear_nodes, job));
    job->waiting = (llp_lane_set)((1U << lanes->count) - 1);
    LLP_FOR_LANES(lane, job->waiting) {
        llp_apm_run *run = lanes->runs[lane];
        const llp_apm_pause from = llp_paused_rounds(run) ? *run->pause : (llp_apm_pause){0};
        run->rounds = from.rounds;
        run->objective = from.objective;
        run->scanned_arcs = job->saved_arcs[lane] = from.scanned_arcs;
        job->chosen = (llp_lane_set)(1U << lane);
        if (from.rounds) {
            LLP_TRY(hold(job->plan.task, run));
            LLP_TRY(llp_parallel_ranges(env, lanes->nodes, NODES_PER_TASK, load_nodes, job));
        }
        release(job->plan.task, run);
    }
    return LLP_OK;
}

static llp_status store_nodes(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const running *job = state;
    llp_store_labels(&job->lanes, job->chosen, (uint32_t)begin, (uint32_t)end);
    llp_store_awake(&job->lanes, job->chosen & job->plan.round.running, (uint32_t)begin, (uint32_t)end);
    return LLP_OK;
}

static llp_status save_lane(void *state, uint64_t lane, uint32_t worker) {
    (void)worker;
    const running *job = state;
    const llp_apm_task *task = job->plan.task;
    return goes_on(!(job->chosen >> lane & 1) || task->save(task->host, job->lanes.runs[lane]));
}

/* Gives the chosen runs to the task: as a pause those that are still running, and as finished the others. */
static llp_status hand_over_chosen(running *job) {
    llp_env *env = job->plan.env;
    const llp_apm_task *task = job->plan.task;
    LLP_FOR_LANES(lane, job->chosen) {
        LLP_TRY(hold(task, job->lanes.runs[lane]));
    }
    LLP_TRY(llp_parallel_ranges(env, job->lanes.nodes, NODES_PER_TASK, store_nodes, job));
    LLP_FOR_LANES(lane, job->chosen) {
        llp_apm_run *run = job->lanes.runs[lane];
        run->done = !(job->plan.round.running >> lane & 1);
        if (run->pause)
            *run->pause = (llp_apm_pause){run->done ? 0 : run->rounds, run->objective, run->scanned_arcs};
        job->saved_arcs[lane] = run->scanned_arcs;
    }
    const llp_status saved = llp_parallel_for(env, task->save ? job->lanes.count : 0, save_lane, job);
    LLP_FOR_LANES(lane, job->chosen) {
        llp_apm_run *run = job->lanes.runs[lane];
        job->handed_over |= (llp_lane_set)(run->done << lane);
        if (!run->done)
            release(task, run);
        else if (saved == LLP_OK)
            LLP_TRY(goes_on(task->finished(task->host, run)));
    }
    return saved;
}

/* Takes as many lanes at a time as there is room for beside those of a round. */
static llp_status hand_over(running *job, llp_lane_set lanes) {
    const uint64_t each = (job->lanes.nodes + UINT64_C(1)) * (sizeof(uint32_t) + 1);
    while (lanes) {
        uint64_t fitting = LLP_MAX(llp_memory_room(job->plan.env) / each, 1);
        job->chosen = 0;
        for (; lanes && fitting; fitting--, lanes &= (llp_lane_set)(lanes - 1))
            job->chosen |= (llp_lane_set)(lanes & -lanes);
        LLP_TRY(hand_over_chosen(job));
    }
    return LLP_OK;
}

/* The lanes share each round's batches, so one that paused later waits until the others have caught up. */
static void start_round(running *job) {
    llp_apm_run *const *runs = job->lanes.runs;
    llp_round *round = &job->plan.round;
    const uint64_t seed = job->plan.task->schedule.seed;
    uint32_t number = UINT32_MAX;
    LLP_FOR_LANES(lane, round->running | job->waiting) {
        number = LLP_MIN(number, runs[lane]->rounds);
    }
    LLP_FOR_LANES(lane, job->waiting) {
        round->running |= (llp_lane_set)((runs[lane]->rounds == number) << lane);
    }
    job->waiting &= (llp_lane_set)~round->running;
    round->batch_salt = llp_rule_batch_salt(seed, number);
    round->visits_all = llp_rule_visits_all(number);
    round->moves_wake = llp_rule_moves_wake(number);
    for (uint32_t lane = 0; lane < job->lanes.count; lane++)
        round->run_salts[lane] = llp_rule_run_salt(seed, runs[lane]->index, number);
}

static llp_status end_round(running *job, const llp_round_sums *sums) {
    const llp_apm_task *task = job->plan.task;
    llp_lane_set saving = 0;
    LLP_FOR_LANES(lane, job->plan.round.running) {
        llp_apm_run *run = job->lanes.runs[lane];
        run->objective += sums->gains[lane];
        run->scanned_arcs += sums->scanned_arcs[lane];
        const bool stops = llp_rule_stops(&task->schedule, run->rounds++, sums->gains[lane], run->objective);
        const bool pause_pays =
            run->pause && run->scanned_arcs - job->saved_arcs[lane] >= ARCS_PER_SAVED_NODE * (uint64_t)job->lanes.nodes;
        job->plan.round.running &= (llp_lane_set) ~((uint32_t)stops << lane);
        saving |= (llp_lane_set)((task->save && (stops || pause_pays)) << lane);
    }
    if (saving & job->plan.round.running)
        LLP_TRY(llp_ranks_reduce(job->plan.env, LLP_OR_8, job->lanes.awake, job->lanes.nodes));
    return hand_over(job, saving);
}

static llp_status run_rounds(running *job) {
    LLP_TRY(load_lanes(job));
    while (job->plan.round.running | job->waiting) {
        llp_round_sums sums;
        start_round(job);
        LLP_TRY(llp_run_round(&job->plan, &sums));
        LLP_TRY(end_round(job, &sums));
    }
    /* The finished labellings take the volumes' place. */
    llp_free(job->lanes.volumes);
    job->lanes.volumes = NULL;
    return hand_over(job, (llp_lane_set)(((1U << job->lanes.count) - 1) & ~(uint32_t)job->handed_over));
}

llp_status llp_run_lanes(llp_cpu_round plan, llp_apm_run *const *runs, uint32_t count) {
    running job = {plan, {.nodes = plan.task->graph.nodes, .count = count, .shared = plan.env->threads > 1}};
    job.plan.lanes = &job.lanes;
    for (uint32_t lane = 0; lane < count; lane++)
        job.lanes.runs[lane] = runs[lane];
    const llp_status status = run_rounds(&job);
    llp_free(job.lanes.labels);
    llp_free(job.lanes.volumes);
    llp_free(job.lanes.awake);
    return status;
}
