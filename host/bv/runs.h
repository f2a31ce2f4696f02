/*
 * The steps by which a list is put together, either exactly or in whole strides. Most runs are shorter than a stride,
 * so strides save the unpredictable branches on their lengths. They read and write up to a stride too far.
 */
#ifndef LLP_BV_RUNS_H
#define LLP_BV_RUNS_H

#include "host/bv/codes.h"
#include "host/bv/instructions.h"
#include "host/core/env.h"

#include <string.h>

#define LLP_STRIDE 16U

typedef uint32_t llp_half_stride
    __attribute__((vector_size(LLP_STRIDE / 2 * sizeof(uint32_t)), aligned(sizeof(uint32_t)), may_alias));

LLP_BV_INLINE void llp_move_stride(uint32_t *to, const uint32_t *from) {
    const llp_half_stride low = ((const llp_half_stride *)from)[0], high = ((const llp_half_stride *)from)[1];
    ((llp_half_stride *)to)[0] = low;
    ((llp_half_stride *)to)[1] = high;
}

/* Copies a run to another list, or to an earlier place in its own. */
LLP_BV_INLINE void llp_copy_run(uint32_t *to, const uint32_t *from, uint64_t count, bool in_strides) {
    if (!in_strides) {
        memmove(to, from, count * sizeof *to);
        return;
    }
    llp_move_stride(to, from);
    for (uint64_t at = LLP_STRIDE; at < count; at += LLP_STRIDE)
        llp_move_stride(to + at, from + at);
}

/* Moves a run to a later place. */
LLP_BV_INLINE void llp_shift_run(uint32_t *to, const uint32_t *from, uint64_t count, bool in_strides) {
    if (!in_strides) {
        memmove(to, from, count * sizeof *to);
        return;
    }
    for (uint64_t at = count / LLP_STRIDE * LLP_STRIDE; at > 0; at -= LLP_STRIDE)
        llp_move_stride(to + at, from + at);
    llp_move_stride(to, from);
}

/* Writes first, first + 1 and so on. */
LLP_BV_INLINE void llp_fill_run(uint32_t *to, uint32_t first, uint64_t count, bool in_strides) {
    if (!in_strides) {
        for (uint64_t at = 0; at < count; at++)
            to[at] = first + (uint32_t)at;
        return;
    }
    llp_half_stride nodes = (llp_half_stride){0, 1, 2, 3, 4, 5, 6, 7} + first;
    for (uint64_t at = 0; at < count; at += LLP_STRIDE, nodes += LLP_STRIDE) {
        ((llp_half_stride *)(to + at))[0] = nodes;
        ((llp_half_stride *)(to + at))[1] = nodes + LLP_STRIDE / 2;
    }
}

#ifdef __x86_64__
/* A bit for each of eight nodes that is at least `limit`. Not LLP_BV_INLINE, which portable callers could not compile.
 */
static inline LLP_BV_WIDE uint32_t llp_nodes_reaching(const uint32_t *nodes, uint32_t limit) {
    const __m256i eight = _mm256_loadu_si256((const __m256i *)nodes);
    return llp_sign_bits(_mm256_cmpeq_epi32(_mm256_max_epu32(eight, _mm256_set1_epi32((int)limit)), eight));
}
#endif

/* Copies the nodes below `limit` from the start of a sorted run, and returns their number. Strides need LLP_BV_WIDE. */
LLP_BV_INLINE uint64_t llp_copy_below(uint32_t *to, const uint32_t *from, uint64_t count, uint32_t limit,
                                      bool in_strides) {
    uint64_t at = 0;
#ifdef __x86_64__
    for (; in_strides; at += LLP_STRIDE) {
        const uint32_t reaching = llp_nodes_reaching(from + at, limit) | llp_nodes_reaching(from + at + 8, limit) << 8;
        const uint32_t below = (uint32_t)__builtin_ctz(reaching | 1U << LLP_MIN(count - at, LLP_STRIDE));
        llp_move_stride(to + at, from + at);
        if (below < LLP_STRIDE)
            return at + below;
    }
#else
    (void)in_strides;
#endif
    for (; at < count && from[at] < limit; at++)
        to[at] = from[at];
    return at;
}

#endif
