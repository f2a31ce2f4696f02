/* Weights on disk: an arc-labelled graph over a BV graph. Ours is BASE-labelled, and BASE.properties lists its files.
 */
#ifndef LLP_FORMATS_LABEL_FILES_H
#define LLP_FORMATS_LABEL_FILES_H

#include "host/bv/index.h"
#include "host/bv/labels.h"
#include "host/formats/options.h"
#include "host/formats/output/output.h"
#include "host/formats/read/bv_input.h"

/* Adds the files of sorted weights to an LLP_BV_FILES output, and reports them. Starts the phase "labels". */
llp_status llp_labels_save(llp_env *env, const llp_weights *weights, uint32_t nodes, llp_output *output);

/*
 * The base name of the labels over the graph `base`, which the user named by `path`. *labelled is for llp_free, and is
 * NULL if there are none. That is an error if the options demand weights.
 */
llp_status llp_labels_find(llp_env *env, const llp_format_options *options, const char *path, const char *base,
                           char **labelled);

/* All zero is none. */
typedef struct llp_label_files {
    char *base;
    llp_label_spec spec;
    llp_bv_mapping labels;
    llp_bv_mapping offsets; /* may be absent */
} llp_label_files;

/* Maps the files, and checks those of up to `largest_checked` bytes. Close them even after a failure. */
llp_status llp_labels_open(llp_env *env, const char *labelled, uint64_t largest_checked, llp_label_files *files);
void llp_labels_close(llp_label_files *files);

static inline llp_bit_stream llp_stream_of(const llp_bv_mapping *file) {
    const llp_bit_stream stream = {file->bytes, 8 * file->size, false};
    return stream;
}

llp_status llp_fail_damaged_labels(llp_env *env, const llp_label_files *files, uint32_t node);

/* Where each node's labels start, and where the last one's end. */
llp_status llp_labels_index(llp_env *env, const llp_label_files *files, uint32_t nodes, llp_bv_index *index);

/*
 * The graph's sorted weights, or with NULL for `labelled` a 1 for each arc. Starts the phase "labels". Free them even
 * after a failure.
 */
llp_status llp_labels_load(llp_env *env, const char *labelled, const llp_lists *graph, llp_weights **weights);

#endif
