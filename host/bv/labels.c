#include "host/bv/labels.h"

#include "host/core/error.h"
#include "host/core/option.h"
#include "host/graph/weights/text.h"

#include <stdio.h>
#include <stdlib.h>

#define PACKAGE "it.unimi.dsi.webgraph.labelling."
#define BIG_PACKAGE "it.unimi.dsi.big.webgraph.labelling."
#define KEY "weight"

static const char *const class_names[] = {"GammaCodedIntLabel", "FixedWidthIntLabel", "FixedWidthIntListLabel"};
static const char *const meaning_names[] = {"", "_decimal", "_float", "_double"};

/* Such as "weight", or "weight_decimal2_zigzag_parts". */
static llp_label_text key_of(const llp_label_spec *spec) {
    char decimals[12] = "";
    llp_label_text key;
    if (spec->meaning == LLP_AS_DECIMAL)
        snprintf(decimals, sizeof decimals, "%u", spec->decimals);
    snprintf(key.text, sizeof key.text, KEY "%s%s%s%s", meaning_names[spec->meaning], decimals,
             spec->is_folded ? "_zigzag" : "", spec->label_class == LLP_LIST_LABEL ? "_parts" : "");
    return key;
}

llp_label_text llp_format_label_spec(const llp_label_spec *spec) {
    char width[12] = "";
    llp_label_text whole;
    if (spec->label_class != LLP_GAMMA_LABEL)
        snprintf(width, sizeof width, ",%u", spec->width);
    snprintf(whole.text, sizeof whole.text, PACKAGE "%s(%.40s%s)", class_names[spec->label_class], key_of(spec).text,
             width);
    return whole;
}

static bool take(const char **cursor, const char *word) {
    const bool found = strncmp(*cursor, word, strlen(word)) == 0;
    *cursor += found ? strlen(word) : 0;
    return found;
}

static bool take_number(const char **cursor, uint32_t most, uint32_t *number) {
    char *end = NULL;
    const unsigned long value = strtoul(*cursor, &end, 10);
    const bool found = end > *cursor && value <= most;
    *number = found ? (uint32_t)value : 0;
    *cursor = end;
    return found;
}

/* Any other key is another program's, whose labels are plain integers. */
static bool parse_our_key(const char *at, const char *end, llp_label_spec *spec) {
    llp_label_spec found = *spec;
    if (!take(&at, KEY))
        return false;
    for (llp_code_meaning meaning = LLP_AS_DECIMAL; !found.meaning && meaning <= LLP_AS_DOUBLE; meaning++)
        found.meaning = take(&at, meaning_names[meaning]) ? meaning : LLP_AS_INTEGER;
    if (found.meaning == LLP_AS_DECIMAL && !take_number(&at, LLP_MOST_DECIMALS, &found.decimals))
        return false;
    found.is_folded = found.meaning <= LLP_AS_DECIMAL && take(&at, "_zigzag");
    if ((found.label_class == LLP_LIST_LABEL && !take(&at, "_parts")) || at != end)
        return false;
    *spec = found;
    return true;
}

static bool parse_arguments(const char *at, llp_label_spec *spec, bool *is_ours) {
    at += strspn(at, " ");
    if (!take(&at, "("))
        return false;
    const char *key = at + strspn(at, " \"");
    at = key + strcspn(key, ",)");
    *is_ours = parse_our_key(key, key + strcspn(key, " \",)"), spec);
    if (spec->label_class != LLP_GAMMA_LABEL && !(take(&at, ",") && take_number(&at, LLP_WIDEST_LABEL, &spec->width)))
        return false;
    return strcmp(at + strspn(at, " "), ")") == 0;
}

llp_status llp_parse_label_spec(llp_env *env, const char *text, llp_label_spec *spec) {
    const char *at = text;
    bool is_ours = false;
    *spec = (llp_label_spec){0};
    if (!take(&at, PACKAGE))
        take(&at, BIG_PACKAGE);
    while (spec->label_class < LLP_LIST_LABEL && !take(&at, class_names[spec->label_class]))
        spec->label_class++;
    if ((spec->label_class == LLP_LIST_LABEL && !take(&at, class_names[LLP_LIST_LABEL])) ||
        !parse_arguments(at, spec, &is_ours))
        return llp_fail(env, LLP_ERROR_INPUT,
                        "its labelspec is '%s', but weights must be GammaCodedIntLabel(KEY) or "
                        "FixedWidthIntLabel(KEY,WIDTH); relabel the graph, or read it without weights",
                        text);
    if (spec->label_class == LLP_LIST_LABEL && !is_ours)
        return llp_fail(env, LLP_ERROR_INPUT,
                        "its labels are lists, and a weight is one number; relabel the graph, or read it without "
                        "weights");
    return LLP_OK;
}

typedef union single {
    float real;
    uint32_t bits;
} single;

uint64_t llp_weight_code(const llp_label_spec *spec, llp_weight weight) {
    int64_t number = weight.integer;
    if (spec->meaning == LLP_AS_FLOAT)
        return (single){(float)weight.real}.bits;
    if (spec->meaning == LLP_AS_DECIMAL)
        llp_to_decimal(weight.real, spec->decimals, &number);
    return spec->is_folded ? llp_fold_sign(number) : (uint64_t)number;
}

static bool weight_of_code(const llp_label_spec *spec, uint64_t code, llp_weight *weight) {
    weight->integer = (int64_t)(spec->is_folded ? llp_unfold_sign(code) : code);
    if (spec->meaning == LLP_AS_FLOAT) {
        weight->real = (single){.bits = (uint32_t)code}.real;
        return code <= UINT32_MAX;
    }
    if (spec->meaning == LLP_AS_DECIMAL)
        weight->real = llp_from_decimal(weight->integer, spec->decimals);
    return spec->meaning == LLP_AS_DOUBLE || spec->is_folded || code <= INT64_MAX;
}

uint32_t llp_put_label(llp_bit_writer *writer, const llp_label_spec *spec, llp_weight weight) {
    const uint64_t code = llp_weight_code(spec, weight);
    if (spec->label_class != LLP_LIST_LABEL) {
        const bool is_gamma = spec->label_class == LLP_GAMMA_LABEL;
        const uint32_t length = is_gamma ? llp_gamma_length(code) : spec->width;
        llp_put_bits(writer, code + is_gamma, length);
        return length;
    }
    llp_put_bits(writer, spec->parts + 1, llp_gamma_length(spec->parts));
    for (uint32_t part = spec->parts; part--;)
        llp_put_bits(writer, code >> part * spec->width & ((UINT64_C(1) << spec->width) - 1), spec->width);
    return llp_gamma_length(spec->parts) + spec->parts * spec->width;
}

/* It may run past the stream's end by one field, which the padding allows. */
static uint64_t read_field(const llp_bit_stream *stream, uint64_t *position, uint32_t width) {
    const uint64_t field = llp_peek(stream, *position) >> 1 >> (63 - width);
    *position += width;
    return field;
}

bool llp_read_label(const llp_bit_stream *stream, uint64_t *position, const llp_label_spec *spec, llp_weight *weight) {
    uint64_t code = spec->label_class == LLP_FIXED_LABEL ? read_field(stream, position, spec->width)
                                                         : llp_read_gamma(stream, position);
    if (code > INT32_MAX)
        return false;
    if (spec->label_class == LLP_LIST_LABEL) {
        uint64_t parts = code;
        if (parts > 64)
            return false;
        for (code = 0; parts && *position <= stream->bits; parts--) {
            if (code >> 1 >> (63 - spec->width))
                return false;
            code = code << spec->width | read_field(stream, position, spec->width);
        }
    }
    return *position <= stream->bits && weight_of_code(spec, code, weight);
}
