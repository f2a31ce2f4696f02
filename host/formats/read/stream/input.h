/* The user's file, unwrapped: decompressed and, in an archive, found among the other members. */
#ifndef LLP_FORMATS_READ_STREAM_INPUT_H
#define LLP_FORMATS_READ_STREAM_INPUT_H

#include "host/formats/options.h"
#include "host/formats/read/stream/parts.h"

typedef struct llp_input {
    llp_env *env;
    const char *path;
    bool strict;
    llp_source *source;
    uint64_t file_size; /* 0 for a pipe */

    llp_paths members; /* an archive's files */
    size_t chosen;
    bool in_parts;       /* the graph is in all the members that are named as parts */
    llp_source *archive; /* the layer of `source` that gives the chosen member */
    char *spool;         /* an archive that came from a pipe, and so cannot be read twice */
    uint64_t spool_size;
} llp_input;

/* Binary data can look like anything, so it is unwrapped only if its name says so. Close the input even after a
 * failure. */
llp_status llp_input_open(llp_env *env, const char *path, const llp_format_options *options, bool binary,
                          llp_input *input);
void llp_input_close(llp_input *input);

/* Moves on to an archive's next part, if there is one. */
llp_status llp_input_next_part(llp_input *input, bool *found);

/*
 * Opens a file in the same folder, packed or not. A `name` such as ".v" takes the place of the input's ending only.
 * *source is NULL if there is no such file.
 */
llp_status llp_input_open_sibling(const llp_input *input, const char *name, llp_source **source);

/* The path of the file or the member. */
const char *llp_input_title(const llp_input *input);

/* Whether the name of the file or the member, without an ending such as ".gz", ends in one of `endings`, given as for
 * llp_ends_with. */
bool llp_input_is_named(const llp_input *input, const char *endings);

/* Puts the file's name, and the member's, before the recorded error. */
void llp_input_blame(const llp_input *input);

/*
 * Says that the input may mean another graph than the one that is read from it, and which option settles that. It is a
 * warning, or under "strict" a refusal.
 */
llp_status llp_doubt(const llp_input *input, const char *format, ...) LLP_PRINTF(2);

#endif
