#include "host/job/checkpoints.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/graph/permutation.h"
#include "host/job/checkpoint_set.h"
#include "host/order/classic.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <xxhash.h>

#define ORDER_NAME "order"

static uint64_t LLP_PRINTF(2) hash_text(uint64_t seed, const char *format, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return XXH3_64bits_withSeed(text, strlen(text), seed);
}

/* These texts are part of the format. They hold what was asked for, not what a release makes of it. */
static void hash_options(const llp_env *env, const llp_settings *settings, llp_checkpoints *checkpoints) {
    const llp_order_options *order = &settings->order;
    const llp_bv_options *bv = &settings->bv;
    uint64_t hash = hash_text(0, "seed=%" PRIu64 " level=%s order=%s", env->options.seed, llp_level_name(order->level),
                              llp_name_order(order->order).text);
    if (order->shuffle.given)
        hash = hash_text(hash, "shuffle=%" PRIu64, order->shuffle.value);
    for (uint32_t i = 0; i < order->gammas.count; i++)
        hash = hash_text(hash, "gamma=%" PRIu32 "/%" PRIu32, order->gammas.values[i].numerator,
                         order->gammas.values[i].denominator);
    checkpoints->run_options = hash;
    hash = hash_text(hash, "compose=%s", order->compose == LLP_COMPOSE_PAPER ? "paper" : "ranked");
    if (order->level >= LLP_LEVEL_HIGH)
        hash = hash_text(hash, "bv=%" PRIu32 ",%" PRIu32 ",%" PRIu32 ",%" PRIu32 ",%s", bv->window, bv->max_ref_count,
                         bv->min_interval, bv->zeta_k, bv->references == LLP_REFERENCES_GREEDY ? "greedy" : "best");
    checkpoints->order_options = hash;
}

llp_status llp_checkpoints_open(llp_env *env, const llp_settings *settings, const llp_csr *graph,
                                llp_checkpoints **checkpoints) {
    uint64_t input = 0;
    llp_phase(env, "checkpoints", 0, "bytes");
    LLP_TRY(llp_hash_array(env, graph->offsets, ((uint64_t)graph->nodes + 1) * sizeof *graph->offsets, 0, &input));
    LLP_TRY(llp_hash_array(env, graph->targets, graph->arcs * sizeof *graph->targets, input, &input));
    llp_checkpoints *made = llp_alloc_zeroed(env, 1, sizeof *made);
    *checkpoints = made;
    if (!made)
        return LLP_ERROR_MEMORY;
    made->common = (llp_checkpoint_header){.nodes = graph->nodes, .input = input, .release = LLP_VERSION_STRING};
    hash_options(env, settings, made);
    LLP_TRY(llp_work_folder_open(env, env->options.work_dir, input ^ made->run_options, &made->folder));
    const uint32_t files =
        llp_order_uses_layers(settings->order.order) ? llp_level_gammas(&settings->order).count + 2 : 1;
    return llp_work_folder_require(env, &made->folder, (uint64_t)files * graph->nodes * sizeof(uint32_t));
}

void llp_checkpoints_close(llp_checkpoints *checkpoints, bool clear) {
    if (checkpoints)
        llp_work_folder_close(&checkpoints->folder, clear);
    llp_free(checkpoints);
}

llp_checkpoint_header llp_checkpoint_header_for(const llp_checkpoints *checkpoints, const char *role,
                                                uint64_t options) {
    llp_checkpoint_header header = checkpoints->common;
    header.options = hash_text(options, "%s", role);
    return header;
}

void llp_checkpoint_note_unusable(llp_env *env, llp_checkpoints *checkpoints, const char *name,
                                  llp_checkpoint_state state) {
    static const char *const causes[] = {[LLP_CHECKPOINT_DAMAGED] = "is damaged",
                                         [LLP_CHECKPOINT_LATER_FORMAT] = "is in a later release's format",
                                         [LLP_CHECKPOINT_OTHER_INPUT] = "is from another input",
                                         [LLP_CHECKPOINT_OTHER_OPTIONS] = "was made with other options"};
    if (!causes[state] || (state != LLP_CHECKPOINT_DAMAGED && checkpoints->noted & 1U << state))
        return;
    checkpoints->noted |= 1U << state;
    llp_note(env, "the checkpoint %s/" LLP_CHECKPOINT_PREFIX "%s" LLP_CHECKPOINT_SUFFIX " %s; its work is recomputed",
             checkpoints->folder.path, name, causes[state]);
}

bool llp_checkpoint_load(llp_env *env, llp_checkpoints *checkpoints, const char *name, llp_checkpoint_header *header,
                         uint32_t *values) {
    const llp_checkpoint_state state = llp_checkpoint_read(&checkpoints->folder, name, header, values);
    llp_checkpoint_note_unusable(env, checkpoints, name, state);
    return state == LLP_CHECKPOINT_GOOD;
}

llp_status llp_checkpoint_load_permutation(llp_env *env, llp_checkpoints *checkpoints, const char *name,
                                           llp_checkpoint_header *header, bool bulk, uint32_t **values) {
    *values = NULL;
    if (!llp_checkpoint_load(env, checkpoints, name, header, NULL))
        return LLP_OK;
    uint32_t *room = (bulk ? llp_alloc_bulk : llp_alloc)(env, header->nodes, sizeof *room);
    if (!room)
        return LLP_ERROR_MEMORY;
    const bool loaded = llp_checkpoint_load(env, checkpoints, name, header, room);
    llp_status status = loaded ? llp_permutation_check(env, header->nodes, room) : LLP_OK;
    if (loaded && status == LLP_OK)
        *values = room;
    else
        llp_free(room);
    if (status == LLP_ERROR_INPUT) {
        llp_clear_error(env);
        llp_checkpoint_note_unusable(env, checkpoints, name, LLP_CHECKPOINT_DAMAGED);
        status = LLP_OK;
    }
    return status;
}

void llp_checkpoint_adopt_release(llp_env *env, llp_checkpoints *checkpoints, const llp_checkpoint_header *header) {
    const size_t size = sizeof header->release;
    if (strncmp(header->release, LLP_VERSION_STRING, size) == 0 ||
        strncmp(header->release, checkpoints->common.release, size) == 0)
        return;
    memcpy(checkpoints->common.release, header->release, size);
    llp_note(env,
             "the checkpoints in %s are from llp %.16s; if the algorithm has changed since, the bytes may differ from "
             "a fresh run's",
             checkpoints->folder.path, header->release);
}

llp_status llp_checkpoints_tie_order(llp_env *env, llp_checkpoints *checkpoints, const uint32_t *first_order) {
    return llp_hash_array(env, first_order, checkpoints->common.nodes * sizeof *first_order, checkpoints->order_options,
                          &checkpoints->order_options);
}

llp_status llp_checkpoints_save_order(llp_env *env, llp_checkpoints *checkpoints, const uint32_t *order,
                                      uint32_t steps_done) {
    llp_checkpoint_header header = llp_checkpoint_header_for(checkpoints, ORDER_NAME, checkpoints->order_options);
    header.steps = steps_done;
    return llp_checkpoint_write(env, &checkpoints->folder, ORDER_NAME, header, order);
}

llp_status llp_checkpoints_restore_order(llp_env *env, llp_checkpoints *checkpoints, uint32_t **order,
                                         uint32_t *steps_done) {
    llp_checkpoint_header header = llp_checkpoint_header_for(checkpoints, ORDER_NAME, checkpoints->order_options);
    uint32_t *restored = NULL;
    LLP_TRY(llp_checkpoint_load_permutation(env, checkpoints, ORDER_NAME, &header, false, &restored));
    if (!restored)
        return LLP_OK;
    llp_checkpoint_adopt_release(env, checkpoints, &header);
    llp_free(*order);
    *order = restored;
    *steps_done = header.steps;
    llp_report_count(env, header.steps, "resumed.steps");
    if (header.steps)
        llp_note(env, "resuming from the checkpoint in %s, after step %" PRIu32 " of refinement",
                 checkpoints->folder.path, header.steps);
    else
        llp_note(env, "resuming from the checkpoint in %s: the clusterings are already layered",
                 checkpoints->folder.path);
    return LLP_OK;
}
