/*
 * The states of the search for references. A node's slack is the number of links by which the chain that ends in it may
 * still grow. A state is the slack of each node in the window, and the bits spent to get there. States lie side by side
 * in vector lanes and are compared all against all, which needs neither sorting nor branches.
 */
#ifndef LLP_BV_BEAM_H
#define LLP_BV_BEAM_H

#include "host/bv/codes.h"
#include "host/bv/instructions.h"

#include <string.h>

#define LLP_BEAM_LANES 8U
#define LLP_BEAM_MOST_STATES 32U
#define LLP_BEAM_MOST_MOVES 128U /* from all states together */
#define LLP_BEAM_ROOM (LLP_BEAM_MOST_MOVES + LLP_BEAM_LANES)

/* Only arithmetic is used on these: without AVX2, compilers split that well, but not comparisons. */
typedef int32_t llp_beam_lanes __attribute__((vector_size(LLP_BEAM_LANES * sizeof(int32_t)), may_alias));

typedef int32_t llp_beam_column[LLP_BEAM_ROOM] __attribute__((aligned(sizeof(llp_beam_lanes))));

/* Slacks are packed into the low 31 bits of words, each below a guard bit that stays clear. */
typedef struct llp_beam_layout {
    uint32_t words;
    int32_t field_mask;
    int32_t guards;
    bool wide;
    const uint64_t *orders; /* for each set of lanes, their numbers, one a byte */
} llp_beam_layout;

typedef struct llp_beam_slot {
    uint32_t word;
    uint32_t shift;
} llp_beam_slot;

typedef struct llp_beam {
    /* The bits spent beyond the cheapest state, above 8 bits that hold the state's number and so break ties. */
    llp_beam_column keys;
    llp_beam_column moves; /* how each state came about; the beam only carries these along */
    llp_beam_column *slacks;
    uint32_t count;
} llp_beam;

#define LLP_BEAM_KEY_SHIFT 8
#define LLP_BEAM_MOST_BITS ((INT32_C(1) << 21) - 1)

LLP_BV_INLINE llp_beam_lanes *llp_beam_at(int32_t *column, uint32_t state) {
    return (llp_beam_lanes *)(column + state);
}

#define LLP_LANE_NUMBERS ((llp_beam_lanes){0, 1, 2, 3, 4, 5, 6, 7})

#ifdef __x86_64__
/* Not LLP_BV_INLINE, which portable callers could not compile; the wide ones inline them all the same. */
static inline LLP_BV_WIDE uint32_t llp_negative_lanes_wide(const llp_beam_lanes *lanes) {
    return llp_sign_bits((__m256i)*lanes);
}

static inline LLP_BV_WIDE void llp_pack_lanes_wide(const llp_beam_lanes *lanes, const uint64_t *order, int32_t *to) {
    const __m256i numbers = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)order));
    _mm256_storeu_si256((__m256i *)to, _mm256_permutevar8x32_epi32((__m256i)*lanes, numbers));
}
#endif

LLP_BV_INLINE uint32_t llp_negative_lanes(llp_beam_layout layout, const llp_beam_lanes *lanes) {
#ifdef __x86_64__
    if (layout.wide)
        return llp_negative_lanes_wide(lanes);
#else
    (void)layout;
#endif
    uint32_t set = 0;
    for (uint32_t lane = 0; lane < LLP_BEAM_LANES; lane++)
        set |= (uint32_t)((*lanes)[lane] < 0) << lane;
    return set;
}

/* Stores a set of lanes one after another, and then anything, up to a whole vector. */
LLP_BV_INLINE void llp_pack_lanes(llp_beam_layout layout, const llp_beam_lanes *lanes, uint32_t set, int32_t *to) {
#ifdef __x86_64__
    if (layout.wide) {
        llp_pack_lanes_wide(lanes, &layout.orders[set], to);
        return;
    }
#endif
    int32_t values[LLP_BEAM_LANES];
    memcpy(values, lanes, sizeof values);
    for (uint32_t place = 0; place < LLP_BEAM_LANES; place++)
        to[place] = values[layout.orders[set] >> (8 * place) & 0xFF];
}

/* The lanes that hold states, when `left` states remain. */
LLP_BV_INLINE uint32_t llp_lanes_in_use(uint32_t left) {
    return (1U << (left < LLP_BEAM_LANES ? left : LLP_BEAM_LANES)) - 1;
}

/* Makes verdicts[i] negative if some cheaper state has at least state i's slack in every slot. */
LLP_BV_INLINE void llp_beam_find_dominated(llp_beam *beam, llp_beam_layout layout, int32_t *verdicts) {
    for (uint32_t first = 0; first < beam->count; first += LLP_BEAM_LANES) {
        const llp_beam_lanes keys = *llp_beam_at(beam->keys, first);
        llp_beam_lanes dominated = {0};
        for (uint32_t other = 0; other < beam->count; other++) {
            llp_beam_lanes borrows = {0};
            for (uint32_t word = 0; word < layout.words; word++)
                borrows |= beam->slacks[word][other] - *llp_beam_at(beam->slacks[word], first);
            dominated |= (beam->keys[other] - keys) & ((borrows & layout.guards) - 1);
        }
        *llp_beam_at(verdicts, first) = dominated;
    }
}

/*
 * Makes verdicts[i] negative unless state i is among the `width` cheapest, or promises more than every cheaper state.
 * Those are the states that have paid for a fresh chain, which only pays off later.
 */
LLP_BV_INLINE void llp_beam_find_unpromising(llp_beam *beam, int32_t *promises, int32_t width, int32_t *verdicts) {
    for (uint32_t first = 0; first < beam->count; first += LLP_BEAM_LANES) {
        const llp_beam_lanes keys = *llp_beam_at(beam->keys, first), just_below = *llp_beam_at(promises, first) - 1;
        llp_beam_lanes places_left = (llp_beam_lanes){0} + (width - 1), surpassed = {0};
        for (uint32_t other = 0; other < beam->count; other++) {
            const llp_beam_lanes cheaper = (beam->keys[other] - keys) >> 31;
            places_left += cheaper;
            surpassed |= cheaper & (just_below - promises[other]);
        }
        *llp_beam_at(verdicts, first) = places_left & surpassed;
    }
}

/* Copies the states whose verdict is not negative. `to` may be `from`. */
LLP_BV_INLINE void llp_beam_keep(llp_beam *from, int32_t *verdicts, llp_beam_layout layout, llp_beam *to) {
    const uint32_t count = from->count;
    uint32_t kept = 0;
    for (uint32_t first = 0; first < count; first += LLP_BEAM_LANES) {
        const uint32_t set =
            ~llp_negative_lanes(layout, llp_beam_at(verdicts, first)) & llp_lanes_in_use(count - first);
        llp_pack_lanes(layout, llp_beam_at(from->keys, first), set, to->keys + kept);
        llp_pack_lanes(layout, llp_beam_at(from->moves, first), set, to->moves + kept);
        for (uint32_t word = 0; word < layout.words; word++)
            llp_pack_lanes(layout, llp_beam_at(from->slacks[word], first), set, to->slacks[word] + kept);
        kept += (uint32_t)__builtin_popcount(set);
    }
    to->count = kept;
}

#endif
