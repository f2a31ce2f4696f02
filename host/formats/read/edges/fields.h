/* The fields of an edge list's rows, with CSV's quoting, and the ids that they hold. */
#ifndef LLP_FORMATS_READ_EDGES_FIELDS_H
#define LLP_FORMATS_READ_EDGES_FIELDS_H

#include "host/formats/options.h"
#include "host/formats/read/stream/text.h"

#define LLP_MAX_COLUMNS 64U

#define LLP_NO_COLUMN UINT32_MAX

/* The columns of an arc's two ends, counted from 0. */
typedef struct llp_columns {
    uint32_t source;
    uint32_t target;
} llp_columns;

typedef struct llp_field {
    llp_span text; /* trimmed, or else between its quotes, with those inside still doubled */
    bool quoted;
} llp_field;

typedef struct llp_row {
    uint32_t count;       /* up to the last field that is not empty */
    uint32_t width;       /* with the empty ones that follow */
    uint32_t inner_lines; /* newlines inside quotes */
    bool unclosed;        /* a quote opens and never closes */
    llp_field fields[LLP_MAX_COLUMNS];
} llp_row;

/* The length of the #, % or // that starts a comment, or 0. A spreadsheet's error, such as #N/A, starts none. */
size_t llp_comment_mark(llp_span line);

/* Takes the next row from `rest`. With blanks between the fields, {...} and a comment count as one. */
void llp_split_row(llp_span *rest, char separator, llp_row *row);

static inline llp_span llp_row_text(const llp_row *row, uint32_t column) {
    return column < row->count && column < LLP_MAX_COLUMNS ? row->fields[column].text : (llp_span){"", 0};
}

/* The columns before attributes in braces, and before those at the end that hold numbers or a comment. At least 2. */
uint32_t llp_row_words(const llp_row *row);

/* Such as "(30 rows)", with which psql ends a table in any language. */
bool llp_is_table_footer(llp_span line, uint64_t *rows);

/* The name in a quoted field, whose text it rewrites in place. */
llp_span llp_field_name(llp_field field, char *text);

/*
 * Whether a spreadsheet would run the name, or would after its leading apostrophes were taken away. Between quotes, our
 * writers put one more apostrophe before such a name.
 */
bool llp_is_formula(llp_span name);

/* Whether the name, written bare between tabs, would be read back as something else. */
bool llp_needs_quotes(llp_span name);

typedef enum llp_number_form {
    LLP_INTEGER,          /* also 7.0 and 7.000000e+00, which programs write for integers */
    LLP_PADDED_INTEGER,   /* 007 */
    LLP_DOUBTFUL_INTEGER, /* 7.000, which may be seven thousand */
    LLP_INEXACT,          /* a fraction, or a number that has been rounded or grouped */
    LLP_TOO_LARGE,
    LLP_WORD
} llp_number_form;

/* *value is set for the three kinds of integer. */
llp_number_form llp_parse_id(llp_span text, int64_t *value);

static inline bool llp_is_numeric(llp_span text) {
    int64_t value = 0;
    return llp_parse_id(text, &value) != LLP_WORD;
}

/* What programs write where a number is missing. */
static inline bool llp_stands_for_number(llp_span text) {
    return llp_is_one_of(text, "na|n/a|nan|null|none|inf|-|?");
}

#endif
