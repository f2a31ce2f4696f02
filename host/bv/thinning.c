/*
 * Java makes an interval of every run that is long enough. But an interval's start is counted from the interval before
 * it, in a code that is dear for long distances, while the same successors as residuals may follow a residual close by.
 * Readers merge intervals and residuals whichever way a list was divided, so the writer may choose.
 */
#include "host/bv/record.h"

#define NONE INT64_C(-1)

typedef struct thinning {
    llp_bv_pen pen;
    uint32_t node;
    uint32_t min_interval;
    uint32_t intervals;   /* those kept so far, and those still to come */
    int64_t interval_end; /* of the last one kept */
    int64_t residual;     /* the last one before the interval at hand */
} thinning;

/* A value is stored as its distance from the one before it or, if there is none, from the node. */
static inline uint64_t step_bits(const thinning *job, llp_bv_field field, int64_t before, int64_t value) {
    if (value == NONE)
        return 0;
    return llp_bv_code(job->pen, field,
                       before == NONE ? llp_fold_sign(value - job->node) : (uint64_t)(value - before - 1));
}

/* The two functions below count every value that differs between the two ways to store a run. */

static inline uint64_t bits_as_interval(const thinning *job, llp_bv_interval run, int64_t next_interval,
                                        int64_t next_residual) {
    return llp_bv_code(job->pen, LLP_BV_INTERVALS, job->intervals) +
           step_bits(job, LLP_BV_INTERVALS, job->interval_end, run.start) +
           llp_bv_code(job->pen, LLP_BV_INTERVALS, run.length - job->min_interval) +
           step_bits(job, LLP_BV_INTERVALS, run.start + run.length, next_interval) +
           step_bits(job, LLP_BV_RESIDUALS, job->residual, next_residual);
}

static inline uint64_t bits_as_residuals(const thinning *job, llp_bv_interval run, int64_t next_interval,
                                         int64_t next_residual) {
    return llp_bv_code(job->pen, LLP_BV_INTERVALS, job->intervals - 1) +
           step_bits(job, LLP_BV_INTERVALS, job->interval_end, next_interval) +
           step_bits(job, LLP_BV_RESIDUALS, job->residual, run.start) +
           (run.length - 1) * llp_bv_code(job->pen, LLP_BV_RESIDUALS, 0) +
           step_bits(job, LLP_BV_RESIDUALS, run.start + run.length - 1, next_residual);
}

/* Lists the extras that no interval holds. */
static void find_residuals(llp_bv_record *record) {
    uint32_t count = 0, at = 0;
    for (uint32_t i = 0; i < record->interval_count; i++) {
        const llp_bv_interval interval = *llp_bv_interval_at(record, i);
        while (record->extras[at] < interval.start)
            record->residuals_room[count++] = record->extras[at++];
        at += interval.length;
    }
    while (at < record->extra_count)
        record->residuals_room[count++] = record->extras[at++];
    record->residual_count = count;
}

uint64_t llp_bv_thin_intervals(const llp_bv_coder *coder, uint32_t min_interval, llp_bv_record *record) {
    const uint32_t count = record->interval_count;
    thinning job = {{coder}, record->node, min_interval, count, NONE, NONE};
    uint64_t saved = 0;
    for (uint32_t i = 0, kept = 0, passed = 0; i < count; i++) {
        const llp_bv_interval run = *llp_bv_interval_at(record, i);
        while (passed < record->residual_count && record->residuals[passed] < run.start)
            job.residual = record->residuals[passed++];
        const int64_t next_interval = i + 1 < count ? llp_bv_interval_at(record, i + 1)->start : NONE;
        const int64_t next_residual = passed < record->residual_count ? record->residuals[passed] : NONE;
        const uint64_t as_interval = bits_as_interval(&job, run, next_interval, next_residual);
        const uint64_t as_residuals = bits_as_residuals(&job, run, next_interval, next_residual);
        if (as_residuals < as_interval) {
            saved += as_interval - as_residuals;
            job.intervals--;
            job.residual = run.start + run.length - 1;
        } else {
            *llp_bv_interval_at(record, kept++) = run;
            job.interval_end = run.start + run.length;
        }
    }
    record->interval_count = job.intervals;
    if (saved)
        find_residuals(record);
    return saved;
}
