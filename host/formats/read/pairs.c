/* Arcs as binary integers: bare pairs, and NumPy arrays of shape (m, 2) or (2, m). */
#include "host/formats/read/readers.h"

#include "host/core/memory.h"
#include "host/formats/npy.h"

typedef struct pairs_job {
    llp_env *env;
    llp_integer_type type;
    uint64_t arcs;    /* that a header announces, or UINT64_MAX */
    char *first_half; /* where all the sources precede all the targets, the sources */
    bool swapped;     /* by --columns 2,1 */
} pairs_job;

static llp_status refuse_size(const pairs_job *job, const char *problem) {
    return llp_fail(job->env, LLP_ERROR_INPUT, "the NumPy header announces %" PRIu64 " arcs, but the file is %s",
                    job->arcs, problem);
}

static inline __attribute__((always_inline)) llp_status parse_as(llp_integer_type type, const pairs_job *job,
                                                                 const llp_chunk *chunk, llp_batch *batch) {
    const size_t record = job->first_half ? type.width : 2 * type.width;
    const size_t count = (size_t)(chunk->end - chunk->begin) / record;
    if (chunk->first_record + count > job->arcs)
        return refuse_size(job, "longer; save each array in a file of its own");
    const char *firsts = job->first_half ? job->first_half + chunk->first_record * record : chunk->begin;
    const char *seconds = chunk->begin + record - type.width;
    const char *sources = job->swapped ? seconds : firsts;
    const char *targets = job->swapped ? firsts : seconds;
    const uint64_t first_pair = chunk->first_line;
    for (size_t i = 0; i < count; i++) {
        const int64_t source = llp_integer_at(sources + i * record, type);
        const int64_t target = llp_integer_at(targets + i * record, type);
        if (!type.is_signed && (source | target) < 0)
            return llp_fail(job->env, LLP_ERROR_INPUT,
                            "pair %" PRIu64 ": an id does not fit a signed 64-bit integer; save the array as text, "
                            "whose ids can be read as names",
                            first_pair + i);
        LLP_TRY(llp_collect_arc(batch, first_pair + i, source, target));
    }
    return LLP_OK;
}

/* The commonest types get a loop that is compiled for them. */
static llp_status parse_pairs(void *state, const llp_chunk *chunk, llp_batch *batch) {
    const pairs_job *job = state;
    const llp_integer_type type = job->type;
    if (type.width == 8 && type.is_signed && !type.big_endian)
        return parse_as((llp_integer_type){8, true, false}, job, chunk, batch);
    if (type.width == 4 && !type.is_signed && !type.big_endian)
        return parse_as((llp_integer_type){4, false, false}, job, chunk, batch);
    return parse_as(type, job, chunk, batch);
}

static llp_status collect_pairs(llp_reading *reading, pairs_job *job) {
    llp_numbering numbering = llp_integer_numbering(reading->options);
    numbering.unit = "pair";
    LLP_TRY(llp_use_numbering(reading, &numbering));
    const llp_chunk_rules rules = {.record_size = (job->first_half ? 1U : 2U) * job->type.width};
    return llp_collect_chunks(&reading->collector, &reading->lines, &rules, parse_pairs, job);
}

llp_status llp_read_pairs(llp_reading *reading) {
    const bool wide = reading->format == LLP_FORMAT_PAIRS64;
    return collect_pairs(reading, &(pairs_job){reading->env, {wide ? 8 : 4, wide, false}, UINT64_MAX});
}

static llp_status check_shape(const llp_reading *reading, const llp_npy_array *array) {
    const char *columns = reading->options->columns;
    const uint64_t *shape = array->shape;
    if (array->dimensions != 2 || (shape[0] != 2 && shape[1] != 2)) {
        const char *advice = array->dimensions != 2 ? "stack the sources and the targets"
                             : shape[0] == shape[1] ? "for an adjacency matrix, save numpy.argwhere(array)"
                             : shape[0] > shape[1]  ? "save the columns of the two ends, as in array[:, [0, 1]]"
                                                    : "save the rows of the two ends, as in array[[0, 1]]";
        return llp_fail(reading->env, LLP_ERROR_INPUT,
                        "this NumPy array has the shape %s, but a graph needs (m, 2) or (2, m); %s", array->shape_text,
                        advice);
    }
    if (columns && !llp_is_one_of(llp_span_of(columns), "1,2|2,1"))
        return llp_fail(reading->env, LLP_ERROR_ARGUMENT, "for a NumPy array, --columns takes 1,2 or 2,1");
    if (shape[0] != shape[1] || columns)
        return LLP_OK;
    return llp_doubt(&reading->input, "each row of this 2 by 2 array is taken as an arc; give --columns 1,2 to confirm "
                                      "that, or save an edge_index of two arcs transposed");
}

static llp_status collect_array(llp_reading *reading, pairs_job *job, bool in_halves) {
    if (reading->lines.sharing == LLP_OTHERS_FILE)
        return collect_pairs(reading, job);
    if (in_halves) {
        uint64_t size = 0;
        const uint64_t half = LLP_MIN(job->arcs, UINT64_MAX / 16) * job->type.width;
        LLP_TRY(llp_source_read_up_to(reading->lines.source, half, &job->first_half, &size));
        if (size < half)
            return refuse_size(job, "truncated");
    }
    LLP_TRY(collect_pairs(reading, job));
    return reading->lines.taken == job->arcs ? LLP_OK : refuse_size(job, "truncated");
}

llp_status llp_read_npy(llp_reading *reading) {
    llp_npy_array array;
    LLP_TRY(llp_npy_read_header(reading->lines.source, &array));
    LLP_TRY(check_shape(reading, &array));
    const bool arc_per_row = array.shape[1] == 2;
    const char *columns = reading->options->columns;
    pairs_job job = {reading->env, array.type, array.shape[!arc_per_row], .swapped = columns && *columns == '2'};
    const llp_status status = collect_array(reading, &job, arc_per_row == array.fortran_order);
    llp_free(job.first_half);
    return status;
}
