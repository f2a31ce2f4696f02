/*
 * The AVX2 kernel: every instruction works on one neighbour's labels in all lanes. For each node it
 *
 * 1. counts the node's own label, and stops in the lanes where that cannot lose;
 * 2. counts and strikes out one label a lane in each pass over the neighbours, while passes remove many;
 * 3. counts what is left by comparing all pairs, or with a hash table for each lane if that is cheaper.
 */
#include "kernels/cpu/scalar.h"

/* Together these keep scores within 31 bits, and leave a label's sign bit free. */
#define MAX_DEGREE LLP_TABLE_DEGREE
#define MAX_TERM_SUM 16383U
#define MAX_NODES (UINT32_C(1) << 30)

bool llp_avx2_fits(llp_gamma gamma, uint32_t nodes) {
    return nodes <= MAX_NODES && gamma.numerator + gamma.denominator <= MAX_TERM_SUM &&
           (uint64_t)gamma.numerator * nodes <= UINT32_C(1) << 30;
}

#ifdef __x86_64__

#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,bmi,popcnt")))
#define INLINE static inline AVX2 __attribute__((always_inline))

/* Up to here, comparing all pairs costs less than the mispredicted branches of anything cleverer. */
#define SHORT_DEGREE 6U

/* From here on the tables win even when every lane needs one. A count and some bits of a tie fit one lane. */
#define MAX_PAIRS_ROWS 384U
#define TIE_BITS 22

/* Rows that a loop takes at a time. */
#define BLOCK 4U

bool llp_avx2_supported(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("popcnt");
}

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
                       .volume_start = multiply(lane_number, splat(lanes->graph.nodes)),
                       .lane_bit = _mm256_sllv_epi32(splat(1), lane_number),
                       .has_volumes = greater(load(numerators), splat(0)),
                       .labels = lanes->labels,
                       .volumes = lanes->volumes,
                       .stride = lanes->count};
}

INLINE vector labels_of(const constants *all, uint32_t node) {
    return load(all->labels + node * all->stride);
}

/* The gather instruction is no quicker on AMD's Zen 3, and is slow where Intel's microcode guards against data
 * sampling. */
INLINE vector gather(const uint32_t *values, vector places) {
    uint32_t at[LLP_LANES];
    store(at, places);
    __asm__("" : "+m"(at)); /* or the compiler extracts them from the register, which is slower */
    const vector low = _mm256_blend_epi32(_mm256_blend_epi32(splat(values[at[0]]), splat(values[at[1]]), 0x02),
                                          _mm256_blend_epi32(splat(values[at[2]]), splat(values[at[3]]), 0x08), 0x0C);
    const vector high = _mm256_blend_epi32(_mm256_blend_epi32(splat(values[at[4]]), splat(values[at[5]]), 0x20),
                                           _mm256_blend_epi32(splat(values[at[6]]), splat(values[at[7]]), 0x80), 0xC0);
    return _mm256_blend_epi32(low, high, 0xF0);
}

/* llp_rule_score in the `wanted` lanes, with `absent` nodes taken from the volume. */
INLINE vector score_of(const constants *all, vector label, vector count, vector wanted, uint32_t absent) {
    const vector volume = gather(all->volumes, add(label, all->volume_start) & wanted & all->has_volumes);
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
    const vector present = greater(label, splat(LLP_NO_LABEL));
    const vector score = score_of(all, label, count, present, 0);
    const vector wins_tie = equal(score, best->score) & greater(tie_of(best, label), tie_of(best, best->label));
    const vector wins = present & (greater(score, best->score) | wins_tie);
    best->label = choose(wins, label, best->label);
    best->score = choose(wins, score, best->score);
}

/* Fills the last block with rows that are struck out. */
INLINE void pad_rows(vector *end) {
    for (uint32_t i = 0; i < BLOCK; i++)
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

/* Keeps the rows whose label could beat the best, and strikes out the other lanes. Returns how many are left. */
INLINE uint32_t keep_hopeful(const constants *all, const choice *best, vector *rows, vector *counts, uint32_t count) {
    const vector best_tie = tie_of(best, best->label);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        const vector seen = counts[i];
        /* One more where it would win a tie. */
        const vector bound = subtract(multiply(all->denominator, seen), greater(tie_of(best, rows[i]), best_tie));
        const vector row = rows[i] | ~greater(bound, best->score);
        rows[kept] = row;
        counts[kept] = seen;
        kept += lanes_where(row) != ALL_LANES;
    }
    return kept;
}

/* Considers the label that would win if volumes did not count, and strikes it out. */
INLINE void consider_favourite(const constants *all, choice *best, vector *rows, const vector *counts, uint32_t count) {
    vector top_rank = splat(0);
    vector top_label = splat(LLP_NO_LABEL);
    for (uint32_t i = 0; i < count; i++) {
        const vector tie = _mm256_srli_epi32(multiply(rows[i] ^ best->node_salt, splat(LLP_MIX_FIRST)), 32 - TIE_BITS);
        const vector rank = (_mm256_slli_epi32(counts[i], TIE_BITS) | tie) & greater(rows[i], splat(LLP_NO_LABEL));
        top_label = choose(greater(rank, top_rank), rows[i], top_label);
        top_rank = _mm256_max_epi32(top_rank, rank);
    }
    consider(all, best, top_label, _mm256_srli_epi32(top_rank, TIE_BITS));
    for (uint32_t i = 0; i < count; i++)
        rows[i] |= equal(rows[i], top_label);
}

/*
 * The same, a block at a time. Each volume may be a cache miss, so the favourite goes first and rules out most
 * labels; the loads for the rest do not depend on each other, and overlap.
 */
INLINE void count_many_pairs(const constants *all, choice *best, vector *rows, uint32_t count) {
    vector counts[MAX_PAIRS_ROWS + BLOCK];
    pad_rows(rows + count);
    for (uint32_t first = 0; first < count; first += BLOCK) {
        vector seen[BLOCK] = {0};
        for (uint32_t j = first; j < count; j++)
            for (uint32_t i = 0; i < BLOCK; i++)
                seen[i] = subtract(seen[i], equal(rows[first + i], rows[j]));
        for (uint32_t i = 0; i < BLOCK; i++)
            counts[first + i] = seen[i];
    }
    consider_favourite(all, best, rows, counts, count);
    count = keep_hopeful(all, best, rows, counts, count);
    for (uint32_t i = 0; i < count; i++)
        consider(all, best, rows[i], counts[i]);
}

static AVX2 void count_by_tables(const llp_lanes *lanes, const llp_round *round, uint32_t node, choice *best,
                                 uint32_t open, uint32_t count, llp_scratch *scratch) {
    uint32_t labels[LLP_LANES];
    uint32_t scores[LLP_LANES];
    store(labels, best->label);
    store(scores, best->score);
    LLP_FOR_LANES(lane, open) {
        const uint32_t others = llp_keep_labels(scratch->rows + lane, LLP_LANES, count, LLP_NO_LABEL, scratch->others);
        llp_choice one = llp_start_choice(lanes, round, node, lane);
        one.label = labels[lane];
        one.score = (int32_t)scores[lane];
        llp_choose_among_others(&one, others, scratch);
        labels[lane] = one.label;
        scores[lane] = (uint32_t)one.score;
    }
    best->label = load(labels);
    best->score = load(scores);
}

INLINE uint32_t sum_of(vector values) {
    __m128i sum = _mm_add_epi32(_mm256_castsi256_si128(values), _mm256_extracti128_si256(values, 1));
    sum = _mm_add_epi32(sum, _mm_shuffle_epi32(sum, 0x4E));
    return (uint32_t)_mm_cvtsi128_si32(_mm_add_epi32(sum, _mm_shuffle_epi32(sum, 0xB1)));
}

/* Counts `label` and strikes it out, with the closed lanes. Drops empty rows, and finds a next label. */
INLINE vector strike_out(vector *rows, uint32_t *count, vector *label, vector closed) {
    vector seen = splat(0);
    vector next = splat(LLP_NO_LABEL);
    vector *kept = rows;
    const vector *end = rows + *count;
    pad_rows(rows + *count);
    for (const vector *block = rows; block < end; block += BLOCK) {
        vector struck[BLOCK];
        for (uint32_t i = 0; i < BLOCK; i++) {
            const vector same = equal(block[i], *label);
            struck[i] = block[i] | same | closed;
            seen = subtract(seen, same);
        }
        for (uint32_t i = 0; i < BLOCK; i++) {
            next = choose(struck[i], next, struck[i]);
            *kept = struck[i];
            kept += lanes_where(struck[i]) != ALL_LANES;
        }
    }
    *count = (uint32_t)(kept - rows);
    *label = next;
    return seen;
}

/* `left` is the number of neighbours whose label is not the node's own. */
INLINE void count_others(const llp_lanes *lanes, const llp_round *round, const constants *all, const llp_visit *visit,
                         choice *best, vector left, vector closed, llp_scratch *scratch) {
    /* Rough costs in cycles, which choose between methods that give the same result. */
    enum { PASS = 40, PASS_ROW = 3, PAIRS_ROW = 16, PAIRS_PER_CYCLE = 3, TABLE_LABEL = 10, TABLE_ROW = 2 };
    vector *rows = (vector *)(void *)scratch->rows;
    uint32_t count = visit->degree;
    vector label = best->label;
    strike_out(rows, &count, &label, closed);
    uint32_t labels_left = sum_of(left & ~closed);
    uint64_t cost_before = UINT64_MAX;
    for (;;) {
        const uint32_t open = lanes_where(closed) ^ ALL_LANES;
        const uint64_t by_pairs = (uint64_t)count * (PAIRS_ROW + count / PAIRS_PER_CYCLE);
        const uint64_t by_tables =
            labels_left * TABLE_LABEL + (uint32_t)__builtin_popcount(open) * (PASS + count * TABLE_ROW);
        const uint64_t cost = by_pairs < by_tables ? by_pairs : by_tables;
        const uint64_t pass = PASS + count * PASS_ROW;
        if (cost < 2 * pass || cost + pass > cost_before) {
            if (by_pairs < by_tables && count <= MAX_PAIRS_ROWS)
                count_many_pairs(all, best, rows, count);
            else
                count_by_tables(lanes, round, visit->node, best, open, count, scratch);
            return;
        }
        cost_before = cost;
        const vector counted = label | closed;
        const vector seen = strike_out(rows, &count, &label, closed);
        consider(all, best, counted, seen);
        left = subtract(left, seen);
        closed |= hopeless(all, best, left) | equal(left, splat(0));
        if (lanes_where(closed) == ALL_LANES)
            return;
        labels_left = sum_of(left & ~closed);
    }
}

INLINE void record_moves(const llp_visit *visit, uint32_t moved, vector label, vector gain, llp_scratch *scratch) {
    uint32_t labels[LLP_LANES];
    uint32_t gains[LLP_LANES];
    store(labels, label);
    store(gains, gain);
    llp_move *move = scratch->moves + scratch->move_count;
    LLP_FOR_LANES(lane, moved) {
        *move++ = (llp_move){visit->node, lane, labels[lane]};
        scratch->gains[lane] += gains[lane];
    }
    scratch->move_count = (uint32_t)(move - scratch->moves);
}

/* llp_rule_wakes in every lane that moved. */
INLINE void wake_neighbours(const llp_lanes *lanes, const constants *all, const llp_visit *visit, uint32_t moved,
                            vector label) {
    const uint32_t *neighbours = lanes->graph.targets + visit->first_arc;
    const uint32_t degree = visit->degree;
    llp_lane_set *awake = lanes->awake;
    const bool shared = lanes->shared;
    for (uint32_t i = 0; i < degree; i++) {
        const uint32_t joined = lanes_where(equal(labels_of(all, neighbours[i]), label));
        llp_wake(&awake[neighbours[i]], (llp_lane_set)(moved & ~joined), shared);
    }
}

INLINE void decide(const llp_lanes *lanes, const llp_round *round, const constants *all, const llp_visit *visit,
                   vector visited, llp_scratch *scratch) {
    const uint32_t *neighbours = lanes->graph.targets + visit->first_arc;
    const uint32_t degree = visit->degree;
    vector *rows = (vector *)(void *)scratch->rows;
    const vector own = labels_of(all, visit->node);
    vector own_count = splat(0);
    for (uint32_t i = 0; i < degree; i++) {
        rows[i] = labels_of(all, neighbours[i]);
        own_count = subtract(own_count, equal(rows[i], own));
    }
    const vector left = subtract(splat(degree), own_count);
    const vector own_score = score_of(all, own, own_count, visited, 1);
    choice best = {all->run_salt ^ splat(llp_rule_node_salt(0, visit->node)), own, own_score};
    const vector closed = ~visited | hopeless(all, &best, left) | equal(left, splat(0));
    if (lanes_where(closed) == ALL_LANES)
        return;
    if (degree <= SHORT_DEGREE)
        count_few_pairs(all, &best, rows, degree, own, closed);
    else
        count_others(lanes, round, all, visit, &best, left, closed, scratch);

    const uint32_t moved = lanes_where(equal(best.label, own)) ^ ALL_LANES;
    if (!moved)
        return;
    record_moves(visit, moved, best.label, subtract(best.score, own_score), scratch);
    if (round->moves_wake)
        wake_neighbours(lanes, all, visit, moved, best.label);
}

AVX2 void llp_decide_avx2(const llp_lanes *lanes, const llp_round *round, const llp_visit *visit, const llp_visit *end,
                          const llp_visit *ahead, llp_scratch *scratch) {
    const constants all = constants_of(lanes, round);
    vector scanned = splat(0); /* a batch has too few visits to overflow it */
    for (; visit < end; visit++) {
        llp_prefetch_visits(lanes, visit, ahead);
        if (visit->degree > MAX_DEGREE) {
            llp_decide_visit(lanes, round, visit, scratch);
            continue;
        }
        const vector visited = equal(splat(visit->lanes) & all.lane_bit, all.lane_bit);
        scanned = add(scanned, visited & splat(visit->degree));
        decide(lanes, round, &all, visit, visited, scratch);
    }
    uint32_t sums[LLP_LANES];
    store(sums, scanned);
    for (uint32_t lane = 0; lane < LLP_LANES; lane++)
        scratch->scanned_arcs[lane] += sums[lane];
}

#else

bool llp_avx2_supported(void) {
    return false;
}

void llp_decide_avx2(const llp_lanes *lanes, const llp_round *round, const llp_visit *visit, const llp_visit *end,
                     const llp_visit *ahead, llp_scratch *scratch) {
    llp_decide_scalar(lanes, round, visit, end, ahead, scratch);
}

#endif
