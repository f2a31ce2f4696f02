#include "host/formats/read/edges/lookalikes.h"

#include "host/formats/read/edges/headers.h"

#include <stdio.h>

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
    if (narrowest == widest || widest <= USUAL_COLUMNS)
        return LLP_OK;
    return llp_fail(env, LLP_ERROR_INPUT,
                    "its rows have from %" PRIu32 " to %" PRIu32 " numbers, like lists of neighbours; give --from "
                    "adjlist if each starts with its node, or --columns 1,2 if each row is one arc",
                    narrowest, widest);
}

static bool is_all_numbers(const llp_sample *sample, uint32_t first, uint32_t column) {
    for (uint32_t i = first; i < sample->count; i++)
        if (sample->rows[i].count != sample->rows[first].count ||
            (sample->rows[i].numeric ^ sample->rows[i].filled) >> column)
            return false;
    return true;
}

llp_status llp_check_not_transposed(const llp_input *input, const llp_sample *sample, uint32_t first, uint32_t column) {
    const uint32_t count = sample->count - first;
    const uint32_t width = sample->rows[first].count - LLP_MIN(column, sample->rows[first].count);
    /* A third row may hold weights. */
    if (count < 2 || count > 3 || width <= USUAL_COLUMNS || !is_all_numbers(sample, first, column))
        return LLP_OK;
    char cause[256];
    snprintf(cause, sizeof cause,
             "its %" PRIu32 " rows of %" PRIu32 " numbers look like a row of sources and a row of targets; save it "
             "transposed or with numpy.save, or give --columns %" PRIu32 ",%" PRIu32 " if each row is one arc",
             count, width, column + 1, column + 2);
    if (width > LLP_TELLING_ROWS)
        return llp_fail(input->env, LLP_ERROR_INPUT, "%s", cause);
    return llp_doubt(input, "%s", cause);
}

/* Whether the three columns from `column` on hold only zeros and ones, or mostly zeros. */
static bool has_matrix_entries(const llp_sample *sample, uint32_t first, uint32_t column, bool mostly_zeros_will_do) {
    uint32_t zeros = 0;
    uint32_t ones = 0;
    for (uint32_t i = first; i < sample->count; i++) {
        llp_row row;
        llp_sample_fields(sample, i, &row);
        for (uint32_t end = column; end < column + 3; end++) {
            int64_t value = 0;
            const bool integer = llp_parse_id(llp_row_text(&row, end), &value) <= LLP_DOUBTFUL_INTEGER;
            zeros += integer && value == 0;
            ones += integer && value == 1;
        }
    }
    const uint32_t entries = 3 * (sample->count - first);
    return zeros + ones == entries || (mostly_zeros_will_do && 2 * zeros > entries);
}

llp_status llp_check_not_matrix(llp_env *env, const llp_sample *sample, uint32_t first, uint32_t column) {
    const uint32_t width = sample->rows[first].count;
    const uint32_t rows = sample->count - first;
    if (width < column + 3 || column + 3 > LLP_MAX_COLUMNS || !is_all_numbers(sample, first, column))
        return LLP_OK;
    /* The sample of a wide matrix may not reach its last row. */
    const bool square = width - column == rows;
    const bool wide = width - column > USUAL_COLUMNS;
    if (!(square && rows > LLP_TELLING_ROWS) &&
        !((square || width > LLP_MAX_COLUMNS) && has_matrix_entries(sample, first, column, wide)))
        return LLP_OK;
    return llp_fail(env, LLP_ERROR_INPUT,
                    "this looks like a dense adjacency matrix; save it as an edge list, or give --columns %" PRIu32
                    ",%" PRIu32 " if each row is one arc",
                    column + 1, column + 2);
}

llp_status llp_check_whole_names(llp_env *env, const llp_sample *sample, uint32_t first) {
    for (uint32_t i = first; i < sample->count && sample->separator == LLP_BLANKS; i++) {
        llp_row row;
        llp_sample_fields(sample, i, &row);
        if (row.count > 3 && llp_starts_with(llp_row_text(&row, row.count - 1), "{}|{'") && llp_row_words(&row) > 2)
            return llp_fail_at_line(env, sample->rows[i].line,
                                    "'%s' has more than two words before NetworkX's {...}, so the names hold blanks; "
                                    "save the file with tabs between them",
                                    llp_excerpt_of(llp_first_line(sample->rows[i].text)).text);
    }
    return LLP_OK;
}

llp_status llp_check_not_triples(llp_env *env, const llp_sample *sample, uint32_t first) {
    llp_row row;
    llp_sample_fields(sample, first, &row);
    const llp_span middle = llp_row_text(&row, 1);
    const bool arrow = row.count > 2 && llp_is_one_of(middle, "->|-->|=>|--|-|<->|<-|>|=|\xE2\x86\x92");
    bool verb = sample->count - first > 2;
    for (uint32_t i = first; i < sample->count && verb; i++) {
        llp_sample_fields(sample, i, &row);
        verb = llp_row_words(&row) > 2 && llp_span_equal(llp_row_text(&row, 1), middle);
    }
    if (!arrow && !verb)
        return LLP_OK;
    return llp_fail_at_line(env, sample->rows[first].line,
                            "it is ambiguous whether '%s' is the target or stands before it; give --columns 1,3 or "
                            "--columns 1,2",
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

llp_span llp_split_comment_above(const llp_sample *sample, llp_row *row) {
    llp_span above = llp_span_between(sample->text.at, sample->rows[0].text.at);
    llp_span comment = {"", 0};
    for (llp_span line; llp_next_line(&above, &line);)
        comment = line.size ? line : comment;
    llp_span names = llp_span_between(comment.at + llp_comment_mark(comment), comment.at + comment.size);
    row->count = 0;
    if (names.size) {
        /* Splitting reads up to the newline that ends the comment. */
        names = llp_span_between(names.at, sample->rows[0].text.at);
        llp_split_row(&names, sample->separator, row);
    }
    return comment;
}

llp_status llp_check_comment_header(llp_env *env, const llp_sample *sample, uint32_t source, bool *agrees) {
    llp_row row;
    const llp_span comment = llp_split_comment_above(sample, &row);
    const llp_named_columns roles = llp_find_named_columns(&row);
    const llp_named_pair pair = llp_find_named_pair(&row);
    const bool has_roles =
        roles.source != LLP_NO_COLUMN && roles.target != LLP_NO_COLUMN && roles.source != roles.target;
    if (row.count != sample->rows[0].count || (!has_roles && pair.kind < LLP_NODE_ROLES))
        return LLP_OK;
    const llp_columns named = has_roles ? (llp_columns){roles.source, roles.target} : pair.columns;
    *agrees = named.source == source && named.target == source + 1;
    if (*agrees)
        return LLP_OK;
    return llp_fail(env, LLP_ERROR_INPUT,
                    "the comment '%s' may be a header; give --columns %" PRIu32 ",%" PRIu32
                    " if so, or else --columns %" PRIu32 ",%" PRIu32,
                    llp_excerpt_of(comment).text, named.source + 1, named.target + 1, source + 1, source + 2);
}

/* Whether a column has a plain integer in none of the rows from the second on. */
static bool has_other_values_below(const llp_sample *sample, uint32_t width) {
    uint64_t others = UINT64_MAX;
    for (uint32_t i = 1; i < sample->count; i++) {
        llp_row row;
        uint64_t value = 0;
        llp_sample_fields(sample, i, &row);
        for (uint32_t column = 0; column < width; column++)
            if (llp_parse_count(llp_row_text(&row, column), &value) || !llp_row_text(&row, column).size)
                others &= ~(UINT64_C(1) << column);
    }
    return sample->count > 3 && (others & ((UINT64_C(1) << width) - 1));
}

/*
 * A list that starts with the arc from 0 to 1 is sorted, or numbers its nodes as they appear. The rows below a header
 * need do neither.
 */
static bool first_arc_is_out_of_place(const llp_sample *sample) {
    bool far = false;
    bool sorted = true;
    uint64_t last = 0;
    for (uint32_t i = 1; i < sample->count; i++) {
        llp_row row;
        uint64_t source = 0;
        uint64_t target = 0;
        llp_sample_fields(sample, i, &row);
        if (!llp_parse_count(llp_row_text(&row, 0), &source) || !llp_parse_count(llp_row_text(&row, 1), &target))
            return false;
        far |= i == 1 && LLP_MIN(source, target) > 3;
        sorted &= source >= last;
        last = source;
    }
    return far && !sorted && sample->count > LLP_TELLING_ROWS;
}

llp_status llp_weigh_numbered_row(const llp_input *input, const llp_sample *sample, bool ids_recur, bool *is_header) {
    llp_row row;
    llp_sample_fields(sample, 0, &row);
    const uint32_t margin = (uint32_t)__builtin_ctzll(sample->rows[0].filled);
    *is_header = false;
    if (sample->count < 2 || sample->rows[0].text.at != sample->text.at || sample->rows[1].width != row.width ||
        !llp_numbers_columns(&row, margin))
        return LLP_OK;
    const bool over_row_numbers = margin && llp_has_column(sample->rows[1].filled, margin - 1);
    *is_header = over_row_numbers || row.count > USUAL_COLUMNS || has_other_values_below(sample, row.count);
    /* Spark and the Open Graph Benchmark write no such header. */
    if (*is_header || margin || llp_mentions(llp_span_of(llp_input_title(input)), "part-0|raw/edge.csv"))
        return LLP_OK;
    char cause[256];
    snprintf(cause, sizeof cause,
             "line %" PRIu64 " is taken as an arc, but pandas writes '%s' above columns without names; "
             "give --header yes if it did here, or --header no",
             sample->rows[0].line, llp_excerpt_of(llp_first_line(sample->rows[0].text)).text);
    /* So many graphs start with the arc from 0 to 1 that more is needed where the separator is not pandas' own. */
    if (sample->separator == ',' || sample->separator == ';' || (!ids_recur && sample->count > LLP_TELLING_ROWS) ||
        (sample->separator == '\t' && row.count > 2) || first_arc_is_out_of_place(sample))
        return llp_doubt(input, "%s", cause);
    if (sample->separator == '\t')
        llp_note(input->env, "%s", cause);
    return LLP_OK;
}

static bool has_no_digit_unlike(const llp_profile *profile, uint32_t column) {
    return profile->columns[column].with_digits + 1 == profile->rows;
}

llp_status llp_weigh_first_names(const llp_input *input, const llp_sample *sample, uint32_t first,
                                 const llp_profile *profile, llp_columns columns) {
    llp_row row;
    llp_sample_fields(sample, first, &row);
    const llp_span ends[2] = {llp_row_text(&row, columns.source), llp_row_text(&row, columns.target)};
    if (!ends[0].size || !ends[1].size || llp_occurrences(profile, columns, ends[0]) > 1 ||
        llp_occurrences(profile, columns, ends[1]) > 1)
        return LLP_OK;
    /* If one name in seven stands alone, about one arc in fifty has two such. */
    const bool others_recur = 7 * (llp_lone_values(profile, columns) - 2) < 2 * profile->rows;
    const bool other_shape = has_no_digit_unlike(profile, columns.source) &&
                             has_no_digit_unlike(profile, columns.target) &&
                             !llp_mentions(ends[0], "0|1|2|3|4|5|6|7|8|9");
    if (profile->rows > LLP_TELLING_ROWS && (others_recur || other_shape))
        return llp_doubt(input,
                         "line %" PRIu64 " is taken as an arc, but '%s' and '%s' are unlike the other names; give "
                         "--header yes if it names the columns, or --header no",
                         sample->rows[first].line, llp_excerpt_of(ends[0]).text, llp_excerpt_of(ends[1]).text);
    if (sample->separator != LLP_BLANKS)
        llp_note(input->env, "line %" PRIu64 " was read as an arc; give --header yes if it names the columns",
                 sample->rows[first].line);
    return LLP_OK;
}

llp_status llp_check_single_targets(const llp_input *input, const llp_sample *sample, uint32_t first,
                                    llp_columns columns) {
    const uint32_t count = sample->count - first;
    llp_span sources[LLP_SAMPLE_ROWS];
    for (const char *mark = ",;|"; *mark && count > LLP_TELLING_ROWS; mark++) {
        uint64_t lengths = 0;
        uint32_t lists = 0;
        for (uint32_t i = 0; i < count; i++) {
            llp_row row;
            llp_sample_fields(sample, first + i, &row);
            sources[i] = llp_row_text(&row, columns.source);
            for (uint32_t earlier = 0; earlier < i; earlier++)
                if (llp_span_equal(sources[earlier], sources[i]))
                    return LLP_OK;
            const size_t marks = count_of(*mark, llp_row_text(&row, columns.target));
            lengths |= UINT64_C(1) << LLP_MIN(marks, 63);
            lists += marks > 0;
        }
        /* Names such as "Paris, Texas" have a few parts too. */
        if (4 * lists < count || (uint32_t)__builtin_popcountll(lengths) <= USUAL_COLUMNS)
            continue;
        char option[48] = "";
        if (sample->separator == '\t' && sample->rows[first].count <= 2 && first == 0)
            snprintf(option, sizeof option, "give --from adjlist --separator '%c'", *mark);
        return llp_doubt(input,
                         "each row is taken as one arc, but column %" PRIu32 " seems to hold lists of names with '%c' "
                         "between them; %s if so, or give --columns %" PRIu32 ",%" PRIu32 " to confirm",
                         columns.target + 1, *mark, *option ? option : "save one arc a row", columns.source + 1,
                         columns.target + 1);
    }
    return LLP_OK;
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
