/*
 * A plain text is cut into one range of whole lines for each rank, which reads no more than that. A packed stream has
 * no places to start from, so there every rank reads all of it, and they take turns at parsing its chunks.
 */
#include "host/formats/read/stream/share.h"

#include "host/core/parallel.h"
#include "host/core/ranks.h"

#define PIECE_BYTES (256U << 10)

/* Only its owner learns a dealt file's size, so each gets this many places. Twice a place must fit a signed word. */
#define PLACES_A_FILE (UINT64_C(1) << 42)
#define ALL_PLACES (UINT64_C(1) << 62)

typedef struct turns {
    const llp_env *env;
    llp_chunk_fn *parse;
    void *state;
} turns;

static llp_status parse_in_turn(void *state, const llp_chunk *chunk) {
    const turns *job = state;
    return chunk->number % llp_rank_count(job->env) == llp_rank(job->env) ? job->parse(job->state, chunk) : LLP_OK;
}

/* The first line that starts at or after the place where a rank's even share of the bytes does. */
static llp_status find_share_start(llp_source *source, llp_file_range all, uint32_t rank, uint64_t *start) {
    const uint64_t even_share = llp_divide_up(all.end - all.begin, llp_rank_count(source->env));
    *start = LLP_MIN(all.begin + even_share * rank, all.end);
    if (*start == all.begin || *start == all.end)
        return LLP_OK;
    LLP_TRY(llp_source_confine(source, (llp_file_range){--*start, all.end}));
    for (const char *newline = NULL; !newline && *start < all.end;) {
        llp_span text;
        LLP_TRY(llp_source_peek(source, PIECE_BYTES, &text));
        if (!text.size)
            return llp_fail(source->env, LLP_ERROR_INPUT, "it became shorter while it was being read");
        newline = memchr(text.at, '\n', text.size);
        *start += newline ? (uint64_t)(newline + 1 - text.at) : text.size;
        llp_source_skip(source, text.size);
    }
    return LLP_OK;
}

typedef struct census {
    uint64_t newlines;
    uint64_t quotes;
} census;

static llp_status take_census(llp_source *source, llp_file_range own, bool quoted, census *found) {
    char *piece = llp_alloc(source->env, PIECE_BYTES, 1);
    llp_status status = piece ? llp_source_confine(source, own) : LLP_ERROR_MEMORY;
    for (size_t got = PIECE_BYTES; status == LLP_OK && got == PIECE_BYTES;) {
        status = llp_source_read(source, piece, PIECE_BYTES, &got);
        found->newlines += llp_count_byte(piece, piece + got, '\n');
        found->quotes += quoted ? llp_count_byte(piece, piece + got, '"') : 0;
    }
    llp_free(piece);
    return status;
}

/* Counts the lines of the earlier ranks. A cut after an odd number of quotes may lie inside a field, and is not safe.
 */
static llp_status compare_censuses(llp_env *env, census own, uint64_t *earlier_lines, bool *cuts_are_safe) {
    llp_buffer all = {0};
    uint64_t bytes = 0;
    const llp_status status = llp_ranks_collect(env, &own, sizeof own, &all, &bytes);
    *cuts_are_safe = true;
    for (uint32_t rank = 0; status == LLP_OK && rank + 1 < llp_rank_count(env); rank++) {
        const census found = ((const census *)all.items)[rank];
        *earlier_lines += rank < llp_rank(env) ? found.newlines : 0;
        *cuts_are_safe &= found.quotes % 2 == 0;
    }
    llp_buffer_free(&all);
    return status;
}

static llp_status parse_range(llp_lines *lines, const llp_chunk_rules *rules, llp_file_range all, turns *job) {
    llp_source *source = lines->source;
    llp_file_range own;
    census found = {0};
    uint64_t earlier_lines = 0;
    bool cuts_are_safe = false;
    LLP_TRY(find_share_start(source, all, llp_rank(job->env), &own.begin));
    LLP_TRY(find_share_start(source, all, llp_rank(job->env) + 1, &own.end));
    LLP_TRY(take_census(source, own, rules->quoted, &found));
    LLP_TRY(compare_censuses(source->env, found, &earlier_lines, &cuts_are_safe));
    LLP_TRY(llp_source_confine(source, cuts_are_safe ? own : all));
    if (!cuts_are_safe)
        return llp_parse_chunks(lines, rules, parse_in_turn, job);
    const uint64_t first_place = lines->chunked_bytes;
    lines->taken += earlier_lines;
    lines->chunked_bytes += own.begin - all.begin;
    LLP_TRY(llp_parse_chunks(lines, rules, job->parse, job->state));
    /* A last line without a newline was given one. */
    lines->chunked_bytes = first_place + (all.end - all.begin) + (all.end > all.begin);
    return LLP_OK;
}

static llp_status parse_dealt_file(llp_lines *lines, const llp_chunk_rules *rules, llp_chunk_fn *parse, void *state) {
    llp_span rest;
    LLP_TRY(llp_source_peek(lines->source, 1, &rest));
    if (!rest.size)
        return LLP_OK;
    const uint64_t next_file = lines->chunked_bytes + PLACES_A_FILE;
    if (lines->sharing == LLP_OWN_FILE)
        LLP_TRY(llp_parse_chunks(lines, rules, parse, state));
    if (lines->chunked_bytes > next_file || next_file >= ALL_PLACES)
        return llp_fail(lines->source->env, LLP_ERROR_INPUT,
                        "several ranks can read a million files of 4 TiB each, and no more; join or split the files");
    lines->chunked_bytes = next_file;
    return LLP_OK;
}

llp_status llp_parse_share(llp_lines *lines, const llp_chunk_rules *rules, llp_chunk_fn *parse, void *state) {
    if (lines->sharing == LLP_UNDIVIDED)
        return llp_parse_chunks(lines, rules, parse, state);
    if (lines->sharing != LLP_SHARED_FILE)
        return parse_dealt_file(lines, rules, parse, state);
    turns job = {lines->source->env, parse, state};
    llp_file_range rest;
    if (!rules->record_size && !rules->numbers_records && llp_source_rest_in_file(lines->source, &rest))
        return parse_range(lines, rules, rest, &job);
    return llp_parse_chunks(lines, rules, parse_in_turn, &job);
}
