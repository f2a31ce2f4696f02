#include "host/core/sums.h"

#include "host/core/memory.h"
#include "host/core/parallel.h"

/* One of the two arrays is given. */
typedef struct summing {
    uint32_t *narrow;
    uint64_t *wide;
    uint64_t *pieces; /* each piece's sum, and then the sum of those before it */
} summing;

static llp_status sum_piece(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const summing job = *(const summing *)state;
    uint64_t total = 0;
    for (uint64_t i = begin; i < end; i++)
        total += job.wide ? job.wide[i] : job.narrow[i];
    job.pieces[begin / LLP_GRAIN] = total;
    return LLP_OK;
}

static llp_status accumulate_piece(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const summing job = *(const summing *)state;
    uint64_t total = job.pieces[begin / LLP_GRAIN];
    for (uint64_t i = begin; job.wide && i < end; i++)
        job.wide[i] = total += job.wide[i];
    for (uint64_t i = begin; job.narrow && i < end; i++) {
        total += job.narrow[i];
        job.narrow[i] = (uint32_t)total - job.narrow[i];
    }
    return LLP_OK;
}

static llp_status sum(llp_env *env, summing job, uint64_t count) {
    const uint64_t pieces = llp_divide_up(count, LLP_GRAIN);
    if (!(job.pieces = llp_alloc_zeroed(env, pieces, sizeof *job.pieces)))
        return LLP_ERROR_MEMORY;
    llp_status status = llp_parallel_ranges(env, count, LLP_GRAIN, sum_piece, &job);
    for (uint64_t piece = 0, total = 0; piece < pieces; piece++) {
        total += job.pieces[piece];
        job.pieces[piece] = total - job.pieces[piece];
    }
    if (status == LLP_OK)
        status = llp_parallel_ranges(env, count, LLP_GRAIN, accumulate_piece, &job);
    llp_free(job.pieces);
    return status;
}

llp_status llp_sum_before(llp_env *env, uint32_t *values, uint64_t count) {
    return sum(env, (summing){.narrow = values}, count);
}

llp_status llp_sum_through(llp_env *env, uint64_t *values, uint64_t count) {
    return sum(env, (summing){.wide = values}, count);
}
