/*
 * A graph's weights. No stage of ordering looks at them, so they stay apart from the lists, each with its arc's ends,
 * in packed pieces that a spool keeps in memory or on disk. They are collected in any order, and then sorted (sort.h).
 * From then on there is one for each arc, in the order of the lists.
 */
#ifndef LLP_GRAPH_WEIGHTS_WEIGHTS_H
#define LLP_GRAPH_WEIGHTS_WEIGHTS_H

#include "host/graph/builder.h"

typedef struct llp_weighted_arc {
    uint64_t ends; /* the source in the high half, so that arcs sort by this */
    llp_weight weight;
    uint64_t origin; /* see llp_origin; 0 once the weights are sorted */
} llp_weighted_arc;

static inline uint64_t llp_join_ends(uint32_t source, uint32_t target) {
    return (uint64_t)source << 32 | target;
}

static inline llp_arc llp_split_ends(uint64_t ends) {
    const llp_arc arc = {(uint32_t)(ends >> 32), (uint32_t)ends};
    return arc;
}

/*
 * Where a weight stood in the input, as a number that rises with the file and the line. Its lowest bit tells a real
 * from an integer, since only the whole input shows whether all must become reals.
 */
#define LLP_ORIGIN_FILE_SHIFT 42U
static inline uint64_t llp_origin(uint32_t file, uint64_t line, bool is_real) {
    return (uint64_t)file << LLP_ORIGIN_FILE_SHIFT | line << 1 | (uint64_t)is_real;
}

/* The most arcs in one piece. */
#define LLP_PIECE_ARCS 2048U

typedef struct llp_weights_piece {
    llp_parcel parcel;
    uint64_t start; /* its first arc's ends, and after llp_weights_seal that arc's number */
    uint32_t count;
} llp_weights_piece;

typedef struct llp_weights {
    llp_weight_type type;
    uint64_t count;
    bool is_sorted;
    bool is_used_up;
    llp_spool *spool;
    pthread_mutex_t lock;
    llp_buffer pieces;
    uint64_t piece_count;
} llp_weights;

/* Free them even after a failure. */
llp_status llp_weights_new(llp_env *env, llp_weight_type type, llp_weights **weights);
void llp_weights_free(llp_weights *weights);

static inline llp_weights_piece *llp_weights_pieces(const llp_weights *weights) {
    return (llp_weights_piece *)weights->pieces.items;
}

/* What they take in memory and on disk together. Accepts NULL. */
uint64_t llp_weights_bytes(const llp_weights *weights);

const char *llp_weight_type_name(llp_weight_type type);
/* Reports "weights.type". Accepts NULL. */
void llp_report_weights(llp_env *env, const llp_weights *weights);

/* Thread-safe. One real among them makes the type real. */
llp_status llp_weights_add(llp_env *env, llp_weights *weights, const llp_weighted_arc *arcs, uint64_t count);

/* Changes the arcs' ends, as llp_builder_rewrite does. */
llp_status llp_weights_rewrite(llp_env *env, llp_weights *weights, llp_arcs_fn *rewrite, void *state);

/* Declares them sorted. Each addition must have been a stretch of the graph's arcs, in order. */
void llp_weights_seal(llp_weights *weights);

/* Thread-safe. Fills in the arcs of one piece. */
llp_status llp_weights_load(llp_env *env, const llp_weights *weights, uint64_t piece, llp_weighted_arc *arcs);

/* Thread-safe. Copies the sorted weights of the arcs first ... first+count-1. */
llp_status llp_weights_read(llp_env *env, const llp_weights *weights, uint64_t first, uint64_t count,
                            llp_weight *values);

/* A loop over the pieces on up to `workers` threads; with one, they come in order. It advances progress by the arcs. */
typedef llp_status llp_weighted_fn(void *state, const llp_weighted_arc *arcs, uint32_t count, uint32_t worker);
llp_status llp_weights_scan(llp_env *env, const llp_weights *weights, uint32_t workers, llp_weighted_fn *visit,
                            void *state);

/* ---- The packed form of 1 to LLP_PIECE_ARCS arcs ---- */

/* The room for that many arcs in that many pieces. */
#define LLP_PACKED_WEIGHTS_BOUND(arcs, pieces) (26 * (uint64_t)(arcs) + 64 * (uint64_t)(pieces) + LLP_BUFFER_SLACK)

/* Both return the end of the packed bytes. */
uint8_t *llp_pack_weighted(const llp_weighted_arc *arcs, uint32_t count, uint8_t *out);
const uint8_t *llp_unpack_weighted(const uint8_t *bytes, llp_weighted_arc *arcs, uint32_t *count);

#endif
