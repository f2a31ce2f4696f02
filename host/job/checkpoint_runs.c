/* The checkpoints of clustering: the start order, and the paused and finished runs that are numbered by it. */
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/formats/output/io.h"
#include "host/job/checkpoint_set.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#define START_ROLE "start"

typedef struct file_name {
    char text[32];
} file_name;

static file_name run_name(uint32_t run, bool done) {
    file_name name;
    snprintf(name.text, sizeof name.text, "%s-%" PRIu32, done ? "run" : "pause", run);
    return name;
}

static file_name start_name(uint64_t numbering) {
    file_name name;
    snprintf(name.text, sizeof name.text, START_ROLE "-%016" PRIx64, numbering);
    return name;
}

static llp_checkpoint_header start_header(const llp_checkpoints *checkpoints) {
    return llp_checkpoint_header_for(checkpoints, START_ROLE, checkpoints->run_options);
}

static llp_checkpoint_header run_header(const llp_checkpoints *checkpoints, uint32_t run, bool done) {
    llp_checkpoint_header header =
        llp_checkpoint_header_for(checkpoints, run_name(run, done).text, checkpoints->run_options);
    header.awake_words = done ? 0 : llp_awake_words(header.nodes);
    return header;
}

typedef struct start_search {
    const llp_checkpoints *checkpoints;
    uint64_t numbering; /* of our start, or else of a damaged one, which may have been ours */
    bool found;
} start_search;

static bool look_for_our_start(void *state, const char *file) {
    static const char prefix[] = LLP_CHECKPOINT_PREFIX START_ROLE "-";
    start_search *search = state;
    if (strncmp(file, prefix, strlen(prefix)) != 0)
        return true;
    const uint64_t numbering = strtoull(file + strlen(prefix), NULL, 16);
    llp_checkpoint_header header = start_header(search->checkpoints);
    const llp_checkpoint_state found =
        llp_checkpoint_read(&search->checkpoints->folder, start_name(numbering).text, &header, NULL);
    const bool ours = found == LLP_CHECKPOINT_GOOD && header.values_hash == numbering &&
                      strncmp(header.release, LLP_VERSION_STRING, sizeof header.release) == 0;
    if (ours || found == LLP_CHECKPOINT_DAMAGED)
        *search = (start_search){search->checkpoints, numbering, true};
    return !ours;
}

llp_status llp_checkpoints_restore_start(llp_env *env, llp_checkpoints *checkpoints, uint32_t **start) {
    start_search search = {checkpoints, 0, false};
    *start = NULL;
    llp_each_entry(checkpoints->folder.descriptor, look_for_our_start, &search);
    if (!search.found)
        return LLP_OK;
    llp_checkpoint_header header = start_header(checkpoints);
    checkpoints->numbering = search.numbering;
    LLP_TRY(llp_checkpoint_load_permutation(env, checkpoints, start_name(search.numbering).text, &header, true, start));
    if (*start)
        llp_report_count(env, 1, "resumed.starts");
    return LLP_OK;
}

llp_status llp_checkpoints_save_start(llp_env *env, llp_checkpoints *checkpoints, const llp_layers *layers) {
    checkpoints->numbering = XXH3_64bits(layers->start, layers->nodes * sizeof *layers->start);
    return llp_checkpoint_write(env, &checkpoints->folder, start_name(checkpoints->numbering).text,
                                start_header(checkpoints), layers->start);
}

llp_status llp_checkpoints_save_run(llp_env *env, const llp_checkpoints *checkpoints, const llp_apm_run *run) {
    llp_checkpoint_header header = run_header(checkpoints, run->index, run->done);
    header.numbering = checkpoints->numbering;
    header.objective = run->objective;
    header.scanned_arcs = run->scanned_arcs;
    header.steps = run->rounds;
    LLP_TRY(llp_checkpoint_write(env, &checkpoints->folder, run_name(run->index, run->done).text, header, run->labels));
    if (run->done)
        llp_checkpoint_remove(&checkpoints->folder, run_name(run->index, false).text);
    return LLP_OK;
}

bool llp_checkpoints_has_run(const llp_checkpoints *checkpoints, uint32_t run) {
    llp_checkpoint_header header = run_header(checkpoints, run, true);
    return llp_checkpoint_read(&checkpoints->folder, run_name(run, true).text, &header, NULL) == LLP_CHECKPOINT_GOOD;
}

/* `renumber` starts as the other release's start order, and is used up. */
static llp_status renumber_labels(llp_env *env, const llp_layers *layers, uint32_t *renumber, uint32_t *labels) {
    uint32_t *ours = llp_alloc(env, layers->nodes, sizeof *ours);
    if (!ours)
        return LLP_ERROR_MEMORY;
    for (uint32_t node = 0; node < layers->nodes; node++)
        ours[renumber[node]] = layers->start[node];
    for (uint32_t node = 0; node < layers->nodes; node++)
        renumber[ours[node]] = ours[labels[node]];
    memcpy(labels, renumber, layers->nodes * sizeof *labels);
    llp_free(ours);
    return LLP_OK;
}

/* A paused run goes on with every node awake. */
static llp_status translate_run(llp_env *env, llp_checkpoints *checkpoints, const llp_layers *layers,
                                const llp_checkpoint_header *theirs, uint32_t *labels, bool *translated) {
    llp_checkpoint_header header = start_header(checkpoints);
    uint32_t *start = NULL;
    LLP_TRY(
        llp_checkpoint_load_permutation(env, checkpoints, start_name(theirs->numbering).text, &header, false, &start));
    *translated = start != NULL;
    const llp_status status = start ? renumber_labels(env, layers, start, labels) : LLP_OK;
    llp_free(start);
    memset(labels + layers->nodes, 0xFF, theirs->awake_words * sizeof *labels);
    return status;
}

static llp_status restore(llp_env *env, llp_checkpoints *checkpoints, const llp_layers *layers, llp_apm_run *run,
                          bool done) {
    const file_name name = run_name(run->index, done);
    llp_checkpoint_header header = run_header(checkpoints, run->index, done);
    bool usable = llp_checkpoint_load(env, checkpoints, name.text, &header, run->labels);
    if (usable && header.numbering != checkpoints->numbering) {
        LLP_TRY(translate_run(env, checkpoints, layers, &header, run->labels, &usable));
        if (!usable)
            llp_checkpoint_note_unusable(env, checkpoints, name.text, LLP_CHECKPOINT_DAMAGED);
    }
    if (!usable)
        return LLP_OK;
    llp_checkpoint_adopt_release(env, checkpoints, &header);
    if (!done) {
        *run->pause = (llp_apm_pause){header.steps, header.objective, header.scanned_arcs};
        checkpoints->restored_rounds += header.steps;
        return LLP_OK;
    }
    run->done = true;
    run->rounds = header.steps;
    run->objective = header.objective;
    run->scanned_arcs = header.scanned_arcs;
    checkpoints->restored_runs++;
    return LLP_OK;
}

llp_status llp_checkpoints_restore_run(llp_env *env, llp_checkpoints *checkpoints, const llp_layers *layers,
                                       llp_apm_run *run) {
    llp_phase(env, "checkpoints", 0, "bytes");
    LLP_TRY(llp_advance(env, 0));
    run->pause->rounds = 0;
    LLP_TRY(restore(env, checkpoints, layers, run, true));
    return run->done ? LLP_OK : restore(env, checkpoints, layers, run, false);
}

void llp_checkpoints_announce_runs(llp_env *env, llp_checkpoints *checkpoints) {
    const uint32_t runs = checkpoints->restored_runs - checkpoints->announced_runs;
    const uint32_t rounds = checkpoints->restored_rounds - checkpoints->announced_rounds;
    checkpoints->announced_runs += runs;
    checkpoints->announced_rounds += rounds;
    if (runs) {
        llp_report_count(env, checkpoints->restored_runs, "resumed.runs");
        llp_note(env, "resuming from the checkpoints in %s: %" PRIu32 " %s already done", checkpoints->folder.path,
                 runs, runs == 1 ? "gamma is" : "gammas are");
    }
    if (rounds) {
        llp_report_count(env, checkpoints->restored_rounds, "resumed.rounds");
        llp_note(env,
                 "resuming from the checkpoints in %s: %" PRIu32
                 " %s of unfinished gammas saved, which the CPU does not repeat",
                 checkpoints->folder.path, rounds, rounds == 1 ? "round" : "rounds");
    }
}
