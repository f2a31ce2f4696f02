#include "host/cluster/cuda_feeder.h"

static bool post_progress(void *state, uint64_t scanned_arcs) {
    llp_mailbox *mailbox = ((llp_feeder *)state)->mailbox;
    pthread_mutex_lock(&mailbox->lock);
    mailbox->scanned_arcs += scanned_arcs;
    const bool goes_on = !mailbox->stop;
    pthread_mutex_unlock(&mailbox->lock);
    return goes_on;
}

static bool post_run(void *state, llp_apm_run *run) {
    llp_feeder *self = state;
    llp_mailbox *mailbox = self->mailbox;
    self->runs_done++;
    pthread_mutex_lock(&mailbox->lock);
    mailbox->finished[mailbox->finished_count++] = *run;
    pthread_cond_broadcast(&mailbox->changed);
    pthread_mutex_unlock(&mailbox->lock);
    return post_progress(state, 0);
}

static void post_stage(llp_feeder *self, llp_feeder_stage stage) {
    llp_mailbox *mailbox = self->mailbox;
    pthread_mutex_lock(&mailbox->lock);
    self->stage = stage;
    mailbox->stop |= stage == LLP_FEEDER_FAILED && mailbox->failure_stops;
    pthread_cond_broadcast(&mailbox->changed);
    pthread_mutex_unlock(&mailbox->lock);
}

static bool check_goes_on(void *state, uint64_t scanned_arcs) {
    (void)scanned_arcs;
    return post_progress(state, 0);
}

/* It takes no memory from the environment, since the calling thread may be anywhere, even between two calls. */
static bool passes_check(llp_feeder *self, llp_gpu *gpu) {
    uint32_t labels[LLP_SELF_CHECK_RUNS][LLP_PROBE_NODES];
    llp_trial trial = {.task = self->check->task};
    trial.task.runs = trial.runs;
    trial.task.host = self;
    trial.task.advance = check_goes_on;
    for (uint32_t run = 0; run < trial.task.run_count; run++)
        trial.runs[run] = (llp_apm_run){.index = run, .gamma = self->check->runs[run].gamma, .labels = labels[run]};
    llp_gpu_usage usage;
    if (!llp_gpu_run(gpu, 0, &trial.task, &usage, &self->problem))
        return false;
    if (!post_progress(self, 0) || llp_trials_agree(&trial, self->check))
        return true;
    self->problem = (llp_gpu_problem){"its result on a small test graph differs from the CPU's"};
    return false;
}

/* False if the crew stops first. */
static bool await_share(llp_feeder *self) {
    llp_mailbox *mailbox = self->mailbox;
    post_stage(self, LLP_FEEDER_READY);
    pthread_mutex_lock(&mailbox->lock);
    while (self->stage == LLP_FEEDER_READY && !mailbox->stop)
        pthread_cond_wait(&mailbox->changed, &mailbox->lock);
    const bool goes_on = !mailbox->stop;
    pthread_mutex_unlock(&mailbox->lock);
    return goes_on;
}

static bool do_share(llp_feeder *self, llp_gpu *gpu) {
    self->share.host = self;
    self->share.advance = post_progress;
    self->share.finished = post_run;
    self->share.save = NULL;
    return llp_gpu_run(gpu, self->memory_limit, &self->share, &self->usage, &self->problem);
}

static void *feed(void *state) {
    llp_feeder *self = state;
    llp_gpu gpu;
    const bool works = llp_gpu_open(self->gpu, &gpu, &self->problem) && passes_check(self, &gpu) &&
                       (!await_share(self) || do_share(self, &gpu));
    llp_gpu_close(&gpu);
    post_stage(self, works ? LLP_FEEDER_IDLE : LLP_FEEDER_FAILED);
    return NULL;
}

void llp_feeder_start(llp_feeder *feeder) {
    post_stage(feeder, LLP_FEEDER_STARTING);
    feeder->has_thread = pthread_create(&feeder->thread, NULL, feed, feeder) == 0;
    if (!feeder->has_thread) {
        feeder->problem = (llp_gpu_problem){"the system refused a thread for it"};
        post_stage(feeder, LLP_FEEDER_FAILED);
    }
}

void llp_feeder_join(llp_feeder *feeder) {
    if (feeder->has_thread)
        pthread_join(feeder->thread, NULL);
    feeder->has_thread = false;
}
