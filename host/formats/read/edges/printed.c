#include "host/formats/read/edges/printed.h"

#include "host/formats/read/edges/sample.h"
#include "host/formats/read/stream/rewriter.h"

#define MAX_TITLE_LINES 20U
/* sqlite3 continues a longer cell on the next line, and then parts the rows with blank lines or rules. */
#define WRAPPING_WIDTH 60U
/* In UTF-8, the characters that draw boxes start with these bytes. */
#define BOX_DRAWING "\xE2\x94|\xE2\x95"
#define BOX_BAR "\xE2\x94\x82"

typedef struct table_form {
    uint64_t header_line;
    uint32_t bars; /* in the header; without any, the cells start where the rule's dashes do */
    bool boxed;    /* a bar starts each row */
    bool may_wrap;
    uint32_t columns;
    uint32_t starts[LLP_MAX_COLUMNS]; /* in characters */
} table_form;

typedef struct table {
    llp_rewriter rewriter;
    table_form form;
    uint64_t rows; /* with the header */
    bool after_gap;
} table;

static bool starts_character(char byte) {
    return ((unsigned char)byte & 0xC0) != 0x80;
}

static size_t bar_at(llp_span text) {
    return text.size && *text.at == '|' ? 1 : llp_starts_with(text, BOX_BAR);
}

/* A bar inside a name has no blanks around it. */
static size_t parting_bar_at(llp_span line, size_t at, bool padded) {
    const size_t size = bar_at(llp_span_after(line, at));
    const bool has_padding =
        (at == 0 || line.at[at - 1] == ' ') && (at + size == line.size || line.at[at + size] == ' ');
    return size && (has_padding || !padded) ? size : 0;
}

static uint32_t count_bars(llp_span line, bool padded) {
    uint32_t count = 0;
    for (size_t at = 0; at < line.size; at++)
        count += parting_bar_at(line, at, padded) != 0;
    return count;
}

/* The length of its longest run of dashes, or 0 if the line is no rule. */
static uint32_t rule_width(llp_span line) {
    uint32_t longest = 0;
    for (uint32_t run = 0; line.size;) {
        const bool drawn = line.size >= 3 && llp_starts_with(line, BOX_DRAWING);
        if (!drawn && (!*line.at || !strchr("-=+|: ", *line.at)))
            return 0;
        run = *line.at == '-' || *line.at == '=' || llp_starts_with(line, "\xE2\x94\x80|\xE2\x95\x90") ? run + 1 : 0;
        longest = LLP_MAX(longest, run);
        line = llp_span_after(line, drawn ? 3 : 1);
    }
    return longest;
}

static void put_cell(llp_span cell, bool is_first, char **out) {
    cell = llp_trim(cell);
    if (!is_first)
        *(*out)++ = '\t';
    *out = mempcpy(*out, cell.at, cell.size);
}

static bool split_at_bars(const table_form *form, llp_span line, char **out) {
    const bool padded = count_bars(line, false) != form->bars;
    if (padded && count_bars(line, true) != form->bars)
        return false;
    size_t start = form->boxed ? bar_at(line) : 0;
    bool is_first = true;
    for (size_t at = start; at < line.size; at++) {
        const size_t size = parting_bar_at(line, at, padded);
        if (size) {
            put_cell((llp_span){line.at + start, at - start}, is_first, out);
            start = at + size;
            is_first = false;
        }
    }
    if (start < line.size)
        put_cell(llp_span_after(line, start), is_first, out);
    return true;
}

/* False if a cell runs into the next. Without `out`, it only checks that. */
static bool split_at_starts(const table_form *form, llp_span line, char **out) {
    size_t start = 0;
    uint32_t column = 1;
    for (size_t at = 0, characters = 0; at < line.size && column < form->columns; at++) {
        if (!starts_character(line.at[at]) || characters++ != form->starts[column])
            continue;
        if (line.at[at - 1] != ' ')
            return false;
        if (out)
            put_cell((llp_span){line.at + start, at - start}, column == 1, out);
        start = at;
        column++;
    }
    if (out)
        put_cell(llp_span_after(line, start), column == 1, out);
    return column > 1;
}

/* For a row that does not line up, as with characters of double width: it is clear if no cell has a blank. */
static bool split_at_blanks(const table_form *form, llp_span line, char **out) {
    uint32_t column = 0;
    for (llp_span word; llp_next_word(&line, &word); column++)
        put_cell(word, column == 0, out);
    return column == form->columns;
}

static bool split_row(const table_form *form, llp_span line, char **out) {
    if (form->bars)
        return split_at_bars(form, llp_trim(line), out);
    return (split_at_starts(form, line, NULL) ? split_at_starts : split_at_blanks)(form, line, out);
}

/* Such as "(30 rows)", "30 rows in set (0.00 sec)" or cypher-shell's timing. *rows is 0 if it states none. */
static bool is_footer(llp_span line, uint64_t *rows) {
    llp_span rest = line;
    llp_span count;
    if (llp_is_table_footer(line, rows))
        return true;
    if (llp_next_word(&rest, &count) && llp_parse_count(count, rows) && llp_starts_with(rest, " row"))
        return true;
    *rows = 0;
    return llp_starts_with(line, "ready to start consuming|time: |run time: ");
}

static llp_status rewrite_row(llp_rewriter *rewriter, llp_span line, char **out) {
    table *self = (table *)rewriter;
    llp_env *env = rewriter->source.env;
    const uint64_t number = rewriter->original.taken;
    const llp_span text = llp_trim(line);
    uint64_t stated = 0;
    if (number < self->form.header_line || !text.size || number == self->form.header_line + 1 || rule_width(text) > 2) {
        self->after_gap = self->rows > 1;
        return LLP_OK;
    }
    if (llp_starts_with(text, "# |% |// ") && !count_bars(text, false))
        return LLP_OK;
    if (llp_starts_with(text, "only showing top"))
        return llp_fail_at_line(env, number, "%s", "the table was printed only in part; export all of it as CSV");
    if (!count_bars(text, false) && is_footer(text, &stated))
        return stated < self->rows ? LLP_OK
                                   : llp_fail_at_line(env, number,
                                                      "the footer counts %" PRIu64 " rows, but the table has %" PRIu64
                                                      "; export all of it as CSV",
                                                      stated, llp_excess(self->rows, 1));
    if (self->form.may_wrap && self->after_gap)
        return llp_fail_at_line(env, number, "%s", "long cells of this table run over several lines; export it as CSV");
    self->rows++;
    if (split_row(&self->form, line, out))
        return LLP_OK;
    return llp_fail_at_line(env, number, "'%s' does not line up with the table's header; export the table as CSV",
                            llp_excerpt_of(text).text);
}

static bool next_untrimmed(llp_span *rest, llp_span *line) {
    const char *start = rest->at;
    const bool found = llp_next_line(rest, line);
    if (found)
        *line = llp_span_between(start, line->at + line->size);
    return found;
}

/* An underline that the rows ignore is left to the reader of edge lists. */
static bool find_starts(llp_span rule, llp_span header, llp_span rest, table_form *form) {
    if (llp_mentions(rule, "+|:|=|\xE2") || (rule_width(llp_trim(rule)) < 2 && !llp_mentions(rule, "-  ")))
        return false;
    for (uint32_t at = 0; at < rule.size && form->columns < LLP_MAX_COLUMNS; at++)
        if (rule.at[at] == '-' && (at == 0 || rule.at[at - 1] == ' '))
            form->starts[form->columns++] = at;
    bool lined_up = split_at_starts(form, header, NULL);
    uint64_t stated = 0;
    llp_span line;
    for (uint32_t rows = 0; lined_up && rows < LLP_SAMPLE_ROWS && next_untrimmed(&rest, &line); rows++)
        lined_up = !llp_trim(line).size || is_footer(llp_trim(line), &stated) ||
                   (!memchr(line.at, '\t', line.size) && split_at_starts(form, line, NULL));
    return lined_up;
}

static bool find_form(llp_span text, uint64_t lines_before, table_form *form) {
    llp_span header = {"", 0};
    bool has_title = false;
    *form = (table_form){.header_line = lines_before};
    for (llp_span line; form->header_line < lines_before + MAX_TITLE_LINES && next_untrimmed(&text, &line);
         form->header_line++) {
        const llp_span above = llp_trim(header);
        const uint32_t width = rule_width(llp_trim(line));
        const bool has_header = above.size && !rule_width(above) && !llp_comment_mark(above);
        form->bars = has_header ? count_bars(above, false) : 0;
        form->boxed = bar_at(above);
        form->may_wrap = width >= WRAPPING_WIDTH;
        if (form->bars) /* any bars further down are in rows */
            return width > 2 || (width > 1 && llp_mentions(line, "+|:"));
        if (has_header && width && !has_title && !form->columns && find_starts(line, header, text, form))
            return true;
        has_title |= has_header && !llp_starts_with(above, "sqlite>");
        header = line;
    }
    return false;
}

llp_status llp_unprint_table(llp_lines *lines, llp_source **top, bool *found) {
    llp_head head;
    table_form form;
    LLP_TRY(llp_lines_head(lines, &head));
    *found = find_form(head.text, lines->taken, &form);
    if (!*found)
        return LLP_OK;
    table *self = llp_rewriter_push(sizeof *self, rewrite_row, lines, top);
    if (!self)
        return LLP_ERROR_MEMORY;
    self->form = form;
    return LLP_OK;
}
