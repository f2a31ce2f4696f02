/*
 * A stream of bytes with look-ahead. Sources stack: a file, then what decompresses it, an archive's member, and what
 * decodes its text. Their errors do not name the file; whoever opened it adds that.
 */
#ifndef LLP_FORMATS_READ_STREAM_SOURCE_H
#define LLP_FORMATS_READ_STREAM_SOURCE_H

#include "host/core/env.h"

typedef struct llp_source llp_source;

/* Gives up to `room` bytes, and none only at the end. */
typedef llp_status llp_source_fill_fn(llp_source *source, char *bytes, size_t room, size_t *got);

/* The first member of each kind of source. */
struct llp_source {
    llp_env *env;
    llp_source *inner; /* closed with this one */
    llp_source_fill_fn *fill;
    void (*release)(llp_source *source);
    char *ahead;
    size_t ahead_begin;
    size_t ahead_end;
    bool ended;
    bool keeps_places; /* it gives one byte for each of `inner`, and has no state that depends on the earlier ones */
};

typedef struct llp_span {
    const char *at;
    size_t size;
} llp_span;

/* Opens a file, or standard input for "-", and protects it from being overwritten. Reading advances the progress. */
llp_status llp_source_open(llp_env *env, const char *path, llp_source **source);
/* The size of the regular file that llp_source_open opened; 0 for a pipe. */
uint64_t llp_source_file_size(const llp_source *file);
/* The bytes taken so far from the file at the bottom of a stack. */
uint64_t llp_source_bytes_read(const llp_source *source);

typedef struct llp_file_range {
    uint64_t begin, end;
} llp_file_range;

/* Where the bytes that are left lie in the file. False unless they can be read from any place. */
bool llp_source_rest_in_file(const llp_source *source, llp_file_range *rest);
/* Where that holds, makes a range of the file all that is left. */
llp_status llp_source_confine(llp_source *source, llp_file_range range);

/* Reads bytes that must outlive the source. */
llp_status llp_source_open_memory(llp_env *env, llp_span bytes, llp_source **source);

/* Puts a zeroed source of `size` bytes on top of *top, which may be NULL. NULL if memory ran out. */
void *llp_source_push(llp_env *env, size_t size, llp_source_fill_fn *fill, llp_source **top);
/* Closes the whole stack. Accepts NULL. */
void llp_source_close(llp_source *source);
/* Closes the stack down to one of its sources, which stays open. */
void llp_source_close_above(llp_source *source, const llp_source *kept);

/* Gives fewer than `room` bytes only at the end. */
llp_status llp_source_read(llp_source *source, void *bytes, size_t room, size_t *got);
/* Shows the next `size` bytes, or all that are left, without taking them. Valid until the next read or peek. */
llp_status llp_source_peek(llp_source *source, size_t size, llp_span *bytes);
/* What earlier peeks have left to show, without reading more. */
llp_span llp_source_held(const llp_source *source);
/* Takes bytes that a peek has shown. */
void llp_source_skip(llp_source *source, size_t size);
/* The rest, followed by a zero byte, in bulk memory for llp_free. */
llp_status llp_source_read_all(llp_source *source, char **bytes, uint64_t *size);
/* The same for at most so many bytes. The room grows with what is there, so a false header allocates little. */
llp_status llp_source_read_up_to(llp_source *source, uint64_t most, char **bytes, uint64_t *size);

/* How messages name a path. */
const char *llp_input_name(const char *path);

#endif
