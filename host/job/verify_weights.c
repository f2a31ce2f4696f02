/*
 * As with the lists, each side is summed up in a fingerprint under a fresh key, which shares no code with the sort that
 * it checks. Only to name an arc that differs are the input's weights sorted.
 */
#include "host/job/verify_weights.h"

#include "host/core/error.h"
#include "host/core/hash.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/formats/label_files.h"
#include "host/graph/weights/text.h"

#include <inttypes.h>

typedef struct fingerprint {
    uint64_t key;
    const uint32_t *permutation;
    uint64_t sum;
} fingerprint;

static llp_status add_to_fingerprint(void *state, const llp_weighted_arc *arcs, uint32_t count, uint32_t worker) {
    (void)worker;
    fingerprint *print = state;
    uint64_t sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        llp_arc arc = llp_split_ends(arcs[i].ends);
        if (print->permutation)
            arc = (llp_arc){print->permutation[arc.source], print->permutation[arc.target]};
        sum += llp_hash(print->key + llp_join_ends(arc.source, arc.target), (uint64_t)arcs[i].weight.integer);
    }
    __atomic_fetch_add(&print->sum, sum, __ATOMIC_RELAXED);
    return LLP_OK;
}

typedef struct search {
    llp_env *env;
    const char *base;
    const llp_weights *kept;
    uint64_t done;
} search;

static llp_status name_difference(void *state, const llp_weighted_arc *given, uint32_t count, uint32_t worker) {
    (void)worker;
    search *job = state;
    llp_weight kept[LLP_PIECE_ARCS];
    LLP_TRY(llp_weights_read(job->env, job->kept, job->done, count, kept));
    job->done += count;
    for (uint32_t i = 0; i < count; i++)
        if (kept[i].integer != given[i].weight.integer)
            return llp_fail(job->env, LLP_ERROR_MISMATCH,
                            "%s differs from the input: its arc %" PRIu32 " -> %" PRIu32
                            " has the weight %s, but the input gives that arc %s",
                            job->base, llp_split_ends(given[i].ends).source, llp_split_ends(given[i].ends).target,
                            llp_spell_weight(job->kept->type, kept[i]).text,
                            llp_spell_weight(job->kept->type, given[i].weight).text);
    return LLP_OK;
}

static llp_status fail_difference(llp_env *env, const llp_verified_graph *stored, const llp_weights *kept,
                                  llp_weights *given) {
    const llp_weights_order order = {stored->lists->nodes, stored->permutation};
    llp_weights *sorted = NULL;
    LLP_TRY(llp_weights_sort(env, given, &order, &sorted));
    const llp_status status = llp_weights_scan(env, sorted, 1, name_difference, &(search){env, stored->base, kept});
    llp_weights_free(sorted);
    LLP_TRY(status);
    return llp_fail(env, LLP_ERROR_MISMATCH, "%s differs from the input in its weights", stored->base);
}

static llp_status compare(llp_env *env, const llp_verified_graph *stored, const llp_weights *kept, llp_weights *given) {
    if (!given)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "the input was read without weights, so they cannot be compared");
    if (kept->type != given->type)
        return llp_fail(env, LLP_ERROR_MISMATCH,
                        "%s differs from the input: its weights are %ss, and the input's are %ss", stored->base,
                        llp_weight_type_name(kept->type), llp_weight_type_name(given->type));
    fingerprint ours = {llp_mix64((uint64_t)(llp_now() * 1e9))}, theirs = {ours.key, stored->permutation};
    llp_phase(env, "compare", kept->count + given->count, "arcs");
    LLP_TRY(llp_weights_scan(env, kept, env->threads, add_to_fingerprint, &ours));
    LLP_TRY(llp_weights_scan(env, given, env->threads, add_to_fingerprint, &theirs));
    return ours.sum == theirs.sum ? LLP_OK : fail_difference(env, stored, kept, given);
}

llp_status llp_verify_weights(llp_env *env, const llp_format_options *format, const llp_verified_graph *stored,
                              const llp_graph *input) {
    const llp_format_options asked = {.weights = llp_keeps_weights(format) || (input && input->weights)};
    char *labelled = NULL;
    llp_weights *kept = NULL;
    LLP_TRY(llp_labels_find(env, &asked, stored->path, stored->base, &labelled));
    llp_status status = asked.weights ? llp_labels_load(env, labelled, stored->lists, &kept) : LLP_OK;
    if (status == LLP_OK && kept && input)
        status = compare(env, stored, kept, input->weights);
    if (labelled && input && !asked.weights)
        llp_note(env, "the weights in %s were not compared; --weights does that", labelled);
    llp_report_flag(env, asked.weights && status == LLP_OK, "verified.weights");
    llp_weights_free(kept);
    llp_free(labelled);
    return status;
}
