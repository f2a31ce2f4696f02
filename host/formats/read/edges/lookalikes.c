#include "host/formats/read/edges/lookalikes.h"

#include "host/formats/read/edges/headers.h"

/* Two ends, a weight and a time. */
#define USUAL_COLUMNS 4U

llp_optional llp_rows_stated_by(const llp_sample *sample, uint32_t first) {
    llp_row row;
    llp_sample_fields(sample, first, &row);
    const bool shaped = row.count == 2 || (row.count == 3 && llp_span_equal(row.fields[0].text, row.fields[1].text));
    uint64_t nodes = 0;
    llp_optional arcs = {false, 0};
    arcs.given = shaped && llp_parse_count(llp_row_text(&row, 0), &nodes) && nodes > 1 &&
                 llp_parse_count(llp_row_text(&row, row.count - 1), &arcs.value);
    bool one_source = true;
    for (uint32_t i = first + 1; i < sample->count && arcs.given; i++) {
        uint64_t source = 0;
        uint64_t target = 0;
        llp_sample_fields(sample, i, &row);
        arcs.given = llp_parse_count(llp_row_text(&row, 0), &source) && source <= nodes &&
                     llp_parse_count(llp_row_text(&row, 1), &target) && target <= nodes;
        one_source &= source == nodes;
    }
    arcs.given &= !one_source;
    return arcs;
}

llp_status llp_refuse_size_row(llp_env *env, uint64_t line) {
    return llp_fail_at_line(env, line, "%s",
                            "it is ambiguous whether this row is an arc or the numbers of nodes and arcs; give "
                            "--header yes to skip it, or --header no to keep it");
}

llp_status llp_check_integer_rows(llp_env *env, const llp_sample *sample, uint32_t first, bool may_state_sizes) {
    const llp_sample_row *rows = sample->rows + first;
    const uint32_t count = sample->count - first;
    uint32_t narrowest = UINT32_MAX;
    uint32_t widest = 0;
    for (uint32_t i = count; i-- > 0;) {
        if (rows[i].numeric != rows[i].filled)
            return LLP_OK;
        if (i == 0 && may_state_sizes && count > 2 && narrowest == widest && widest > 1 && rows[0].count != widest)
            return llp_refuse_size_row(env, rows[0].line);
        narrowest = LLP_MIN(narrowest, rows[i].count);
        widest = LLP_MAX(widest, rows[i].count);
    }
    /* A data frame would add a row that numbers the columns. */
    if (count >= 2 && count <= 3 && narrowest == widest && widest > LLP_TELLING_ROWS)
        return llp_fail(env, LLP_ERROR_INPUT,
                        "its %" PRIu32 " rows of %" PRIu32 " numbers look like a row of sources and a row of targets; "
                        "save it transposed, or give --columns 1,2 if each row is one arc",
                        count, widest);
    if (narrowest == widest || widest <= USUAL_COLUMNS)
        return LLP_OK;
    return llp_fail(env, LLP_ERROR_INPUT,
                    "its rows have from %" PRIu32 " to %" PRIu32 " numbers, like lists of neighbours; name the format "
                    "with --from, or give --columns 1,2 if each row is one arc",
                    narrowest, widest);
}

llp_status llp_check_not_matrix(llp_env *env, const llp_sample *sample, uint32_t first, uint32_t column) {
    const uint32_t width = sample->rows[first].count;
    /* The sample of a wide matrix may not reach its last row. */
    if (width < column + 3 || (width - column != sample->count - first && width <= LLP_MAX_COLUMNS))
        return LLP_OK;
    for (uint32_t i = first; i < sample->count; i++) {
        llp_row row;
        llp_sample_fields(sample, i, &row);
        for (uint32_t end = column; end < column + 3; end++) {
            int64_t value = 0;
            if (row.count != width || llp_parse_id(llp_row_text(&row, end), &value) > LLP_DOUBTFUL_INTEGER ||
                value >> 1)
                return LLP_OK;
        }
    }
    return llp_fail(env, LLP_ERROR_INPUT,
                    "this looks like a dense adjacency matrix; save it as an edge list, or give "
                    "--columns if each row is one arc");
}

llp_status llp_check_not_triples(llp_env *env, const llp_sample *sample, uint32_t first) {
    llp_row row;
    llp_sample_fields(sample, first, &row);
    const llp_span middle = llp_row_text(&row, 1);
    const bool arrow = row.count > 2 && llp_is_one_of(middle, "->|-->|=>|--|-|<->|<-|>|\xE2\x86\x92");
    bool verb = sample->count - first > 2;
    for (uint32_t i = first; i < sample->count && verb; i++) {
        llp_sample_fields(sample, i, &row);
        verb = llp_row_words(&row) > 2 && llp_span_equal(llp_row_text(&row, 1), middle);
    }
    if (!arrow && !verb)
        return LLP_OK;
    return llp_fail_at_line(env, sample->rows[first].line,
                            "it is ambiguous whether '%s' is the target or stands before it; give --columns 1,2 or "
                            "--columns 1,3",
                            llp_excerpt_of(middle).text);
}

static size_t count_of(char mark, llp_span text) {
    size_t count = 0;
    for (size_t i = 0; i < text.size; i++)
        count += text.at[i] == mark;
    return count;
}

/* As in "anna bob 0,5", "sp|P1|A sp|P2|B" or "(0, 0) (0, 1)". */
static bool mark_may_be_text(char mark, llp_span text, bool called_csv) {
    llp_row row;
    llp_split_row(&text, LLP_BLANKS, &row);
    const llp_span source = llp_row_text(&row, 0);
    const size_t in_source = count_of(mark, source);
    const size_t in_target = count_of(mark, llp_row_text(&row, 1));
    if (mark != ',')
        return row.count == 2 && in_source && in_source == in_target && source.at[source.size - 1] != mark;
    if (row.count == 3 && !in_source && !in_target)
        return !called_csv && llp_is_numeric(llp_row_text(&row, 2));
    return llp_starts_with(source, "(") && in_source &&
           count_of(')', llp_span_between(source.at, memchr(source.at, mark, source.size))) == 0;
}

llp_status llp_check_separator(llp_env *env, const llp_sample *sample, uint32_t first, bool called_csv) {
    const char mark = sample->separator;
    if (mark == LLP_BLANKS || mark == '\t')
        return LLP_OK;
    for (uint32_t i = first; i < sample->count; i++)
        if (!mark_may_be_text(mark, sample->rows[i].text, called_csv))
            return LLP_OK;
    return llp_fail_at_line(env, sample->rows[first].line,
                            "it is ambiguous whether '%c' separates the columns of '%s'; give --separator '%c' or "
                            "--separator space, and quote names that hold the separator",
                            mark, llp_excerpt_of(llp_first_line(sample->rows[first].text)).text, mark);
}

llp_status llp_check_comment_header(llp_env *env, const llp_sample *sample, llp_span text, uint32_t source) {
    llp_span above = llp_span_between(text.at, sample->rows[0].text.at);
    llp_span comment = {"", 0};
    for (llp_span line; llp_next_line(&above, &line);)
        comment = line.size ? line : comment;
    llp_span names = llp_span_between(comment.at + llp_comment_mark(comment), comment.at + comment.size);
    llp_row row;
    row.count = 0;
    if (names.size) {
        /* Splitting reads up to the newline that ends the comment. */
        names = llp_span_between(names.at, sample->rows[0].text.at);
        llp_split_row(&names, sample->separator, &row);
    }
    const llp_named_columns named = llp_find_named_columns(&row);
    if (row.count != sample->rows[0].count || named.source == LLP_NO_COLUMN || named.target == LLP_NO_COLUMN ||
        named.source == named.target || (named.source == source && named.target == source + 1))
        return LLP_OK;
    return llp_fail(env, LLP_ERROR_INPUT,
                    "the comment '%s' may be a header; give --columns %" PRIu32 ",%" PRIu32
                    " if so, or else --columns %" PRIu32 ",%" PRIu32,
                    llp_excerpt_of(comment).text, named.source + 1, named.target + 1, source + 1, source + 2);
}

bool llp_is_decorated_integer(llp_span name) {
    llp_span bare = name;
    while (llp_starts_with(bare, "(|[|{|'|\"|="))
        bare = llp_span_after(bare, 1);
    while (llp_ends_with(bare, ")|]|}|'|\"|:|;|,"))
        bare.size--;
    uint64_t value = 0;
    return bare.size < name.size && llp_parse_count(bare, &value);
}
