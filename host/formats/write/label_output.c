/* Writes .labels, which has each arc's label in turn, and .labeloffsets, which has a 0 and then each node's bits in
 * gamma. */
#include "host/formats/label_files.h"

#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/core/report.h"

#include <stdio.h>

#define WORDS_AT_ONCE 8192U
/* What one piece of weights can add. */
#define SPARE_WORDS (LLP_PIECE_ARCS * LLP_LONGEST_LABEL / 64 + 2)

typedef struct bit_file {
    llp_output_file *file;
    llp_bit_writer writer;
    uint64_t words[WORDS_AT_ONCE + SPARE_WORDS];
} bit_file;

typedef struct labelling {
    llp_label_spec spec;
    bit_file labels;
    bit_file offsets;
    uint32_t node; /* whose labels are being written */
    uint64_t node_bits;
    uint64_t bits;
} labelling;

static llp_status open_bits(llp_output *output, const char *suffix, bit_file *bits) {
    bits->writer = (llp_bit_writer){.word = bits->words};
    return llp_output_add(output, suffix, &bits->file);
}

static llp_status drain_if_full(bit_file *bits) {
    const uint64_t words = (uint64_t)(bits->writer.word - bits->words);
    if (words < WORDS_AT_ONCE)
        return LLP_OK;
    bits->writer.word = bits->words;
    return llp_output_write(bits->file, bits->words, words * sizeof *bits->words);
}

/* webgraph-rs reads whole words, so the last one is written whole. */
static llp_status close_bits(bit_file *bits) {
    *bits->writer.word = htobe64(bits->writer.pending);
    const uint64_t words = (uint64_t)(bits->writer.word - bits->words) + 1;
    return llp_output_write(bits->file, bits->words, words * sizeof *bits->words);
}

static llp_status end_nodes_before(labelling *job, uint32_t end) {
    for (; job->node < end; job->node++) {
        llp_put_code(&job->offsets.writer, job->node_bits + 1, llp_gamma_length(job->node_bits));
        LLP_TRY(drain_if_full(&job->offsets));
        job->bits += job->node_bits;
        job->node_bits = 0;
    }
    return LLP_OK;
}

static llp_status put_labels(void *state, const llp_weighted_arc *arcs, uint32_t count, uint32_t worker) {
    (void)worker;
    labelling *job = state;
    for (uint32_t i = 0; i < count; i++) {
        LLP_TRY(end_nodes_before(job, llp_split_ends(arcs[i].ends).source));
        job->node_bits += llp_put_label(&job->labels.writer, &job->spec, arcs[i].weight);
    }
    return drain_if_full(&job->labels);
}

/* The length of the UTF-8 character at `at`. A stray byte stands for itself. */
static size_t take_character(const unsigned char *at, uint32_t *character) {
    const size_t length = *at >= 0xF0 ? 4 : *at >= 0xE0 ? 3 : *at >= 0xC0 ? 2 : 1;
    *character = length == 1 ? *at : *at & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xC0) != 0x80) {
            *character = *at;
            return 1;
        }
        *character = *character << 6 | (at[i] & 0x3FU);
    }
    return length;
}

/* Java reads a .properties file as Latin-1, and so needs other characters as escapes of their UTF-16. */
static llp_status write_escaped(llp_output_file *file, const char *text) {
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        char escape[32];
        uint32_t c = 0;
        at += take_character(at, &c);
        if (c > 0xFFFF)
            snprintf(escape, sizeof escape, "\\u%04X\\u%04X", 0xD800 + ((c - 0x10000) >> 10), 0xDC00 + (c & 0x3FF));
        else if (c <= ' ' || c > '~' || c == '\\')
            snprintf(escape, sizeof escape, "\\u%04X", c);
        else
            snprintf(escape, sizeof escape, "%c", (char)c);
        LLP_TRY(llp_output_write(file, escape, strlen(escape)));
    }
    return LLP_OK;
}

static llp_status add_properties(llp_output *output, const llp_label_spec *spec) {
    const char *path = llp_output_path(output);
    llp_output_file *file = NULL;
    char text[2 * sizeof(llp_label_text)];
    snprintf(text, sizeof text,
             "graphclass=it.unimi.dsi.webgraph.labelling.BitStreamArcLabelledImmutableGraph\nlabelspec=%s\n"
             "underlyinggraph=",
             llp_format_label_spec(spec).text);
    LLP_TRY(llp_output_add(output, LLP_LABELLED ".properties", &file));
    LLP_TRY(llp_output_write(file, text, strlen(text)));
    LLP_TRY(write_escaped(file, strrchr(path, '/') ? strrchr(path, '/') + 1 : path));
    LLP_TRY(llp_output_write(file, "\n", 1));
    return llp_output_write_checksums(output, file);
}

static llp_status add_files(llp_env *env, const llp_weights *weights, uint32_t nodes, llp_output *output,
                            labelling *job) {
    LLP_TRY(llp_choose_label_spec(env, weights, &job->spec));
    LLP_TRY(open_bits(output, LLP_LABELLED LLP_LABELS, &job->labels));
    LLP_TRY(open_bits(output, LLP_LABELLED LLP_LABEL_OFFSETS, &job->offsets));
    llp_put_bits(&job->offsets.writer, 1, 1);
    LLP_TRY(llp_weights_scan(env, weights, 1, put_labels, job));
    LLP_TRY(end_nodes_before(job, nodes));
    LLP_TRY(close_bits(&job->labels));
    LLP_TRY(close_bits(&job->offsets));
    llp_report_weights(env, weights);
    llp_report_real(env, (double)job->bits / (double)weights->count, "weights.bits_per_link");
    llp_report_string(env, llp_format_label_spec(&job->spec).text, "weights.labelspec");
    return add_properties(output, &job->spec);
}

llp_status llp_labels_save(llp_env *env, const llp_weights *weights, uint32_t nodes, llp_output *output) {
    labelling *job = llp_alloc_zeroed(env, 1, sizeof *job);
    llp_phase(env, "labels", 3 * weights->count, "arcs");
    const llp_status status = job ? add_files(env, weights, nodes, output, job) : LLP_ERROR_MEMORY;
    llp_free(job);
    return status;
}
