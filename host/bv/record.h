/* Splits a list into the parts of its record, and codes them. The same code prices a record and writes it. */
#ifndef LLP_BV_RECORD_H
#define LLP_BV_RECORD_H

#include "host/bv/bit_writer.h"
#include "host/bv/encode.h"
#include "host/bv/overlap.h"
#include "host/graph/scan.h"

#include <string.h>

typedef struct llp_bv_coder {
    llp_range lists;        /* those being coded, after the window of lists that they may copy from */
    llp_bv_options options; /* settled */
    llp_code_table codes[LLP_BV_FIELDS];
    bool has_usual_codes; /* in every field but the residuals */
    llp_bv_overlap_fn *overlap;
    bool wide; /* use the functions marked LLP_BV_WIDE */
} llp_bv_coder;

typedef struct llp_bv_interval {
    uint32_t start;
    uint32_t length;
} llp_bv_interval;

typedef struct llp_bv_record {
    uint32_t node;
    llp_bv_marked own, other; /* the list, and the one that it copies from */
    uint32_t block_count, extra_count, interval_count, residual_count;
    uint32_t *blocks;
    const uint32_t *extras; /* the successors that are not copied */
    uint32_t *extras_room;
    const uint32_t *residuals;
    /* An interval takes the room of two residuals and stands for at least two, so they fill one array from both ends.
     */
    uint32_t *residuals_room;
    llp_bv_interval *intervals_end;
} llp_bv_record;

llp_bv_coder llp_bv_coder_of(const llp_bv_options *options);

/* At most: each successor is an extra and a residual, or ends two blocks. */
#define LLP_BV_RECORD_BYTES_PER_SUCCESSOR (4 * sizeof(uint32_t))

/* Room for the record of any node in begin ... end-1 with any reference. It is sized by those lists alone. */
llp_status llp_bv_record_alloc(llp_env *env, const llp_bv_coder *coder, uint32_t begin, uint32_t end,
                               llp_bv_record *record);
void llp_bv_record_free(llp_bv_record *record);

LLP_BV_INLINE llp_bv_interval *llp_bv_interval_at(const llp_bv_record *record, uint32_t index) {
    return record->intervals_end - 1 - index;
}

/* Starts the record of a list that copies nothing. */
LLP_BV_INLINE void llp_bv_start_record(const llp_range *lists, uint32_t node, llp_bv_record *record) {
    record->node = node;
    record->own.list = record->extras = llp_range_list(lists, node);
    record->own.count = record->extra_count = llp_range_degree(lists, node);
}

/* Marks what the list shares with the one `reference` nodes back, and returns whether that is anything. */
LLP_BV_INLINE bool llp_bv_find_overlap(const llp_bv_coder *coder, uint32_t reference, llp_bv_record *record) {
    record->other.list = llp_range_list(&coder->lists, record->node - reference);
    record->other.count = llp_range_degree(&coder->lists, record->node - reference);
    return record->other.count && coder->overlap(&record->own, &record->other);
}

/* The bits of a word of marks that stand for entries, when `left` entries remain. */
LLP_BV_INLINE uint64_t llp_bv_within(uint64_t marks, uint64_t left) {
    return marks & UINT64_MAX >> (64 - LLP_MIN(left, 64));
}

/* A block ends wherever the marks of the other list change. */
LLP_BV_INLINE void llp_bv_find_blocks(llp_bv_record *record) {
    uint32_t *block = record->blocks;
    const uint64_t count = record->other.count;
    uint64_t start = 0, before = 1;
    for (uint64_t first = 0; first < count; first += 64) {
        const uint64_t marks = record->other.marks[first / 64];
        for (uint64_t ends = llp_bv_within(marks ^ (marks << 1 | before), count - first); ends; ends &= ends - 1) {
            const uint64_t end = first + (uint64_t)__builtin_ctzll(ends);
            *block++ = (uint32_t)(end - start);
            start = end;
        }
        before = marks >> 63;
    }
    record->block_count = (uint32_t)(block - record->blocks);
}

LLP_BV_INLINE void llp_bv_find_extras(llp_bv_record *record) {
    uint32_t *extra = record->extras_room;
    const uint64_t count = record->own.count;
    for (uint64_t first = 0; first < count; first += 64)
        for (uint64_t left = llp_bv_within(~record->own.marks[first / 64], count - first); left; left &= left - 1)
            *extra++ = record->own.list[first + (uint64_t)__builtin_ctzll(left)];
    record->extras = record->extras_room;
    record->extra_count = (uint32_t)(extra - record->extras_room);
}

/* Finds the blocks and the extras. A reference other than 0 must be to a list that overlaps this one. */
LLP_BV_INLINE void llp_bv_split_list(const llp_bv_coder *coder, uint32_t node, uint32_t reference,
                                     llp_bv_record *record) {
    llp_bv_start_record(&coder->lists, node, record);
    if (reference == 0)
        return;
    llp_bv_find_overlap(coder, reference, record);
    llp_bv_find_blocks(record);
    llp_bv_find_extras(record);
}

/* Divides the successors that are not copied into intervals and residuals. A lone successor is never an interval. */
LLP_BV_INLINE void llp_bv_find_intervals(uint32_t min_interval, llp_bv_record *record) {
    const uint32_t *extras = record->extras;
    const uint32_t count = record->extra_count, span = LLP_MAX(min_interval, 2) - 1;
    record->interval_count = 0;
    record->residual_count = count;
    record->residuals = extras;
    if (min_interval == 0 || count <= span)
        return;
    uint32_t intervals = 0, residuals = 0, at = 0;
    while (at < count - span) {
        if (extras[at + span] - extras[at] != span) {
            record->residuals_room[residuals++] = extras[at++];
            continue;
        }
        uint32_t length = span + 1;
        while (at + length < count && extras[at + length] - extras[at] == length)
            length++;
        *llp_bv_interval_at(record, intervals++) = (llp_bv_interval){extras[at], length};
        at += length;
    }
    if (intervals == 0)
        return;
    while (at < count)
        record->residuals_room[residuals++] = extras[at++];
    record->interval_count = intervals;
    record->residual_count = residuals;
    record->residuals = record->residuals_room;
}

/* Goes through the intervals in order, and turns each into residuals if that is shorter. Returns the bits saved. */
uint64_t llp_bv_thin_intervals(const llp_bv_coder *coder, uint32_t min_interval, llp_bv_record *record);

/* Finds the intervals that the coder would write: all, as Java does, or only those that pay. */
LLP_BV_INLINE void llp_bv_choose_intervals(const llp_bv_coder *coder, uint32_t min_interval, llp_bv_record *record) {
    llp_bv_find_intervals(min_interval, record);
    if (record->interval_count && coder->options.references == LLP_REFERENCES_BEST)
        llp_bv_thin_intervals(coder, min_interval, record);
}

/* How often each field has held a value of each magnitude, and what its values would take in unary. */
typedef struct llp_bv_census {
    uint64_t magnitudes[LLP_BV_FIELDS][LLP_MAGNITUDES];
    uint64_t unary_bits[LLP_BV_FIELDS];
} llp_bv_census;

/* What becomes of a record's values. Callers give constants where they can, so that each gets only the code it needs.
 */
typedef struct llp_bv_pen {
    const llp_bv_coder *coder;
    bool has_usual_codes;   /* may be true only if the coder's is; those codes are then worked out without tables */
    llp_bit_writer *writer; /* or NULL */
    llp_bv_census *census;  /* or NULL */
} llp_bv_pen;

/* Each of these returns the bits that it takes, and writes them too if there is a writer. */

LLP_BV_INLINE uint64_t llp_bv_code_unary(llp_bit_writer *writer, uint64_t value) {
    if (writer)
        llp_put_code(writer, 1, (uint32_t)value + 1);
    return value + 1;
}

LLP_BV_INLINE uint64_t llp_bv_code_gamma(llp_bit_writer *writer, uint64_t value) {
    const uint32_t length = llp_gamma_length(value);
    if (writer)
        llp_put_code(writer, value + 1, length);
    return length;
}

LLP_BV_INLINE uint64_t llp_bv_code_by_table(llp_bit_writer *writer, const llp_code_table *table, uint64_t value) {
    const uint32_t magnitude = llp_floor_log2(value + 1);
    if (writer)
        llp_put_code(writer, value + 1 + table->bias[magnitude], table->length[magnitude]);
    return table->length[magnitude];
}

/* Only these fields may be in unary. In the others a single value could take billions of bits. */
LLP_BV_INLINE bool llp_bv_may_be_unary(llp_bv_field field) {
    return field == LLP_BV_REFERENCES || field == LLP_BV_BLOCK_COUNT || field == LLP_BV_BLOCKS;
}

LLP_BV_INLINE uint64_t llp_bv_code(llp_bv_pen pen, llp_bv_field field, uint64_t value) {
    const llp_code_table *table = &pen.coder->codes[field];
    if (pen.census) {
        pen.census->magnitudes[field][llp_floor_log2(value + 1)]++;
        pen.census->unary_bits[field] += value + 1;
    }
    if (pen.has_usual_codes ? field == LLP_BV_REFERENCES : llp_bv_may_be_unary(field) && table->is_unary)
        return llp_bv_code_unary(pen.writer, value);
    if (pen.has_usual_codes && field != LLP_BV_RESIDUALS)
        return llp_bv_code_gamma(pen.writer, value);
    return llp_bv_code_by_table(pen.writer, table, value);
}

LLP_BV_INLINE uint64_t llp_bv_code_blocks(llp_bv_pen pen, const llp_bv_record *record) {
    uint64_t bits = llp_bv_code(pen, LLP_BV_BLOCK_COUNT, record->block_count);
    for (uint32_t block = 0; block < record->block_count; block++)
        bits += llp_bv_code(pen, LLP_BV_BLOCKS, record->blocks[block] - (block != 0));
    return bits;
}

LLP_BV_INLINE uint64_t llp_bv_code_intervals(llp_bv_pen pen, uint32_t min_interval, const llp_bv_record *record) {
    if (min_interval == 0 || record->extra_count == 0)
        return 0;
    uint64_t bits = llp_bv_code(pen, LLP_BV_INTERVALS, record->interval_count);
    uint32_t end = 0;
    for (uint32_t i = 0; i < record->interval_count; i++) {
        const llp_bv_interval interval = *llp_bv_interval_at(record, i);
        bits += llp_bv_code(pen, LLP_BV_INTERVALS,
                            i ? interval.start - end - 1 : llp_fold_sign((int64_t)interval.start - record->node));
        bits += llp_bv_code(pen, LLP_BV_INTERVALS, interval.length - min_interval);
        end = interval.start + interval.length;
    }
    return bits;
}

LLP_BV_INLINE uint64_t llp_bv_code_residuals(llp_bv_pen pen, const llp_bv_record *record) {
    if (record->residual_count == 0)
        return 0;
    const uint32_t *residuals = record->residuals;
    uint64_t bits = llp_bv_code(pen, LLP_BV_RESIDUALS, llp_fold_sign((int64_t)residuals[0] - record->node));
    for (uint32_t i = 1; i < record->residual_count; i++)
        bits += llp_bv_code(pen, LLP_BV_RESIDUALS, (uint64_t)(residuals[i] - residuals[i - 1]) - 1);
    return bits;
}

/* Codes a record that has been divided into its parts, and returns what it adds to the tally. */
LLP_BV_INLINE llp_bv_tally llp_bv_code_parts(llp_bv_pen pen, uint32_t reference, const llp_bv_record *record) {
    const llp_bv_coder *coder = pen.coder;
    llp_bv_tally tally;
    tally.copied_arcs = record->own.count - record->extra_count;
    tally.interval_arcs = record->extra_count - record->residual_count;
    tally.residual_arcs = record->residual_count;
    tally.outdegree_bits = llp_bv_code(pen, LLP_BV_OUTDEGREES, record->own.count);
    tally.reference_bits =
        record->own.count && coder->options.window ? llp_bv_code(pen, LLP_BV_REFERENCES, reference) : 0;
    tally.block_bits = reference ? llp_bv_code_blocks(pen, record) : 0;
    tally.interval_bits = llp_bv_code_intervals(pen, coder->options.min_interval, record);
    tally.residual_bits = llp_bv_code_residuals(pen, record);
    tally.bits =
        tally.outdegree_bits + tally.reference_bits + tally.block_bits + tally.interval_bits + tally.residual_bits;
    return tally;
}

LLP_BV_INLINE llp_bv_tally llp_bv_code_record(llp_bv_pen pen, uint32_t node, uint32_t reference,
                                              llp_bv_record *record) {
    llp_bv_split_list(pen.coder, node, reference, record);
    llp_bv_choose_intervals(pen.coder, pen.coder->options.min_interval, record);
    return llp_bv_code_parts(pen, reference, record);
}

#endif
