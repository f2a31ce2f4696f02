/* Formats a file's pieces in parallel, and writes them in order. */
#ifndef LLP_FORMATS_WRITE_EMIT_H
#define LLP_FORMATS_WRITE_EMIT_H

#include "host/formats/output/output.h"
#include "host/graph/scan.h"

typedef struct llp_piece {
    llp_env *env;
    char *bytes;
    size_t size;
    size_t room;
} llp_piece;

/* Where to put up to `size` more bytes, or NULL if memory ran out. End with llp_piece_end_at. */
char *llp_piece_reserve(llp_piece *piece, size_t size);

static inline void llp_piece_end_at(llp_piece *piece, const char *end) {
    piece->size = (size_t)(end - piece->bytes);
}

#define LLP_ITEMS_PER_PIECE 8192U

/* Formats the items begin ... end-1, which are at most that many. */
typedef llp_status llp_format_fn(const void *state, uint64_t begin, uint64_t end, llp_piece *piece);
llp_status llp_emit(llp_env *env, llp_output_file *file, uint64_t items, llp_format_fn *format, const void *state);

/* Some consecutive lists of a graph that is being written. */
typedef struct llp_emitted {
    llp_range lists;
    uint64_t arcs_before;
    const void *state;
} llp_emitted;

/* What the items of a window are. They are counted from its first. */
typedef enum llp_items { LLP_NODE_ITEMS = 1, LLP_ARC_ITEMS = 2, LLP_NODE_AND_ARC_ITEMS = 3 } llp_items;

/* llp_emit for one window of the lists after another. `format` gets an llp_emitted. Advances progress by the arcs. */
llp_status llp_emit_lists(llp_env *env, llp_output_file *file, const llp_lists *graph, llp_items items,
                          llp_format_fn *format, const void *state);

/* These return the end of what they wrote. A number and a separator fit in LLP_NUMBER_ROOM bytes. */
#define LLP_NUMBER_ROOM 21U
char *llp_put_unsigned(char *at, uint64_t value);
char *llp_put_signed(char *at, int64_t value);

#endif
