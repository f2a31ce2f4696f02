/* Encodes a graph in the BV format, on all cores. Each function is collective, and advances progress by the arcs. */
#ifndef LLP_BV_ENCODE_H
#define LLP_BV_ENCODE_H

#include "host/bv/options.h"
#include "host/graph/lists.h"

/* Where the bits and the arcs go. */
typedef struct llp_bv_tally {
    uint64_t bits;
    uint64_t outdegree_bits, reference_bits, block_bits, interval_bits, residual_bits;
    uint64_t copied_arcs, interval_arcs, residual_arcs;
} llp_bv_tally;

#define LLP_BV_GAP_BINS 33U

/* The further figures that Java WebGraph records in .properties. */
typedef struct llp_bv_statistics {
    uint64_t chain_sum, reference_sum;
    uint64_t successor_gaps[LLP_BV_GAP_BINS], residual_gaps[LLP_BV_GAP_BINS]; /* by floor(log2(gap)) */
} llp_bv_statistics;

typedef struct llp_bv_encoded {
    llp_bv_options options; /* with LLP_BV_AUTO settled */
    uint32_t nodes;
    uint64_t arcs;
    llp_bv_tally tally;
    llp_bv_statistics statistics;
    uint64_t graph_bytes;
    uint64_t offsets_bytes;
    /* Only from llp_bv_encode: the bytes of .graph and .offsets, each with the padding that the decoder needs. */
    uint8_t *graph;
    uint8_t *offsets;
} llp_bv_encoded;

typedef enum llp_bv_stream { LLP_BV_GRAPH_STREAM, LLP_BV_OFFSETS_STREAM, LLP_BV_STREAMS } llp_bv_stream;

/* Takes the bytes of .graph and .offsets as they are made. Only rank 0 gets any. */
typedef struct llp_bv_sink {
    /* Called in tasks, for both streams at once. */
    llp_status (*write)(void *state, llp_bv_stream stream, const void *bytes, uint64_t size);
    void *state;
    uint64_t *positions; /* NULL, or room for the bit at which each record starts and for the last one's end */
} llp_bv_sink;

/* Only rank 0 gets the whole of the statistics, and the size of the offsets. */
llp_status llp_bv_encode_to(llp_env *env, const llp_lists *graph, const llp_bv_options *options, llp_bv_sink sink,
                            llp_bv_encoded *encoded);

/* The same into memory. */
llp_status llp_bv_encode(llp_env *env, const llp_lists *graph, const llp_bv_options *options, llp_bv_encoded *encoded);
void llp_bv_encoded_free(llp_bv_encoded *encoded);

/* The tally that encoding would give, without writing the bits. */
llp_status llp_bv_measure(llp_env *env, const llp_lists *graph, const llp_bv_options *options, llp_bv_tally *tally);

/* Only that tally's `bits`, which saves a pass over the graph. */
llp_status llp_bv_size(llp_env *env, const llp_lists *graph, const llp_bv_options *options, uint64_t *bits);

#endif
