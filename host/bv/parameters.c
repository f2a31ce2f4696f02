/*
 * Settles "auto" parameters. With the references fixed, one pass prices every pair of interval length and zeta code.
 * The references are then chosen anew for the best pair, until the pair stays or the size stops falling.
 */
#include "host/bv/references.h"

#include "host/core/progress.h"
#include "host/core/ranks.h"

#define USUAL_MIN_INTERVAL 4U
#define USUAL_ZETA_K 3U
#define ZETA_KS 7U

static const uint32_t interval_lengths[] = {0, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 24, 32};
#define LENGTHS LLP_COUNT(interval_lengths)

typedef struct survey {
    llp_env *env;
    const llp_bv_wave *wave;
    const uint32_t *lengths;
    size_t length_count;
    llp_zeta_table zetas[ZETA_KS];
    uint64_t bits[LENGTHS][ZETA_KS]; /* of the intervals and residuals */
    uint64_t total_bits;
} survey;

static llp_status survey_nodes(void *state, const llp_range *part, uint32_t worker) {
    (void)worker;
    survey *job = state;
    const llp_bv_wave *wave = job->wave;
    llp_bv_record record;
    LLP_TRY(llp_bv_record_alloc(job->env, &wave->coder, part->first, part->end, &record));
    uint64_t bits[LENGTHS][ZETA_KS] = {{0}}, residual_bits[ZETA_KS] = {0}, total_bits = 0;
    for (uint32_t node = part->first; node < part->end; node++) {
        const llp_bv_choice choice = wave->choices[node - wave->lists.first];
        total_bits += llp_bv_choice_bits(choice);
        llp_bv_split_list(&wave->coder, node, llp_bv_choice_reference(choice), &record);
        for (size_t i = 0; i < job->length_count && record.extra_count; i++) {
            const uint32_t residuals_before = record.residual_count;
            llp_bv_find_intervals(job->lengths[i], &record);
            const uint64_t interval_bits = llp_bv_code_intervals(NULL, job->lengths[i], &record);
            for (uint32_t k = 0; k < ZETA_KS; k++) {
                if (i == 0 || record.residual_count != residuals_before)
                    residual_bits[k] = llp_bv_code_residuals(NULL, &job->zetas[k], &record);
                bits[i][k] += interval_bits + residual_bits[k];
            }
        }
    }
    llp_bv_record_free(&record);
    __atomic_fetch_add(&job->total_bits, total_bits, __ATOMIC_RELAXED);
    for (size_t i = 0; i < job->length_count; i++)
        for (uint32_t k = 0; k < ZETA_KS; k++)
            __atomic_fetch_add(&job->bits[i][k], bits[i][k], __ATOMIC_RELAXED);
    return LLP_OK;
}

static llp_status survey_wave(void *state, const llp_bv_wave *wave) {
    survey *job = state;
    job->wave = wave;
    return llp_parallel_range(job->env, &wave->lists, survey_nodes, job);
}

/* Gives the size under the present options, and the options that would suit their references best. */
static llp_status propose(llp_env *env, const llp_lists *graph, const llp_bv_options *asked,
                          const llp_bv_options *present, llp_bv_options *best, uint64_t *total_bits) {
    const bool any_length = asked->min_interval == LLP_BV_AUTO;
    survey job = {env, NULL, any_length ? interval_lengths : &asked->min_interval, any_length ? LENGTHS : 1};
    for (uint32_t k = 0; k < ZETA_KS; k++)
        llp_zeta_table_init(&job.zetas[k], k + 1);
    LLP_TRY(llp_bv_choose_references(env, graph, present, (llp_bv_wave_taker){.take = survey_wave, .state = &job}));
    LLP_TRY(llp_ranks_reduce(env, LLP_SUM_64, job.bits, sizeof job.bits));
    LLP_TRY(llp_ranks_reduce(env, LLP_SUM_64, &job.total_bits, sizeof job.total_bits));
    *total_bits = job.total_bits;
    *best = *present;
    uint64_t least = UINT64_MAX;
    for (size_t i = 0; i < job.length_count; i++)
        for (uint32_t k = 1; k <= ZETA_KS; k++) {
            /* The present pair wins a tie. */
            const bool is_present = job.lengths[i] == present->min_interval && k == present->zeta_k;
            const uint64_t score = 2 * job.bits[i][k - 1] + !is_present;
            if ((asked->zeta_k == LLP_BV_AUTO || asked->zeta_k == k) && score < least) {
                least = score;
                best->min_interval = job.lengths[i];
                best->zeta_k = k;
            }
        }
    return LLP_OK;
}

static llp_status improve(llp_env *env, const llp_lists *graph, const llp_bv_options *asked, llp_bv_options *settled) {
    llp_bv_options tried = *settled;
    for (uint64_t least_bits = UINT64_MAX;;) {
        llp_bv_options next;
        uint64_t bits = 0;
        LLP_TRY(propose(env, graph, asked, &tried, &next, &bits));
        if (bits >= least_bits)
            return LLP_OK;
        *settled = tried;
        least_bits = bits;
        if (next.min_interval == tried.min_interval && next.zeta_k == tried.zeta_k)
            return LLP_OK;
        tried = next;
    }
}

llp_status llp_bv_settle_options(llp_env *env, const llp_lists *graph, llp_bv_options *options) {
    const llp_bv_options asked = *options;
    if (asked.min_interval != LLP_BV_AUTO && asked.zeta_k != LLP_BV_AUTO)
        return LLP_OK;
    if (asked.min_interval == LLP_BV_AUTO)
        options->min_interval = USUAL_MIN_INTERVAL;
    if (asked.zeta_k == LLP_BV_AUTO)
        options->zeta_k = USUAL_ZETA_K;
    llp_phase_hold(env);
    const llp_status status = improve(env, graph, &asked, options);
    llp_phase_release(env);
    return status;
}
