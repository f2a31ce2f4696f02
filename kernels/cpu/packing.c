#include "kernels/cpu/packing.h"

#include <pthread.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))

/* A piece's values are differences from `before` on. A column folds their signs in. */
typedef uint8_t *pack_fn(const uint32_t *values, uint32_t count, uint32_t before, bool folded, uint8_t *out);

static uint8_t *pack_plainly(const uint32_t *values, uint32_t count, uint32_t before, bool folded, uint8_t *out) {
    uint8_t *data = out + llp_quarter_bytes(count);
    memset(out, 0, llp_quarter_bytes(count));
    for (uint32_t i = 0; i < count; before = values[i++]) {
        const uint32_t value = folded ? llp_fold_distance(values[i] - before) : values[i] - before;
        const uint32_t length = (uint32_t)(31 - __builtin_clz(value | 1)) / 8;
        out[i / 4] |= (uint8_t)(length << (i % 4 * 2));
        memcpy(data, &value, sizeof value);
        data += length + 1;
    }
    return data;
}

INLINE uint8_t *pack_directions(const uint8_t *directions, uint32_t count, uint8_t *out) {
    for (uint64_t i = 0; i < count; i += 4) {
        uint32_t four;
        memcpy(&four, directions + i, sizeof four);
        four &= count - i < 4 ? (1U << (count - i) * 8) - 1 : UINT32_MAX;
        *out++ = (uint8_t)(four | four >> 6 | four >> 12 | four >> 18);
    }
    return out;
}

void llp_unpack_directions(const llp_packed_list *list, uint8_t *directions) {
    const uint8_t *packed = list->directions;
    for (uint32_t i = 0, count = llp_quarter_bytes(list->degree); i < count; i++) {
        const uint32_t byte = packed ? packed[i] : 0xFF;
        const uint32_t four = (byte | byte << 6 | byte << 12 | byte << 18) & 0x03030303U;
        memcpy(directions + (size_t)4 * i, &four, sizeof four);
    }
}

INLINE uint8_t *pack_list_with(const llp_plain_list *given, uint8_t *out, pack_fn *pack) {
    const llp_plain_list list = *given;
    uint64_t header = (uint64_t)list.degree << 2 | (list.directions ? 2U : 0U) | list.has_loop;
    for (; header > 127; header >>= 7)
        *out++ = (uint8_t)(header | 128);
    *out++ = (uint8_t)header;
    if (list.directions)
        out = pack_directions(list.directions, list.degree, out);
    uint8_t *entry = out;
    const uint8_t *pieces = out += (size_t)llp_later_pieces(list.degree) * LLP_PIECE_ENTRY_BYTES;
    for (uint64_t first = 0; first < list.degree; first += LLP_PIECE) {
        if (first) {
            const uint64_t place = (uint64_t)(out - pieces);
            memcpy(entry, &place, LLP_PIECE_ENTRY_BYTES);
            entry += LLP_PIECE_ENTRY_BYTES;
        }
        /* Counted from here, the first difference is the folded distance. */
        const uint32_t before = list.neighbours[first] - llp_fold_distance(list.neighbours[first] - list.node);
        const uint64_t left = list.degree - first;
        out = pack(list.neighbours + first, left < LLP_PIECE ? (uint32_t)left : LLP_PIECE, before, false, out);
    }
    return out;
}

typedef const uint8_t *piece_fn(const uint8_t *piece, uint32_t node, uint32_t count, uint32_t *neighbours);

INLINE const uint8_t *unpack_list_with(const llp_packed_list *list, uint32_t node, uint32_t *neighbours,
                                       piece_fn *decode) {
    const uint8_t *at = list->pieces;
    uint32_t left = list->degree;
    for (; left > LLP_PIECE; left -= LLP_PIECE, neighbours += LLP_PIECE)
        at = decode(at, node, LLP_PIECE, neighbours);
    return left ? decode(at, node, left, neighbours) : at;
}

static uint8_t *pack_list_plainly(const llp_plain_list *list, uint8_t *out) {
    return pack_list_with(list, out, pack_plainly);
}

static const uint8_t *unpack_list_plainly(const llp_packed_list *list, uint32_t node, uint32_t *neighbours) {
    return unpack_list_with(list, node, neighbours, llp_decode_piece);
}

static uint8_t *pack_column_plainly(const uint32_t *values, uint32_t count, uint8_t *out) {
    return pack_plainly(values, count, 0, true, out);
}

static const uint8_t *unpack_column_plainly(const uint8_t *bytes, uint32_t count, uint32_t *values) {
    const uint8_t *data = bytes + llp_quarter_bytes(count);
    for (uint32_t i = 0, value = 0; i < count; i++) {
        const uint32_t length = (bytes[i / 4] >> (i % 4 * 2) & 3U) + 1;
        values[i] = value += llp_unfold_distance((uint32_t)llp_little_endian(data, length));
        data += length;
    }
    return data;
}

const llp_packer llp_plain_packer = {pack_list_plainly, unpack_list_plainly, pack_column_plainly,
                                     unpack_column_plainly};

#ifdef __x86_64__

#include <immintrin.h>

#define VECTOR __attribute__((target("avx2,bmi,bmi2")))

/* For each control byte: the shuffles that spread its four values into lanes and gather them again, and their bytes. */
static _Alignas(16) uint8_t spreads[256][16];
static _Alignas(16) uint8_t gathers[256][16];
static uint8_t lengths[256];

static void make_tables(void) {
    memset(spreads, 0x80, sizeof spreads);
    for (uint32_t control = 0; control < 256; control++)
        for (uint32_t value = 0; value < 4; value++)
            for (uint32_t byte = 0; byte <= (control >> (2 * value) & 3); byte++) {
                gathers[control][lengths[control]] = (uint8_t)(4 * value + byte);
                spreads[control][4 * value + byte] = lengths[control]++;
            }
}

INLINE VECTOR __m128i load(const void *at) {
    return _mm_loadu_si128(at);
}

/*
 * Each value's four bytes become ones where they are not zero. Halves are then narrowed with saturation until a value's
 * two bits of length can be read from two signs.
 */
INLINE VECTOR uint32_t control_of(__m128i values) {
    const __m128i ones = _mm_min_epu8(values, _mm_set1_epi8(1));
    const __m128i halves = _mm_min_epi16(_mm_packus_epi16(ones, ones), _mm_set1_epi16(0x0101));
    return (uint32_t)_mm_movemask_epi8(_mm_adds_epu16(halves, _mm_set1_epi16(0x7F00))) & 0xFF;
}

INLINE VECTOR uint8_t *pack_in_vectors(const uint32_t *values, uint32_t count, uint32_t before, bool folded,
                                       uint8_t *out) {
    uint8_t *data = out + llp_quarter_bytes(count);
    __m128i previous = _mm_set1_epi32((int)before);
    __m128i left = _mm_sub_epi32(_mm_set1_epi32((int)count), _mm_setr_epi32(0, 1, 2, 3));
    for (uint32_t i = 0; i < count; i += 4) {
        const __m128i four = load(values + i);
        __m128i gaps = _mm_sub_epi32(four, _mm_alignr_epi8(four, previous, 12));
        if (folded)
            gaps = _mm_xor_si128(_mm_slli_epi32(gaps, 1), _mm_srai_epi32(gaps, 31));
        gaps = _mm_and_si128(gaps, _mm_cmpgt_epi32(left, _mm_setzero_si128()));
        const uint32_t control = control_of(gaps);
        *out++ = (uint8_t)control;
        _mm_storeu_si128((void *)data, _mm_shuffle_epi8(gaps, load(gathers[control])));
        data += lengths[control];
        previous = four;
        left = _mm_sub_epi32(left, _mm_set1_epi32(4));
    }
    /* Each lane past the end took one byte. */
    return data - (0U - count) % 4;
}

INLINE VECTOR const uint8_t *unpack_in_vectors(const uint8_t *bytes, uint32_t count, uint32_t before, bool folded,
                                               uint32_t *values) {
    const uint8_t *data = bytes + llp_quarter_bytes(count);
    __m128i sums = _mm_set1_epi32((int)before);
    for (uint32_t i = 0; i < count; i += 4) {
        const uint32_t control = *bytes++;
        __m128i gaps = _mm_shuffle_epi8(load(data), load(spreads[control]));
        data += lengths[control];
        if (folded)
            gaps = _mm_xor_si128(_mm_srli_epi32(gaps, 1), _mm_srai_epi32(_mm_slli_epi32(gaps, 31), 31));
        gaps = _mm_add_epi32(gaps, _mm_slli_si128(gaps, 4));
        sums = _mm_add_epi32(_mm_add_epi32(gaps, _mm_slli_si128(gaps, 8)), _mm_shuffle_epi32(sums, 0xFF));
        _mm_storeu_si128((void *)(values + i), sums);
    }
    return data - (0U - count) % 4;
}

INLINE VECTOR const uint8_t *decode_in_vectors(const uint8_t *piece, uint32_t node, uint32_t count,
                                               uint32_t *neighbours) {
    uint32_t first;
    memcpy(&first, piece + llp_quarter_bytes(count), sizeof first);
    first = _bzhi_u32(first, (piece[0] & 3U) * 8 + 8);
    return unpack_in_vectors(piece, count, node + llp_unfold_distance(first) - first, false, neighbours);
}

static VECTOR uint8_t *pack_list_fast(const llp_plain_list *list, uint8_t *out) {
    return pack_list_with(list, out, pack_in_vectors);
}

static VECTOR const uint8_t *unpack_list_fast(const llp_packed_list *list, uint32_t node, uint32_t *neighbours) {
    return unpack_list_with(list, node, neighbours, decode_in_vectors);
}

static VECTOR uint8_t *pack_column_fast(const uint32_t *values, uint32_t count, uint8_t *out) {
    return pack_in_vectors(values, count, 0, true, out);
}

static VECTOR const uint8_t *unpack_column_fast(const uint8_t *bytes, uint32_t count, uint32_t *values) {
    return unpack_in_vectors(bytes, count, 0, true, values);
}

const llp_packer *llp_fastest_packer(void) {
    static const llp_packer fast = {pack_list_fast, unpack_list_fast, pack_column_fast, unpack_column_fast};
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2"))
        return &llp_plain_packer;
    pthread_once(&once, make_tables);
    return &fast;
}

#else

const llp_packer *llp_fastest_packer(void) {
    return &llp_plain_packer;
}

#endif
