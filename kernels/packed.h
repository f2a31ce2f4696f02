/*
 * The packed graph: lists of nodes in a byte-aligned code that vector instructions and a GPU's warp both decode.
 *
 * A block holds the lists of some consecutive nodes. It starts with a uint32_t for each node, which tells how many
 * bytes after the block's start the node's list lies, and it ends with at least LLP_PACKED_PADDING spare bytes. Its
 * size is a multiple of 16. A list has four parts:
 *
 *     header       degree * 4 + has_directions * 2 + has_loop, in groups of 7 bits, lowest first; a set top bit means
 *                  that another byte follows
 *     directions   only if has_directions: an llp_direction for each neighbour, four to a byte, lowest bits first.
 *                  Otherwise every direction is LLP_MUTUAL
 *     piece table  for each piece but the first, in 5 bytes, how far it lies after the first
 *     pieces       each holds LLP_PIECE neighbours, or what is left, and decodes alone
 *
 * A piece is in Stream VByte (Lemire, Kurz and Rupp, 2018): control bytes, then values of 1 to 4 little-endian bytes.
 * Each control byte gives four lengths, less 1, lowest bits first. A piece's first value is the distance from the
 * list's own node to the neighbour, with its sign folded in. Each later value is the gap from the neighbour before. All
 * of this is modulo 2^32.
 *
 * Only a symmetrized graph has directions, and keeps its loops in the headers. Any other holds a loop like any arc.
 */
#ifndef LLP_KERNELS_PACKED_H
#define LLP_KERNELS_PACKED_H

#include "kernels/rule.h"

#include <stddef.h>

/* One control byte for each lane of a warp. */
#define LLP_PIECE 128U
#define LLP_PIECE_ENTRY_BYTES 5U

/* Decoders may load this far past a list's end. */
#define LLP_PACKED_PADDING 16U

/* How a node is joined to a neighbour. */
typedef enum llp_direction { LLP_LOOP = 0, LLP_LEAVING = 1, LLP_ENTERING = 2, LLP_MUTUAL = 3 } llp_direction;
#define LLP_DIRECTIONS 4U

typedef struct llp_packed_block {
    uint32_t first_node;
    uint32_t nodes;
    uint64_t size;                   /* in bytes */
    uint64_t counts[LLP_DIRECTIONS]; /* its neighbours and loops, by direction */
} llp_packed_block;

LLP_RULE uint64_t llp_block_neighbours(const llp_packed_block *block) {
    return block->counts[LLP_LEAVING] + block->counts[LLP_ENTERING] + block->counts[LLP_MUTUAL];
}

/* Where the list of the block's `index`th node starts. A block's bytes are aligned to 16. */
LLP_RULE const uint8_t *llp_block_list(const uint8_t *block_bytes, uint32_t index) {
    return block_bytes + ((const uint32_t *)(const void *)block_bytes)[index];
}

typedef struct llp_packed_list {
    uint32_t degree; /* without a loop that is in the header */
    bool has_loop;
    const uint8_t *directions; /* or NULL */
    const uint8_t *pieces;     /* the first; the table ends here */
} llp_packed_list;

/* The bytes that hold two bits for each of `count` things. */
LLP_RULE uint32_t llp_quarter_bytes(uint32_t count) {
    return count / 4 + (count % 4 != 0);
}

LLP_RULE uint32_t llp_later_pieces(uint32_t degree) {
    return (degree - (degree != 0)) / LLP_PIECE;
}

LLP_RULE llp_packed_list llp_open_list(const uint8_t *at) {
    uint64_t header = *at & 127U;
    for (uint32_t shift = 7; *at++ & 128U; shift += 7)
        header |= (uint64_t)(*at & 127U) << shift;
    llp_packed_list list;
    list.degree = (uint32_t)(header >> 2);
    list.has_loop = (header & 1) != 0;
    list.directions = header & 2 ? at : NULL;
    list.pieces = at + (header & 2 ? llp_quarter_bytes(list.degree) : 0) +
                  (size_t)llp_later_pieces(list.degree) * LLP_PIECE_ENTRY_BYTES;
    return list;
}

LLP_RULE uint64_t llp_little_endian(const uint8_t *at, uint32_t bytes) {
    uint64_t value = 0;
    for (uint32_t i = 0; i < bytes; i++)
        value |= (uint64_t)at[i] << (8 * i);
    return value;
}

LLP_RULE const uint8_t *llp_list_piece(const llp_packed_list *list, uint32_t piece) {
    const size_t back = (size_t)(llp_later_pieces(list->degree) + 1 - piece) * LLP_PIECE_ENTRY_BYTES;
    return list->pieces + (piece ? llp_little_endian(list->pieces - back, LLP_PIECE_ENTRY_BYTES) : 0);
}

/* Maps 0, -1, 1, -2 ... to 0, 1, 2, 3 ... and back. */
LLP_RULE uint32_t llp_fold_distance(uint32_t distance) {
    return distance << 1 ^ (0U - (distance >> 31));
}

LLP_RULE uint32_t llp_unfold_distance(uint32_t folded) {
    return folded >> 1 ^ (0U - (folded & 1));
}

/* The plain decoder, which defines the code. It reads `count` neighbours of `node`, and returns the piece's end. */
LLP_RULE const uint8_t *llp_decode_piece(const uint8_t *piece, uint32_t node, uint32_t count, uint32_t *neighbours) {
    const uint8_t *data = piece + llp_quarter_bytes(count);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t bytes = ((uint32_t)piece[i / 4] >> (i % 4 * 2) & 3U) + 1;
        const uint32_t value = (uint32_t)llp_little_endian(data, bytes);
        data += bytes;
        neighbours[i] = node += i ? value : llp_unfold_distance(value);
    }
    return data;
}

#endif
