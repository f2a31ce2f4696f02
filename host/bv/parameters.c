/*
 * Settles "auto" parameters. With the references fixed, one pass counts each field's values at every interval length,
 * which prices every code. The references are then chosen anew for the best, until those stay or the size stops
 * falling.
 */
#include "host/bv/references.h"

#include "host/core/progress.h"
#include "host/core/ranks.h"

#define USUAL_MIN_INTERVAL 4U
#define USUAL_ZETA_K 3U
#define USUAL_WINDOW 7U

static const uint32_t interval_lengths[] = {0, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 24, 32};
#define LENGTHS LLP_COUNT(interval_lengths)

/* The first of equals wins. Zeta 1 is gamma, and comes first among the residuals' codes, where gamma is not the
 * default. */
static const llp_code candidates[] = {{LLP_CODE_ZETA, 1}, {LLP_CODE_UNARY},   {LLP_CODE_GAMMA},   {LLP_CODE_DELTA},
                                      {LLP_CODE_ZETA, 2}, {LLP_CODE_ZETA, 3}, {LLP_CODE_ZETA, 4}, {LLP_CODE_ZETA, 5},
                                      {LLP_CODE_ZETA, 6}, {LLP_CODE_ZETA, 7}, {LLP_CODE_PI, 1},   {LLP_CODE_PI, 2},
                                      {LLP_CODE_PI, 3},   {LLP_CODE_PI, 4}};

typedef struct counts {
    uint64_t total_bits;
    llp_bv_census records;         /* for the fields before the intervals */
    llp_bv_census extras[LENGTHS]; /* for the intervals and the residuals */
} counts;

typedef struct survey {
    llp_env *env;
    const llp_bv_wave *wave;
    const uint32_t *lengths;
    size_t length_count;
    counts sums;
} survey;

static void add_census(llp_bv_census *sum, const llp_bv_census *part) {
    for (int field = 0; field < LLP_BV_FIELDS; field++) {
        for (uint32_t i = 0; i < LLP_MAGNITUDES && part->unary_bits[field]; i++)
            if (part->magnitudes[field][i])
                __atomic_fetch_add(&sum->magnitudes[field][i], part->magnitudes[field][i], __ATOMIC_RELAXED);
        __atomic_fetch_add(&sum->unary_bits[field], part->unary_bits[field], __ATOMIC_RELAXED);
    }
}

static llp_status survey_nodes(void *state, const llp_range *part, uint32_t worker) {
    (void)worker;
    survey *job = state;
    const llp_bv_wave *wave = job->wave;
    llp_bv_record record;
    LLP_TRY(llp_bv_record_alloc(job->env, &wave->coder, part->first, part->end, &record));
    counts own = {0};
    for (uint32_t node = part->first; node < part->end; node++) {
        const llp_bv_choice choice = wave->choices[node - wave->lists.first];
        own.total_bits += llp_bv_choice_bits(choice);
        llp_bv_code_record((llp_bv_pen){&wave->coder, .census = &own.records}, node, llp_bv_choice_reference(choice),
                           &record);
        for (size_t i = 0; i < job->length_count && record.extra_count; i++) {
            const llp_bv_pen pen = {&wave->coder, .census = &own.extras[i]};
            llp_bv_choose_intervals(&wave->coder, job->lengths[i], &record);
            llp_bv_code_intervals(pen, job->lengths[i], &record);
            llp_bv_code_residuals(pen, &record);
        }
    }
    llp_bv_record_free(&record);
    __atomic_fetch_add(&job->sums.total_bits, own.total_bits, __ATOMIC_RELAXED);
    add_census(&job->sums.records, &own.records);
    for (size_t i = 0; i < job->length_count; i++)
        add_census(&job->sums.extras[i], &own.extras[i]);
    return LLP_OK;
}

static llp_status survey_wave(void *state, const llp_bv_wave *wave) {
    survey *job = state;
    job->wave = wave;
    return llp_parallel_range(job->env, &wave->lists, survey_nodes, job);
}

static bool is_allowed(const llp_bv_options *asked, llp_bv_field field, llp_code code) {
    const bool is_residual = field == LLP_BV_RESIDUALS;
    if (asked->codes != LLP_CODES_AUTO && is_residual && asked->zeta_k == LLP_BV_AUTO)
        return code.kind == LLP_CODE_ZETA;
    if (asked->codes != LLP_CODES_AUTO)
        return llp_same_code(code, llp_bv_default_code(field, asked->zeta_k));
    if (llp_same_code(code, (llp_code){LLP_CODE_ZETA, 1}) && !is_residual)
        return false;
    return (code.kind != LLP_CODE_UNARY || llp_bv_may_be_unary(field)) &&
           llp_bv_peer_opens(asked->codes_for, field, code);
}

static uint64_t bits_in(const llp_bv_census *census, llp_bv_field field, llp_code code) {
    const llp_code_table table = llp_code_table_of(code);
    uint64_t bits = 0;
    for (uint32_t magnitude = 0; magnitude < LLP_MAGNITUDES; magnitude++)
        bits += census->magnitudes[field][magnitude] * table.length[magnitude];
    return table.is_unary ? census->unary_bits[field] : bits;
}

/* Replaces the code that the fields first ... last share by any that is shorter, and returns their bits. */
static uint64_t choose_code(const llp_bv_options *asked, const llp_bv_census *census, llp_bv_field first,
                            llp_bv_field last, llp_code *codes) {
    const llp_code present = codes[first];
    uint64_t least = UINT64_MAX;
    for (const llp_code *code = candidates; code < candidates + LLP_COUNT(candidates); code++) {
        uint64_t score = !llp_same_code(*code, present);
        for (llp_bv_field field = first; field <= last; field++)
            score += 2 * bits_in(census, field, *code);
        if (score >= least || !is_allowed(asked, first, *code))
            continue;
        least = score;
        for (llp_bv_field field = first; field <= last; field++)
            codes[field] = *code;
    }
    return least / 2;
}

/* What is there already wins a tie. */
static llp_bv_options best_options(const llp_bv_options *asked, llp_bv_options present, const survey *job) {
    const llp_bv_census *records = &job->sums.records;
    const llp_bv_field with_count = asked->codes_for == LLP_RUST_PEER ? LLP_BV_BLOCKS : LLP_BV_BLOCK_COUNT;
    for (llp_bv_field field = 0, last = 0; field < LLP_BV_INTERVALS; field = last + 1)
        choose_code(asked, records, field, last = field == LLP_BV_BLOCK_COUNT ? with_count : field, present.chosen);
    llp_bv_options best = present;
    uint64_t least = UINT64_MAX;
    for (size_t i = 0; i < job->length_count; i++) {
        llp_bv_options tried = present;
        tried.min_interval = job->lengths[i];
        uint64_t score = tried.min_interval != present.min_interval;
        for (llp_bv_field field = LLP_BV_INTERVALS; field <= LLP_BV_RESIDUALS; field++)
            score += 2 * choose_code(asked, &job->sums.extras[i], field, field, tried.chosen);
        best = score < least ? tried : best;
        least = LLP_MIN(least, score);
    }
    const llp_code residuals = best.chosen[LLP_BV_RESIDUALS];
    best.zeta_k = residuals.kind == LLP_CODE_ZETA ? residuals.parameter : USUAL_ZETA_K;
    return best;
}

typedef struct settling {
    llp_env *env;
    const llp_lists *graph;
    llp_bv_options asked;
    llp_bv_options best;
    uint64_t least_bits;
} settling;

/* Gives the size under the present options, and the options that would suit their references best. */
static llp_status propose(const settling *job, const llp_bv_options *present, llp_bv_options *next, uint64_t *bits) {
    const bool any_length = job->asked.min_interval == LLP_BV_AUTO;
    survey pass = {job->env, NULL, any_length ? interval_lengths : &job->asked.min_interval, any_length ? LENGTHS : 1};
    LLP_TRY(llp_bv_choose_references(job->env, job->graph, present,
                                     (llp_bv_wave_taker){.take = survey_wave, .state = &pass}));
    LLP_TRY(llp_ranks_reduce(job->env, LLP_SUM_64, &pass.sums, sizeof pass.sums));
    *bits = pass.sums.total_bits;
    *next = best_options(&job->asked, *present, &pass);
    return LLP_OK;
}

static llp_status improve(settling *job, llp_bv_options tried) {
    for (uint64_t before = UINT64_MAX;;) {
        llp_bv_options next;
        uint64_t bits = 0;
        LLP_TRY(propose(job, &tried, &next, &bits));
        if (bits < job->least_bits) {
            job->best = tried;
            job->least_bits = bits;
        }
        const bool stays =
            next.min_interval == tried.min_interval && !memcmp(next.chosen, tried.chosen, sizeof next.chosen);
        if (bits >= before || stays)
            return LLP_OK;
        before = bits;
        tried = next;
    }
}

/* In unary, far references are too dear ever to be counted. So a wide window gets a second start, from gamma. */
static llp_status settle(settling *job, llp_bv_options start) {
    LLP_TRY(improve(job, start));
    if (job->asked.codes != LLP_CODES_AUTO || start.window <= USUAL_WINDOW ||
        job->best.chosen[LLP_BV_REFERENCES].kind != LLP_CODE_UNARY)
        return LLP_OK;
    start = job->best;
    start.chosen[LLP_BV_REFERENCES].kind = LLP_CODE_GAMMA;
    return improve(job, start);
}

llp_status llp_bv_settle_options(llp_env *env, const llp_lists *graph, llp_bv_options *options) {
    if (options->min_interval != LLP_BV_AUTO && options->zeta_k != LLP_BV_AUTO && options->codes != LLP_CODES_AUTO)
        return LLP_OK;
    llp_bv_options start = *options;
    if (start.min_interval == LLP_BV_AUTO)
        start.min_interval = USUAL_MIN_INTERVAL;
    if (start.zeta_k == LLP_BV_AUTO)
        start.zeta_k = USUAL_ZETA_K;
    start.codes = LLP_CODES_CHOSEN;
    for (llp_bv_field field = 0; field < LLP_BV_FIELDS; field++)
        start.chosen[field] = llp_bv_default_code(field, start.zeta_k);
    settling job = {env, graph, *options, start, UINT64_MAX};
    llp_phase_hold(env);
    const llp_status status = settle(&job, start);
    llp_phase_release(env);
    *options = job.best;
    return status;
}
