#include "host/cluster/cuda_crew.h"

#include "host/cluster/device_trial.h"
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "kernels/cuda/gpu.h"

#include <time.h>

/* Two windows, one with a hub and one without. */
#define SELF_CHECK_WINDOW 2048U
#define SELF_CHECK_RUNS 2U

/* How soon the calling thread notices a cancellation. */
#define POLL_NANOSECONDS 50000000L

typedef struct crew crew;

typedef struct feeder {
    crew *crew;
    uint32_t gpu;
    pthread_t thread;
    bool started;
    llp_trial check;
    llp_apm_task share; /* a copy of the task, in which the others' runs count as done */
    uint32_t share_size;
    bool failed;
    llp_gpu_problem problem;
    llp_gpu_usage usage;
} feeder;

struct crew {
    llp_env *env;
    const llp_device_options *options;
    llp_apm_task *task;
    llp_probe probe;
    feeder *feeders;
    uint32_t size;

    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t news;
    uint32_t working;
    bool stop;
    uint64_t scanned_arcs; /* not yet passed on */
    uint32_t *finished;    /* places in the task, in the order in which the runs ended */
    uint32_t finished_count;
};

/* ---- On the feeders' threads ---- */

static bool post_progress(void *state, uint64_t scanned_arcs) {
    crew *team = ((feeder *)state)->crew;
    pthread_mutex_lock(&team->lock);
    team->scanned_arcs += scanned_arcs;
    const bool goes_on = !team->stop;
    pthread_mutex_unlock(&team->lock);
    return goes_on;
}

static bool post_run(void *state, llp_apm_run *run) {
    const feeder *self = state;
    crew *team = self->crew;
    const uint32_t place = (uint32_t)(run - self->share.runs);
    llp_apm_run *original = &team->task->runs[place];
    pthread_mutex_lock(&team->lock);
    original->rounds = run->rounds;
    original->objective = run->objective;
    original->scanned_arcs = run->scanned_arcs;
    team->finished[team->finished_count++] = place;
    pthread_cond_signal(&team->news);
    pthread_mutex_unlock(&team->lock);
    return post_progress(state, 0);
}

static bool check_and_run(feeder *self) {
    const crew *team = self->crew;
    if (!llp_gpu_run(self->gpu, 0, &self->check.task, &self->usage, &self->problem))
        return false;
    if (llp_is_cancelled(team->env))
        return true;
    if (!llp_trials_agree(&self->check, &team->probe.expected)) {
        self->problem = (llp_gpu_problem){"its result on a small test graph differs from the CPU's"};
        return false;
    }
    return llp_gpu_run(self->gpu, team->options->gpu_memory, &self->share, &self->usage, &self->problem);
}

static void sign_off(feeder *self, bool succeeded) {
    crew *team = self->crew;
    pthread_mutex_lock(&team->lock);
    self->failed = !succeeded;
    team->stop |= self->failed && team->options->device.kind == LLP_DEVICE_CUDA;
    team->working--;
    pthread_cond_signal(&team->news);
    pthread_mutex_unlock(&team->lock);
}

static void *feed(void *self) {
    sign_off(self, check_and_run(self));
    return NULL;
}

/* ---- On the calling thread ---- */

/* Neighbouring gammas cost about the same, so dealing them out in turn balances the GPUs. */
static llp_status prepare_feeder(crew *team, uint32_t member, uint32_t gpu) {
    const llp_apm_task *task = team->task;
    feeder *self = &team->feeders[member];
    *self = (feeder){.crew = team, .gpu = gpu, .share = *task};
    self->share.host = self;
    self->share.advance = post_progress;
    self->share.finished = post_run;
    self->share.save = NULL;
    self->share.runs = llp_alloc(team->env, task->run_count, sizeof *task->runs);
    if (!self->share.runs)
        return LLP_ERROR_MEMORY;
    for (uint32_t place = 0, pending = 0; place < task->run_count; place++) {
        llp_apm_run *run = &self->share.runs[place];
        *run = task->runs[place];
        run->done = run->done || pending++ % team->size != member;
    }
    self->share_size = llp_pending_runs(&self->share);
    return llp_trial_open_like(team->env, &team->probe.expected, &self->check);
}

static llp_status prepare(crew *team, const uint32_t *gpus) {
    LLP_TRY(llp_probe_open(team->env, SELF_CHECK_WINDOW, SELF_CHECK_RUNS, &team->probe));
    team->finished = llp_alloc(team->env, team->task->run_count, sizeof *team->finished);
    team->feeders = llp_alloc_zeroed(team->env, team->size, sizeof *team->feeders);
    if (!team->finished || !team->feeders)
        return LLP_ERROR_MEMORY;
    for (uint32_t member = 0; member < team->size; member++)
        LLP_TRY(prepare_feeder(team, member, gpus[member]));
    return LLP_OK;
}

static void await_news(crew *team) {
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_nsec += POLL_NANOSECONDS;
    deadline.tv_sec += deadline.tv_nsec / 1000000000L;
    deadline.tv_nsec %= 1000000000L;
    pthread_cond_timedwait(&team->news, &team->lock, &deadline);
}

/* Passes the feeders' news to the task's callbacks until all have signed off. False if a callback stopped the work. */
static bool relay(crew *team) {
    llp_apm_task *task = team->task;
    bool goes_on = true;
    uint32_t relayed = 0;
    for (bool more = true; more && goes_on;) {
        pthread_mutex_lock(&team->lock);
        if (team->working != 0 && relayed == team->finished_count)
            await_news(team);
        const uint64_t scanned_arcs = team->scanned_arcs;
        const uint32_t finished_count = team->finished_count;
        team->scanned_arcs = 0;
        more = team->working != 0;
        pthread_mutex_unlock(&team->lock);

        goes_on = task->advance(task->host, scanned_arcs);
        for (; goes_on && relayed < finished_count; relayed++) {
            llp_apm_run *run = &task->runs[team->finished[relayed]];
            run->done = true;
            goes_on = (!task->save || task->save(task->host, run)) && task->finished(task->host, run);
        }
    }
    pthread_mutex_lock(&team->lock);
    team->stop = true;
    pthread_mutex_unlock(&team->lock);
    return goes_on;
}

static void report_usage(llp_env *env, const feeder *self, uint32_t member) {
    llp_report_count(env, self->gpu, "gpu_usage.%u.index", member);
    llp_report_count(env, self->share_size, "gpu_usage.%u.gammas", member);
    llp_report_count(env, self->usage.runs_at_once, "gpu_usage.%u.gammas_at_once", member);
    llp_report_count(env, self->usage.device_bytes, "gpu_usage.%u.memory_bytes", member);
    llp_report_count(env, self->usage.streamed_arcs, "gpu_usage.%u.streamed_arcs", member);
}

static llp_status work(crew *team) {
    team->working = team->size;
    for (feeder *self = team->feeders; self < team->feeders + team->size; self++) {
        self->started = pthread_create(&self->thread, NULL, feed, self) == 0;
        if (!self->started) {
            self->problem = (llp_gpu_problem){"the system refused a thread for it"};
            sign_off(self, false);
        }
    }
    const bool completed = relay(team);
    for (feeder *self = team->feeders; self < team->feeders + team->size; self++)
        if (self->started)
            pthread_join(self->thread, NULL);
    if (!completed || llp_is_cancelled(team->env))
        return LLP_CANCELLED;
    for (const feeder *self = team->feeders; self < team->feeders + team->size; self++)
        if (self->failed)
            return llp_fail(team->env, LLP_ERROR_DEVICE, "GPU %u: %s", self->gpu, self->problem.text);
    llp_report_list(team->env, "gpu_usage");
    for (uint32_t member = 0; member < team->size; member++)
        report_usage(team->env, &team->feeders[member], member);
    return LLP_OK;
}

llp_status llp_run_crew(llp_env *env, const llp_device_options *options, const uint32_t *gpus, uint32_t gpu_count,
                        llp_apm_task *task) {
    crew team = {.env = env,
                 .options = options,
                 .task = task,
                 .size = gpu_count,
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .news = PTHREAD_COND_INITIALIZER};
    llp_status status = prepare(&team, gpus);
    if (status == LLP_OK)
        status = work(&team);
    for (uint32_t member = 0; team.feeders && member < team.size; member++) {
        llp_trial_close(&team.feeders[member].check);
        llp_free(team.feeders[member].share.runs);
    }
    llp_free(team.feeders);
    llp_free(team.finished);
    llp_probe_close(&team.probe);
    pthread_cond_destroy(&team.news);
    pthread_mutex_destroy(&team.lock);
    return status;
}
