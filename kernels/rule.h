/*
 * The APM rule and its schedule, shared by every back end in C and CUDA. Together they fix the result:
 *
 *     label[x] = x, volume[x] = 1
 *     for each round:
 *         for each window of consecutive nodes, and each of its LLP_BATCHES batches:
 *             take the batch's nodes that are awake (all, if llp_rule_visits_all), and put them to sleep
 *             each of them with a neighbour picks the best label, from the labels and volumes as they stand
 *             if llp_rule_moves_wake, each that picked a new label wakes the neighbours that llp_rule_wakes names
 *             only then are the moves applied to the labels and volumes
 *         stop if llp_rule_stops
 *
 * Nothing depends on the order of work within a batch, so threads and devices cannot change the labels.
 */
#ifndef LLP_KERNELS_RULE_H
#define LLP_KERNELS_RULE_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __CUDACC__
#define LLP_RULE static inline __host__ __device__
#else
#define LLP_RULE static inline
#endif

/* Each group of this many consecutive nodes gives one node to each batch of its window. */
#define LLP_BATCHES 16U

/* Keeps every score within 57 bits. */
#define LLP_GAMMA_TERM_MAX (UINT32_C(1) << 24)

typedef struct llp_gamma {
    uint32_t numerator;
    uint32_t denominator;
} llp_gamma;

typedef struct llp_schedule {
    uint64_t seed;
    uint32_t window;       /* nodes; a multiple of LLP_BATCHES */
    uint32_t max_rounds;   /* at least 1 */
    uint32_t stop_divisor; /* a run stops when a round adds at most 1/stop_divisor to its objective */
} llp_schedule;

/*
 * The nodes in a window, for a symmetric graph of that size. Large windows give a GPU or many cores wide batches, and
 * ranks few messages. But a window's lists must be in memory at once, so it has about two arcs for each node of the
 * graph, within fixed bounds.
 */
LLP_RULE uint32_t llp_rule_window(uint32_t nodes, uint64_t arcs) {
    const uint64_t least_arcs = UINT64_C(1) << 20, most_arcs = UINT64_C(1) << 26;
    const uint64_t twice = 2 * (uint64_t)nodes;
    const uint64_t window_arcs = twice < least_arcs ? least_arcs : twice > most_arcs ? most_arcs : twice;
    const uint64_t degree = arcs / ((uint64_t)nodes + 1);
    uint32_t window = UINT32_C(1) << 20;
    while (window > 1024 && window * (degree < 8 ? 8 : degree) > window_arcs)
        window /= 2;
    return window;
}

#define LLP_MIX_FIRST 0x9E3779B1U
#define LLP_MIX_SECOND 0x85EBCA6BU

/* A bijection. Vector kernels repeat it, and llp_rule_tie, lane by lane. */
LLP_RULE uint32_t llp_rule_mix(uint32_t value) {
    value *= LLP_MIX_FIRST;
    value ^= value >> 15;
    value *= LLP_MIX_SECOND;
    return value ^ (value >> 13);
}

/* The same for every run, so that runs can share a scan of the arcs. */
LLP_RULE uint32_t llp_rule_batch_salt(uint64_t seed, uint32_t round) {
    return llp_rule_mix(llp_rule_mix(llp_rule_mix(round + 1) ^ (uint32_t)seed) + (uint32_t)(seed >> 32));
}

/* The node that a group (node / LLP_BATCHES) gives to a batch. In the last group it may lie beyond the graph. */
LLP_RULE uint32_t llp_rule_batch_node(uint32_t batch_salt, uint32_t group, uint32_t batch) {
    const uint32_t hash = llp_rule_mix(group ^ batch_salt);
    return group * LLP_BATCHES + (((batch ^ (hash >> 27)) * ((hash >> 21) | 1U) + (hash >> 16)) % LLP_BATCHES);
}

LLP_RULE uint32_t llp_rule_run_salt(uint64_t seed, uint32_t run, uint32_t round) {
    return llp_rule_mix(llp_rule_batch_salt(seed, round) + llp_rule_mix(run + 1));
}

LLP_RULE uint32_t llp_rule_node_salt(uint32_t run_salt, uint32_t node) {
    return run_salt ^ llp_rule_mix(node);
}

/* Among equal scores the highest tie wins. It is a bijection of the label, so two labels never draw. */
LLP_RULE uint32_t llp_rule_tie(uint32_t node_salt, uint32_t label) {
    return (label ^ node_salt) * LLP_MIX_FIRST;
}

/*
 * k - gamma (v - k), times gamma's denominator, for a label that `count` neighbours and `volume` nodes carry. The
 * deciding node is not part of `volume`. The candidates are the neighbours' labels and the node's own, even at count 0.
 * A move's gain is its new score minus its old one.
 */
LLP_RULE int64_t llp_rule_score(llp_gamma gamma, uint32_t count, uint32_t volume) {
    return (int64_t)gamma.denominator * count - (int64_t)gamma.numerator * ((int64_t)volume - count);
}

LLP_RULE bool llp_rule_beats(int64_t score, uint32_t tie, int64_t best_score, uint32_t best_tie) {
    return score > best_score || (score == best_score && tie > best_tie);
}

/* Nearly every node moves in the first round, so it wakes nobody and the second visits everybody. */
LLP_RULE bool llp_rule_visits_all(uint32_t round) {
    return round < 2;
}

LLP_RULE bool llp_rule_moves_wake(uint32_t round) {
    return !llp_rule_visits_all(round + 1);
}

/* A move only strengthens the label of a neighbour that it joins. */
LLP_RULE bool llp_rule_wakes(uint32_t neighbour_label, uint32_t new_label) {
    return neighbour_label != new_label;
}

/* `objective` is the sum of all gains so far, modulo 2^64, this round's included. Rounds count from 0. */
LLP_RULE bool llp_rule_stops(const llp_schedule *schedule, uint32_t round, uint64_t round_gain, uint64_t objective) {
    return round + 1 >= schedule->max_rounds || round_gain <= objective / schedule->stop_divisor;
}

#endif
