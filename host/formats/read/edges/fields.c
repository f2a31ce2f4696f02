#include "host/formats/read/edges/fields.h"

/* A double holds every integer below this, and may have rounded any other. */
#define EXACT_IN_DOUBLE (UINT64_C(1) << 53)

size_t llp_comment_mark(llp_span line) {
    if (!line.size || (*line.at != '#' && *line.at != '%' && *line.at != '/'))
        return 0;
    return llp_starts_with(line, "#n/a|#ref!|#value!|#div/0!|#name?|#num!|#null!") ? 0
                                                                                   : llp_starts_with(line, "#|%|//");
}

static bool ends_field(const char *at, const char *end, char separator) {
    return at == end || *at == '\n' || *at == separator || (separator == LLP_BLANKS && llp_is_blank(*at));
}

static const char *skip_padding(const char *at, const char *end, char separator) {
    while (at < end && llp_is_blank(*at) && (separator == LLP_BLANKS || *at != separator))
        at++;
    return at;
}

static const char *line_end(const char *at, const char *end) {
    const char *newline = memchr(at, '\n', (size_t)(end - at));
    return newline ? newline : end;
}

/* Returns the end of the field, or NULL if the quote turns out to be a part of plain text. */
static const char *take_quoted(const char *quote, const char *end, char separator, llp_row *row, llp_field *field) {
    uint32_t newlines = 0;
    const char *at = quote + 1;
    for (; at < end && (*at != '"' || (at + 1 < end && at[1] == '"')); at += 1 + (*at == '"')) {
        if (*at == '\n' && separator == LLP_BLANKS)
            return NULL;
        newlines += *at == '\n';
    }
    const char *after = at == end || separator == LLP_BLANKS ? at + (at < end) : skip_padding(at + 1, end, separator);
    if (at == end || !ends_field(after, end, separator)) {
        row->unclosed |= separator != LLP_BLANKS && (at == end || newlines);
        return NULL;
    }
    row->inner_lines += newlines;
    *field = (llp_field){llp_span_between(quote + 1, at), true};
    return after;
}

static const char *take_plain(const char *start, const char *end, char separator, llp_field *field) {
    const char *at = start;
    if (separator == LLP_BLANKS)
        while (!ends_field(at, end, LLP_BLANKS))
            at++;
    else
        while (at < end && *at != separator && *at != '\n')
            at++;
    *field = (llp_field){llp_trim(llp_span_between(start, at)), false};
    return at;
}

void llp_split_row(llp_span *rest, char separator, llp_row *row) {
    const char *at = rest->at;
    const char *end = at + rest->size;
    row->count = row->inner_lines = 0;
    row->unclosed = false;
    uint32_t column = 0;
    for (;; at++) {
        llp_field field;
        const char *start = skip_padding(at, end, separator);
        const char first = *(start < end ? start : "");
        at = first == '"' ? take_quoted(start, end, separator, row, &field) : NULL;
        if (separator == LLP_BLANKS && column >= 2 && (first == '{' || first == '#')) {
            at = line_end(start, end);
            field = (llp_field){llp_span_between(start, at), false};
        }
        if (!at)
            at = take_plain(start, end, separator, &field);
        if (column < LLP_MAX_COLUMNS)
            row->fields[column] = field;
        if (field.text.size)
            row->count = column + 1;
        column += separator != LLP_BLANKS || field.text.size || field.quoted;
        if (at == end || *at == '\n')
            break;
    }
    row->width = column;
    *rest = llp_span_between(at + (at < end), end);
}

bool llp_is_formula(llp_span name) {
    while (name.size && (*name.at == '\'' || *name.at == ' '))
        name = llp_span_after(name, 1);
    return name.size && *name.at && strchr("=+-@\t\r", *name.at);
}

llp_span llp_field_name(llp_field field, char *text) {
    size_t size = 0;
    for (size_t i = 0; i < field.text.size; i += 1U + (text[i] == '"'))
        text[size++] = text[i];
    return (llp_span){text, size};
}

static llp_span take_digits(llp_span *rest) {
    size_t size = 0;
    while (size < rest->size && llp_is_digit(rest->at[size]))
        size++;
    const llp_span digits = {rest->at, size};
    *rest = llp_span_after(*rest, size);
    return digits;
}

bool llp_is_table_footer(llp_span line, uint64_t *rows) {
    if (line.size < 5 || *line.at != '(' || line.at[line.size - 1] != ')')
        return false;
    llp_span rest = {line.at + 1, line.size - 2};
    if (!llp_parse_count(take_digits(&rest), rows) || !llp_starts_with(rest, " "))
        return false;
    return rest.size > 1 && !llp_mentions(rest, "(|)|,|;|\t|0|1|2|3|4|5|6|7|8|9") && !memchr(rest.at, '|', rest.size);
}

/* Such as "1,2,4-triazole", which would show another separator than the tab. */
static bool starts_like_an_arc(llp_span name) {
    for (int place = 0; place < 2; place++) {
        size_t size = 0;
        while (size < name.size && !strchr(" ,;|", name.at[size]))
            size++;
        if (!llp_is_numeric((llp_span){name.at, size}))
            return false;
        while (size < name.size && strchr(" ,;|", name.at[size]))
            size++;
        name = llp_span_after(name, size);
    }
    return true;
}

bool llp_needs_quotes(llp_span name) {
    return !name.size || llp_starts_with(name, "\"|{") || memchr(name.at, '\t', name.size) ||
           llp_trim(name).size != name.size || llp_comment_mark(name) ||
           ((llp_is_digit(*name.at) || *name.at == '-' || *name.at == '+') && starts_like_an_arc(name));
}

static char take_one_of(llp_span *rest, const char *marks) {
    if (!rest->size || !*rest->at || !strchr(marks, *rest->at))
        return '\0';
    *rest = llp_span_after(*rest, 1);
    return rest->at[-1];
}

/* Such as "1,234,567" or "1 234", from its first mark on. */
static bool is_grouped(llp_span rest) {
    while (rest.size) {
        const size_t mark = llp_starts_with(rest, ",|.|'| |\xC2\xA0|\xE2\x80\xAF");
        rest = llp_span_after(rest, mark);
        if (!mark || take_digits(&rest).size != 3)
            return false;
    }
    return true;
}

/* Moves the point `exponent` places, which must leave only zeros behind it and need no digit that is not written. */
static llp_number_form scale(llp_span fraction, uint64_t exponent, uint64_t *magnitude) {
    if (exponent > fraction.size)
        return LLP_INEXACT;
    for (size_t i = 0; i < fraction.size && *magnitude < EXACT_IN_DOUBLE; i++) {
        if (i < exponent)
            *magnitude = *magnitude * 10 + (uint64_t)(fraction.at[i] - '0');
        else if (fraction.at[i] != '0')
            return LLP_INEXACT;
    }
    return *magnitude < EXACT_IN_DOUBLE ? LLP_INTEGER : LLP_INEXACT;
}

/* What follows the digits of a number that is not a plain integer. */
static llp_number_form parse_tail(llp_span whole, llp_span tail, uint64_t *magnitude) {
    llp_span rest = tail;
    const llp_span fraction = take_one_of(&rest, ".,") ? take_digits(&rest) : (llp_span){"", 0};
    if (!rest.size && !fraction.size && *tail.at == ',')
        return LLP_WORD;
    if (!rest.size) {
        const llp_number_form form = scale(fraction, 0, magnitude);
        const bool like_thousands = fraction.size == 3 && whole.size <= 3 && *magnitude != 0;
        return form == LLP_INTEGER && like_thousands ? LLP_DOUBTFUL_INTEGER : form;
    }
    const char letter = take_one_of(&rest, "eE");
    const char sign = take_one_of(&rest, "+-");
    uint64_t exponent = 0;
    if (!letter || !llp_parse_count(rest, &exponent))
        return is_grouped(tail) ? LLP_INEXACT : LLP_WORD;
    /* R writes a round integer, exactly, as 1e+05. */
    if (whole.size == 1 && tail.size == 4 && letter == 'e' && sign == '+' && exponent < 10)
        return scale(llp_span_of("000000000"), exponent, magnitude);
    return sign == '-' && exponent ? LLP_INEXACT : scale(fraction, exponent, magnitude);
}

llp_number_form llp_parse_id(llp_span text, int64_t *value) {
    llp_span rest = llp_trim(text);
    const bool negative = take_one_of(&rest, "+-") == '-';
    const llp_span whole = take_digits(&rest);
    if (!whole.size)
        return LLP_WORD;
    uint64_t magnitude = 0;
    const bool fits = llp_parse_count(whole, &magnitude) && magnitude <= (uint64_t)INT64_MAX + negative;
    const llp_number_form plain = whole.size > 1 && *whole.at == '0' ? LLP_PADDED_INTEGER : LLP_INTEGER;
    const llp_number_form form = rest.size ? parse_tail(whole, rest, &magnitude) : plain;
    *value = (int64_t)(negative ? 0 - magnitude : magnitude);
    return fits || form == LLP_WORD ? form : LLP_TOO_LARGE;
}

uint32_t llp_row_words(const llp_row *row) {
    uint32_t count = 2;
    while (count < row->count && !llp_starts_with(llp_row_text(row, count), "{"))
        count++;
    for (; count > 2; count--) {
        const llp_span last = llp_row_text(row, count - 1);
        if (last.size && !llp_starts_with(last, "#|.|-.") && !llp_is_numeric(last))
            break;
    }
    return count;
}
