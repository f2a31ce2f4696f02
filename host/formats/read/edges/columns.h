/*
 * Chooses the source and target columns of a table whose header does not simply call them so, and whose user has not.
 *
 * The first two columns are assumed. Another pair replaces them if the header names it as a pair and the values agree,
 * or if the rows are triples such as "head relation tail". Otherwise the assumed columns stay, because they may well be
 * right, but a likelier pair is named in a warning. Columns that cannot be right are refused.
 */
#ifndef LLP_FORMATS_READ_EDGES_COLUMNS_H
#define LLP_FORMATS_READ_EDGES_COLUMNS_H

#include "host/formats/read/edges/profile.h"
#include "host/formats/read/stream/input.h"

/* Such as "--columns from,to" or "--columns 2,3". `header` may be NULL. */
typedef struct llp_columns_option {
    char text[96];
} llp_columns_option;
llp_columns_option llp_spell_columns(const llp_row *header, llp_columns columns);

/* A column that could be an end in place of an assumed one, which only the whole file can show. */
typedef struct llp_contender {
    bool exists;
    bool assumed_are_alike;
    int64_t high; /* of its first integers; -1 if those say nothing about the rest */
    llp_columns_option assumed;
    llp_columns_option for_source;
    llp_columns_option for_target;
} llp_contender;

typedef struct llp_table {
    const llp_input *input;
    const llp_row *header; /* NULL without one */
    const llp_profile *profile;
    char separator;
} llp_table;

/* *columns holds the assumed ones at first. */
llp_status llp_choose_columns(const llp_table *table, llp_columns *columns, llp_contender *contender);

/* Refuses a header that leaves a choice between two pairs, which may turn out to be the same. */
llp_status llp_refuse_header(llp_env *env, const llp_row *header, llp_columns likelier, llp_columns other);

/* These weigh the contender once all the rows have been read. */
llp_status llp_check_highest_ids(const llp_input *input, const llp_contender *contender, uint32_t source,
                                 uint32_t target);
llp_status llp_check_repeats(const llp_input *input, const llp_contender *contender, uint64_t rows, uint64_t repeats);

#endif
