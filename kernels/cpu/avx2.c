/*
 * The AVX2 kernel: every instruction works on one neighbour's labels in all lanes. For each node it
 *
 * 1. counts the node's own label, and stops in the lanes where that cannot lose;
 * 2. counts and strikes out one label a lane in each pass over the neighbours, while passes remove many;
 * 3. counts what is left by comparing all pairs, or with a hash table for each lane if that is cheaper;
 * 4. after comparing pairs, goes on to other nodes while the volumes arrive.
 */
#include "kernels/cpu/scalar.h"

/* With LLP_TABLE_DEGREE, these keep scores within 31 bits, and leave a label's sign bit free. */
#define MAX_TERM_SUM 16383U
#define MAX_NODES (UINT32_C(1) << 30)

bool llp_avx2_fits(llp_gamma gamma, uint32_t nodes) {
    return nodes <= MAX_NODES && gamma.numerator + gamma.denominator <= MAX_TERM_SUM &&
           (uint64_t)gamma.numerator * nodes <= UINT32_C(1) << 30;
}

#ifdef __x86_64__

#include "kernels/cpu/avx2_pairs.h"

/* Up to here, comparing all pairs costs less than the mispredicted branches of anything cleverer. */
#define SHORT_DEGREE 6U

bool llp_avx2_supported(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("popcnt");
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
    for (const vector *block = rows; block < end; block += ROWS_AT_ONCE) {
        vector struck[ROWS_AT_ONCE];
        for (uint32_t i = 0; i < ROWS_AT_ONCE; i++) {
            const vector same = equal(block[i], *label);
            struck[i] = block[i] | same | closed;
            seen = subtract(seen, same);
        }
        for (uint32_t i = 0; i < ROWS_AT_ONCE; i++) {
            next = choose(struck[i], next, struck[i]);
            *kept = struck[i];
            kept += lanes_where(struck[i]) != ALL_LANES;
        }
    }
    *count = (uint32_t)(kept - rows);
    *label = next;
    return seen;
}

/* `left` neighbours have another label than the node. Returns false if it leaves labels in `counted` to consider. */
INLINE bool count_others(const llp_lanes *lanes, const llp_round *round, const constants *all, const llp_visit *visit,
                         choice *best, vector left, vector closed, tally *counted, llp_scratch *scratch) {
    /* Rough costs in cycles, which choose between methods that give the same result. A pass may wait for a volume. */
    enum { PASS = 200, PASS_ROW = 3, PAIRS_ROW = 16, PAIRS_PER_CYCLE = 3 };
    enum { TABLE = 40, TABLE_LABEL = 10, TABLE_ROW = 2 };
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
            labels_left * TABLE_LABEL + (uint32_t)__builtin_popcount(open) * (TABLE + count * TABLE_ROW);
        const uint64_t cost = by_pairs < by_tables ? by_pairs : by_tables;
        const uint64_t pass = PASS + count * PASS_ROW;
        if (cost < 2 * pass || cost + pass > cost_before) {
            const bool pairs = by_pairs < by_tables && count <= MAX_PAIRS_ROWS;
            if (pairs)
                count_many_pairs(rows, count, counted);
            else
                count_by_tables(lanes, round, visit->node, best, open, count, scratch);
            return !pairs;
        }
        cost_before = cost;
        const vector struck = label | closed;
        const vector seen = strike_out(rows, &count, &label, closed);
        consider(all, best, struck | hopeless(all, best, seen), seen);
        left = subtract(left, seen);
        closed |= hopeless(all, best, left) | equal(left, splat(0));
        if (lanes_where(closed) == ALL_LANES)
            return true;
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
    const uint32_t *neighbours = visit->neighbours;
    const uint32_t degree = visit->degree;
    llp_lane_set *awake = lanes->awake;
    const bool shared = lanes->shared;
    for (uint32_t i = 0; i < degree; i++) {
        const uint32_t joined = lanes_where(equal(labels_of(all, neighbours[i]), label));
        llp_wake(&awake[neighbours[i]], (llp_lane_set)(moved & ~joined), shared);
    }
}

INLINE void conclude(const llp_lanes *lanes, const llp_round *round, const constants *all, const llp_visit *visit,
                     const choice *best, vector own_score, llp_scratch *scratch) {
    const uint32_t moved = lanes_where(equal(best->label, labels_of(all, visit->node))) ^ ALL_LANES;
    if (!moved)
        return;
    record_moves(visit, moved, best->label, subtract(best->score, own_score), scratch);
    if (round->moves_wake)
        wake_neighbours(lanes, all, visit, moved, best->label);
}

/* Returns false if it leaves the visit in `counted`. */
INLINE bool decide(const llp_lanes *lanes, const llp_round *round, const constants *all, const llp_visit *visit,
                   const llp_visit *end, vector visited, tally *counted, llp_scratch *scratch) {
    const uint32_t *neighbours = visit->neighbours;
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
    /* Only now, so that these misses overlap the counting, and do not hold up the loads above. */
    llp_prefetch_visits(lanes, visit, end);
    if (end - visit > LLP_NEAR_VISITS)
        prefetch_volumes(all, labels_of(all, visit[LLP_NEAR_VISITS].node), visited_lanes(all, visit + LLP_NEAR_VISITS));
    if (lanes_where(closed) == ALL_LANES)
        return true;
    if (degree <= SHORT_DEGREE) {
        count_few_pairs(all, &best, rows, degree, own, closed);
    } else if (!count_others(lanes, round, all, visit, &best, left, closed, counted, scratch)) {
        counted->visit = visit;
        counted->own_score = own_score;
        counted->best = best;
        find_favourite(all, counted);
        return false;
    }
    conclude(lanes, round, all, visit, &best, own_score, scratch);
    return true;
}

/* The visits of a batch do not depend on each other, so others are counted while two wait for their volumes. */
typedef struct pipeline {
    tally *next;
    tally *with_favourite;
    tally *with_hopefuls;
} pipeline;

static AVX2 void advance(const llp_lanes *lanes, const llp_round *round, const constants *all, pipeline *stages,
                         llp_scratch *scratch) {
    if (stages->with_favourite->visit)
        keep_hopeful(all, stages->with_favourite);
    tally *last = stages->with_hopefuls;
    if (last->visit) {
        const choice best = choose_among_hopeful(all, last);
        conclude(lanes, round, all, last->visit, &best, last->own_score, scratch);
        last->visit = NULL;
    }
    *stages = (pipeline){last, stages->next, stages->with_favourite};
}

AVX2 void llp_decide_avx2(const llp_lanes *lanes, const llp_round *round, const llp_visit *visit, const llp_visit *end,
                          llp_scratch *scratch) {
    const constants all = constants_of(lanes, round);
    tally tallies[3];
    tallies[0].visit = tallies[1].visit = tallies[2].visit = NULL;
    pipeline stages = {&tallies[0], &tallies[1], &tallies[2]};
    vector scanned = splat(0); /* a batch has too few visits to overflow it */
    for (; visit < end; visit++) {
        const vector visited = visited_lanes(&all, visit);
        scanned = add(scanned, visited & splat(visit->degree));
        if (!decide(lanes, round, &all, visit, end, visited, stages.next, scratch))
            advance(lanes, round, &all, &stages, scratch);
    }
    advance(lanes, round, &all, &stages, scratch);
    advance(lanes, round, &all, &stages, scratch);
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
                     llp_scratch *scratch) {
    llp_decide_scalar(lanes, round, visit, end, scratch);
}

#endif
