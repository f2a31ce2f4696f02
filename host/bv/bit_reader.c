#include "host/bv/bit_reader.h"

/* No field of a valid code is wider: values stay below LLP_BAD_CODE. */
#define WIDEST_FIELD 47U

typedef struct reader {
    const llp_bit_stream *stream;
    uint64_t position;
    bool bad;
} reader;

static uint64_t peek(const reader *from) {
    if (!from->stream->little_endian)
        return llp_peek(from->stream, from->position);
    uint64_t word;
    memcpy(&word, from->stream->bytes + from->position / 8, sizeof word);
    return le64toh(word) >> (from->position % 8);
}

static uint64_t field(reader *from, uint64_t width) {
    from->bad |= width > WIDEST_FIELD || from->position > from->stream->bits;
    if (from->bad || width == 0)
        return 0;
    const uint64_t word = peek(from);
    from->position += width;
    return from->stream->little_endian ? word & ((UINT64_C(1) << width) - 1) : word >> (64 - width);
}

static uint64_t unary(reader *from) {
    const uint64_t start = from->position;
    for (; from->position < from->stream->bits; from->position += LLP_PEEK_BITS) {
        const uint64_t word = peek(from);
        if (word) {
            from->position += (uint64_t)(from->stream->little_endian ? __builtin_ctzll(word) : __builtin_clzll(word));
            return from->position++ - start;
        }
    }
    from->position = from->stream->bits + 1;
    from->bad = true;
    return 0;
}

/* The value whose successor has a leading one and then `magnitude` more bits. */
static uint64_t with_magnitude(reader *from, uint64_t magnitude) {
    const uint64_t low = field(from, magnitude);
    return from->bad ? 0 : (UINT64_C(1) << magnitude) + low - 1;
}

static uint64_t minimal_binary(reader *from, uint64_t range) {
    const uint32_t width = llp_floor_log2(range);
    const uint64_t short_codes = (UINT64_C(2) << width) - range;
    const uint64_t high = field(from, width);
    return high < short_codes ? high : 2 * high + field(from, 1) - short_codes;
}

static uint64_t zeta(reader *from, uint64_t k) {
    const uint64_t h = unary(from);
    from->bad |= h > WIDEST_FIELD || (h + 1) * k > WIDEST_FIELD;
    if (from->bad)
        return 0;
    const uint64_t least = UINT64_C(1) << (h * k);
    return least + minimal_binary(from, (least << k) - least) - 1;
}

static uint64_t pi(reader *from, uint32_t k) {
    const uint64_t high = unary(from);
    return with_magnitude(from, (high << k) + field(from, k));
}

static uint64_t golomb(reader *from, uint64_t modulus) {
    const uint64_t quotient = unary(from);
    from->bad |= quotient >= LLP_BAD_CODE / modulus;
    return quotient * modulus + minimal_binary(from, modulus);
}

static uint64_t nibbles(reader *from) {
    uint64_t value = 0;
    for (uint32_t width = 3; width <= WIDEST_FIELD; width += 3) {
        const uint64_t last = field(from, 1);
        value = value << 3 | field(from, 3);
        if (last)
            return value;
    }
    from->bad = true;
    return 0;
}

/* Elias's omega code. A one announces a further field, whose width is the number that the one before it gave. */
static uint64_t omega(reader *from) {
    uint64_t value = 0;
    while (field(from, 1))
        value = with_magnitude(from, value + 1);
    return value;
}

static uint64_t read_code(reader *from, llp_code code) {
    switch (code.kind) {
    case LLP_CODE_UNARY:
        return unary(from);
    case LLP_CODE_GAMMA:
        return with_magnitude(from, unary(from));
    case LLP_CODE_DELTA:
        return with_magnitude(from, with_magnitude(from, unary(from)));
    case LLP_CODE_ZETA:
        return zeta(from, code.parameter);
    case LLP_CODE_PI:
        return pi(from, code.parameter);
    case LLP_CODE_GOLOMB:
        return golomb(from, code.parameter);
    case LLP_CODE_OMEGA:
        return omega(from);
    default:
        return nibbles(from);
    }
}

llp_decoded llp_decode_any(const llp_bit_stream *stream, uint64_t position, llp_code code) {
    reader from = {stream, position, false};
    const uint64_t value = read_code(&from, code);
    if (from.position > stream->bits)
        return (llp_decoded){LLP_BAD_CODE, stream->bits + 1};
    return (llp_decoded){from.bad ? LLP_BAD_CODE : value, from.position};
}

bool llp_stream_ends_at(const llp_bit_stream *stream, uint64_t position) {
    reader from = {stream, position, false};
    unary(&from);
    return from.bad;
}
