/* A source that rewrites a text line by line, so that an unusual layout can go to the parser of a usual one. */
#ifndef LLP_FORMATS_READ_STREAM_REWRITER_H
#define LLP_FORMATS_READ_STREAM_REWRITER_H

#include "host/formats/read/stream/lines.h"

/* How many bytes longer than its original a line may become. */
#define LLP_REWRITE_ROOM 1024U

typedef struct llp_rewriter llp_rewriter;

/*
 * Writes what an untrimmed line becomes at *out, without a newline, and moves *out past it. Each line gives one, so
 * messages count lines as the file does. A last call has no line (line.at is NULL), and writes nothing.
 */
typedef llp_status llp_rewrite_fn(llp_rewriter *rewriter, llp_span line, char **out);

/* The first member of each kind of rewriter. */
struct llp_rewriter {
    llp_source source;
    llp_lines original;
    llp_rewrite_fn *rewrite;
    char *text;
    size_t room;
    llp_span ready;
};

/* Puts a zeroed rewriter of `size` bytes on *top, from which `lines` then reads. NULL if memory ran out. */
void *llp_rewriter_push(size_t size, llp_rewrite_fn *rewrite, llp_lines *lines, llp_source **top);

#endif
