#include "host/cluster/cuda_crew.h"

#include "host/cluster/cuda_feeder.h"
#include "host/cluster/device_choice.h"
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/notes.h"
#include "host/core/progress.h"
#include "host/core/report.h"

#include <time.h>
#include <unistd.h>

/* Two windows, one with a hub and one without. */
#define SELF_CHECK_WINDOW 1024U

/* How soon the calling thread notices a cancellation. */
#define POLL_NANOSECONDS 50000000L

struct llp_crew {
    llp_env *env;
    llp_device_choice choice;
    pid_t process;
    double started;
    bool has_had_graph;
    llp_probe probe;
    llp_mailbox mailbox;

    /* Even counting the GPUs may take a second, so a scout does it. It sets `gpus` under the lock. */
    pthread_t scout;
    bool has_scout;
    uint32_t expected_runs;
    llp_gpu_list gpus;
    llp_feeder feeders[LLP_MAX_GPUS]; /* one for each of `gpus` */
};

#define FOR_EACH_FEEDER(crew)                                                                                          \
    for (llp_feeder *feeder = (crew)->feeders; feeder < (crew)->feeders + (crew)->gpus.count; feeder++)

static llp_feeder_stage stage_of(llp_feeder *feeder) {
    pthread_mutex_lock(&feeder->mailbox->lock);
    const llp_feeder_stage stage = feeder->stage;
    pthread_mutex_unlock(&feeder->mailbox->lock);
    return stage;
}

static uint32_t count_at(llp_crew *crew, llp_feeder_stage stage) {
    uint32_t count = 0;
    FOR_EACH_FEEDER (crew)
        count += stage_of(feeder) == stage;
    return count;
}

/* Sees to it that the first GPUs which have not failed are open, one for each run. */
static void start_feeders(llp_crew *crew, uint32_t runs) {
    FOR_EACH_FEEDER (crew) {
        const llp_feeder_stage stage = stage_of(feeder);
        if (runs == 0 || stage == LLP_FEEDER_FAILED)
            continue;
        runs--;
        if (stage == LLP_FEEDER_IDLE) {
            llp_feeder_join(feeder);
            llp_feeder_start(feeder);
        }
    }
}

static void *scout(void *state) {
    llp_crew *crew = state;
    const llp_gpu_list gpus = llp_choose_gpus(crew->choice);
    for (uint32_t member = 0; member < gpus.count; member++)
        crew->feeders[member] =
            (llp_feeder){.mailbox = &crew->mailbox, .check = &crew->probe.expected, .gpu = gpus.indices[member]};
    pthread_mutex_lock(&crew->mailbox.lock);
    crew->gpus = gpus;
    pthread_mutex_unlock(&crew->mailbox.lock);
    start_feeders(crew, crew->expected_runs);
    return NULL;
}

llp_status llp_crew_start(llp_env *env, const llp_device_options *options, uint32_t runs, llp_crew **started) {
    const llp_device_choice choice = options->device;
    llp_crew *crew = *started = llp_alloc_zeroed(env, 1, sizeof *crew);
    if (!crew)
        return LLP_ERROR_MEMORY;
    crew->env = env;
    crew->choice = choice;
    crew->process = getpid();
    crew->started = llp_now();
    crew->expected_runs = runs;
    crew->mailbox = (llp_mailbox){.lock = PTHREAD_MUTEX_INITIALIZER,
                                  .changed = PTHREAD_COND_INITIALIZER,
                                  .memory_limit = options->gpu_memory,
                                  .failure_stops = choice.kind == LLP_DEVICE_CUDA && choice.gpus != 0};
    const llp_status status = llp_probe_open(env, SELF_CHECK_WINDOW, LLP_SELF_CHECK_RUNS, &crew->probe);
    if (status != LLP_OK) {
        llp_crew_end(crew);
        *started = NULL;
        return status;
    }
    crew->has_scout = pthread_create(&crew->scout, NULL, scout, crew) == 0;
    if (!crew->has_scout)
        scout(crew);
    return LLP_OK;
}

bool llp_crew_suits(const llp_crew *crew, const llp_device_options *options) {
    return crew->choice.kind == options->device.kind && crew->choice.gpus == options->device.gpus &&
           crew->mailbox.memory_limit == options->gpu_memory;
}

bool llp_crew_is_inherited(const llp_crew *crew) {
    return crew->process != getpid();
}

double llp_crew_age(const llp_crew *crew) {
    return llp_now() - crew->started;
}

bool llp_crew_begin_graph(llp_crew *crew) {
    const bool is_first = !crew->has_had_graph;
    crew->has_had_graph = true;
    crew->mailbox.shelved_table = NULL;
    return is_first;
}

void llp_crew_offer_block(llp_crew *crew, const llp_packed_block *block, const void *bytes) {
    pthread_mutex_lock(&crew->mailbox.lock);
    FOR_EACH_FEEDER (crew)
        llp_feeder_offer_block(feeder, block, bytes);
    pthread_mutex_unlock(&crew->mailbox.lock);
}

void llp_crew_end_graph(llp_crew *crew, const llp_packed_block *table) {
    crew->mailbox.shelved_table = table;
}

static void join_scout(llp_crew *crew) {
    if (crew->has_scout)
        pthread_join(crew->scout, NULL);
    crew->has_scout = false;
}

static void stop_feeders(llp_crew *crew) {
    pthread_mutex_lock(&crew->mailbox.lock);
    crew->mailbox.stop = true;
    pthread_cond_broadcast(&crew->mailbox.changed);
    pthread_mutex_unlock(&crew->mailbox.lock);
    join_scout(crew);
    FOR_EACH_FEEDER (crew)
        llp_feeder_join(feeder);
}

void llp_crew_end(llp_crew *crew) {
    if (!crew)
        return;
    stop_feeders(crew);
    llp_probe_close(&crew->probe);
    pthread_cond_destroy(&crew->mailbox.changed);
    pthread_mutex_destroy(&crew->mailbox.lock);
    llp_free(crew);
}

static void await_change(llp_mailbox *mailbox) {
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_nsec += POLL_NANOSECONDS;
    deadline.tv_sec += deadline.tv_nsec / 1000000000L;
    deadline.tv_nsec %= 1000000000L;
    pthread_cond_timedwait(&mailbox->changed, &mailbox->lock, &deadline);
}

static bool is_busy(const llp_crew *crew) {
    for (uint32_t member = 0; member < crew->gpus.count; member++)
        if (crew->feeders[member].stage == LLP_FEEDER_STARTING || crew->feeders[member].stage == LLP_FEEDER_WORKING)
            return true;
    return false;
}

static bool hand_over(llp_apm_task *task, const llp_apm_run *copy) {
    llp_apm_run *run = task->runs;
    while (run->labels != copy->labels || run->done)
        run++;
    *run = *copy;
    return (!task->save || task->save(task->host, run)) && task->finished(task->host, run);
}

/* Passes the feeders' news to the task's callbacks until none is busy. False if a callback stopped the work. */
static bool relay(llp_crew *crew, llp_apm_task *task) {
    llp_mailbox *mailbox = &crew->mailbox;
    uint32_t relayed = 0;
    for (bool busy = true; busy;) {
        pthread_mutex_lock(&mailbox->lock);
        if (is_busy(crew) && relayed == mailbox->finished_count)
            await_change(mailbox);
        const uint64_t scanned_arcs = mailbox->scanned_arcs;
        const uint32_t finished_count = mailbox->finished_count;
        mailbox->scanned_arcs = 0;
        busy = is_busy(crew);
        if (!busy)
            mailbox->finished_count = 0;
        pthread_mutex_unlock(&mailbox->lock);

        if (!task->advance(task->host, scanned_arcs))
            return false;
        for (; relayed < finished_count; relayed++)
            if (!hand_over(task, &mailbox->finished[relayed]))
                return false;
    }
    return true;
}

/*
 * Gives the pending runs to the feeders that are ready. Neighbouring gammas cost about the same, so dealing them out in
 * turn balances the GPUs. `shares` has room for all runs.
 */
static void deal(llp_crew *crew, const llp_apm_task *task, llp_apm_run *shares) {
    const uint32_t hands = count_at(crew, LLP_FEEDER_READY);
    uint32_t hand = 0;
    pthread_mutex_lock(&crew->mailbox.lock);
    FOR_EACH_FEEDER (crew) {
        if (feeder->stage != LLP_FEEDER_READY)
            continue;
        feeder->share = *task;
        feeder->share.runs = shares;
        for (uint32_t place = 0, pending = 0; place < task->run_count; place++)
            if (!task->runs[place].done && pending++ % LLP_MAX(hands, 1U) == hand)
                *shares++ = task->runs[place];
        feeder->share.run_count = (uint32_t)(shares - feeder->share.runs);
        feeder->stage = LLP_FEEDER_WORKING;
        hand++;
    }
    pthread_cond_broadcast(&crew->mailbox.changed);
    pthread_mutex_unlock(&crew->mailbox.lock);
}

static llp_status check_for_failure(llp_crew *crew) {
    const uint32_t failed = count_at(crew, LLP_FEEDER_FAILED);
    if (crew->gpus.count == 0)
        return llp_fail(crew->env, LLP_ERROR_DEVICE, "%s", crew->gpus.problem.text);
    FOR_EACH_FEEDER (crew)
        if (stage_of(feeder) == LLP_FEEDER_FAILED && (failed == crew->gpus.count || crew->mailbox.failure_stops))
            return llp_fail(crew->env, LLP_ERROR_DEVICE, "GPU %u: %s", feeder->gpu, feeder->problem.text);
    return LLP_OK;
}

/* Each turn either finishes the task or loses a GPU. */
static llp_status work(llp_crew *crew, llp_apm_task *task, llp_apm_run *shares) {
    join_scout(crew);
    while (llp_pending_runs(task) != 0) {
        const uint32_t failed = count_at(crew, LLP_FEEDER_FAILED);
        LLP_TRY(check_for_failure(crew));
        start_feeders(crew, llp_pending_runs(task));
        if (!relay(crew, task))
            return LLP_CANCELLED;
        if (count_at(crew, LLP_FEEDER_FAILED) != failed)
            continue;
        deal(crew, task, shares);
        if (!relay(crew, task))
            return LLP_CANCELLED;
        if (count_at(crew, LLP_FEEDER_FAILED) == failed && llp_pending_runs(task) != 0)
            return LLP_CANCELLED; /* the graph could not be read, and its reader has the reason */
    }
    return LLP_OK;
}

static void report(llp_crew *crew) {
    llp_env *env = crew->env;
    uint32_t place = 0;
    llp_report_list(env, "gpu_usage");
    FOR_EACH_FEEDER (crew) {
        if (feeder->stage == LLP_FEEDER_FAILED)
            llp_note_once(env, "clustering without GPU %u: %s", feeder->gpu, feeder->problem.text);
        if (feeder->runs_done == 0)
            continue;
        llp_report_count(env, feeder->gpu, "gpu_usage.%u.index", place);
        llp_report_count(env, feeder->runs_done, "gpu_usage.%u.gammas", place);
        llp_report_count(env, feeder->usage.runs_at_once, "gpu_usage.%u.gammas_at_once", place);
        llp_report_count(env, feeder->usage.device_bytes, "gpu_usage.%u.memory_bytes", place);
        llp_report_count(env, feeder->usage.list_bytes, "gpu_usage.%u.list_bytes", place);
        llp_report_count(env, feeder->usage.early_bytes, "gpu_usage.%u.early_bytes", place);
        llp_report_count(env, feeder->share.graph.arcs, "gpu_usage.%u.arcs", place);
        llp_report_count(env, feeder->usage.streamed_arcs, "gpu_usage.%u.streamed_arcs", place);
        place++;
    }
}

llp_status llp_crew_run(llp_crew *crew, llp_apm_task *task) {
    llp_apm_run *copies = llp_alloc(crew->env, 2 * (uint64_t)task->run_count, sizeof *copies);
    if (!copies)
        return LLP_ERROR_MEMORY;
    crew->mailbox.finished = copies + task->run_count;
    const llp_status status = work(crew, task, copies);
    stop_feeders(crew);
    llp_free(copies);
    if (status == LLP_OK)
        report(crew);
    return status;
}
