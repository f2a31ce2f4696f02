#include "host/formats/write/emit.h"

#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/graph/window.h"

#include <endian.h>
#include <string.h>

/* Pieces that are formatted between writes: enough for many cores, in about 10 MB. */
#define PIECES_PER_ROUND 64U

char *llp_piece_reserve(llp_piece *piece, size_t size) {
    if (!piece->bytes || size > piece->room - piece->size) {
        const size_t room = LLP_MAX(piece->size + size, piece->room * 2);
        char *grown = llp_resize(piece->env, piece->bytes, room, 1);
        if (!grown)
            return NULL;
        piece->bytes = grown;
        piece->room = room;
    }
    return piece->bytes + piece->size;
}

typedef struct round {
    llp_format_fn *format;
    const void *state;
    uint64_t first;
    llp_piece pieces[PIECES_PER_ROUND];
} emit_round;

static llp_status format_piece(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    emit_round *job = state;
    /* A copy, because neighbouring pieces share a cache line. */
    llp_piece piece = job->pieces[begin / LLP_ITEMS_PER_PIECE];
    piece.size = 0;
    const llp_status status = job->format(job->state, job->first + begin, job->first + end, &piece);
    job->pieces[begin / LLP_ITEMS_PER_PIECE] = piece;
    return status;
}

static llp_status emit_rounds(llp_env *env, llp_output_file *file, uint64_t items, emit_round *job) {
    const uint64_t round_items = (uint64_t)LLP_MIN(PIECES_PER_ROUND, 8 * env->threads) * LLP_ITEMS_PER_PIECE;
    for (; job->first < items; job->first += round_items) {
        const uint64_t count = LLP_MIN(round_items, items - job->first);
        LLP_TRY(llp_parallel_ranges(env, count, LLP_ITEMS_PER_PIECE, format_piece, job));
        for (uint64_t i = 0; i < llp_divide_up(count, LLP_ITEMS_PER_PIECE); i++)
            if (job->pieces[i].size)
                LLP_TRY(llp_output_write(file, job->pieces[i].bytes, job->pieces[i].size));
        LLP_TRY(llp_advance(env, 0));
    }
    return LLP_OK;
}

llp_status llp_emit(llp_env *env, llp_output_file *file, uint64_t items, llp_format_fn *format, const void *state) {
    emit_round job = {.format = format, .state = state};
    for (size_t i = 0; i < PIECES_PER_ROUND; i++)
        job.pieces[i].env = env;
    const llp_status status = emit_rounds(env, file, items, &job);
    for (size_t i = 0; i < PIECES_PER_ROUND; i++)
        llp_free(job.pieces[i].bytes);
    return status;
}

typedef struct emitting {
    llp_env *env;
    llp_output_file *file;
    llp_items items;
    llp_format_fn *format;
    llp_emitted window;
} emitting;

static llp_status emit_window(void *state, const llp_range *range) {
    emitting *job = state;
    const uint64_t items = (job->items & LLP_NODE_ITEMS ? range->end - range->first : 0) +
                           (job->items & LLP_ARC_ITEMS ? llp_range_arcs(range) : 0);
    job->window.lists = *range;
    LLP_TRY(llp_emit(job->env, job->file, items, job->format, &job->window));
    job->window.arcs_before += llp_range_arcs(range);
    return LLP_OK;
}

llp_status llp_emit_lists(llp_env *env, llp_output_file *file, const llp_lists *graph, llp_items items,
                          llp_format_fn *format, const void *state) {
    return llp_each_window(env, graph, emit_window, &(emitting){env, file, items, format, {.state = state}});
}

#define EIGHT_DIGITS 100000000U

/* One digit in each byte, the most significant lowest. The value is split in halves three times, all lanes at once. */
static uint64_t spread_digits(uint64_t value) {
    const uint64_t fours = value / 10000 | (value % 10000) << 32;
    const uint64_t high_twos = (fours * 10486 >> 20) & UINT64_C(0x0000007F0000007F);
    const uint64_t twos = high_twos | (fours - 100 * high_twos) << 16;
    const uint64_t tens = (twos * 103 >> 10) & UINT64_C(0x000F000F000F000F);
    return tens | (twos - 10 * tens) << 8;
}

static char *put_digits(char *at, uint64_t digits, unsigned count) {
    const uint64_t text = htole64(digits | UINT64_C(0x3030303030303030));
    memcpy(at, &text, sizeof text);
    return at + count;
}

char *llp_put_unsigned(char *at, uint64_t value) {
    if (value >= EIGHT_DIGITS)
        return put_digits(llp_put_unsigned(at, value / EIGHT_DIGITS), spread_digits(value % EIGHT_DIGITS), 8);
    const uint64_t digits = spread_digits(value);
    const unsigned zeros = (unsigned)__builtin_ctzll(digits | UINT64_C(1) << 56) / 8;
    return put_digits(at, digits >> 8 * zeros, 8 - zeros);
}

char *llp_put_signed(char *at, int64_t value) {
    if (value < 0)
        *at++ = '-';
    return llp_put_unsigned(at, value < 0 ? 0 - (uint64_t)value : (uint64_t)value);
}
