#include "host/formats/read/stream/lines.h"

#include "host/core/memory.h"
#include "host/core/parallel.h"

/* A chunk stays in the second-level cache between reading and parsing. A fuzzer's small inputs should be cut too. */
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define CHUNK_SIZE 128U
#else
#define CHUNK_SIZE (256U << 10)
#endif
/* What a parser may need in all, counted generously so that parsers leave room for the arcs. */
#define ROOM_PER_PARSER (8U << 20)

#define SMALLEST_HEAD (64U << 10)
#define LARGEST_HEAD (4U << 20)
#define HEAD_LINES 16U

static llp_status refuse_long_line(llp_env *env, uint64_t line) {
    return llp_fail_at_line(env, line, "it is longer than %u MiB; check that the file has one arc on each line",
                            LLP_MAX_LINE >> 20);
}

static uint64_t count_byte(const char *at, const char *end, char byte) {
    uint64_t count = 0;
    while (at < end) {
        /* Blocks that a byte can count, so that the compiler compares a whole vector at once. */
        const size_t size = LLP_MIN((size_t)(end - at), 240);
        uint8_t found = 0;
        for (size_t i = 0; i < size; i++)
            found = (uint8_t)(found + (at[i] == byte));
        count += found;
        at += size;
    }
    return count;
}

static const char *start_of_line(const char *begin, const char *at) {
    const char *newline = memrchr(begin, '\n', (size_t)(at - begin));
    return newline ? newline + 1 : begin;
}

static bool shows_enough(llp_span text) {
    unsigned content = 0;
    for (llp_span line; content < HEAD_LINES && llp_next_line(&text, &line);)
        content += line.size && !llp_starts_with(line, "#|%|c ");
    return content == HEAD_LINES;
}

llp_status llp_lines_head(llp_lines *lines, llp_head *head) {
    for (size_t size = SMALLEST_HEAD;; size *= 4) {
        LLP_TRY(llp_source_peek(lines->source, size, &head->text));
        head->complete = head->text.size < size;
        if (head->complete)
            return LLP_OK;
        const llp_span whole = llp_span_between(head->text.at, start_of_line(head->text.at, head->text.at + size));
        if (whole.size)
            head->text = whole;
        if (size == LARGEST_HEAD || shows_enough(whole))
            return LLP_OK;
    }
}

void llp_lines_skip(llp_lines *lines, const llp_head *head, const char *end) {
    lines->taken += count_byte(head->text.at, end, '\n');
    llp_source_skip(lines->source, (size_t)(end - head->text.at));
}

llp_status llp_lines_next(llp_lines *lines, llp_span *line) {
    *line = (llp_span){0};
    for (size_t size = 256; size <= LLP_MAX_LINE; size *= 16) {
        llp_span text;
        LLP_TRY(llp_source_peek(lines->source, size, &text));
        if (text.size == size && !memchr(text.at, '\n', size))
            continue;
        llp_span rest = text;
        lines->taken += llp_next_line(&rest, line);
        llp_source_skip(lines->source, text.size - rest.size);
        return LLP_OK;
    }
    return refuse_long_line(lines->source->env, lines->taken + 1);
}

llp_status llp_lines_next_content(llp_lines *lines, const char *comments, llp_span *line) {
    do
        LLP_TRY(llp_lines_next(lines, line));
    while (line->at && (!line->size || llp_starts_with(*line, comments)));
    if (!line->at)
        *line = llp_span_of("");
    return LLP_OK;
}

typedef struct buffer {
    char *bytes;
    size_t size;
    size_t room;
} buffer;

typedef struct chunker {
    llp_lines *lines;
    const llp_chunk_rules *rules;
    llp_chunk_fn *parse;
    void *state;

    pthread_mutex_t lock; /* guards `lines` and all below */
    buffer carried;       /* what followed the last cut */
    uint64_t chunks;
    uint64_t records;
    bool finished;
    uint64_t failed_chunk;
    llp_status status;
} chunker;

static llp_status make_room(llp_env *env, buffer *text, size_t more) {
    const size_t needed = text->size + more + 1 + LLP_TEXT_PADDING;
    if (text->bytes && needed <= text->room)
        return LLP_OK;
    const size_t room = needed + needed / 4;
    char *grown = room > LLP_MAX_LINE ? llp_alloc_bulk(env, room, 1) : llp_alloc(env, room, 1);
    if (!grown)
        return LLP_ERROR_MEMORY;
    if (text->size)
        memcpy(grown, text->bytes, text->size);
    llp_free(text->bytes);
    *text = (buffer){grown, text->size, room};
    return LLP_OK;
}

static llp_status replace_text(llp_env *env, buffer *text, const char *bytes, size_t size) {
    text->size = 0;
    LLP_TRY(make_room(env, text, size));
    if (size)
        memcpy(text->bytes, bytes, size);
    text->size = size;
    return LLP_OK;
}

/* Reads on until the text holds the end of a line, or the source ends. */
static llp_status read_past_line(chunker *self, buffer *text) {
    llp_source *source = self->lines->source;
    for (size_t searched = 0;; searched = text->size) {
        size_t got = 0;
        LLP_TRY(make_room(source->env, text, CHUNK_SIZE));
        LLP_TRY(llp_source_read(source, text->bytes + text->size, CHUNK_SIZE, &got));
        text->size += got;
        self->finished = got < CHUNK_SIZE;
        if (self->rules->record_size)
            return LLP_OK;
        const char *newline = memchr(text->bytes + searched, '\n', text->size - searched);
        if (!self->rules->long_lines && (newline ? (size_t)(newline - text->bytes) : text->size) > LLP_MAX_LINE)
            return refuse_long_line(source->env, self->lines->taken + 1);
        if (newline || self->finished)
            return LLP_OK;
    }
}

/*
 * Moves a cut back until an even number of quotes precedes it. When a stray quote makes that impossible, the cut stays;
 * should it then split a field, the parser refuses the unclosed quote.
 */
static const char *outside_quotes(const char *begin, const char *cut) {
    if (!memchr(begin, '"', (size_t)(cut - begin)))
        return cut;
    const char *at = cut;
    for (uint64_t quotes = count_byte(begin, cut, '"'); quotes % 2;) {
        const char *line = start_of_line(begin, at - 1);
        quotes -= count_byte(line, at, '"');
        at = line;
    }
    return at > begin && cut - at < CHUNK_SIZE ? at : cut;
}

static uint64_t count_comments(const char *begin, const char *end, char mark) {
    uint64_t count = 0;
    for (const char *at = begin; mark && (at = memchr(at, mark, (size_t)(end - at)));) {
        count += llp_skip_blanks(start_of_line(begin, at)) == at;
        at = memchr(at, '\n', (size_t)(end - at));
    }
    return count;
}

static llp_status read_chunk(chunker *self, buffer *text, llp_chunk *chunk) {
    llp_env *env = self->lines->source->env;
    const llp_chunk_rules *rules = self->rules;
    LLP_TRY(replace_text(env, text, self->carried.bytes, self->carried.size));
    LLP_TRY(read_past_line(self, text));
    char *begin = text->bytes;
    size_t size = text->size;
    if (rules->record_size) {
        if (size % rules->record_size)
            return llp_fail(env, LLP_ERROR_INPUT,
                            "it ends inside a %zu-byte record: it is truncated, or has "
                            "another format",
                            rules->record_size);
    } else if (!self->finished) {
        const char *cut = start_of_line(begin, begin + size);
        size = (size_t)((rules->quoted ? outside_quotes(begin, cut) : cut) - begin);
        LLP_TRY(replace_text(env, &self->carried, begin + size, text->size - size));
    } else if (size && begin[size - 1] != '\n') {
        begin[size++] = '\n';
    }
    memset(begin + size, 0, LLP_TEXT_PADDING);
    *chunk = (llp_chunk){begin, begin + size, self->lines->taken + 1, self->records, chunk->worker};
    const uint64_t count = rules->record_size ? size / rules->record_size : count_byte(begin, chunk->end, '\n');
    self->lines->taken += count;
    self->records += count - count_comments(begin, chunk->end, rules->comment);
    return LLP_OK;
}

/* Call it with the lock held. */
static void record_outcome(chunker *self, uint64_t chunk, llp_status status) {
    if (status != LLP_OK && (self->status == LLP_OK || chunk < self->failed_chunk)) {
        self->status = status;
        self->failed_chunk = chunk;
        self->finished = true;
    }
}

/* Parsers take turns at reading, so that reading and decompressing overlap with parsing. */
static llp_status run_parser(void *state, uint64_t task, uint32_t worker) {
    (void)task;
    chunker *self = state;
    buffer text = {0};
    llp_chunk chunk = {.worker = worker};
    pthread_mutex_lock(&self->lock);
    while (!self->finished) {
        const uint64_t number = self->chunks++;
        llp_set_error_task(number);
        llp_status status = read_chunk(self, &text, &chunk);
        if (status == LLP_OK) {
            pthread_mutex_unlock(&self->lock);
            status = self->parse(self->state, &chunk);
            pthread_mutex_lock(&self->lock);
        }
        record_outcome(self, number, status);
    }
    pthread_mutex_unlock(&self->lock);
    llp_set_error_task(0);
    llp_free(text.bytes);
    return LLP_OK;
}

llp_status llp_parse_chunks(llp_lines *lines, const llp_chunk_rules *rules, llp_chunk_fn *parse, void *state) {
    llp_env *env = lines->source->env;
    const uint64_t affordable = 1 + llp_memory_room(env) / ROOM_PER_PARSER;
    const uint32_t parsers = (uint32_t)LLP_MIN(LLP_MIN(env->threads, LLP_MAX_PARSERS), affordable);
    chunker self = {.lines = lines, .rules = rules, .parse = parse, .state = state};
    pthread_mutex_init(&self.lock, NULL);
    const llp_status status = llp_parallel_for_limited(env, parsers, parsers, run_parser, &self);
    pthread_mutex_destroy(&self.lock);
    llp_free(self.carried.bytes);
    return self.status != LLP_OK ? self.status : status;
}
