/* How graphs and permutations are read and written. */
#ifndef LLP_FORMATS_OPTIONS_H
#define LLP_FORMATS_OPTIONS_H

#include "host/core/option.h"
#include "host/formats/output/pack.h"
#include "host/graph/weights/sort.h"

typedef enum llp_format {
    LLP_FORMAT_DETECT,
    LLP_FORMAT_BV,
    LLP_FORMAT_EDGES,
    LLP_FORMAT_CSV,
    LLP_FORMAT_MTX,
    LLP_FORMAT_METIS,
    LLP_FORMAT_GRAPH_TXT,
    LLP_FORMAT_PAIRS32,
    LLP_FORMAT_PAIRS64,
    LLP_FORMAT_CSR,
    LLP_FORMAT_NPY,
    LLP_FORMAT_LIGRA,
    LLP_FORMAT_DIMACS, /* from here on, only read */
    LLP_FORMAT_ADJLIST,
    LLP_FORMAT_TVE
} llp_format;

typedef enum llp_perm_format {
    LLP_PERM_UNSET,
    LLP_PERM_JAVA,
    LLP_PERM_JAVA64,
    LLP_PERM_TEXT,
    LLP_PERM_NPY
} llp_perm_format;

typedef enum llp_answer { LLP_DETECT, LLP_YES, LLP_NO } llp_answer;
typedef enum llp_id_reading { LLP_DETECT_IDS, LLP_INTEGER_IDS, LLP_NAME_IDS } llp_id_reading;

/* The separator that stands for any run of spaces and tabs. */
#define LLP_BLANKS ' '

typedef struct llp_format_options {
    llp_format from;
    llp_optional nodes;
    bool symmetrize;
    bool strict;
    char *member;
    char *encoding;
    uint64_t skip_lines;
    char separator; /* 0: detect it */
    char *columns;
    llp_answer header;
    llp_answer comments;
    llp_id_reading id_kind;
    bool weights;
    bool stored_weights;
    char *weight_column;
    llp_repeats repeats;

    llp_format to;
    llp_packing pack;
    bool original_ids;
    bool id_column;
    bool packed;
    llp_perm_format perm_format;
    bool ef;
    bool predecessors;
} llp_format_options;

/* Each of the three options asks for weights. */
static inline bool llp_keeps_weights(const llp_format_options *options) {
    return options->weights || options->weight_column || options->repeats != LLP_REPEATS_MUST_AGREE;
}

/* Whether they come from the input, rather than from counting its arcs. */
static inline bool llp_reads_weights(const llp_format_options *options) {
    return llp_keeps_weights(options) && options->repeats != LLP_REPEATS_COUNT;
}

/* Ends a note on values that were ignored. */
#define LLP_WEIGHTS_HINT "; to store weights, give --weights"

extern const llp_option llp_format_option_table[];

#endif
