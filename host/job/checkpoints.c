#include "host/job/checkpoints.h"

#include "host/core/error.h"
#include "host/core/progress.h"
#include "host/core/ranks.h"
#include "host/core/report.h"
#include "host/formats/output/io.h"
#include "host/graph/permutation.h"
#include "host/job/checkpoint_file.h"
#include "host/job/job_hashes.h"
#include "host/order/classic.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#define START_ROLE "start"
#define ORDER_ROLE "order"

struct llp_checkpoints {
    bool has_folder; /* only on rank 0 */
    bool is_tied;    /* see llp_checkpoints_tie_order */
    llp_work_folder folder;
    llp_checkpoint_header common; /* its release is another's from the moment that one's work is used */
    uint64_t run_options;
    uint64_t order_options;
    uint64_t numbering; /* the hash of the start order */
    uint32_t noted;     /* a bit for each state that has been explained */
    uint32_t loaded_runs, loaded_rounds;
};

/* A checkpoint's name, and the header that it must have. */
typedef struct checkpoint {
    char name[32];
    llp_checkpoint_header header;
} checkpoint;

static checkpoint checkpoint_for(const llp_checkpoints *all, const char *role, uint64_t options) {
    checkpoint made = {.header = all->common};
    made.header.options = llp_hash_text(options, "%s", role);
    snprintf(made.name, sizeof made.name, "%s", role);
    return made;
}

static checkpoint start_checkpoint(const llp_checkpoints *all, uint64_t numbering) {
    checkpoint start = checkpoint_for(all, START_ROLE, all->run_options);
    snprintf(start.name, sizeof start.name, START_ROLE "-%016" PRIx64, numbering);
    return start;
}

static checkpoint run_checkpoint(const llp_checkpoints *all, uint32_t run, bool done) {
    char role[32];
    snprintf(role, sizeof role, "%s-%" PRIu32, done ? "run" : "pause", run);
    checkpoint made = checkpoint_for(all, role, all->run_options);
    made.header.awake_words = done ? 0 : llp_awake_words(made.header.nodes);
    return made;
}

static checkpoint order_checkpoint(const llp_checkpoints *all) {
    return checkpoint_for(all, ORDER_ROLE, all->order_options);
}

/* Judges by the header alone, and fills it in. */
static llp_checkpoint_state look_at(const llp_checkpoints *all, checkpoint *wanted) {
    return llp_checkpoint_read(&all->folder, wanted->name, &wanted->header, NULL);
}

typedef struct search {
    const llp_checkpoints *all;
    bool has_format_1;
    llp_checkpoint_state start; /* good if a start is this job's, or else damaged if one may have been */
    uint64_t numbering;
} search;

static bool look_at_entry(void *state, const char *file) {
    static const char prefix[] = LLP_CHECKPOINT_PREFIX START_ROLE "-";
    search *found = state;
    if (strncmp(file, LLP_CHECKPOINT_PREFIX, strlen(LLP_CHECKPOINT_PREFIX)) == 0)
        found->has_format_1 |= llp_checkpoint_format(&found->all->folder, file) == 1;
    if (strncmp(file, prefix, strlen(prefix)) != 0 || found->start == LLP_CHECKPOINT_GOOD)
        return true;
    const uint64_t numbering = strtoull(file + strlen(prefix), NULL, 16);
    checkpoint start = start_checkpoint(found->all, numbering);
    const llp_checkpoint_state its = look_at(found->all, &start);
    if ((its == LLP_CHECKPOINT_GOOD && start.header.values_hash == numbering) || its == LLP_CHECKPOINT_DAMAGED) {
        found->start = its;
        found->numbering = numbering;
    }
    return true;
}

static search search_folder(const llp_checkpoints *all) {
    search found = {all, false, LLP_CHECKPOINT_MISSING};
    if (all->has_folder)
        llp_each_entry(all->folder.descriptor, look_at_entry, &found);
    return found;
}

/* Takes up format 1 if this job's start or order is there in that format. */
static llp_status choose_format(llp_env *env, llp_checkpoints *all, const llp_settings *settings,
                                const llp_lists *graph) {
    uint64_t is_older = search_folder(all).has_format_1;
    LLP_TRY(llp_ranks_broadcast(env, 0, &is_older, sizeof is_older));
    if (!is_older)
        return LLP_OK;
    llp_checkpoints older = *all;
    older.common.format = 1;
    older.order_options = llp_hash_order_options(env, settings, true);
    LLP_TRY(llp_hash_graph_as_format_1(env, graph, &older.common.input));
    /* An order that is tied to URLs has options that are not known yet. */
    checkpoint order = order_checkpoint(&older);
    const llp_checkpoint_state its = all->has_folder ? look_at(&older, &order) : LLP_CHECKPOINT_MISSING;
    is_older = its == LLP_CHECKPOINT_GOOD || (all->is_tied && its == LLP_CHECKPOINT_OTHER_OPTIONS) ||
               search_folder(&older).start == LLP_CHECKPOINT_GOOD;
    LLP_TRY(llp_ranks_broadcast(env, 0, &is_older, sizeof is_older));
    if (is_older) {
        all->common = older.common;
        all->order_options = older.order_options;
    }
    return LLP_OK;
}

llp_status llp_checkpoints_open(llp_env *env, const llp_settings *settings, const llp_lists *graph,
                                llp_checkpoints **checkpoints) {
    uint64_t input = 0;
    llp_phase(env, "checkpoints", 0, "arcs");
    LLP_TRY(llp_hash_graph(env, graph, &input));
    llp_checkpoints *all = *checkpoints = llp_alloc(env, 1, sizeof *all);
    if (!all)
        return LLP_ERROR_MEMORY;
    *all = (llp_checkpoints){.has_folder = llp_rank(env) == 0,
                             .is_tied = llp_order_reads_node_file(settings->order.order),
                             .common = {.format = LLP_CHECKPOINT_FORMAT,
                                        .nodes = graph->nodes,
                                        .input = input,
                                        .release = LLP_VERSION_STRING},
                             .run_options = llp_hash_run_options(env, settings),
                             .order_options = llp_hash_order_options(env, settings, false)};
    if (all->has_folder)
        LLP_TRY(llp_work_folder_open(env, env->options.work_dir, input ^ all->run_options, &all->folder));
    LLP_TRY(choose_format(env, all, settings, graph));
    const bool clusters = llp_order_uses_layers(settings->order.order);
    const uint64_t files = clusters ? llp_checkpoints_recipe(all, &settings->order).gammas.count + 2 : 1;
    return all->has_folder ? llp_work_folder_require(env, &all->folder, files * graph->nodes * sizeof(uint32_t))
                           : LLP_OK;
}

void llp_checkpoints_close(llp_checkpoints *checkpoints, bool clear) {
    if (checkpoints && checkpoints->has_folder)
        llp_work_folder_close(&checkpoints->folder, clear);
    llp_free(checkpoints);
}

llp_recipe llp_checkpoints_recipe(const llp_checkpoints *checkpoints, const llp_order_options *options) {
    return checkpoints && checkpoints->common.format == 1 ? llp_paper_recipe(options) : llp_recipe_of(options);
}

/* Each damaged file is named; of those that belong elsewhere, only the first. */
static void note_unusable(llp_env *env, llp_checkpoints *all, const char *name, llp_checkpoint_state state) {
    static const char *const causes[] = {[LLP_CHECKPOINT_DAMAGED] = "is damaged",
                                         [LLP_CHECKPOINT_LATER_FORMAT] = "is in a later release's format",
                                         [LLP_CHECKPOINT_OTHER_INPUT] = "is from another input",
                                         [LLP_CHECKPOINT_OTHER_OPTIONS] = "was made with other options",
                                         [LLP_CHECKPOINT_OTHER_START] = "is numbered by a start order that is gone"};
    if (!causes[state] || (state != LLP_CHECKPOINT_DAMAGED && all->noted & 1U << state))
        return;
    all->noted |= 1U << state;
    llp_note(env, "the checkpoint %s/" LLP_CHECKPOINT_PREFIX "%s" LLP_CHECKPOINT_SUFFIX " %s; its work is recomputed",
             all->folder.path, name, causes[state]);
}

static void adopt_release(llp_env *env, llp_checkpoints *all, const llp_checkpoint_header *header) {
    const size_t size = sizeof header->release;
    if (strncmp(header->release, LLP_VERSION_STRING, size) == 0 ||
        strncmp(header->release, all->common.release, size) == 0)
        return;
    memcpy(all->common.release, header->release, size);
    llp_note(env,
             "the checkpoints in %s are from llp %.16s; if the algorithm has changed since, the bytes may differ from "
             "a fresh run's",
             all->folder.path, header->release);
}

typedef enum content { PERMUTATION, LABELLING } content;

static llp_status read_values(llp_env *env, const llp_checkpoints *all, checkpoint *wanted, content kind,
                              llp_parkable *values, llp_checkpoint_state *state) {
    const uint32_t nodes = all->common.nodes;
    *state = look_at(all, wanted);
    if (*state == LLP_CHECKPOINT_GOOD && kind == LABELLING && wanted->header.numbering != all->numbering)
        *state = LLP_CHECKPOINT_OTHER_START;
    if (*state != LLP_CHECKPOINT_GOOD)
        return LLP_OK;
    LLP_TRY(llp_parkable_new(env, (uint64_t)nodes + (kind == LABELLING ? llp_awake_words(nodes) : 0), values));
    *state = llp_checkpoint_read(&all->folder, wanted->name, &wanted->header, values->values);
    const bool checks = *state == LLP_CHECKPOINT_GOOD && kind == PERMUTATION;
    const llp_status status = checks ? llp_permutation_check(env, nodes, values->values) : LLP_OK;
    if (status != LLP_ERROR_INPUT)
        return status;
    llp_clear_error(env);
    *state = LLP_CHECKPOINT_DAMAGED;
    return LLP_OK;
}

/* Afterwards *values exists, on every rank, if the checkpoint is good. Free it even after a failure. */
static llp_status load(llp_env *env, llp_checkpoints *all, checkpoint *wanted, content kind, llp_parkable *values) {
    if (all->has_folder) {
        llp_checkpoint_state state = LLP_CHECKPOINT_MISSING;
        LLP_TRY(read_values(env, all, wanted, kind, values, &state));
        note_unusable(env, all, wanted->name, state);
        if (state == LLP_CHECKPOINT_GOOD)
            adopt_release(env, all, &wanted->header);
        else
            llp_parkable_free(values);
    }
    uint64_t count = values->values ? values->count : UINT64_MAX;
    LLP_TRY(llp_ranks_broadcast(env, 0, &count, sizeof count));
    if (count == UINT64_MAX)
        return LLP_OK;
    if (!values->values)
        LLP_TRY(llp_parkable_new(env, count, values));
    LLP_TRY(llp_ranks_broadcast(env, 0, &wanted->header, sizeof wanted->header));
    return llp_ranks_broadcast(env, 0, values->values, count * sizeof *values->values);
}

static llp_status save(llp_env *env, const llp_checkpoints *all, const checkpoint *saved, const uint32_t *values) {
    return all->has_folder ? llp_checkpoint_write(env, &all->folder, saved->name, saved->header, values) : LLP_OK;
}

llp_status llp_checkpoints_load_start(llp_env *env, llp_checkpoints *checkpoints, llp_parkable *numbering) {
    if (!checkpoints)
        return LLP_OK;
    checkpoints->numbering = search_folder(checkpoints).numbering;
    checkpoint start = start_checkpoint(checkpoints, checkpoints->numbering);
    LLP_TRY(load(env, checkpoints, &start, PERMUTATION, numbering));
    if (numbering->values)
        llp_report_count(env, 1, "resumed.starts");
    return LLP_OK;
}

llp_status llp_checkpoints_save_start(llp_env *env, llp_checkpoints *checkpoints, llp_parkable *numbering) {
    if (!checkpoints || !checkpoints->has_folder)
        return LLP_OK;
    llp_phase(env, "checkpoints", 0, "bytes");
    LLP_TRY(llp_unpark(env, numbering));
    checkpoints->numbering = XXH3_64bits(numbering->values, numbering->count * sizeof *numbering->values);
    const checkpoint start = start_checkpoint(checkpoints, checkpoints->numbering);
    LLP_TRY(save(env, checkpoints, &start, numbering->values));
    return llp_park(env, numbering);
}

static llp_status load_run(llp_env *env, llp_checkpoints *all, llp_layers *layers, uint32_t index, bool done) {
    checkpoint wanted = run_checkpoint(all, index, done);
    llp_apm_run *run = &layers->runs[index];
    llp_layers_drop(layers, index);
    LLP_TRY(load(env, all, &wanted, LABELLING, &layers->labels[index]));
    if (!layers->labels[index].values)
        return LLP_OK;
    const llp_apm_pause state = {wanted.header.steps, wanted.header.objective, wanted.header.scanned_arcs};
    if (done) {
        *run =
            (llp_apm_run){index, run->gamma, NULL, true, state.rounds, state.objective, state.scanned_arcs, run->pause};
        all->loaded_runs++;
    } else {
        *run->pause = state;
        all->loaded_rounds += state.rounds;
    }
    return llp_layers_park(env, layers, index);
}

static void announce_runs(llp_env *env, const llp_checkpoints *all, uint32_t runs, uint32_t rounds) {
    if (runs) {
        llp_report_count(env, all->loaded_runs, "resumed.runs");
        llp_note(env, "resuming from the checkpoints in %s: %" PRIu32 " %s already done", all->folder.path, runs,
                 runs == 1 ? "gamma is" : "gammas are");
    }
    if (rounds) {
        llp_report_count(env, all->loaded_rounds, "resumed.rounds");
        llp_note(env,
                 "resuming from the checkpoints in %s: %" PRIu32
                 " %s of unfinished gammas saved, which the CPU does not repeat",
                 all->folder.path, rounds, rounds == 1 ? "round" : "rounds");
    }
}

llp_status llp_checkpoints_load_runs(llp_env *env, llp_checkpoints *checkpoints, llp_layers *layers, uint32_t part,
                                     uint32_t parts) {
    if (!checkpoints)
        return LLP_OK;
    const uint32_t runs_before = checkpoints->loaded_runs, rounds_before = checkpoints->loaded_rounds;
    llp_phase(env, "checkpoints", 0, "bytes");
    for (uint64_t run = part; run < layers->run_count; run += parts) {
        LLP_TRY(llp_advance(env, 0));
        if (!layers->runs[run].done)
            LLP_TRY(load_run(env, checkpoints, layers, (uint32_t)run, true));
        if (!layers->runs[run].done)
            LLP_TRY(load_run(env, checkpoints, layers, (uint32_t)run, false));
    }
    if (checkpoints->has_folder)
        announce_runs(env, checkpoints, checkpoints->loaded_runs - runs_before,
                      checkpoints->loaded_rounds - rounds_before);
    return LLP_OK;
}

llp_status llp_checkpoints_save_run(llp_env *env, void *checkpoints, const llp_apm_run *run) {
    const llp_checkpoints *all = checkpoints;
    if (!all || !all->has_folder)
        return LLP_OK;
    checkpoint saved = run_checkpoint(all, run->index, run->done), there = saved;
    /* A labelling that another process handed over does not know its rounds, but that process's checkpoint does. */
    if (run->rounds == 0 && look_at(all, &there) == LLP_CHECKPOINT_GOOD && there.header.numbering == all->numbering)
        return LLP_OK;
    saved.header.numbering = all->numbering;
    saved.header.objective = run->objective;
    saved.header.scanned_arcs = run->scanned_arcs;
    saved.header.steps = run->rounds;
    LLP_TRY(save(env, all, &saved, run->labels));
    if (run->done)
        llp_checkpoint_remove(&all->folder, run_checkpoint(all, run->index, false).name);
    return LLP_OK;
}

llp_status llp_checkpoints_tie_order(llp_env *env, llp_checkpoints *checkpoints, const uint32_t *first_order) {
    if (!checkpoints)
        return LLP_OK;
    return llp_hash_array(env, first_order, checkpoints->common.nodes * sizeof *first_order, checkpoints->order_options,
                          &checkpoints->order_options);
}

llp_status llp_checkpoints_load_order(llp_env *env, llp_checkpoints *checkpoints, uint32_t **order,
                                      uint32_t *steps_done) {
    *order = NULL;
    if (!checkpoints)
        return LLP_OK;
    checkpoint wanted = order_checkpoint(checkpoints);
    llp_parkable values = {0};
    const llp_status status = load(env, checkpoints, &wanted, PERMUTATION, &values);
    if (status != LLP_OK || !values.values) {
        llp_parkable_free(&values);
        return status;
    }
    *order = values.values;
    *steps_done = wanted.header.steps;
    llp_report_count(env, *steps_done, "resumed.steps");
    if (checkpoints->has_folder && *steps_done)
        llp_note(env, "resuming from the checkpoint in %s, after step %" PRIu32 " of refinement",
                 checkpoints->folder.path, *steps_done);
    else if (checkpoints->has_folder)
        llp_note(env, "resuming from the checkpoint in %s: the clusterings are already layered",
                 checkpoints->folder.path);
    return LLP_OK;
}

llp_status llp_checkpoints_save_order(llp_env *env, llp_checkpoints *checkpoints, const uint32_t *order,
                                      uint32_t steps_done) {
    if (!checkpoints)
        return LLP_OK;
    checkpoint saved = order_checkpoint(checkpoints);
    saved.header.steps = steps_done;
    return save(env, checkpoints, &saved, order);
}
