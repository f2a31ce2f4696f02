/* The AVX2 kernel's vectors, and the APM rule in all lanes at once. Only avx2.c uses them. */
#ifndef LLP_KERNELS_CPU_AVX2_CHOICE_H
#define LLP_KERNELS_CPU_AVX2_CHOICE_H

#include "kernels/cpu/lanes.h"

#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,bmi,popcnt")))
#define INLINE static inline AVX2 __attribute__((always_inline))

typedef __m256i vector;

INLINE vector splat(uint32_t value) {
    return _mm256_set1_epi32((int)value);
}
INLINE vector load(const uint32_t *values) {
    return _mm256_loadu_si256((const void *)values);
}
INLINE void store(uint32_t *values, vector lanes) {
    _mm256_storeu_si256((void *)values, lanes);
}
INLINE vector add(vector a, vector b) {
    return _mm256_add_epi32(a, b);
}
INLINE vector subtract(vector a, vector b) {
    return _mm256_sub_epi32(a, b);
}
INLINE vector multiply(vector a, vector b) {
    return _mm256_mullo_epi32(a, b);
}
/* Comparisons give -1 in the lanes where they hold. */
INLINE vector equal(vector a, vector b) {
    return _mm256_cmpeq_epi32(a, b);
}
INLINE vector greater(vector a, vector b) {
    return _mm256_cmpgt_epi32(a, b);
}
/* These two look only at each lane's sign. */
INLINE vector choose(vector condition, vector yes, vector no) {
    return (vector)_mm256_blendv_ps((__m256)no, (__m256)yes, (__m256)condition);
}
INLINE uint32_t lanes_where(vector condition) {
    return (uint32_t)_mm256_movemask_ps((__m256)condition);
}
#define ALL_LANES 0xFFU

typedef struct constants {
    vector numerator;
    vector denominator;
    vector run_salt;
    vector volume_start;
    vector lane_bit;
    vector has_volumes;
    const uint32_t *labels;
    const uint32_t *volumes;
    size_t stride;
} constants;

typedef struct choice {
    vector node_salt;
    vector label;
    vector score;
} choice;

INLINE constants constants_of(const llp_lanes *lanes, const llp_round *round) {
    uint32_t numerators[LLP_LANES] = {0};
    uint32_t denominators[LLP_LANES] = {0};
    for (uint32_t lane = 0; lane < lanes->count; lane++) {
        numerators[lane] = lanes->runs[lane]->gamma.numerator;
        denominators[lane] = lanes->runs[lane]->gamma.denominator;
    }
    const vector lane_number = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    return (constants){.numerator = load(numerators),
                       .denominator = load(denominators),
                       .run_salt = load(round->run_salts),
                       .volume_start = multiply(lane_number, splat(lanes->nodes)),
                       .lane_bit = _mm256_sllv_epi32(splat(1), lane_number),
                       .has_volumes = greater(load(numerators), splat(0)),
                       .labels = lanes->labels,
                       .volumes = lanes->volumes,
                       .stride = lanes->count};
}

INLINE vector visited_lanes(const constants *all, const llp_visit *visit) {
    return equal(splat(visit->lanes) & all->lane_bit, all->lane_bit);
}

INLINE vector labels_of(const constants *all, uint32_t node) {
    return load(all->labels + node * all->stride);
}

/* Through memory, because the compiler would extract the lanes from the register, which is slower. */
INLINE void spill(uint32_t (*values)[LLP_LANES], vector lanes) {
    store(*values, lanes);
    __asm__("" : "+m"(*values));
}

/*
 * The gather instruction is no quicker on AMD's Zen 3, and is slow where Intel's microcode guards against data
 * sampling.
 */
INLINE vector gather(const uint32_t *values, vector places) {
    uint32_t at[LLP_LANES];
    spill(&at, places);
    const vector low = _mm256_blend_epi32(_mm256_blend_epi32(splat(values[at[0]]), splat(values[at[1]]), 0x02),
                                          _mm256_blend_epi32(splat(values[at[2]]), splat(values[at[3]]), 0x08), 0x0C);
    const vector high = _mm256_blend_epi32(_mm256_blend_epi32(splat(values[at[4]]), splat(values[at[5]]), 0x20),
                                           _mm256_blend_epi32(splat(values[at[6]]), splat(values[at[7]]), 0x80), 0xC0);
    return _mm256_blend_epi32(low, high, 0xF0);
}

/* The lanes whose label is not struck out. */
INLINE vector present(vector label) {
    return greater(label, splat(LLP_NO_LABEL));
}

/* Lanes that need no volume all get the first, which stays in the cache. */
INLINE vector volume_places(const constants *all, vector label, vector wanted) {
    return add(label, all->volume_start) & wanted & all->has_volumes;
}

INLINE void prefetch_volumes(const constants *all, vector label, vector wanted) {
    uint32_t at[LLP_LANES];
    spill(&at, volume_places(all, label, wanted));
    for (size_t lane = 0; lane < all->stride; lane++)
        __builtin_prefetch(all->volumes + at[lane]);
}

/* llp_rule_score in the `wanted` lanes, with `absent` nodes taken from the volume. */
INLINE vector score_of(const constants *all, vector label, vector count, vector wanted, uint32_t absent) {
    const vector volume = gather(all->volumes, volume_places(all, label, wanted));
    return subtract(multiply(all->denominator, count),
                    multiply(all->numerator, subtract(volume, add(count, splat(absent)))));
}

/* llp_rule_tie, shifted so that a signed comparison orders it. */
INLINE vector tie_of(const choice *best, vector label) {
    return multiply(label ^ best->node_salt, splat(LLP_MIX_FIRST)) ^ splat(UINT32_C(1) << 31);
}

/* The lanes in which a label with that count is sure to lose. */
INLINE vector hopeless(const constants *all, const choice *best, vector count) {
    return greater(best->score, multiply(all->denominator, count));
}

/* Lanes whose label is struck out are passed over. A count that is too low does no harm once the true one was seen. */
INLINE void consider(const constants *all, choice *best, vector label, vector count) {
    const vector score = score_of(all, label, count, present(label), 0);
    const vector wins_tie = equal(score, best->score) & greater(tie_of(best, label), tie_of(best, best->label));
    const vector wins = present(label) & (greater(score, best->score) | wins_tie);
    best->label = choose(wins, label, best->label);
    best->score = choose(wins, score, best->score);
}

#endif
