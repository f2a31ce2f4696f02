#include "host/formats/read/edges/layout.h"

#include "host/core/memory.h"
#include "host/formats/read/edges/lookalikes.h"
#include "host/formats/read/edges/row_numbers.h"

#define MAX_TITLE_ROWS 20U
#define NO_ROW UINT32_MAX

typedef struct detective {
    llp_env *env;
    llp_format_options options;
    llp_span wanted[2]; /* from --columns */
    llp_sample sample;
    llp_layout *layout;
    bool sample_is_all; /* nothing follows the text that was sampled */
    bool columns_known;
    bool columns_by_number;
    uint32_t header; /* a row of the sample, or NO_ROW */
    uint32_t first;  /* the first row of arcs */
} detective;

static uint32_t id_columns_in(const detective *self, uint64_t columns) {
    return (uint32_t)llp_has_column(columns, self->layout->source) + llp_has_column(columns, self->layout->target);
}

static bool is_numeric_row(const detective *self, uint32_t row) {
    return row < self->sample.count && id_columns_in(self, self->sample.rows[row].numeric) == 2;
}

static void set_header(detective *self, uint32_t row) {
    self->header = row;
    self->first = row + 1;
}

/* Numbers in --columns settle the columns at once; names wait for the header. */
static llp_status read_columns_option(detective *self) {
    const char *text = self->options.columns;
    if (!text)
        return LLP_OK;
    const char *comma = strchr(text, ',');
    self->wanted[0] = llp_trim(llp_span_between(text, comma));
    self->wanted[1] = llp_trim(llp_span_of(comma + 1));
    uint64_t source = 0;
    uint64_t target = 0;
    if (!llp_parse_count(self->wanted[0], &source) || !llp_parse_count(self->wanted[1], &target))
        return LLP_OK;
    if (source - 1 >= LLP_MAX_COLUMNS || target - 1 >= LLP_MAX_COLUMNS || source == target)
        return llp_fail(self->env, LLP_ERROR_ARGUMENT, "--columns takes two different numbers from 1 to %u, not '%s'",
                        LLP_MAX_COLUMNS, text);
    self->layout->source = (uint32_t)source - 1;
    self->layout->target = (uint32_t)target - 1;
    self->columns_known = self->columns_by_number = true;
    return LLP_OK;
}

/* Whether the rows above a header cannot be arcs. */
static bool only_titles_above(const detective *self, uint32_t header, llp_named_columns named) {
    const llp_sample_row *rows = self->sample.rows;
    const uint64_t ends = UINT64_C(1) << named.source | UINT64_C(1) << named.target;
    const bool numbers_follow = header + 1 < self->sample.count && (rows[header + 1].numeric & ends) == ends;
    for (uint32_t row = 0; row < header; row++) {
        const bool same_shape = rows[row].count == rows[header].count && (rows[row].filled & ends) == ends;
        if ((rows[row].numeric & ends) == ends || (same_shape && !numbers_follow))
            return false;
    }
    return true;
}

static llp_status refuse_columns(const detective *self, uint32_t header) {
    const llp_sample_row *row = &self->sample.rows[header];
    return llp_fail_at_line(self->env, row->line,
                            "the header '%s' leaves it ambiguous which columns are the source and the target; name "
                            "them with --columns A,B, or give --header no",
                            llp_excerpt_of(llp_first_line(row->text)).text);
}

/* Looks for a row that names both the source and the target. */
static llp_status find_telling_header(detective *self) {
    const bool by_name = self->options.columns && !self->columns_by_number;
    for (uint32_t i = 0; self->options.header != LLP_NO && i < LLP_MIN(self->sample.count, MAX_TITLE_ROWS); i++) {
        llp_row row;
        llp_sample_fields(&self->sample, i, &row);
        const llp_named_columns named = by_name ? (llp_named_columns){llp_find_column(&row, self->wanted[0]),
                                                                      llp_find_column(&row, self->wanted[1]), false}
                                                : llp_find_named_columns(&row);
        if (named.source == LLP_NO_COLUMN || named.target == LLP_NO_COLUMN || named.source == named.target ||
            !only_titles_above(self, i, named))
            continue;
        /* "Links from users to pages" is a title: unlike a header, it is wider than the rows below. */
        if (self->sample.separator == LLP_BLANKS && i + 1 < self->sample.count &&
            row.count > self->sample.rows[self->sample.count - 1].count && LLP_MAX(named.source, named.target) > 1)
            continue;
        set_header(self, i);
        if (self->columns_known)
            return LLP_OK;
        self->layout->source = named.source;
        self->layout->target = named.target;
        self->columns_known = true;
        return named.rivals && named.source + named.target != 1 ? refuse_columns(self, i) : LLP_OK;
    }
    if (by_name)
        return llp_fail(self->env, LLP_ERROR_INPUT,
                        "no header row has the columns '%s'; check the names, or give "
                        "--columns their numbers from 1",
                        self->options.columns);
    return LLP_OK;
}

/* Without names to go by, the ends are the first two columns that are not a margin or row numbers. */
static void assume_columns(detective *self) {
    const llp_sample *sample = &self->sample;
    uint32_t first = sample->count ? LLP_MAX_COLUMNS - 3 : 0;
    for (uint32_t i = sample->count > 2; i < sample->count; i++)
        if (sample->rows[i].count > 1 || sample->count == 1)
            first = LLP_MIN(first, (uint32_t)__builtin_ctzll(sample->rows[i].filled));
    if (first == LLP_MAX_COLUMNS - 3 || first + 2 > sample->rows[sample->count ? sample->count - 1 : 0].count)
        first = 0;
    /* A data frame leaves the corner above its row numbers empty, and may name its columns 0 and 1. */
    if (self->options.header != LLP_NO && sample->count > 1 && sample->rows[0].count >= first + 3 &&
        !llp_has_column(sample->rows[0].filled, first) && llp_has_column(sample->rows[1].filled, first)) {
        llp_row row;
        llp_sample_fields(sample, 0, &row);
        if (!llp_has_column(sample->rows[0].numeric, first + 1) ||
            (llp_is_one_of(llp_row_text(&row, first + 1), "0") && llp_is_one_of(llp_row_text(&row, first + 2), "1"))) {
            set_header(self, 0);
            first++;
        }
    }
    self->layout->source = first;
    self->layout->target = first + 1;
}

static bool has_integer_ids(const detective *self) {
    if (self->options.id_kind != LLP_DETECT_IDS)
        return self->options.id_kind == LLP_INTEGER_IDS;
    uint32_t numeric = 0;
    uint32_t rows = 0;
    for (uint32_t i = self->first; i < self->sample.count; i++) {
        numeric += is_numeric_row(self, i);
        rows += id_columns_in(self, self->sample.rows[i].filled) == 2;
    }
    /* With nothing to go by, integers are the choice that cannot misread. */
    return self->options.nodes.given || llp_enough_numbers(numeric, rows) || (!rows && !self->sample_is_all);
}

/* Words above the first row of numbers are a title and a header. Whatever could be a damaged arc is left to fail. */
static void skip_words_above_numbers(detective *self) {
    const llp_sample_row *rows = self->sample.rows;
    uint32_t numbers = 0;
    while (numbers < self->sample.count && !is_numeric_row(self, numbers))
        numbers++;
    if (numbers == self->sample.count || numbers > MAX_TITLE_ROWS)
        return;
    for (uint32_t i = 0; i < numbers; i++) {
        const bool same_shape = rows[i].count == rows[numbers].count && id_columns_in(self, rows[i].filled) == 2;
        if ((id_columns_in(self, rows[i].numeric) && rows[i].count <= rows[numbers].count) ||
            (same_shape && i + 1 < numbers))
            return;
    }
    self->first = numbers;
    if (numbers && id_columns_in(self, rows[numbers - 1].filled) == 2 && rows[numbers - 1].count <= rows[numbers].count)
        self->header = numbers - 1;
}

/* Whether a later row has an id that starts with the first `length` bytes of one in this row. */
static bool ids_recur(const detective *self, uint32_t index, size_t length) {
    const uint32_t columns[2] = {self->layout->source, self->layout->target};
    llp_row row;
    llp_row later;
    llp_sample_fields(&self->sample, index, &row);
    for (uint32_t i = index + 1; i < self->sample.count; i++) {
        llp_sample_fields(&self->sample, i, &later);
        for (size_t pair = 0; pair < 4; pair++) {
            const llp_span mine = llp_row_text(&row, columns[pair / 2]);
            const llp_span other = llp_row_text(&later, columns[pair % 2]);
            if (llp_span_equal((llp_span){mine.at, LLP_MIN(mine.size, length)},
                               (llp_span){other.at, LLP_MIN(other.size, length)}))
                return true;
        }
    }
    return false;
}

/* As in "km,from_station,to_station" or "date,node1,node2". */
static bool splits_a_pair(const llp_layout *layout, const llp_row *header) {
    const llp_span ends[2] = {llp_row_text(header, layout->source), llp_row_text(header, layout->target)};
    bool split = llp_names_source_and_target(ends[1], ends[0]);
    for (uint32_t column = layout->target + 1; column < LLP_MIN(header->count, LLP_MAX_COLUMNS); column++)
        split |= llp_names_pair(ends[0], llp_row_text(header, column)) ||
                 llp_names_pair(ends[1], llp_row_text(header, column));
    return split && !llp_names_pair(ends[0], ends[1]);
}

/* Among names, a header shows by its wording, or by a word above a column of numbers. */
static bool heads_names(const detective *self, uint32_t index) {
    const llp_sample *sample = &self->sample;
    if (index + 1 >= sample->count || id_columns_in(self, sample->rows[index].filled) < 2)
        return false;
    uint64_t numeric_below = UINT64_MAX;
    for (uint32_t i = index + 1; i < sample->count; i++)
        numeric_below &= sample->rows[i].numeric;
    llp_row row;
    llp_sample_fields(sample, index, &row);
    const llp_named_columns named = llp_find_named_columns(&row);
    if (sample->separator != LLP_BLANKS && (named.source != LLP_NO_COLUMN || named.target != LLP_NO_COLUMN))
        return !ids_recur(self, index, 4);
    for (uint32_t column = 0; column < LLP_MAX_COLUMNS && !sample->rows[index].numeric; column++) {
        /* A few names in a column may be numbers by chance. */
        const bool is_end = column == self->layout->source || column == self->layout->target;
        if (llp_has_column(numeric_below & sample->rows[index].filled, column) &&
            (!is_end || index + 3 < sample->count) && !llp_stands_for_number(llp_row_text(&row, column)))
            return !ids_recur(self, index, SIZE_MAX);
    }
    const bool pair =
        llp_names_pair(llp_row_text(&row, self->layout->source), llp_row_text(&row, self->layout->target));
    return (pair || (row.count > 2 && splits_a_pair(self->layout, &row))) && !ids_recur(self, index, 4);
}

static void skip_words_above_names(detective *self) {
    const llp_sample *sample = &self->sample;
    uint32_t top = 0;
    while (top < sample->count && sample->rows[top].count == 1)
        top++;
    if (top == sample->count)
        return;
    if (heads_names(self, top))
        set_header(self, top);
    else if (top && sample->rows[top].line > sample->rows[top - 1].line + 1)
        self->first = top; /* a title that a blank line sets apart */
    if (self->header == NO_ROW && sample->separator != LLP_BLANKS && !ids_recur(self, self->first, SIZE_MAX))
        llp_note(self->env, "line %" PRIu64 " was read as an arc; give --header yes if it names the columns",
                 sample->rows[self->first].line);
}

/* A header that does not name both ends may still show that they are not the first two columns. */
static llp_status check_assumed_columns(detective *self, const llp_row *header) {
    llp_layout *layout = self->layout;
    if (header->count > layout->target + 1 && llp_names_row_numbers(llp_row_text(header, layout->source))) {
        layout->source++;
        layout->target++;
    }
    const llp_named_columns named = llp_find_named_columns(header);
    const bool misplaced = (named.source != LLP_NO_COLUMN && named.source != layout->source) ||
                           (named.target != LLP_NO_COLUMN && named.target != layout->target);
    const bool attribute = llp_names_attribute(llp_row_text(header, layout->source)) ||
                           llp_names_attribute(llp_row_text(header, layout->target));
    const bool alternatives =
        header->count > layout->target + 1 && !llp_names_attribute(llp_row_text(header, layout->target + 1));
    return misplaced || (attribute && alternatives) || splits_a_pair(layout, header)
               ? refuse_columns(self, self->header)
               : LLP_OK;
}

/* Such as "---|---", which Markdown and database shells put under a header. */
static bool is_underline(llp_span line) {
    for (size_t i = 0; i < line.size; i++)
        if (!strchr("-+:|,; \t", line.at[i]))
            return false;
    return llp_mentions(line, "---");
}

static llp_status read_header(detective *self) {
    llp_layout *layout = self->layout;
    const llp_span text = llp_first_line(self->sample.rows[self->header].text);
    layout->header = llp_format_string(self->env, "%.*s", (int)text.size, text.at);
    if (!layout->header)
        return LLP_ERROR_MEMORY;
    llp_row header;
    llp_sample_fields(&self->sample, self->header, &header);
    layout->columns = header.count;
    layout->header_may_repeat = !is_numeric_row(self, self->header);
    layout->direction = llp_find_column(&header, llp_span_of("type"));
    if (self->first < self->sample.count && is_underline(llp_first_line(self->sample.rows[self->first].text)))
        self->first++;
    if (!self->columns_known)
        LLP_TRY(check_assumed_columns(self, &header));
    if (self->first == self->sample.count)
        return LLP_OK;
    if (!self->columns_by_number)
        return llp_allow_for_row_numbers(self->env, &self->sample, self->header, self->first, layout);
    /* A first column that is no end may hold row numbers, which have no name. */
    layout->columns += layout->source && layout->target && self->sample.rows[self->first].count > header.count;
    return LLP_OK;
}

/* A title such as "Exported 3 May, 2024" has the shape of an arc. Between tabs, our own output may look so. */
static llp_status check_no_header_below(const detective *self) {
    const llp_sample *sample = &self->sample;
    if (sample->separator == LLP_BLANKS || sample->separator == '\t')
        return LLP_OK;
    for (uint32_t i = self->first + 1; i + 1 < LLP_MIN(sample->count, MAX_TITLE_ROWS); i++) {
        llp_row row;
        llp_sample_fields(sample, i, &row);
        const llp_named_columns named = llp_find_named_columns(&row);
        if (named.source != LLP_NO_COLUMN && named.target != LLP_NO_COLUMN && !ids_recur(self, i, SIZE_MAX))
            return llp_fail_at_line(self->env, sample->rows[i].line,
                                    "it is ambiguous whether '%s' is an arc or a header under a title; give --header "
                                    "no or --skip-lines %" PRIu64,
                                    llp_excerpt_of(llp_first_line(sample->rows[i].text)).text,
                                    sample->rows[i].line - 1);
    }
    return LLP_OK;
}

static llp_status examine_names(detective *self, const llp_row *first) {
    llp_layout *layout = self->layout;
    if (self->options.columns) {
        layout->columns = layout->separator == LLP_BLANKS ? 0 : layout->columns;
        return LLP_OK;
    }
    if (self->header == NO_ROW || layout->separator == LLP_BLANKS)
        layout->words = llp_row_words(first);
    if (layout->separator != LLP_BLANKS)
        layout->width = first->width;
    layout->ends_in_number = llp_row_words(first) < first->count;
    if (self->header != NO_ROW)
        return LLP_OK;
    if (self->options.header == LLP_DETECT)
        LLP_TRY(check_no_header_below(self));
    if (!self->options.separator)
        LLP_TRY(llp_check_separator(self->env, &self->sample, self->first, self->options.from == LLP_FORMAT_CSV));
    return llp_check_not_triples(self->env, &self->sample, self->first);
}

static llp_status examine_first_arc(detective *self) {
    llp_layout *layout = self->layout;
    llp_row row;
    llp_sample_fields(&self->sample, self->first, &row);
    const llp_span source = llp_row_text(&row, layout->source);
    const llp_span target = llp_row_text(&row, layout->target);
    /* As names, "(0" and "0)" would be two nodes; as integers they are refused. */
    const uint32_t decorated = (uint32_t)llp_is_decorated_integer(source) + llp_is_decorated_integer(target);
    if (self->options.id_kind == LLP_DETECT_IDS &&
        decorated + id_columns_in(self, self->sample.rows[self->first].numeric) == 2)
        layout->names &= !decorated;
    if (layout->names)
        return examine_names(self, &row);
    layout->three_decimals = llp_ends_with(source, ".000") && llp_ends_with(target, ".000");
    if (layout->source + layout->target == 1)
        layout->columns = 0;
    if (!self->columns_known)
        LLP_TRY(llp_check_not_matrix(self->env, &self->sample, self->first, layout->source));
    if (self->header != NO_ROW || self->options.columns)
        return LLP_OK;
    if (self->options.header == LLP_DETECT)
        layout->stated_rows = llp_rows_stated_by(&self->sample, self->first);
    return llp_check_integer_rows(self->env, &self->sample, self->first, layout->stated_rows.given);
}

static llp_status find_layout(detective *self) {
    llp_layout *layout = self->layout;
    LLP_TRY(read_columns_option(self));
    LLP_TRY(find_telling_header(self));
    if (!self->columns_known)
        assume_columns(self);
    if (self->header == NO_ROW && self->options.header == LLP_YES && self->sample.count)
        set_header(self, 0);
    layout->names = !has_integer_ids(self);
    if (self->header == NO_ROW && self->options.header == LLP_DETECT)
        (layout->names ? skip_words_above_names : skip_words_above_numbers)(self);
    if (self->header != NO_ROW) {
        LLP_TRY(read_header(self));
        layout->names = !has_integer_ids(self);
    }
    return self->first < self->sample.count ? examine_first_arc(self) : LLP_OK;
}

/* Excel reads a first line such as "sep=;" as the separator. */
static llp_status take_separator_line(llp_lines *lines, detective *self) {
    llp_span start;
    LLP_TRY(llp_source_peek(lines->source, 6, &start));
    if (start.size < 6 || !llp_starts_with(start, "sep=") || !llp_is_one_of(llp_span_after(start, 5), "\n|\r"))
        return LLP_OK;
    if (!self->options.separator)
        self->options.separator = start.at[4];
    self->layout->skipped_lines++;
    return llp_lines_next(lines, &start);
}

llp_status llp_detect_layout(llp_lines *lines, const llp_format_options *options, llp_layout *layout) {
    detective self = {.env = lines->source->env, .options = *options, .layout = layout, .header = NO_ROW};
    llp_head head;
    LLP_TRY(take_separator_line(lines, &self));
    LLP_TRY(llp_lines_head(lines, &head));
    llp_take_sample(head.text, lines->taken + 1, &self.options, &self.sample);
    self.sample_is_all = head.complete;
    layout->separator = self.sample.separator;
    layout->direction = LLP_NO_COLUMN;
    layout->comments = options->comments;
    LLP_TRY(find_layout(&self));
    if (self.sample.count && self.first == 0 && !options->columns && options->header == LLP_DETECT)
        LLP_TRY(llp_check_comment_header(self.env, &self.sample, head.text, layout->source));
    layout->first_line = self.first < self.sample.count ? self.sample.rows[self.first].line : UINT64_MAX;
    if (self.first) {
        const llp_sample_row *last = &self.sample.rows[self.first - 1];
        layout->skipped_lines += self.first;
        llp_note(self.env, "skipped %" PRIu32 " header line%s, up to line %" PRIu64 ": '%s'", self.first,
                 self.first == 1 ? "" : "s", last->line, llp_excerpt_of(llp_first_line(last->text)).text);
        llp_lines_skip(lines, &head, last->text.at + last->text.size);
    }
    return LLP_OK;
}
