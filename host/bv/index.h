/*
 * The records' positions, compact and in constant time. Each block of 64 is an Elias-Fano sequence of its own, with as
 * many low bits as leave the high ones two words. That takes about 4 + log2(bits per node) bits a node.
 */
#ifndef LLP_BV_INDEX_H
#define LLP_BV_INDEX_H

#include "host/bv/codes.h"
#include "host/bv/instructions.h"
#include "host/core/env.h"

#include <endian.h>
#include <string.h>

#define LLP_INDEX_BLOCK 64U

typedef struct llp_index_block {
    uint64_t base;
    uint64_t high[2];
    uint64_t low_word : 48; /* a block's low bits fill exactly `low_width` words */
    uint64_t low_width : 8;
    uint64_t ones_in_first : 8;
} llp_index_block;

/* Where the records and low bits of every so many nodes start. They are few enough to stay in the cache. */
#define LLP_MILESTONE_NODES 512U

typedef struct llp_milestone {
    uint64_t record_byte;
    uint64_t low_byte;
} llp_milestone;

typedef struct llp_bv_index {
    llp_milestone *milestones;
    llp_index_block *blocks;
    uint8_t *low;
    uint64_t bytes;
    bool deposit; /* selection by PDEP is available and fast */
} llp_bv_index;

/* `positions` must not decrease, and must stay below 2^56. */
llp_status llp_bv_index_build(llp_env *env, const uint64_t *positions, uint64_t count, llp_bv_index *index);
void llp_bv_index_free(llp_bv_index *index);

/* Fields of up to 57 bits, packed from the least significant end. Both touch 8 bytes from the field's first. */
LLP_BV_INLINE uint64_t llp_packed_get(const uint8_t *bytes, uint64_t position, uint32_t width) {
    uint64_t word;
    memcpy(&word, bytes + position / 8, sizeof word);
    return le64toh(word) >> (position % 8) & ((UINT64_C(1) << width) - 1);
}

/* Stores the low `width` bits of `value` in a field that is still zero. */
LLP_BV_INLINE void llp_packed_set(uint8_t *bytes, uint64_t position, uint32_t width, uint64_t value) {
    uint64_t word;
    memcpy(&word, bytes + position / 8, sizeof word);
    word |= htole64((value & ((UINT64_C(1) << width) - 1)) << (position % 8));
    memcpy(bytes + position / 8, &word, sizeof word);
}

#define LLP_EACH_BYTE UINT64_C(0x0101010101010101)

/* How many of the bytes, which must be below 128, are at most `limit`. */
LLP_BV_INLINE uint64_t llp_bytes_at_most(uint64_t bytes, uint64_t limit) {
    return ((((limit | 0x80) * LLP_EACH_BYTE - bytes) >> 7 & LLP_EACH_BYTE) * LLP_EACH_BYTE) >> 56;
}

/* The place of the one that has `rank` ones below it: running sums find first its byte, then its bit. */
LLP_BV_INLINE uint64_t llp_select_one(uint64_t word, uint64_t rank) {
    uint64_t sums = word - (word >> 1 & 0x55 * LLP_EACH_BYTE);
    sums = (sums & 0x33 * LLP_EACH_BYTE) + (sums >> 2 & 0x33 * LLP_EACH_BYTE);
    sums = ((sums + (sums >> 4)) & 0x0F * LLP_EACH_BYTE) * LLP_EACH_BYTE;
    const uint64_t place = 8 * llp_bytes_at_most(sums, rank);
    const uint64_t spread = (word >> place & 0xFF) * LLP_EACH_BYTE & UINT64_C(0x8040201008040201);
    const uint64_t bits = (spread + 0x7F * LLP_EACH_BYTE) >> 7 & LLP_EACH_BYTE;
    return place + llp_bytes_at_most(bits * LLP_EACH_BYTE, rank - (sums << 8 >> place & 0xFF));
}

/* As assembly, so that callers need no second version. */
LLP_BV_INLINE uint64_t llp_index_select(const llp_bv_index *index, uint64_t word, uint64_t rank) {
#ifdef __x86_64__
    if (index->deposit) {
        uint64_t one;
        __asm__ volatile("pdep %2, %1, %0" : "=r"(one) : "r"(UINT64_C(1) << rank), "r"(word));
        return (uint64_t)__builtin_ctzll(one);
    }
#endif
    (void)index;
    return llp_select_one(word, rank);
}

/* About where a node's record and low bits lie, so that they can be fetched together with its block. */
LLP_BV_INLINE llp_milestone llp_bv_guess_places(const llp_bv_index *index, uint64_t node) {
    const llp_milestone before = index->milestones[node / LLP_MILESTONE_NODES];
    const llp_milestone after = index->milestones[node / LLP_MILESTONE_NODES + 1];
    const uint64_t past = node % LLP_MILESTONE_NODES;
    return (llp_milestone){before.record_byte + (after.record_byte - before.record_byte) * past / LLP_MILESTONE_NODES,
                           before.low_byte + (after.low_byte - before.low_byte) * past / LLP_MILESTONE_NODES};
}

/* A position without its low bits, which lie in another cache line. */
LLP_BV_INLINE uint64_t llp_bv_rough_position(const llp_bv_index *index, uint64_t node) {
    const llp_index_block *block = &index->blocks[node / LLP_INDEX_BLOCK];
    const uint64_t rank = node % LLP_INDEX_BLOCK, in_first = block->ones_in_first, second = rank >= in_first;
    const uint64_t high =
        64 * second + llp_index_select(index, block->high[second], rank - (in_first & (0 - second))) - rank;
    return block->base + (high << block->low_width);
}

LLP_BV_INLINE uint64_t llp_bv_low_bits(const llp_bv_index *index, uint64_t node) {
    const llp_index_block *block = &index->blocks[node / LLP_INDEX_BLOCK];
    const uint32_t width = block->low_width;
    return llp_packed_get(index->low + 8 * (uint64_t)block->low_word, node % LLP_INDEX_BLOCK * width, width);
}

LLP_BV_INLINE uint64_t llp_bv_position(const llp_bv_index *index, uint64_t node) {
    return llp_bv_rough_position(index, node) + llp_bv_low_bits(index, node);
}

#endif
