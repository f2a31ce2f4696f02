/* Counts labels by comparing all pairs of rows. A row holds one neighbour's labels in all lanes. */
#ifndef LLP_KERNELS_CPU_AVX2_PAIRS_H
#define LLP_KERNELS_CPU_AVX2_PAIRS_H

#include "kernels/cpu/avx2_choice.h"

/* From here on the tables win even when every lane needs one. A count and some bits of a tie fit one lane. */
#define MAX_PAIRS_ROWS 384U
#define TIE_BITS 22

/* Rows that a loop takes at a time. */
#define ROWS_AT_ONCE 4U

/* Fills the last block with rows that are struck out. */
INLINE void pad_rows(vector *end) {
    for (uint32_t i = 0; i < ROWS_AT_ONCE; i++)
        end[i] = splat(LLP_NO_LABEL);
}

/* Each label's first row meets all its others, so rows need look only forward. */
INLINE void count_few_pairs(const constants *all, choice *best, const vector *rows, uint32_t count, vector own,
                            vector closed) {
    for (uint32_t i = 0; i < count; i++) {
        vector seen = splat(1);
        for (uint32_t j = i + 1; j < count; j++)
            seen = subtract(seen, equal(rows[i], rows[j]));
        consider(all, best, rows[i] | equal(rows[i], own) | closed, seen);
    }
}

/*
 * A visit whose labels are counted, and which waits for their volumes. Each volume may be a cache miss, so a favourite
 * goes first and rules out most labels. Each of the steps below prefetches what the next one needs.
 */
typedef struct tally {
    const llp_visit *visit; /* NULL while it is free */
    uint32_t rows;
    vector own_score;
    choice best;
    vector favourite;
    vector favourite_count;
    vector labels[MAX_PAIRS_ROWS + ROWS_AT_ONCE];
    vector counts[MAX_PAIRS_ROWS + ROWS_AT_ONCE];
} tally;

/* As count_few_pairs, a block at a time, but it only notes the counts. */
INLINE void count_many_pairs(vector *rows, uint32_t count, tally *counted) {
    pad_rows(rows + count);
    for (uint32_t first = 0; first < count; first += ROWS_AT_ONCE) {
        vector seen[ROWS_AT_ONCE] = {0};
        for (uint32_t j = first; j < count; j++)
            for (uint32_t i = 0; i < ROWS_AT_ONCE; i++)
                seen[i] = subtract(seen[i], equal(rows[first + i], rows[j]));
        for (uint32_t i = 0; i < ROWS_AT_ONCE; i++) {
            counted->labels[first + i] = rows[first + i];
            counted->counts[first + i] = seen[i];
        }
    }
    counted->rows = count;
}

/* The label that would win if volumes did not count. */
INLINE void find_favourite(const constants *all, tally *counted) {
    const choice best = counted->best;
    vector top_rank = splat(0);
    vector top_label = splat(LLP_NO_LABEL);
    for (uint32_t i = 0; i < counted->rows; i++) {
        const vector label = counted->labels[i];
        const vector tie = _mm256_srli_epi32(multiply(label ^ best.node_salt, splat(LLP_MIX_FIRST)), 32 - TIE_BITS);
        const vector rank = (_mm256_slli_epi32(counted->counts[i], TIE_BITS) | tie) & present(label);
        top_label = choose(greater(rank, top_rank), label, top_label);
        top_rank = _mm256_max_epi32(top_rank, rank);
    }
    counted->favourite_count = _mm256_srli_epi32(top_rank, TIE_BITS);
    counted->favourite = top_label | hopeless(all, &best, counted->favourite_count);
    prefetch_volumes(all, counted->favourite, present(counted->favourite));
}

/* Considers the favourite, and keeps only the labels that could still beat the best. */
INLINE void keep_hopeful(const constants *all, tally *counted) {
    choice best = counted->best;
    const vector favourite = counted->favourite;
    consider(all, &best, favourite, counted->favourite_count);
    counted->best = best;
    const vector best_tie = tie_of(&best, best.label);
    const uint32_t rows = counted->rows;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < rows; i++) {
        const vector label = counted->labels[i];
        const vector seen = counted->counts[i];
        /* One more where it would win a tie. */
        const vector bound = subtract(multiply(all->denominator, seen), greater(tie_of(&best, label), best_tie));
        const vector hopeful = label | ~greater(bound, best.score) | equal(label, favourite);
        counted->labels[kept] = hopeful;
        counted->counts[kept] = seen;
        kept += lanes_where(hopeful) != ALL_LANES;
    }
    counted->rows = kept;
    for (uint32_t i = 0; i < kept; i++)
        prefetch_volumes(all, counted->labels[i], present(counted->labels[i]));
}

INLINE choice choose_among_hopeful(const constants *all, const tally *counted) {
    choice best = counted->best;
    for (uint32_t i = 0; i < counted->rows; i++)
        consider(all, &best, counted->labels[i], counted->counts[i]);
    return best;
}

#endif
