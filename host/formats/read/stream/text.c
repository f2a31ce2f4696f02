#include "host/formats/read/stream/text.h"

static bool matches(const char *text, const char *word, size_t size) {
    for (size_t i = 0; i < size; i++)
        if (llp_lower(text[i]) != word[i])
            return false;
    return true;
}

typedef enum anchor { AT_START, AT_END, WHOLE } anchor;

static size_t find_word(llp_span text, const char *words, anchor where) {
    while (*words) {
        const size_t size = strcspn(words, "|");
        if ((where == WHOLE ? size == text.size : size <= text.size) &&
            matches(where == AT_END ? text.at + text.size - size : text.at, words, size))
            return size;
        words += size + (words[size] == '|');
    }
    return 0;
}

size_t llp_starts_with(llp_span text, const char *words) {
    return find_word(text, words, AT_START);
}

size_t llp_ends_with(llp_span text, const char *words) {
    return find_word(text, words, AT_END);
}

bool llp_is_one_of(llp_span text, const char *words) {
    return find_word(text, words, WHOLE) != 0;
}

bool llp_mentions(llp_span text, const char *words) {
    for (; text.size; text = llp_span_after(text, 1))
        if (llp_starts_with(text, words))
            return true;
    return false;
}

/* The length of the padding at one end. Beyond blanks: no-break and zero-width spaces, byte-order marks and Ctrl-Z. */
static inline size_t padding_at(llp_span text, anchor where) {
    if (!text.size)
        return 0;
    const char c = text.at[where == AT_END ? text.size - 1 : 0];
    if (llp_is_blank(c) || c == '\x1A')
        return 1;
    return (unsigned char)c < 0x80 ? 0 : find_word(text, "\xC2\xA0|\xE2\x80\x8B|\xEF\xBB\xBF", where);
}

llp_span llp_trim_padding(llp_span text) {
    for (size_t size = 0; (size = padding_at(text, AT_START));)
        text = llp_span_after(text, size);
    for (size_t size = 0; (size = padding_at(text, AT_END));)
        text.size -= size;
    return text;
}

bool llp_next_line(llp_span *rest, llp_span *line) {
    if (!rest->size)
        return false;
    const char *newline = memchr(rest->at, '\n', rest->size);
    const llp_span whole = newline ? llp_span_between(rest->at, newline) : *rest;
    *rest = llp_span_after(*rest, whole.size + (newline != NULL));
    *line = llp_trim(whole);
    return true;
}

bool llp_next_word(llp_span *rest, llp_span *word) {
    while (rest->size && llp_is_blank(*rest->at))
        *rest = llp_span_after(*rest, 1);
    size_t size = 0;
    while (size < rest->size && !llp_is_blank(rest->at[size]) && rest->at[size] != '\n')
        size++;
    *word = (llp_span){rest->at, size};
    *rest = llp_span_after(*rest, size);
    return size > 0;
}

bool llp_parse_count(llp_span word, uint64_t *value) {
    *value = 0;
    for (size_t i = 0; i < word.size; i++)
        if (!llp_is_digit(word.at[i]) || __builtin_mul_overflow(*value, 10, value) ||
            __builtin_add_overflow(*value, word.at[i] - '0', value))
            return false;
    return word.size > 0;
}

size_t llp_parse_counts(llp_span line, uint64_t *values, size_t room) {
    size_t count = 0;
    for (llp_span word; llp_next_word(&line, &word); count++)
        if (count == room || !llp_parse_count(word, &values[count]))
            return 0;
    return count;
}

/* The length of the character that starts the text, or 0 if that is not well-formed UTF-8. */
static size_t character_size(llp_span text) {
    const unsigned char *at = (const unsigned char *)text.at;
    if (at[0] < 0x80)
        return 1;
    const size_t size = at[0] >= 0xF0 ? 4 : at[0] >= 0xE0 ? 3 : 2;
    if (at[0] < 0xC2 || at[0] > 0xF4 || size > text.size)
        return 0;
    const unsigned lowest = at[0] == 0xE0 ? 0xA0 : at[0] == 0xF0 ? 0x90 : 0x80;
    const unsigned highest = at[0] == 0xED ? 0x9F : at[0] == 0xF4 ? 0x8F : 0xBF;
    for (size_t i = 2; i < size; i++)
        if ((at[i] & 0xC0) != 0x80)
            return 0;
    return at[1] >= lowest && at[1] <= highest ? size : 0;
}

bool llp_is_utf8(llp_span text) {
    for (size_t size = 0; text.size && (size = character_size(text));)
        text = llp_span_after(text, size);
    return text.size == 0;
}

llp_excerpt llp_excerpt_of(llp_span text) {
    llp_excerpt excerpt = {{0}};
    char *at = excerpt.text;
    while (text.size && at < excerpt.text + sizeof excerpt.text - 8) {
        const size_t size = character_size(text);
        if (size && (unsigned char)*text.at >= ' ')
            at = mempcpy(at, text.at, size);
        else
            *at++ = llp_is_blank(*text.at) || *text.at == '\n' ? ' ' : '?';
        text = llp_span_after(text, LLP_MAX(size, 1));
    }
    if (text.size)
        memcpy(at, "...", 4);
    return excerpt;
}
