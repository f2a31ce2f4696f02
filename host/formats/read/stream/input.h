/* The user's file, unwrapped: decompressed and, in an archive, found among the other members. */
#ifndef LLP_FORMATS_READ_STREAM_INPUT_H
#define LLP_FORMATS_READ_STREAM_INPUT_H

#include "host/formats/read/stream/source.h"

typedef struct llp_input {
    llp_env *env;
    const char *path;
    llp_source *source;
    uint64_t file_size; /* 0 for a pipe */

    char **members; /* an archive's files */
    size_t member_count;
    size_t chosen;
    char *spool; /* an archive that came from a pipe, and so cannot be read twice */
    uint64_t spool_size;
} llp_input;

/*
 * Starts the phase "read". `member` may be NULL. Binary data can look like anything, so it is unwrapped only if its
 * name says so. Close the input even after a failure.
 */
llp_status llp_input_open(llp_env *env, const char *path, const char *member, bool binary, llp_input *input);
void llp_input_close(llp_input *input);

/* Opens the file beside it that has `ending` in place of its own. *source is NULL if there is none. */
llp_status llp_input_open_sibling(const llp_input *input, const char *ending, llp_source **source);

/* Whether the name of the file or the member, without an ending such as ".gz", ends in one of `endings`, given as for
 * llp_ends_with. */
bool llp_input_is_named(const llp_input *input, const char *endings);

/* Puts the file's name, and the member's, before the recorded error. */
void llp_input_blame(const llp_input *input);

#endif
