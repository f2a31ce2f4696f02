#include "host/cluster/cuda_feeder.h"

#include <stdlib.h>
#include <string.h>

/* The builders fill one tray while the feeder empties another. */
#define TRAY_BYTES LLP_GPU_MAX_SHELVED_BYTES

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

void llp_feeder_offer_block(llp_feeder *feeder, const llp_packed_block *block, const void *bytes) {
    if (!feeder->tray || feeder->tray_bytes + sizeof *block + block->size > TRAY_BYTES)
        return;
    memcpy(feeder->tray + feeder->tray_bytes, block, sizeof *block);
    memcpy(feeder->tray + feeder->tray_bytes + sizeof *block, bytes, block->size);
    feeder->tray_bytes += sizeof *block + block->size;
    pthread_cond_broadcast(&feeder->mailbox->changed);
}

/* Puts out an empty tray, or none, and returns the bytes on the one that was out. */
static uint64_t change_tray(llp_feeder *self, uint8_t *empty) {
    pthread_mutex_lock(&self->mailbox->lock);
    const uint64_t bytes = self->tray_bytes;
    self->tray = empty;
    self->tray_bytes = 0;
    pthread_mutex_unlock(&self->mailbox->lock);
    return bytes;
}

static bool shelve(const llp_feeder *self, llp_gpu *gpu, const uint8_t *tray, uint64_t bytes) {
    llp_packed_block block;
    for (uint64_t at = 0; at < bytes; at += sizeof block + block.size) {
        memcpy(&block, tray + at, sizeof block);
        if (!llp_gpu_shelve(gpu, self->mailbox->memory_limit, &block, tray + at + sizeof block))
            return false;
    }
    return true;
}

/* Waits for blocks, a share or the crew's stop, and returns whether it was blocks. */
static bool await_blocks(llp_feeder *self) {
    llp_mailbox *mailbox = self->mailbox;
    pthread_mutex_lock(&mailbox->lock);
    while (self->stage == LLP_FEEDER_READY && !mailbox->stop && self->tray_bytes == 0)
        pthread_cond_wait(&mailbox->changed, &mailbox->lock);
    const bool has_blocks = self->tray_bytes != 0 && !mailbox->stop;
    pthread_mutex_unlock(&mailbox->lock);
    return has_blocks;
}

/* Shelves blocks in the meantime. False if the crew stops first. */
static bool await_share(llp_feeder *self, llp_gpu *gpu, uint8_t *trays) {
    post_stage(self, LLP_FEEDER_READY);
    for (uint32_t out = 0; await_blocks(self); out ^= 1)
        if (!shelve(self, gpu, trays + out * TRAY_BYTES, change_tray(self, trays + (out ^ 1) * TRAY_BYTES)))
            change_tray(self, NULL);
    return post_progress(self, 0);
}

static bool do_share(llp_feeder *self, llp_gpu *gpu) {
    self->share.host = self;
    self->share.advance = post_progress;
    self->share.finished = post_run;
    self->share.save = NULL;
    if (self->share.graph.blocks != self->mailbox->shelved_table)
        llp_gpu_clear_shelf(gpu);
    return llp_gpu_run(gpu, self->mailbox->memory_limit, &self->share, &self->usage, &self->problem);
}

static void *feed(void *state) {
    llp_feeder *self = state;
    uint8_t *trays = malloc(2 * TRAY_BYTES); /* it can do without */
    change_tray(self, trays);
    llp_gpu gpu;
    const bool works = llp_gpu_open(self->gpu, &gpu, &self->problem) && passes_check(self, &gpu) &&
                       (!await_share(self, &gpu, trays) || do_share(self, &gpu));
    llp_gpu_close(&gpu);
    change_tray(self, NULL);
    free(trays);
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
