/* Finds the cheapest labels for some weights: one scan tells what their codes can mean, and another what those cost. */
#include "host/bv/labels.h"

#include "host/core/parallel.h"
#include "host/graph/weights/text.h"

#include <float.h>
#include <math.h>

/* What some of the weights have shown. Sums and maxima do not depend on how the threads shared them. */
typedef struct findings {
    bool has_negative;
    bool exceeds_float;
    uint32_t decimals; /* the most that any real needs; beyond LLP_MOST_DECIMALS if no number of them will do */
    double largest;    /* in magnitude */
    uint64_t code_bits;
    uint64_t gamma_length;
} findings;

typedef struct survey {
    const llp_label_spec *spec;
    pthread_mutex_t lock;
    findings all;
} survey;

static llp_status merge(survey *job, const findings *more) {
    findings *all = &job->all;
    pthread_mutex_lock(&job->lock);
    all->has_negative |= more->has_negative;
    all->exceeds_float |= more->exceeds_float;
    all->decimals = LLP_MAX(all->decimals, more->decimals);
    all->largest = fmax(all->largest, more->largest);
    all->code_bits |= more->code_bits;
    all->gamma_length += more->gamma_length;
    pthread_mutex_unlock(&job->lock);
    return LLP_OK;
}

static bool is_float(llp_weight weight) {
    if (isfinite(weight.real) && fabs(weight.real) > FLT_MAX)
        return false;
    return (llp_weight){.real = (float)weight.real}.integer == weight.integer;
}

static llp_status survey_reals(void *state, const llp_weighted_arc *arcs, uint32_t count, uint32_t worker) {
    (void)worker;
    survey *job = state;
    findings found = {0};
    for (uint32_t i = 0; i < count; i++) {
        const llp_weight weight = arcs[i].weight;
        found.has_negative |= weight.integer < 0;
        found.exceeds_float |= !is_float(weight);
        found.largest = LLP_MAX(found.largest, fabs(weight.real));
        while (found.decimals <= LLP_MOST_DECIMALS && !llp_to_decimal(weight.real, found.decimals, &(int64_t){0}))
            found.decimals++;
    }
    return merge(job, &found);
}

static llp_status survey_codes(void *state, const llp_weighted_arc *arcs, uint32_t count, uint32_t worker) {
    (void)worker;
    survey *job = state;
    findings found = {0};
    for (uint32_t i = 0; i < count; i++) {
        const uint64_t code = llp_weight_code(job->spec, arcs[i].weight);
        found.code_bits |= code;
        found.gamma_length += llp_gamma_length(LLP_MIN(code, UINT32_MAX));
    }
    return merge(job, &found);
}

/* A real that has some number of decimals has any more too, as long as its digits stay below the limit. */
static llp_status choose_meaning(llp_env *env, const llp_weights *reals, survey *job, llp_label_spec *spec) {
    LLP_TRY(llp_weights_scan(env, reals, env->threads, survey_reals, job));
    const findings *all = &job->all;
    int64_t most_digits = 0;
    const bool is_decimal =
        all->decimals <= LLP_MOST_DECIMALS && llp_to_decimal(all->largest, all->decimals, &most_digits);
    if (is_decimal && (all->exceeds_float || most_digits <= INT32_MAX))
        *spec = (llp_label_spec){.meaning = LLP_AS_DECIMAL, .decimals = all->decimals, .is_folded = all->has_negative};
    else
        *spec = (llp_label_spec){.meaning = all->exceeds_float ? LLP_AS_DOUBLE : LLP_AS_FLOAT};
    return LLP_OK;
}

static void choose_class(const findings *all, uint64_t count, llp_label_spec *spec) {
    const uint32_t width = llp_floor_log2(all->code_bits | 1) + 1;
    spec->parts = (uint32_t)llp_divide_up(width, LLP_WIDEST_LABEL);
    spec->width = (uint32_t)llp_divide_up(width, spec->parts);
    if (spec->parts > 1)
        spec->label_class = LLP_LIST_LABEL;
    else
        spec->label_class = all->gamma_length < width * count ? LLP_GAMMA_LABEL : LLP_FIXED_LABEL;
}

llp_status llp_choose_label_spec(llp_env *env, const llp_weights *weights, llp_label_spec *spec) {
    const bool is_real = weights->type == LLP_WEIGHTS_REAL;
    survey job = {spec, PTHREAD_MUTEX_INITIALIZER};
    /* Integers are their own codes, unless those show that one is negative. */
    *spec = (llp_label_spec){.meaning = LLP_AS_INTEGER};
    if (is_real)
        LLP_TRY(choose_meaning(env, weights, &job, spec));
    LLP_TRY(llp_weights_scan(env, weights, env->threads, survey_codes, &job));
    if (!is_real && job.all.code_bits > INT64_MAX) {
        spec->is_folded = true;
        job.all = (findings){0};
        LLP_TRY(llp_weights_scan(env, weights, env->threads, survey_codes, &job));
    }
    choose_class(&job.all, weights->count, spec);
    return LLP_OK;
}
