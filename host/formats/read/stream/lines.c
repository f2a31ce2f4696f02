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

/* What is read ahead when lines are taken one by one. */
#define LOOK_AHEAD (64U << 10)
#define SMALLEST_HEAD (256U << 10)
#define LARGEST_HEAD (4U << 20)
#define HEAD_LINES 16U

static llp_status refuse_long_line(llp_env *env, uint64_t line, uint64_t longest) {
    return llp_fail_at_line(env, line, "it is longer than %s; check that the file has one %s on each line",
                            llp_size_text(longest).text, longest > LLP_MAX_LINE ? "node's neighbours" : "arc");
}

uint64_t llp_count_byte(const char *at, const char *end, char byte) {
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
    lines->taken += llp_count_byte(head->text.at, end, '\n');
    llp_source_skip(lines->source, (size_t)(end - head->text.at));
}

llp_status llp_lines_next_untrimmed(llp_lines *lines, llp_span *line) {
    llp_span text = llp_source_held(lines->source);
    const char *newline = memchr(text.at, '\n', text.size);
    for (size_t size = LOOK_AHEAD; !newline; size *= 4) {
        if (size > LLP_MAX_LINE)
            return refuse_long_line(lines->source->env, lines->taken + 1, LLP_MAX_LINE);
        LLP_TRY(llp_source_peek(lines->source, size, &text));
        newline = memchr(text.at, '\n', text.size);
        if (text.size < size)
            break;
    }
    *line = newline ? llp_span_between(text.at, newline) : text.size ? text : (llp_span){0};
    lines->taken += line->at != NULL;
    llp_source_skip(lines->source, line->size + (newline != NULL));
    return LLP_OK;
}

llp_status llp_lines_next(llp_lines *lines, llp_span *line) {
    LLP_TRY(llp_lines_next_untrimmed(lines, line));
    *line = llp_trim(*line);
    return LLP_OK;
}

/* Takes the blank lines that have been read ahead, all at once. */
static void skip_blank_lines(llp_lines *lines) {
    const llp_head held = {llp_source_held(lines->source), false};
    const char *at = held.text.at;
    for (const char *end = at + held.text.size; at < end && (*at == '\n' || llp_is_blank(*at));)
        at++;
    llp_lines_skip(lines, &held, start_of_line(held.text.at, at));
}

llp_status llp_lines_next_content(llp_lines *lines, const char *comments, llp_span *line) {
    do {
        skip_blank_lines(lines);
        LLP_TRY(llp_lines_next(lines, line));
    } while (line->at && (!line->size || llp_starts_with(*line, comments)));
    if (!line->at)
        *line = llp_span_of("");
    return LLP_OK;
}

static bool ends_word(char c) {
    return c == '\n' || llp_is_blank(c);
}

llp_status llp_lines_next_word(llp_lines *lines, llp_span *word) {
    for (llp_head held = {llp_source_held(lines->source), false};;) {
        const char *begin = held.text.at;
        const char *limit = begin + held.text.size;
        while (begin < limit && ends_word(*begin))
            begin++;
        llp_lines_skip(lines, &held, begin);
        llp_next_word(&(llp_span){begin, (size_t)(limit - begin)}, word);
        if (begin + word->size < limit || held.complete || word->size >= LOOK_AHEAD) {
            llp_source_skip(lines->source, word->size);
            return LLP_OK;
        }
        LLP_TRY(llp_source_peek(lines->source, LOOK_AHEAD, &held.text));
        held.complete = held.text.size < LOOK_AHEAD;
    }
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

/* The place after the last mark that ends a word, or `begin` if there is none. */
static const char *after_last_gap(const char *begin, const char *end, const char *marks) {
    while (end > begin && !ends_word(end[-1]) && !(end[-1] && strchr(marks, end[-1])))
        end--;
    return end;
}

/* Reads on until the text holds a place to cut it, or the source ends. */
static llp_status read_past_line(chunker *self, buffer *text) {
    llp_source *source = self->lines->source;
    const llp_chunk_rules *rules = self->rules;
    const uint64_t longest = LLP_MAX(rules->longest_line, LLP_MAX_LINE);
    for (size_t searched = 0, word_start = 0;; searched = text->size) {
        size_t got = 0;
        LLP_TRY(make_room(source->env, text, CHUNK_SIZE));
        LLP_TRY(llp_source_read(source, text->bytes + text->size, CHUNK_SIZE, &got));
        text->size += got;
        self->finished = got < CHUNK_SIZE;
        if (rules->record_size)
            return LLP_OK;
        const char *fresh = text->bytes + searched;
        const char *newline = memchr(fresh, '\n', text->size - searched);
        if (!rules->words && (newline ? (size_t)(newline - text->bytes) : text->size) > longest)
            return refuse_long_line(source->env, self->lines->taken + 1, longest);
        if (newline || self->finished)
            return LLP_OK;
        /* Even where a line may be long, a word may not, so that such a file is refused before it fills the memory. */
        const char *gap = after_last_gap(fresh, text->bytes + text->size, rules->words ? "" : ",;|");
        if (gap > fresh && rules->words)
            return LLP_OK;
        word_start = gap > fresh ? (size_t)(gap - text->bytes) : word_start;
        if (text->size - word_start > LLP_MAX_LINE)
            return llp_fail_at_line(source->env, self->lines->taken + 1, "'%s' runs on for more than %s, and is no id",
                                    llp_excerpt_of((llp_span){text->bytes + word_start, LLP_MAX_LINE}).text,
                                    llp_size_text(LLP_MAX_LINE).text);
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
    for (uint64_t quotes = llp_count_byte(begin, cut, '"'); quotes % 2;) {
        const char *line = start_of_line(begin, at - 1);
        quotes -= llp_count_byte(line, at, '"');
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

/* The text must start with a word or a gap, and end with a gap. */
static uint64_t count_words(const char *begin, const char *end) {
    uint64_t count = 0;
    for (const char *at = begin; at + 1 < end; at++)
        count += ends_word(at[0]) < ends_word(at[1]);
    return count;
}

/* Leaves whole lines or words in the text, and carries the rest over to the next chunk. */
static llp_status cut_text(chunker *self, buffer *text) {
    char *begin = text->bytes;
    const char *end = begin + text->size;
    if (self->finished) {
        if (text->size && end[-1] != '\n')
            begin[text->size++] = '\n';
        return LLP_OK;
    }
    const char *cut = self->rules->words ? after_last_gap(begin, end, "") : start_of_line(begin, end);
    if (self->rules->quoted)
        cut = outside_quotes(begin, cut);
    text->size = (size_t)(cut - begin);
    return replace_text(self->lines->source->env, &self->carried, cut, (size_t)(end - cut));
}

static llp_status read_chunk(chunker *self, buffer *text, llp_chunk *chunk) {
    llp_lines *lines = self->lines;
    llp_env *env = lines->source->env;
    const llp_chunk_rules *rules = self->rules;
    LLP_TRY(replace_text(env, text, self->carried.bytes, self->carried.size));
    LLP_TRY(read_past_line(self, text));
    if (!rules->record_size)
        LLP_TRY(cut_text(self, text));
    else if (text->size % rules->record_size)
        return llp_fail(env, LLP_ERROR_INPUT,
                        "it ends inside a %zu-byte record: it is truncated, or has another format", rules->record_size);
    char *begin = text->bytes;
    char *end = begin + text->size;
    memset(end, 0, LLP_TEXT_PADDING);
    *chunk =
        (llp_chunk){begin, end, lines->taken + 1, self->records, lines->chunked_bytes, chunk->worker, chunk->number};
    const uint64_t count = rules->record_size ? text->size / rules->record_size : llp_count_byte(begin, end, '\n');
    lines->taken += count;
    lines->chunked_bytes += text->size;
    self->records += rules->words ? count_words(begin, end) : count - count_comments(begin, end, rules->comment);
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
        const uint64_t number = chunk.number = self->chunks++;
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
