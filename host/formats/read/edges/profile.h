/*
 * What the values in a table's columns say about which two hold the nodes. The ends of arcs are drawn from one set of
 * ids, so their columns are alike: they share values, or as integers they cover the same range. A weight, a time, a
 * relation or a row's number is seldom like either of them.
 */
#ifndef LLP_FORMATS_READ_EDGES_PROFILE_H
#define LLP_FORMATS_READ_EDGES_PROFILE_H

#include "host/formats/read/edges/sample.h"

typedef enum llp_value_kind { LLP_TEXT_VALUES, LLP_INTEGER_VALUES, LLP_FRACTION_VALUES } llp_value_kind;

typedef struct llp_column_profile {
    llp_value_kind kind; /* of nearly all its values */
    uint32_t filled;
    uint32_t distinct;
    uint32_t fractions;
    uint32_t with_digits;
    uint32_t dates;
    bool sorted;      /* its equal values stand together in runs, or its integers never fall */
    bool counts_rows; /* each value is one more than the last */
    int64_t low;      /* of its integers */
    int64_t high;
    uint64_t *keys; /* a hash of each value, in increasing order */
} llp_column_profile;

typedef struct llp_profile {
    uint32_t rows;
    uint32_t width;
    bool is_all; /* the table has no more rows */
    llp_column_profile columns[LLP_MAX_COLUMNS];
    uint32_t repeats_without[3]; /* the rows that repeat another in the other two of the first three columns */
    uint64_t *storage;
} llp_profile;

/* Examines some thousands of rows, from the sample's row `first` on. */
llp_status llp_profile_take(llp_env *env, const llp_sample *sample, uint32_t first, llp_profile *profile);
void llp_profile_free(llp_profile *profile);

/* Likeness runs from 0 to 1. From this on, two columns could well be the ends of arcs. */
#define LLP_ALIKE 0.5
double llp_likeness(const llp_profile *profile, llp_columns columns);

/* The different values that stand in both columns. */
uint32_t llp_shared_values(const llp_profile *profile, llp_columns columns);
/* The values that stand only once in the two columns together. */
uint32_t llp_lone_values(const llp_profile *profile, llp_columns columns);
/* How often a value stands in either column. */
uint32_t llp_occurrences(const llp_profile *profile, llp_columns columns, llp_span value);

#endif
