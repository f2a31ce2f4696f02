/*
 * The state of several APM runs that go through the graph together, one in each lane. A node's labels lie side by side,
 * so one load, and one cache miss, serves every run.
 */
#ifndef LLP_KERNELS_CPU_LANES_H
#define LLP_KERNELS_CPU_LANES_H

#include "kernels/task.h"

#include <stddef.h>

#define LLP_LANES 8U

/* No node has this number. */
#define LLP_NO_LABEL UINT32_MAX

/* A bit for each lane. */
typedef uint8_t llp_lane_set;

typedef struct llp_lanes {
    uint32_t nodes;
    uint32_t count;
    llp_apm_run *runs[LLP_LANES];
    uint32_t *labels;    /* [node * count + lane], then LLP_LANES spare entries */
    uint32_t *volumes;   /* [lane * nodes + label]; left at 1 where gamma is 0, which ignores them */
    llp_lane_set *awake; /* [node] */
    bool shared;         /* more than one thread works on them */
} llp_lanes;

/* What is constant through a round. */
typedef struct llp_round {
    uint32_t batch_salt;
    uint32_t run_salts[LLP_LANES];
    llp_lane_set running;
    bool visits_all;
    bool moves_wake;
} llp_round;

typedef struct llp_visit {
    const uint8_t *packed;
    const uint32_t *neighbours; /* once that list is decoded */
    uint32_t node;
    uint32_t degree;
    llp_lane_set lanes;
} llp_visit;

typedef struct llp_move {
    uint32_t node;
    uint32_t lane;
    uint32_t label;
} llp_move;

typedef struct llp_count_slot {
    uint32_t label;
    uint32_t count; /* 0 marks a free slot */
} llp_count_slot;

/* The kernels take no node of higher degree, which bounds each thread's memory. */
#define LLP_TABLE_DEGREE 32768U

/* One thread's buffers and sums. */
typedef struct llp_scratch {
    llp_count_slot *table; /* all free between uses */
    uint32_t *used_slots;
    uint16_t *sieve;
    uint32_t *others;
    uint32_t *rows;  /* LLP_LANES labels for each neighbour */
    uint32_t *lists; /* decoded */
    llp_move *moves;
    uint32_t move_count;
    uint64_t gains[LLP_LANES];
    uint64_t scanned_arcs[LLP_LANES];
} llp_scratch;

/* Decides some visits of one batch: appends their moves, adds to the sums and wakes neighbours, but changes no label.
 */
typedef void llp_decide_fn(const llp_lanes *lanes, const llp_round *round, const llp_visit *visit, const llp_visit *end,
                           llp_scratch *scratch);

llp_decide_fn llp_decide_scalar;
llp_decide_fn llp_decide_avx2;

/* Whether this processor has AVX2, and whether the AVX2 kernel's 32-bit scores can hold a gamma on a graph. */
bool llp_avx2_supported(void);
bool llp_avx2_fits(llp_gamma gamma, uint32_t nodes);

/* The most runs in one set of lanes: the AVX2 kernel indexes their volumes with 31 bits. */
static inline uint32_t llp_most_lanes(uint32_t nodes) {
    const uint32_t most = INT32_MAX / (nodes + 1);
    return most < 1 ? 1 : most > LLP_LANES ? LLP_LANES : most;
}

static inline uint32_t *llp_lane_labels(const llp_lanes *lanes, uint32_t node) {
    return lanes->labels + (size_t)node * lanes->count;
}

static inline uint32_t *llp_lane_volumes(const llp_lanes *lanes, uint32_t lane) {
    return lanes->volumes + (size_t)lane * lanes->nodes;
}

static inline void llp_wake(llp_lane_set *awake, llp_lane_set lanes, bool shared) {
    if (!shared)
        *awake |= lanes;
    else if (lanes & ~__atomic_load_n(awake, __ATOMIC_RELAXED))
        __atomic_fetch_or(awake, lanes, __ATOMIC_RELAXED);
}

/* GCC drops calls to a function that only prefetches, so these must be inlined. A row may cross a cache line. */
static inline __attribute__((always_inline)) void llp_prefetch_labels(const llp_lanes *lanes, uint32_t node) {
    __builtin_prefetch(llp_lane_labels(lanes, node));
    __builtin_prefetch(llp_lane_labels(lanes, node) + LLP_LANES - 1);
}

#define LLP_NEAR_VISITS 2

/* Starts to load the labels of a visit far ahead, and those that a nearer one's list points to. */
static inline __attribute__((always_inline)) void llp_prefetch_visits(const llp_lanes *lanes, const llp_visit *visit,
                                                                      const llp_visit *end) {
    enum { FAR = 8, MOST_LABELS = 32 };
    if (end - visit > FAR)
        llp_prefetch_labels(lanes, visit[FAR].node);
    if (end - visit <= LLP_NEAR_VISITS)
        return;
    const llp_visit *near = visit + LLP_NEAR_VISITS;
    const uint32_t count = near->degree < MOST_LABELS ? near->degree : (uint32_t)MOST_LABELS;
    for (uint32_t i = 0; i < count; i++)
        llp_prefetch_labels(lanes, near->neighbours[i]);
}

#define LLP_FOR_LANES(lane, set)                                                                                       \
    for (uint32_t lane##_left = (set), (lane) = 0; lane##_left && ((lane) = (uint32_t)__builtin_ctz(lane##_left), 1);  \
         lane##_left &= lane##_left - 1)

#endif
