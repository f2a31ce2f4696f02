#include "host/formats/read/edges/rows.h"

#include "host/core/ranks.h"
#include "host/formats/read/edges/lookalikes.h"
#include "host/formats/read/edges/weight_column.h"
#include "host/formats/read/weights.h"

#include <stdio.h>

typedef struct rows_job {
    llp_env *env;
    const llp_row_layout *layout;
    pthread_mutex_t lock;
    llp_row_findings *findings;
} rows_job;

typedef struct row_parser {
    llp_env *env;
    const llp_row_layout *layout;
    const llp_chunk *chunk;
    llp_batch *batch;
    llp_span rest;
    uint64_t line;
    llp_row_findings findings;
} row_parser;

static void notice(row_parser *parser, llp_oddity oddity) {
    if (parser->findings.counts[oddity]++ == 0)
        parser->findings.first_lines[oddity] = parser->line;
}

static inline const char *scan_id(const char *at, int64_t *id) {
    const bool negative = *at == '-';
    uint64_t magnitude = 0;
    at += negative;
    const char *end = llp_scan_digits(at, &magnitude);
    *id = (int64_t)(negative ? 0 - magnitude : magnitude);
    return (*at == '0' && end != at + 1) || magnitude > INT64_MAX ? NULL : end;
}

static inline bool separates(char c, char separator) {
    return c == separator || (separator == LLP_BLANKS && c == '\t');
}

/* The newline after the columns that follow the `used` ones, or NULL if they need a closer look. */
static const char *skip_extra_columns(row_parser *parser, const char *at, uint32_t used) {
    const char separator = parser->layout->separator;
    uint32_t column = used;
    uint32_t count = used;
    for (bool inside = false; *at != '\n'; at++) {
        const bool digit = llp_is_digit(*at); /* most are, and need no other test */
        if (!digit && (*at == '"' || *at == '{' || *at == '#' || (unsigned char)*at >= 0x80))
            return NULL;
        if (!digit && separates(*at, separator)) {
            column += separator != LLP_BLANKS || inside;
            inside = false;
        } else if (digit || !llp_is_blank(*at)) {
            inside = true;
            count = column + 1;
        }
    }
    if (count > used) {
        if (parser->layout->columns && count > parser->layout->columns)
            return NULL;
        notice(parser, LLP_EXTRA_COLUMNS);
        parser->findings.widest = LLP_MAX(parser->findings.widest, count);
    }
    return at;
}

/* The end of the weight that follows the separator at `at`, or NULL if it needs a closer look. */
static const char *scan_weight(const row_parser *parser, uint64_t line, const char *at) {
    llp_weight weight = {0};
    const llp_weight_form form =
        separates(*at++, parser->layout->separator) ? llp_scan_weight(&at, false, &weight) : LLP_NO_NUMBER;
    llp_weigh_next(parser->batch, line, weight, form == LLP_REAL_FORM);
    return form <= LLP_REAL_FORM ? at : NULL;
}

/* Takes rows for as long as they start with two plain integers, and a weight if it `weighs`. */
static inline __attribute__((always_inline)) llp_status take_plain_rows(row_parser *parser, bool weighs) {
    const char separator = parser->layout->separator;
    const char *row = parser->rest.at;
    uint64_t line = parser->line;
    for (;; line++) {
        int64_t source = 0;
        int64_t target = 0;
        const char *at = scan_id(row, &source);
        if (!at || !separates(*at, separator) || !(at = scan_id(at + 1, &target)))
            break;
        if (weighs && !(at = scan_weight(parser, line, at)))
            break;
        if (*at != '\n') {
            parser->line = line;
            if (at[0] == '\r' && at[1] == '\n')
                at++;
            else if (!separates(*at, separator) || !(at = skip_extra_columns(parser, at + 1, 2U + weighs)))
                break;
        }
        LLP_TRY(llp_collect_arc(parser->batch, line, source, target));
        row = at + 1;
    }
    parser->rest = llp_span_between(row, parser->chunk->end);
    parser->line = line;
    return LLP_OK;
}

typedef struct advice {
    char text[96];
} advice;

/* How to pass over a line that is no arc. That is safe only above the first arc. */
static advice advice_on_title(const row_parser *parser) {
    const llp_row_layout *layout = parser->layout;
    advice found = {""};
    if (parser->line >= layout->first_sound_line || layout->first_sound_line == UINT64_MAX || layout->header)
        return found;
    if (parser->line == layout->first_line && parser->line + 1 == layout->first_sound_line && !layout->skipped_lines)
        snprintf(found.text, sizeof found.text, ", or give --header yes if it is a count or a title");
    else
        snprintf(found.text, sizeof found.text, ", or give --skip-lines %" PRIu64 " if the arcs start below it",
                 layout->first_sound_line - 1);
    return found;
}

static llp_status parse_unusual_integer(row_parser *parser, llp_span text, int64_t *id) {
    static const char *const problems[] = {
        [LLP_DOUBTFUL_INTEGER] = "may or may not have a thousands separator; save the ids as plain integers",
        [LLP_INEXACT] = "is not an exact integer, and may have been rounded; save it in full, or give --id-kind names",
        [LLP_TOO_LARGE] = "does not fit a signed 64-bit integer; give --id-kind names to keep the ids as text",
        [LLP_WORD] = "is not an integer like the other ids; correct it, or give --id-kind names if the ids are text"};
    const llp_number_form form = llp_parse_id(text, id);
    if (form == LLP_PADDED_INTEGER)
        notice(parser, LLP_PADDED_IDS);
    if (!problems[form] || (form == LLP_DOUBTFUL_INTEGER && parser->layout->three_decimals))
        return LLP_OK;
    if (form == LLP_WORD && llp_is_decorated_integer(text))
        return llp_fail_at_line(parser->env, parser->line, "'%s' is an integer with a bracket or other mark at it; %s",
                                llp_excerpt_of(text).text,
                                llp_ends_with(text, ":") ? "give --from adjlist if each line lists a node's successors"
                                                         : "save the ids without them");
    return llp_fail_at_line(parser->env, parser->line, "'%s' %s%s", llp_excerpt_of(text).text, problems[form],
                            advice_on_title(parser).text);
}

static inline llp_status parse_integer(row_parser *parser, llp_span text, int64_t *id) {
    return scan_id(text.at, id) == text.at + text.size ? LLP_OK : parse_unusual_integer(parser, text, id);
}

static llp_status weigh(const row_parser *parser, const llp_row *row) {
    const uint32_t column = parser->layout->weight;
    return column == LLP_NO_COLUMN
               ? LLP_OK
               : llp_weigh_by_text(parser->batch, parser->line, llp_weight_in_row(row, column), false);
}

static llp_status take_integers(row_parser *parser, const llp_row *row, bool undirected) {
    int64_t source = 0;
    int64_t target = 0;
    LLP_TRY(parse_integer(parser, llp_row_text(row, parser->layout->source), &source));
    LLP_TRY(parse_integer(parser, llp_row_text(row, parser->layout->target), &target));
    LLP_TRY(weigh(parser, row));
    LLP_TRY(llp_collect_arc(parser->batch, parser->line, source, target));
    if (!undirected || source == target)
        return LLP_OK;
    LLP_TRY(weigh(parser, row));
    return llp_collect_arc(parser->batch, parser->line, target, source);
}

/*
 * Our writers put an apostrophe before a quoted name that a spreadsheet would run. Between tabs they quote few names,
 * so there the name itself tells. In CSV the apostrophes stay until the whole file shows whether all such names have
 * one.
 */
static llp_span weigh_formula(row_parser *parser, llp_span name, bool quoted) {
    const bool guarded = quoted && *name.at == '\'';
    const bool tabs = parser->layout->separator == '\t';
    notice(parser, guarded && !tabs ? LLP_GUARDED_FORMULA : LLP_BARE_FORMULA);
    return guarded && tabs && llp_needs_quotes(llp_span_after(name, 1)) ? llp_span_after(name, 1) : name;
}

static inline llp_status parse_name(row_parser *parser, llp_field field, llp_span *name) {
    if (field.quoted && (memchr(field.text.at, '\n', field.text.size) || memchr(field.text.at, '\r', field.text.size)))
        return llp_fail_at_line(parser->env, parser->line, "the name '%s' holds a line break, which names may not",
                                llp_excerpt_of(field.text).text);
    *name = field.quoted ? llp_field_name(field, parser->chunk->begin + (field.text.at - parser->chunk->begin))
                         : field.text;
    /* Letters and digits, with which most names start, start no formula. */
    if ((unsigned char)*name->at <= '@' && !llp_is_digit(*name->at) && llp_is_formula(*name))
        *name = weigh_formula(parser, *name, field.quoted);
    return LLP_OK;
}

static llp_status take_names(row_parser *parser, const llp_row *row, bool undirected) {
    const uint64_t place = llp_chunk_place(parser->chunk, parser->rest.at);
    llp_span source;
    llp_span target;
    LLP_TRY(parse_name(parser, row->fields[parser->layout->source], &source));
    LLP_TRY(parse_name(parser, row->fields[parser->layout->target], &target));
    LLP_TRY(weigh(parser, row));
    LLP_TRY(llp_collect_names(parser->batch, place, source, target));
    if (!undirected || llp_span_equal(source, target))
        return LLP_OK;
    LLP_TRY(weigh(parser, row));
    /* The reverse counts as coming later, so that the source stays first in the order of appearance. */
    return llp_collect_names(parser->batch, place + 1, target, source);
}

/* Neo4j exports nodes and relationships in one table, and a node's row has neither end. */
static bool is_node_row(const llp_row_layout *layout, const llp_row *row) {
    return layout->node != LLP_NO_COLUMN && llp_row_text(row, layout->node).size &&
           !llp_row_text(row, layout->source).size && !llp_row_text(row, layout->target).size;
}

static llp_status take_node(row_parser *parser, const llp_row *row) {
    const llp_field field = row->fields[parser->layout->node];
    llp_span name;
    int64_t id = 0;
    notice(parser, LLP_NODE_ROW);
    if (parser->layout->names) {
        LLP_TRY(parse_name(parser, field, &name));
        return llp_collect_named_node(parser->batch, llp_chunk_place(parser->chunk, parser->rest.at), name);
    }
    LLP_TRY(parse_integer(parser, field.text, &id));
    return llp_collect_node(parser->batch, parser->line, id);
}

static bool has_both_ends(const llp_row_layout *layout, const llp_row *row) {
    return llp_row_text(row, layout->source).size && llp_row_text(row, layout->target).size;
}

/* A word in the place of the first row's number is more likely the rest of a name that was split. */
static bool has_first_shape(const llp_row_layout *layout, const llp_row *row) {
    return row->width == layout->width &&
           (!layout->ends_in_number || llp_stands_for_number(llp_row_text(row, row->count - 1)));
}

/* A mark in a row of one column that might have been meant to separate two. */
static char likely_separator(llp_span line) {
    for (size_t i = 1; i + 1 < line.size; i++)
        if (line.at[i] && strchr(" \t,;|:>~^=/&-", line.at[i]))
            return line.at[i];
    return '\0';
}

static llp_status refuse_missing_end(const row_parser *parser, const llp_row *row, llp_span line) {
    const llp_row_layout *layout = parser->layout;
    const char mark = row->width == 1 && layout->first_sound_line == UINT64_MAX ? likely_separator(line) : '\0';
    advice found = advice_on_title(parser);
    if (mark && llp_is_blank(mark))
        snprintf(found.text, sizeof found.text, ", or give --separator %s", mark == ' ' ? "space" : "tab");
    else if (mark)
        snprintf(found.text, sizeof found.text, ", or give --separator '%c'", mark);
    else if (!*found.text && row->width == 1 && !layout->header && parser->line > layout->first_sound_line)
        snprintf(found.text, sizeof found.text, ", or give --from adjlist if each line lists a node's successors");
    return llp_fail_at_line(parser->env, parser->line,
                            "'%s' lacks a source in column %" PRIu32 " or a target in column %" PRIu32
                            "; correct or delete it%s",
                            llp_excerpt_of(line).text, layout->source + 1, layout->target + 1, found.text);
}

static llp_status check_shape(const row_parser *parser, const llp_row *row, llp_span line) {
    const llp_row_layout *layout = parser->layout;
    if (row->unclosed && layout->separator == '\t')
        return llp_fail_at_line(
            parser->env, parser->line,
            "a quote opens in '%s' and is not closed; correct it, or give --separator space --columns "
            "%" PRIu32 ",%" PRIu32 " if no id holds a blank",
            llp_excerpt_of(line).text, layout->source + 1, layout->target + 1);
    if (row->unclosed)
        return llp_fail_at_line(parser->env, parser->line, "a quote opens in '%s' and is not closed; correct it",
                                llp_excerpt_of(line).text);
    if (!has_both_ends(layout, row))
        return refuse_missing_end(parser, row, line);
    const bool wider =
        layout->columns && row->count > layout->columns && !llp_starts_with(llp_row_text(row, layout->columns), "{|#");
    if (!wider && (!layout->words || has_first_shape(layout, row) || llp_row_words(row) == layout->words))
        return LLP_OK;
    advice found = {""};
    if (!layout->header)
        snprintf(found.text, sizeof found.text,
                 "; if none does, give --columns %" PRIu32 ",%" PRIu32 ", or --from adjlist for lists of successors",
                 layout->source + 1, layout->target + 1);
    return llp_fail_at_line(parser->env, parser->line,
                            "'%s' has another number of columns than the first row, so its ids are ambiguous; put "
                            "quotes around those that hold %s%s",
                            llp_excerpt_of(line).text, layout->separator == LLP_BLANKS ? "a blank" : "the separator",
                            found.text);
}

static llp_status take_arc(row_parser *parser, const llp_row *row, llp_span line) {
    const llp_row_layout *layout = parser->layout;
    if (is_node_row(layout, row))
        return take_node(parser, row);
    LLP_TRY(check_shape(parser, row, line));
    if (row->count > 2U + (layout->weight != LLP_NO_COLUMN)) {
        notice(parser, LLP_EXTRA_COLUMNS);
        parser->findings.widest = LLP_MAX(parser->findings.widest, row->count);
    }
    if (row->inner_lines)
        notice(parser, LLP_ROW_OF_MANY_LINES);
    const bool undirected =
        layout->direction != LLP_NO_COLUMN && llp_is_one_of(llp_row_text(row, layout->direction), "undirected");
    if (undirected)
        notice(parser, LLP_UNDIRECTED_ROW);
    return (layout->names ? take_names : take_integers)(parser, row, undirected);
}

/* Among names, "#cats,#dogs" may be an arc. */
static bool could_be_arc(const llp_row_layout *layout, llp_span line) {
    const llp_span after = llp_span_after(line, llp_comment_mark(line));
    if (!after.size || llp_is_blank(*after.at) || *after.at == *line.at)
        return false;
    llp_row row;
    llp_split_row(&line, layout->separator, &row);
    const llp_named_columns named = llp_find_named_columns(&row);
    if (named.source != LLP_NO_COLUMN && named.target != LLP_NO_COLUMN)
        return false;
    return has_both_ends(layout, &row) &&
           (layout->separator != LLP_BLANKS || llp_row_words(&row) == LLP_MAX(layout->words, 2));
}

static llp_status is_comment(row_parser *parser, llp_span line, bool *comment) {
    const llp_row_layout *layout = parser->layout;
    *comment = layout->comments != LLP_NO && llp_comment_mark(line);
    if (!*comment || !layout->names || layout->comments == LLP_YES)
        return LLP_OK;
    *comment = !could_be_arc(layout, line);
    if (!*comment && (!layout->header || layout->separator == LLP_BLANKS))
        return llp_fail_at_line(parser->env, parser->line,
                                "'%s' could be a comment or an arc; say which with --comments yes or --comments no",
                                llp_excerpt_of(line).text);
    if (!*comment || parser->line > layout->first_line)
        notice(parser, *comment ? LLP_COMMENT_AMONG_NAMES : LLP_NAME_LIKE_COMMENT);
    return LLP_OK;
}

static llp_status take_row(row_parser *parser) {
    const llp_row_layout *layout = parser->layout;
    llp_span after = parser->rest;
    llp_span line;
    llp_next_line(&after, &line);
    bool skipped = false;
    LLP_TRY(is_comment(parser, line, &skipped));
    if (!skipped && layout->header_may_repeat && line.size && *line.at == *layout->header &&
        llp_span_equal(line, llp_span_of(layout->header))) {
        notice(parser, LLP_REPEATED_HEADER);
        skipped = true;
    }
    uint64_t stated_rows = 0;
    if (!skipped && line.size && *line.at == '(' && llp_is_table_footer(line, &stated_rows)) {
        notice(parser, LLP_FOOTER);
        skipped = true;
    }
    llp_row row;
    row.count = row.inner_lines = 0;
    if (!skipped) {
        after = parser->rest;
        llp_split_row(&after, layout->separator, &row);
    }
    /* Files that were joined may differ in using tabs or spaces. */
    if (row.count == 1 && layout->separator == '\t' && !layout->names) {
        after = parser->rest;
        llp_split_row(&after, LLP_BLANKS, &row);
    }
    if (row.count)
        LLP_TRY(take_arc(parser, &row, line));
    parser->rest = after;
    parser->line += 1 + row.inner_lines;
    return LLP_OK;
}

static void merge_findings(llp_row_findings *all, const llp_row_findings *more) {
    for (size_t i = 0; i < LLP_ODDITIES; i++) {
        if (more->counts[i] && (!all->counts[i] || more->first_lines[i] < all->first_lines[i]))
            all->first_lines[i] = more->first_lines[i];
        all->counts[i] += more->counts[i];
    }
    all->widest = LLP_MAX(all->widest, more->widest);
}

static llp_status refuse_zero_byte(llp_env *env, const llp_chunk *chunk, const char *zero) {
    uint64_t line = chunk->first_line;
    for (const char *at = chunk->begin; at < zero; at++)
        line += *at == '\n';
    return llp_fail_at_line(env, line, "%s", "it holds a zero byte, so the file is damaged or is not text");
}

static llp_status parse_rows(void *state, const llp_chunk *chunk, llp_batch *batch) {
    rows_job *job = state;
    const llp_row_layout *layout = job->layout;
    row_parser parser = {job->env, layout, chunk, batch, llp_span_between(chunk->begin, chunk->end), chunk->first_line};
    const char *zero = memchr(parser.rest.at, 0, parser.rest.size);
    if (zero)
        return refuse_zero_byte(job->env, chunk, zero);
    const bool plain =
        !layout->names && layout->source == 0 && layout->target == 1 && layout->direction == LLP_NO_COLUMN;
    while (parser.rest.size) {
        if (plain && layout->weight == LLP_NO_COLUMN)
            LLP_TRY(take_plain_rows(&parser, false));
        else if (plain && layout->weight == 2)
            LLP_TRY(take_plain_rows(&parser, true));
        for (; parser.rest.size && *parser.rest.at == '\n'; parser.line++)
            parser.rest = llp_span_after(parser.rest, 1);
        if (parser.rest.size)
            LLP_TRY(take_row(&parser));
    }
    pthread_mutex_lock(&job->lock);
    merge_findings(job->findings, &parser.findings);
    pthread_mutex_unlock(&job->lock);
    return LLP_OK;
}

static llp_status join_findings(llp_env *env, llp_row_findings *findings) {
    llp_buffer all = {0};
    uint64_t bytes = 0;
    const llp_status status = llp_ranks_collect(env, findings, sizeof *findings, &all, &bytes);
    for (uint32_t rank = 0; status == LLP_OK && rank < llp_rank_count(env); rank++)
        if (rank != llp_rank(env))
            merge_findings(findings, (const llp_row_findings *)all.items + rank);
    llp_buffer_free(&all);
    return status;
}

llp_status llp_collect_rows(llp_collector *collector, llp_lines *lines, const llp_row_layout *layout,
                            llp_row_findings *findings) {
    rows_job job = {.env = collector->env, .layout = layout, .findings = findings};
    pthread_mutex_init(&job.lock, NULL);
    const llp_chunk_rules rules = {.quoted = layout->separator != LLP_BLANKS};
    const llp_status status = llp_collect_chunks(collector, lines, &rules, parse_rows, &job);
    pthread_mutex_destroy(&job.lock);
    return status == LLP_OK && lines->sharing == LLP_SHARED_FILE ? join_findings(job.env, findings) : status;
}
