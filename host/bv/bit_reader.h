/*
 * Reads codes from a bit stream that may be damaged. Zero padding follows the stream, and no code that the quick
 * readers know is all zeros, so they need no bounds check: whatever is long or past the end goes to llp_decode_any.
 */
#ifndef LLP_BV_BIT_READER_H
#define LLP_BV_BIT_READER_H

#include "host/bv/codes.h"

#include <endian.h>
#include <string.h>

/* The zero bytes that must follow every stream in memory. */
#define LLP_BV_PADDING 32U

/* Stands for a code that is cut off or too long. It fails every range check, and a few of them add without overflow. */
#define LLP_BAD_CODE (UINT64_C(1) << 48)

/* How many bits of llp_peek's result are certain. */
#define LLP_PEEK_BITS 57U

typedef struct llp_bit_stream {
    const uint8_t *bytes;
    uint64_t bits;
    bool little_endian;
} llp_bit_stream;

typedef struct llp_decoded {
    uint64_t value;
    uint64_t end; /* beyond the stream's bits if the code was cut off */
} llp_decoded;

/* Any code, in either bit order. */
llp_decoded llp_decode_any(const llp_bit_stream *stream, uint64_t position, llp_code code);

/* Whether only zeros follow `position`. */
bool llp_stream_ends_at(const llp_bit_stream *stream, uint64_t position);

LLP_BV_INLINE uint64_t llp_read_any(const llp_bit_stream *stream, uint64_t *position, llp_code code) {
    const llp_decoded decoded = llp_decode_any(stream, *position, code);
    *position = decoded.end;
    return decoded.value;
}

/* The rest is for big-endian streams only. */

LLP_BV_INLINE uint64_t llp_peek(const llp_bit_stream *stream, uint64_t position) {
    uint64_t word;
    memcpy(&word, stream->bytes + position / 8, sizeof word);
    return be64toh(word) << (position % 8);
}

LLP_BV_INLINE uint64_t llp_read_unary(const llp_bit_stream *stream, uint64_t *position) {
    const uint64_t word = llp_peek(stream, *position);
    if (LLP_BV_RARELY(word == 0))
        return llp_read_any(stream, position, (llp_code){LLP_CODE_UNARY, 0});
    const uint64_t zeros = (uint64_t)__builtin_clzll(word);
    *position += zeros + 1;
    return zeros;
}

LLP_BV_INLINE uint64_t llp_read_gamma(const llp_bit_stream *stream, uint64_t *position) {
    const uint64_t word = llp_peek(stream, *position);
    if (LLP_BV_RARELY(word >> (63 - LLP_PEEK_BITS / 2) == 0))
        return llp_read_any(stream, position, (llp_code){LLP_CODE_GAMMA, 0});
    const uint64_t length = 2 * (uint64_t)__builtin_clzll(word) + 1;
    *position += length;
    return (word >> (64 - length)) - 1;
}

/* For 1 <= k <= 7. The code is read as if it were long; a short one then gives its last bit back. */
LLP_BV_INLINE uint64_t llp_read_zeta(const llp_bit_stream *stream, uint64_t *position, uint32_t k) {
    const uint64_t word = llp_peek(stream, *position);
    /* Only with k = 3 is the exact bound free of a division. */
    const uint32_t most_groups = k == 3 ? LLP_PEEK_BITS / 4 : LLP_PEEK_BITS / 8;
    if (LLP_BV_RARELY(word < UINT64_C(1) << (64 - most_groups)))
        return llp_read_any(stream, position, (llp_code){LLP_CODE_ZETA, k});
    const uint64_t h = (uint64_t)__builtin_clzll(word), length = (h + 1) * (k + 1), least = UINT64_C(1) << (h * k);
    const uint64_t is_short = word << h <= (UINT64_MAX >> k | UINT64_C(1) << 63);
    const uint64_t field = (word >> (64 - length)) - (least << k);
    *position += length - is_short;
    return (field >> is_short) + (least & (0 - is_short)) - 1;
}

#endif
