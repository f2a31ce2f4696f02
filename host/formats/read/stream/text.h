/* Lines, words and numbers in text. Nothing here depends on the locale. */
#ifndef LLP_FORMATS_READ_STREAM_TEXT_H
#define LLP_FORMATS_READ_STREAM_TEXT_H

#include "host/core/error.h"
#include "host/formats/read/stream/source.h"

#include <endian.h>
#include <inttypes.h>
#include <string.h>

#define llp_fail_at_line(env, line, format, ...)                                                                       \
    llp_fail(env, LLP_ERROR_INPUT, "line %" PRIu64 ": " format, (uint64_t)(line), __VA_ARGS__)

static inline llp_span llp_span_of(const char *text) {
    return (llp_span){text, strlen(text)};
}

static inline llp_span llp_span_between(const char *begin, const char *end) {
    return (llp_span){begin, (size_t)(end - begin)};
}

static inline llp_span llp_span_after(llp_span span, size_t count) {
    return (llp_span){span.at + count, span.size - count};
}

static inline bool llp_span_equal(llp_span left, llp_span right) {
    return left.size == right.size && memcmp(left.at, right.at, left.size) == 0;
}

static inline bool llp_is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool llp_is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\r';
}

static inline char llp_lower(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* These ignore case. `words` are in lower case, separated by '|'. The first two give the length of the match, or 0. */
size_t llp_starts_with(llp_span text, const char *words);
size_t llp_ends_with(llp_span text, const char *words);
bool llp_is_one_of(llp_span text, const char *words);
bool llp_mentions(llp_span text, const char *words);

/* Without blanks at either end, nor the invisible characters that editors leave there. */
llp_span llp_trim_padding(llp_span text);

/* The same, but quick for the many fields that have a visible ASCII character at both ends. */
static inline llp_span llp_trim(llp_span text) {
    const bool bare = text.size && (signed char)text.at[0] > ' ' && (signed char)text.at[text.size - 1] > ' ';
    return bare ? text : llp_trim_padding(text);
}

/* Take the next trimmed line, or the next word between blanks, from `rest`. False when there is none. */
bool llp_next_line(llp_span *rest, llp_span *line);
bool llp_next_word(llp_span *rest, llp_span *word);

static inline llp_span llp_first_line(llp_span text) {
    llp_span line = text;
    llp_next_line(&text, &line);
    return line;
}

/* False unless the word is only digits and fits. */
bool llp_parse_count(llp_span word, uint64_t *value);
/* Parses a line of at most `room` counts. Returns how many there are, or 0 if it holds anything else. */
size_t llp_parse_counts(llp_span line, uint64_t *values, size_t room);

bool llp_is_utf8(llp_span text);

/* The start of some text, fit for a message. */
typedef struct llp_excerpt {
    char text[64];
} llp_excerpt;
llp_excerpt llp_excerpt_of(llp_span text);

/* The zero bytes that must follow text given to llp_scan_digits. */
#define LLP_TEXT_PADDING 16U

/* Reads a number of 1 to 19 digits, eight at a time, and returns its end; NULL for anything else. */
static inline const char *llp_scan_digits(const char *at, uint64_t *value) {
    static const uint32_t powers[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
    const char *start = at;
    uint64_t total = 0;
    unsigned count = 0;
    do {
        uint64_t word = 0;
        memcpy(&word, at, sizeof word);
        word = le64toh(word) ^ UINT64_C(0x3030303030303030);
        const uint64_t others = (word | (word + UINT64_C(0x7676767676767676))) & UINT64_C(0x8080808080808080);
        count = others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
        if (count == 0)
            break;
        word <<= 64 - 8 * count;
        word = (word * (10 * 256 + 1) >> 8) & UINT64_C(0x00FF00FF00FF00FF);
        word = (word * (100 * 65536 + 1) >> 16) & UINT64_C(0x0000FFFF0000FFFF);
        total = total * powers[count] + (word * ((UINT64_C(10000) << 32) + 1) >> 32);
        at += count;
    } while (count == 8);
    *value = total;
    return at > start && at - start < 20 ? at : NULL;
}

static inline const char *llp_skip_blanks(const char *at) {
    while (llp_is_blank(*at))
        at++;
    return at;
}

/* The same for a whole word of a line that ends in a newline. Returns the start of the next word, or the newline. */
static inline const char *llp_scan_count(const char *at, uint64_t *value) {
    const char *end = llp_scan_digits(at, value);
    return end && (llp_is_blank(*end) || *end == '\n') ? llp_skip_blanks(end) : NULL;
}

#endif
