/*
 * Weights as the labels of WebGraph's BitStreamArcLabelledImmutableGraph.
 *
 * WebGraph's standard labels hold integers from 0 to 2^31 - 1, or lists of those. So a weight first becomes a code, an
 * unsigned number of up to 64 bits, and a code of more than 31 bits becomes a list of its parts. The label's key tells
 * how codes stand for weights, since Java keeps the key when it transforms a graph. See docs/internals/labels.md.
 */
#ifndef LLP_BV_LABELS_H
#define LLP_BV_LABELS_H

#include "host/bv/bit_reader.h"
#include "host/bv/bit_writer.h"
#include "host/graph/weights/weights.h"

#define LLP_LABELLED "-labelled"
#define LLP_LABELS ".labels"
#define LLP_LABEL_OFFSETS ".labeloffsets"

#define LLP_WIDEST_LABEL 31U

typedef enum llp_label_class { LLP_GAMMA_LABEL, LLP_FIXED_LABEL, LLP_LIST_LABEL } llp_label_class;
typedef enum llp_code_meaning { LLP_AS_INTEGER, LLP_AS_DECIMAL, LLP_AS_FLOAT, LLP_AS_DOUBLE } llp_code_meaning;

typedef struct llp_label_spec {
    llp_label_class label_class;
    uint32_t width; /* of a fixed label, or of each part of a list */
    uint32_t parts; /* of a list that is written */
    llp_code_meaning meaning;
    uint32_t decimals;
    bool is_folded; /* 0, -1, 1, -2 ... have the codes 0, 1, 2, 3 ... */
} llp_label_spec;

static inline llp_weight_type llp_label_type(const llp_label_spec *spec) {
    return spec->meaning == LLP_AS_INTEGER ? LLP_WEIGHTS_INTEGER : LLP_WEIGHTS_REAL;
}

/* The spec that holds these sorted weights in the fewest bits. Advances progress by up to twice their number. */
llp_status llp_choose_label_spec(llp_env *env, const llp_weights *weights, llp_label_spec *spec);

/* The value of "labelspec" in a .properties file. */
typedef struct llp_label_text {
    char text[128];
} llp_label_text;
llp_label_text llp_format_label_spec(const llp_label_spec *spec);
/* The message does not name the file. */
llp_status llp_parse_label_spec(llp_env *env, const char *text, llp_label_spec *spec);

/* The weight must be one of those that the spec was chosen for. */
uint64_t llp_weight_code(const llp_label_spec *spec, llp_weight weight);

/* Returns the label's length, which is at most LLP_LONGEST_LABEL. */
#define LLP_LONGEST_LABEL 71U
uint32_t llp_put_label(llp_bit_writer *writer, const llp_label_spec *spec, llp_weight weight);

/* False if the label is cut off, or stands for no weight. *position must not lie beyond the stream. */
bool llp_read_label(const llp_bit_stream *stream, uint64_t *position, const llp_label_spec *spec, llp_weight *weight);

#endif
