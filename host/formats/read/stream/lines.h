/* Reads decoded text: its first lines one by one, and the rest in chunks that are parsed in parallel. */
#ifndef LLP_FORMATS_READ_STREAM_LINES_H
#define LLP_FORMATS_READ_STREAM_LINES_H

#include "host/formats/read/stream/text.h"

#define LLP_MAX_LINE (1U << 20)

/* Which of a file's arcs this rank parses. Every rank reads the file's head, and so learns its layout. */
typedef enum llp_sharing {
    LLP_UNDIVIDED,   /* all of them, as every other rank does */
    LLP_SHARED_FILE, /* a share of them */
    LLP_OWN_FILE,    /* all of them, and the others none */
    LLP_OTHERS_FILE
} llp_sharing;

typedef struct llp_lines {
    llp_source *source;
    uint64_t taken;         /* lines so far */
    uint64_t chunked_bytes; /* handed out in chunks so far, also from earlier files of the same graph */
    llp_sharing sharing;
} llp_lines;

uint64_t llp_count_byte(const char *at, const char *end, char byte);

/* The whole lines at the start of what is left, for recognizing its form. Valid until the next call. */
typedef struct llp_head {
    llp_span text;
    bool complete; /* nothing follows */
} llp_head;

llp_status llp_lines_head(llp_lines *lines, llp_head *head);
/* Takes the head's text up to `end`. */
void llp_lines_skip(llp_lines *lines, const llp_head *head, const char *end);

/* Takes a line and trims it. At the end, line->at is NULL. Valid until the next call. */
llp_status llp_lines_next(llp_lines *lines, llp_span *line);
/* The same, without only the newline. */
llp_status llp_lines_next_untrimmed(llp_lines *lines, llp_span *line);
/* Takes the next word, on whatever line. Empty at the end. */
llp_status llp_lines_next_word(llp_lines *lines, llp_span *word);
/* Passes over blank lines and those that start with one of `comments` (see llp_starts_with). Empty at the end. */
llp_status llp_lines_next_content(llp_lines *lines, const char *comments, llp_span *line);

typedef struct llp_chunk_rules {
    size_t record_size;    /* not 0 for binary records, which count as lines */
    uint64_t longest_line; /* if more than LLP_MAX_LINE is allowed */
    bool words;            /* the records are words, and a chunk may end in any gap between them */
    bool quoted;           /* a quoted field may hold newlines, and stays in one chunk */
    bool numbers_records;  /* the parser needs first_record, even for lines of text */
    char comment;          /* lines that start with it are not records */
} llp_chunk_rules;

/* Text ends in a newline, or in that gap, followed by LLP_TEXT_PADDING zeros. The parser may change it. */
typedef struct llp_chunk {
    char *begin;
    char *end;
    uint64_t first_line;   /* counted from 1 */
    uint64_t first_record; /* counted from 0, at the first chunk */
    uint64_t first_byte;   /* of chunked_bytes: it orders whatever the chunks of one graph hold */
    uint32_t worker;       /* below LLP_MAX_PARSERS */
    uint64_t number;       /* counted from 0 */
} llp_chunk;

/* A number that rises with the place of some text in the input. */
static inline uint64_t llp_chunk_place(const llp_chunk *chunk, const char *at) {
    return chunk->first_byte + (uint64_t)(at - chunk->begin);
}

/* One thread at a time reads, and cannot feed more than these. */
#define LLP_MAX_PARSERS 32U

/* Parses all that is left. The cuts depend on the text alone, and the first chunk that fails gives the error. */
typedef llp_status llp_chunk_fn(void *state, const llp_chunk *chunk);
llp_status llp_parse_chunks(llp_lines *lines, const llp_chunk_rules *rules, llp_chunk_fn *parse, void *state);

#endif
