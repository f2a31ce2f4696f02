/*
 * Each cell has a bit for every slot, which tells whether that slot's node has a mark in it. Placing a node so adds one
 * row of bits for each of its marks, in a few vector instructions, whatever the number of slots that share it.
 */
#include "host/order/chain/slots.h"

#include "host/bv/instructions.h"
#include "kernels/cpu/packing.h"

#include <math.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))

/* Slot s has bit s / ROW_BYTES of byte s % ROW_BYTES. */
#define ROW_BYTES (LLP_CHAIN_SLOTS / 8)

typedef struct chaining {
    _Alignas(64) uint16_t scores[LLP_CHAIN_SLOTS];
    uint16_t waits[LLP_CHAIN_SLOTS];   /* the bonus for waiting; never 0, except in an empty slot */
    uint16_t weights[LLP_CHAIN_SLOTS]; /* 0 in an empty slot */
    uint8_t shared[LLP_CHAIN_SLOTS];
    uint32_t nodes[LLP_CHAIN_SLOTS];
    uint32_t cells[2][LLP_CHAIN_MOST_MARKS + 16];
    _Alignas(64) uint8_t rows[][ROW_BYTES];
} chaining;

size_t llp_chain_room_bytes(void) {
    return sizeof(chaining) + (size_t)LLP_CHAIN_CELLS * ROW_BYTES;
}

uint32_t llp_chain_weight(uint32_t marks) {
    /* A square root is exactly rounded, and so the same on every processor. */
    return 21000 / (8 + (uint32_t)sqrtf((float)(256 * (marks + 1))));
}

INLINE uint32_t find_cells(const llp_packer *packer, llp_bytes packed, uint32_t node, uint32_t *cells) {
    enum { BLOCK = 8 };
    const llp_packed_list list = llp_open_list(packed.at);
    packer->unpack_list(&list, node, cells);
    for (uint32_t first = 0; first < list.degree; first += BLOCK)
        for (uint32_t i = 0; i < BLOCK; i++)
            cells[(size_t)first + i] = llp_chain_cell(cells[(size_t)first + i]);
    return list.degree;
}

/* Adds up what each slot shares with a node, updates the scores, and returns the slot that wins. */
typedef uint32_t step_fn(chaining *state, const uint32_t *cells, uint32_t count);

static uint32_t step_plainly(chaining *state, const uint32_t *cells, uint32_t count) {
    uint16_t shared[LLP_CHAIN_SLOTS] = {0};
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t bit = 0; bit < 8; bit++)
            for (uint32_t byte = 0; byte < ROW_BYTES; byte++)
                shared[bit * ROW_BYTES + byte] =
                    (uint16_t)(shared[bit * ROW_BYTES + byte] + (state->rows[cells[i]][byte] >> bit & 1));
    uint32_t best = 0;
    for (uint32_t slot = 0; slot < LLP_CHAIN_SLOTS; slot++) {
        const uint32_t gain = (uint16_t)(LLP_MIN(shared[slot], UINT8_MAX) * state->weights[slot]);
        state->scores[slot] =
            (uint16_t)LLP_MIN(state->scores[slot] * LLP_CHAIN_KEPT_SIXTEENTHS / 16 + gain, LLP_CHAIN_MOST_SCORE);
        state->waits[slot] = (uint16_t)(state->waits[slot] + (state->weights[slot] ? LLP_CHAIN_PATIENCE : 0));
        best = LLP_MAX(best, (uint32_t)(state->scores[slot] + state->waits[slot]) << 16 | (UINT16_MAX - slot));
    }
    return UINT16_MAX - (best & UINT16_MAX);
}

#ifdef __x86_64__

#define VECTORS (LLP_CHAIN_SLOTS / 16)

INLINE LLP_BV_WIDE __m256i load(const void *at) {
    return _mm256_load_si256(at);
}

/* Two slots share a byte while up to 15 rows are added. */
INLINE LLP_BV_WIDE void count_shared(const chaining *state, const uint32_t *cells, uint32_t count, __m256i shared[8]) {
    const __m256i ones = _mm256_set1_epi8(0x11), low = _mm256_set1_epi8(0x0F);
    for (uint32_t first = 0; first < count; first += 15) {
        __m256i sums[4] = {{0}};
        for (uint32_t i = first; i < LLP_MIN(first + 15, count); i++) {
            const __m256i row = load(state->rows[cells[i]]);
            for (int bit = 0; bit < 4; bit++)
                sums[bit] = _mm256_add_epi8(sums[bit], _mm256_srli_epi16(row, bit) & ones);
        }
        for (int bit = 0; bit < 4; bit++) {
            shared[bit] = _mm256_adds_epu8(shared[bit], sums[bit] & low);
            shared[bit + 4] = _mm256_adds_epu8(shared[bit + 4], _mm256_srli_epi16(sums[bit], 4) & low);
        }
    }
}

INLINE LLP_BV_WIDE uint32_t step_in_vectors(chaining *state, const uint32_t *cells, uint32_t count) {
    __m256i shared[8] = {{0}}, keys[VECTORS], best = {0};
    count_shared(state, cells, count, shared);
    const __m256i kept = _mm256_set1_epi16((short)(LLP_CHAIN_KEPT_SIXTEENTHS << 12));
    const __m256i patience = _mm256_set1_epi16((short)LLP_CHAIN_PATIENCE);
#pragma GCC unroll 16
    for (uint32_t i = 0; i < VECTORS; i++) {
        const __m128i half = i % 2 ? _mm256_extracti128_si256(shared[i / 2], 1) : _mm256_castsi256_si128(shared[i / 2]);
        const __m256i weights = load(state->weights + 16 * i);
        const __m256i gains = _mm256_mullo_epi16(_mm256_cvtepu8_epi16(half), weights);
        const __m256i scores =
            _mm256_min_epu16(_mm256_adds_epu16(_mm256_mulhi_epu16(load(state->scores + 16 * i), kept), gains),
                             _mm256_set1_epi16(LLP_CHAIN_MOST_SCORE));
        const __m256i waits = _mm256_add_epi16(load(state->waits + 16 * i), _mm256_sign_epi16(patience, weights));
        _mm256_store_si256((void *)(state->scores + 16 * i), scores);
        _mm256_store_si256((void *)(state->waits + 16 * i), waits);
        keys[i] = _mm256_adds_epu16(scores, waits);
        best = _mm256_max_epu16(best, keys[i]);
    }
    const __m128i halves = _mm_max_epu16(_mm256_castsi256_si128(best), _mm256_extracti128_si256(best, 1));
    const __m256i top = ~_mm256_broadcastw_epi16(_mm_minpos_epu16(~halves));
    uint32_t winners[VECTORS / 2], groups = 0;
#pragma GCC unroll 8
    for (uint32_t i = 0; i < VECTORS / 2; i++) {
        const __m256i both =
            _mm256_packs_epi16(_mm256_cmpeq_epi16(keys[2 * i], top), _mm256_cmpeq_epi16(keys[2 * i + 1], top));
        winners[i] = (uint32_t)_mm256_movemask_epi8(_mm256_permute4x64_epi64(both, 0xD8));
        groups |= (uint32_t)(winners[i] != 0) << i;
    }
    const uint32_t group = (uint32_t)__builtin_ctz(groups);
    return 32 * group + (uint32_t)__builtin_ctz(winners[group]);
}

#endif

typedef struct stretch {
    const llp_packer *packer;
    const llp_bytes *lists;
    uint32_t first;
    uint32_t count;
} stretch;

INLINE void take_slot(chaining *state, const stretch *nodes, uint32_t slot, uint32_t node, uint32_t steps_waited) {
    uint32_t *cells = state->cells[1];
    __builtin_prefetch(nodes->lists[LLP_MIN(node + 4, nodes->count - 1)].at);
    __builtin_prefetch(nodes->lists[LLP_MIN(node + 4, nodes->count - 1)].at + 64);
    const uint32_t count = find_cells(nodes->packer, nodes->lists[node], nodes->first + node, cells);
    for (uint32_t i = 0; i < count; i++)
        state->rows[cells[i]][slot % ROW_BYTES] |= (uint8_t)(1U << slot / ROW_BYTES);
    state->nodes[slot] = node;
    state->weights[slot] = (uint16_t)llp_chain_weight(count);
    state->waits[slot] = (uint16_t)(1 + LLP_CHAIN_PATIENCE * steps_waited);
}

INLINE void chain(chaining *state, stretch nodes, uint32_t *places, step_fn *step) {
    uint32_t entered = LLP_MIN(nodes.count, LLP_CHAIN_SLOTS), *cells = state->cells[0];
    for (uint32_t slot = 0; slot < entered; slot++)
        take_slot(state, &nodes, slot, slot, entered - 1 - slot);
    for (uint32_t place = 0, slot = 0; place < nodes.count; place++) {
        const uint32_t node = state->nodes[slot];
        const uint32_t count = find_cells(nodes.packer, nodes.lists[node], nodes.first + node, cells);
        for (uint32_t i = 0; i < count; i++)
            state->rows[cells[i]][slot % ROW_BYTES] &= (uint8_t) ~(1U << slot / ROW_BYTES);
        state->scores[slot] = state->waits[slot] = state->weights[slot] = 0;
        places[node] = place;
        if (entered < nodes.count)
            take_slot(state, &nodes, slot, entered++, 0);
        slot = step(state, cells, count);
    }
}

#ifdef __x86_64__
static LLP_BV_WIDE void chain_in_vectors(chaining *state, stretch nodes, uint32_t *places) {
    chain(state, nodes, places, step_in_vectors);
}
#endif

void llp_chain_stretch(const llp_bytes *lists, uint32_t first, uint32_t count, bool portable, void *room,
                       uint32_t *places) {
    const stretch nodes = {portable ? &llp_plain_packer : llp_fastest_packer(), lists, first, count};
#ifdef __x86_64__
    if (!portable && llp_bv_wide_available()) {
        chain_in_vectors(room, nodes, places);
        return;
    }
#endif
    chain(room, nodes, places, step_plainly);
}
