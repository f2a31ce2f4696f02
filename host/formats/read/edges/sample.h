/* The first rows of an edge list, from which its layout is worked out. */
#ifndef LLP_FORMATS_READ_EDGES_SAMPLE_H
#define LLP_FORMATS_READ_EDGES_SAMPLE_H

#include "host/formats/read/edges/fields.h"

#define LLP_SAMPLE_ROWS 256U
/* Up to so many rows may show a pattern by chance. */
#define LLP_TELLING_ROWS 10U

typedef struct llp_sample_row {
    llp_span text; /* with its newline */
    uint64_t line;
    uint32_t count;
    uint32_t width;
    uint64_t filled; /* a bit for each column */
    uint64_t numeric;
} llp_sample_row;

/* Comments and blank rows are left out. */
typedef struct llp_sample {
    llp_span text; /* the rows, and whatever else has been read ahead */
    bool is_all;   /* nothing follows that text */
    llp_answer comments;
    char separator;
    uint32_t count;
    llp_sample_row rows[LLP_SAMPLE_ROWS];
} llp_sample;

/* Splits the text at the options' separator, or else at the one that fits it best. */
void llp_take_sample(llp_span text, uint64_t first_line, const llp_format_options *options, llp_sample *sample);

/* Takes a row of the sample's text. One that is a comment or a table's footer has no fields. */
void llp_sample_next_row(const llp_sample *sample, llp_span *rest, llp_row *row);

void llp_sample_fields(const llp_sample *sample, uint32_t index, llp_row *row);

static inline bool llp_has_column(uint64_t columns, uint32_t column) {
    return column < LLP_MAX_COLUMNS && (columns >> column & 1);
}

/* Whether so many rows are numbers that any word among them is a mistake, rather than the sign of names. */
static inline bool llp_enough_numbers(uint32_t numeric_rows, uint32_t rows) {
    return numeric_rows && 4 * numeric_rows >= rows;
}

#endif
