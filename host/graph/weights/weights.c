#include "host/graph/weights/weights.h"

#include "host/core/error.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/core/report.h"

#include <stdlib.h>
#include <string.h>

/* An arc is cut into columns of 32 bits, which are packed apart. Most hold one value throughout, and keep only that. */
enum { SOURCES, TARGETS, WEIGHTS_HIGH, WEIGHTS_LOW, ORIGINS_HIGH, ORIGINS_LOW, COLUMNS };
typedef uint32_t column[LLP_PIECE_ARCS + LLP_PACKING_SLACK];

typedef struct packed_header {
    uint16_t count;
    uint16_t varying; /* a bit for each column */
} packed_header;

static inline void split(uint64_t word, column *halves, size_t row) {
    halves[0][row] = (uint32_t)(word >> 32);
    halves[1][row] = (uint32_t)word;
}

static inline uint64_t join(column *halves, size_t row) {
    return (uint64_t)halves[0][row] << 32 | halves[1][row];
}

static bool varies(const uint32_t *values, size_t count) {
    return memcmp(values, values + 1, (count - 1) * sizeof *values) != 0;
}

uint8_t *llp_pack_weighted(const llp_weighted_arc *arcs, uint32_t count, uint8_t *out) {
    packed_header header = {(uint16_t)count, 0};
    column columns[COLUMNS];
    uint8_t *at = out + sizeof header;
    for (size_t i = 0; i < count; i++) {
        split(arcs[i].ends, columns + SOURCES, i);
        split((uint64_t)arcs[i].weight.integer, columns + WEIGHTS_HIGH, i);
        split(arcs[i].origin, columns + ORIGINS_HIGH, i);
    }
    for (size_t c = 0; c < COLUMNS; c++) {
        const bool is_packed = varies(columns[c], count);
        header.varying |= (uint16_t)((unsigned)is_packed << c);
        at = is_packed ? llp_fastest_packer()->pack_column(columns[c], count, at)
                       : mempcpy(at, columns[c], sizeof(uint32_t));
    }
    memcpy(out, &header, sizeof header);
    return at;
}

static const uint8_t *repeat_value(const uint8_t *bytes, size_t count, uint32_t *values) {
    uint32_t value = 0;
    memcpy(&value, bytes, sizeof value);
    for (size_t i = 0; i < count; i++)
        values[i] = value;
    return bytes + sizeof value;
}

const uint8_t *llp_unpack_weighted(const uint8_t *bytes, llp_weighted_arc *arcs, uint32_t *count) {
    packed_header header;
    column columns[COLUMNS];
    memcpy(&header, bytes, sizeof header);
    bytes += sizeof header;
    *count = header.count;
    for (size_t c = 0; c < COLUMNS; c++)
        bytes = header.varying >> c & 1 ? llp_fastest_packer()->unpack_column(bytes, header.count, columns[c])
                                        : repeat_value(bytes, header.count, columns[c]);
    for (size_t i = 0; i < header.count; i++)
        arcs[i] = (llp_weighted_arc){
            join(columns + SOURCES, i), {(int64_t)join(columns + WEIGHTS_HIGH, i)}, join(columns + ORIGINS_HIGH, i)};
    return bytes;
}

llp_status llp_weights_new(llp_env *env, llp_weight_type type, llp_weights **weights) {
    if (!(*weights = llp_alloc(env, 1, sizeof **weights)))
        return LLP_ERROR_MEMORY;
    **weights = (llp_weights){.type = type, .lock = PTHREAD_MUTEX_INITIALIZER};
    return llp_spool_new(env, &(*weights)->spool);
}

void llp_weights_free(llp_weights *weights) {
    if (!weights)
        return;
    llp_buffer_free(&weights->pieces);
    llp_spool_free(weights->spool);
    llp_free(weights);
}

uint64_t llp_weights_bytes(const llp_weights *weights) {
    uint64_t bytes = 0;
    for (uint64_t piece = 0; weights && piece < weights->piece_count; piece++)
        bytes += llp_weights_pieces(weights)[piece].parcel.size;
    return bytes;
}

const char *llp_weight_type_name(llp_weight_type type) {
    return type == LLP_WEIGHTS_REAL ? "real" : "integer";
}

void llp_report_weights(llp_env *env, const llp_weights *weights) {
    if (weights)
        llp_report_string(env, llp_weight_type_name(weights->type), "weights.type");
}

static llp_status store(llp_env *env, llp_weights *weights, const llp_weighted_arc *arcs, llp_weights_piece *piece) {
    uint8_t packed[LLP_PACKED_WEIGHTS_BOUND(LLP_PIECE_ARCS, 1)];
    const uint8_t *end = llp_pack_weighted(arcs, piece->count, packed);
    return llp_spool_put(env, weights->spool, packed, (uint64_t)(end - packed), &piece->parcel);
}

static llp_status add_piece(llp_env *env, llp_weights *weights, const llp_weighted_arc *arcs, uint32_t count) {
    llp_weights_piece piece = {.start = arcs[0].ends, .count = count};
    uint64_t origins = 0;
    for (uint32_t i = 0; i < count; i++)
        origins |= arcs[i].origin;
    LLP_TRY(store(env, weights, arcs, &piece));
    pthread_mutex_lock(&weights->lock);
    const llp_status status = llp_buffer_reserve(env, &weights->pieces, weights->piece_count + 1, sizeof piece);
    if (status == LLP_OK) {
        llp_weights_pieces(weights)[weights->piece_count++] = piece;
        weights->count += count;
    }
    if (origins & 1)
        weights->type = LLP_WEIGHTS_REAL;
    pthread_mutex_unlock(&weights->lock);
    return status;
}

llp_status llp_weights_add(llp_env *env, llp_weights *weights, const llp_weighted_arc *arcs, uint64_t count) {
    for (uint64_t done = 0; done < count; done += LLP_PIECE_ARCS)
        LLP_TRY(add_piece(env, weights, arcs + done, (uint32_t)LLP_MIN(count - done, LLP_PIECE_ARCS)));
    return LLP_OK;
}

llp_status llp_weights_load(llp_env *env, const llp_weights *weights, uint64_t piece, llp_weighted_arc *arcs) {
    uint8_t packed[LLP_PACKED_WEIGHTS_BOUND(LLP_PIECE_ARCS, 1)];
    const llp_parcel *parcel = &llp_weights_pieces(weights)[piece].parcel;
    if (weights->is_used_up)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "the graph was disposable, and an earlier call used its weights up");
    llp_spool_pin(weights->spool);
    const llp_status status = llp_parcel_read(env, parcel, 0, parcel->size, packed);
    llp_spool_unpin(weights->spool);
    LLP_TRY(status);
    llp_unpack_weighted(packed, arcs, &(uint32_t){0});
    return LLP_OK;
}

typedef struct rewriting {
    llp_env *env;
    llp_weights *weights;
    llp_arcs_fn *rewrite;
    void *state;
} rewriting;

static llp_status rewrite_piece(void *state, uint64_t task, uint32_t worker) {
    const rewriting *job = state;
    llp_weights_piece *piece = &llp_weights_pieces(job->weights)[task];
    llp_weighted_arc arcs[LLP_PIECE_ARCS];
    llp_arc ends[LLP_PIECE_ARCS];
    LLP_TRY(llp_weights_load(job->env, job->weights, task, arcs));
    llp_parcel_drop(&piece->parcel);
    for (uint32_t i = 0; i < piece->count; i++)
        ends[i] = llp_split_ends(arcs[i].ends);
    LLP_TRY(job->rewrite(job->state, ends, piece->count, worker));
    for (uint32_t i = 0; i < piece->count; i++)
        arcs[i].ends = llp_join_ends(ends[i].source, ends[i].target);
    return store(job->env, job->weights, arcs, piece);
}

llp_status llp_weights_rewrite(llp_env *env, llp_weights *weights, llp_arcs_fn *rewrite, void *state) {
    return llp_parallel_for(env, weights->piece_count, rewrite_piece, &(rewriting){env, weights, rewrite, state});
}

static int by_start(const void *left, const void *right) {
    const uint64_t a = ((const llp_weights_piece *)left)->start, b = ((const llp_weights_piece *)right)->start;
    return (a > b) - (a < b);
}

void llp_weights_seal(llp_weights *weights) {
    llp_weights_piece *pieces = llp_weights_pieces(weights);
    if (weights->piece_count)
        qsort(pieces, weights->piece_count, sizeof *pieces, by_start);
    for (uint64_t i = 0, arcs = 0; i < weights->piece_count; arcs += pieces[i++].count)
        pieces[i].start = arcs;
    weights->is_sorted = true;
}

llp_status llp_weights_read(llp_env *env, const llp_weights *weights, uint64_t first, uint64_t count,
                            llp_weight *values) {
    const llp_weights_piece *pieces = llp_weights_pieces(weights);
    llp_weighted_arc arcs[LLP_PIECE_ARCS];
    uint64_t piece = 0;
    for (uint64_t length = weights->piece_count; length > 1; length -= length / 2)
        piece += pieces[piece + length / 2].start <= first ? length / 2 : 0;
    for (const uint64_t end = first + count; first < end; piece++) {
        LLP_TRY(llp_weights_load(env, weights, piece, arcs));
        for (const uint64_t stop = LLP_MIN(end, pieces[piece].start + pieces[piece].count); first < stop; first++)
            *values++ = arcs[first - pieces[piece].start].weight;
    }
    return LLP_OK;
}

typedef struct scanning {
    llp_env *env;
    const llp_weights *weights;
    llp_weighted_fn *visit;
    void *state;
} scanning;

static llp_status scan_piece(void *state, uint64_t task, uint32_t worker) {
    const scanning *job = state;
    const uint32_t count = llp_weights_pieces(job->weights)[task].count;
    llp_weighted_arc arcs[LLP_PIECE_ARCS];
    LLP_TRY(llp_weights_load(job->env, job->weights, task, arcs));
    LLP_TRY(job->visit(job->state, arcs, count, worker));
    return llp_advance(job->env, count);
}

llp_status llp_weights_scan(llp_env *env, const llp_weights *weights, uint32_t workers, llp_weighted_fn *visit,
                            void *state) {
    return llp_parallel_for_limited(env, LLP_MIN(workers, env->threads), weights->piece_count, scan_piece,
                                    &(scanning){env, weights, visit, state});
}
