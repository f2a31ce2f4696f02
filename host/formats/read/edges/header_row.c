/* Finds which of an edge list's first rows is its header, and which are titles above it. */
#include "host/formats/read/edges/detective.h"

#include "host/formats/read/edges/lookalikes.h"

/* "node1 node2" is an arc if a later id starts as one of these does, in so many bytes. */
#define LIKE_START 4U

static llp_columns columns_of(const llp_row_layout *layout) {
    return (llp_columns){layout->source, layout->target};
}

/* Whether a later row has an id that starts with the first `length` bytes of one in this row. */
static bool ids_recur(const llp_detective *self, uint32_t index, llp_columns ends, size_t length) {
    const uint32_t columns[2] = {ends.source, ends.target};
    llp_row row;
    llp_row later;
    llp_sample_fields(&self->sample, index, &row);
    for (uint32_t i = index + 1; i < self->sample.count; i++) {
        llp_sample_fields(&self->sample, i, &later);
        /* Files that were joined repeat their header. */
        if (llp_span_equal(self->sample.rows[i].text, self->sample.rows[index].text) && !self->sample.rows[i].numeric)
            continue;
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

/* Whether the rows above a header cannot be arcs. */
static bool only_titles_above(const llp_detective *self, uint32_t header, llp_columns named) {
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

/* Whether a row that has names for the ends in these columns is the header. */
static bool heads_columns(const llp_detective *self, uint32_t index, llp_columns named) {
    const llp_sample *sample = &self->sample;
    if (named.source == LLP_NO_COLUMN || named.target == LLP_NO_COLUMN || named.source == named.target)
        return false;
    /* "Links from users to pages" is a title: unlike a header, it is wider than the rows below. */
    if (sample->separator == LLP_BLANKS && index + 1 < sample->count &&
        sample->rows[index].count > sample->rows[sample->count - 1].count && LLP_MAX(named.source, named.target) > 1)
        return false;
    return only_titles_above(self, index, named);
}

static uint32_t rows_to_search(const llp_detective *self) {
    const bool wanted = self->header == LLP_NO_ROW && self->options.header != LLP_NO;
    return wanted ? LLP_MIN(self->sample.count, LLP_MAX_TITLE_ROWS) : 0;
}

static void settle_columns(llp_detective *self, uint32_t header, llp_columns columns) {
    llp_set_header(self, header);
    if (self->columns_known)
        return;
    self->layout->source = columns.source;
    self->layout->target = columns.target;
    self->columns_known = true;
}

static void find_header_with(llp_detective *self, llp_span source, llp_span target) {
    for (uint32_t i = 0; i < rows_to_search(self); i++) {
        llp_row row;
        llp_sample_fields(&self->sample, i, &row);
        const llp_columns named = {llp_find_column(&row, source), llp_find_column(&row, target)};
        if (heads_columns(self, i, named))
            settle_columns(self, i, named);
    }
}

/* A later file may repeat the first one's header, or have the same names in another order. */
static void find_earlier_header(llp_detective *self) {
    const llp_row_layout *earlier = self->earlier;
    llp_span header = llp_span_of(earlier->header);
    if (rows_to_search(self) && llp_span_equal(llp_first_line(self->sample.rows[0].text), header)) {
        settle_columns(self, 0, columns_of(earlier));
        self->columns_by_number = true;
    }
    llp_row row;
    llp_split_row(&header, earlier->separator, &row);
    if (earlier->header_may_repeat && LLP_MAX(earlier->source, earlier->target) < row.count)
        find_header_with(self, llp_row_text(&row, earlier->source), llp_row_text(&row, earlier->target));
}

static llp_status find_header_with_roles(llp_detective *self) {
    for (uint32_t i = 0; i < rows_to_search(self); i++) {
        llp_row row;
        llp_sample_fields(&self->sample, i, &row);
        const llp_named_columns roles = llp_find_named_columns(&row);
        const llp_columns named = {roles.source, roles.target};
        if (!heads_columns(self, i, named))
            continue;
        if (!self->columns_known && roles.rivals && named.source + named.target != 1) {
            const llp_named_pair pair = llp_find_named_pair(&row);
            return llp_refuse_header(self->env, &row, pair.kind ? pair.columns : named, named);
        }
        settle_columns(self, i, named);
    }
    return LLP_OK;
}

/* Whether such a pair holds the ends is decided later, with the values. */
static void find_header_with_pair(llp_detective *self) {
    for (uint32_t i = 0; i < rows_to_search(self) && !self->sample.rows[i].numeric; i++) {
        llp_row row;
        llp_sample_fields(&self->sample, i, &row);
        const llp_named_pair pair = llp_find_named_pair(&row);
        /* Alone in a file, "node1 node2" is an arc. */
        const bool has_rows = i + 1 < self->sample.count;
        if (pair.kind > (has_rows ? LLP_VAGUE_PAIR : LLP_NUMBERED_NODES) && heads_columns(self, i, pair.columns) &&
            !ids_recur(self, i, pair.columns, pair.kind == LLP_NUMBERED_NODES ? LIKE_START : SIZE_MAX))
            llp_set_header(self, i);
    }
}

llp_status llp_find_header_by_words(llp_detective *self) {
    if (self->earlier && self->earlier->header)
        find_earlier_header(self);
    if (!self->options.columns || self->columns_by_number) {
        LLP_TRY(find_header_with_roles(self));
        find_header_with_pair(self);
        return LLP_OK;
    }
    find_header_with(self, self->wanted[0], self->wanted[1]);
    if (self->header != LLP_NO_ROW || self->earlier || (!self->sample.count && self->sample.is_all))
        return LLP_OK;
    return llp_fail(self->env, LLP_ERROR_INPUT,
                    "no header row has the columns '%s'; check the names, or give their numbers from 1",
                    self->options.columns);
}

llp_status llp_find_numbered_header(llp_detective *self) {
    if (self->header != LLP_NO_ROW || self->options.header != LLP_DETECT || self->earlier || !self->sample.count)
        return LLP_OK;
    bool is_header = false;
    const bool recur = ids_recur(self, 0, columns_of(self->layout), SIZE_MAX);
    LLP_TRY(llp_weigh_numbered_row(self->input, &self->sample, recur, &is_header));
    if (is_header)
        llp_set_header(self, 0);
    return LLP_OK;
}

/* Words above the first row of numbers are a title and a header. Whatever could be a damaged arc is left to fail. */
static void skip_words_above_numbers(llp_detective *self) {
    const llp_sample_row *rows = self->sample.rows;
    uint32_t numbers = 0;
    while (numbers < self->sample.count && !llp_is_numeric_row(self, numbers))
        numbers++;
    if (numbers == self->sample.count || numbers > LLP_MAX_TITLE_ROWS)
        return;
    for (uint32_t i = 0; i < numbers; i++) {
        const bool same_shape = rows[i].count == rows[numbers].count && llp_id_columns_in(self, rows[i].filled) == 2;
        if ((llp_id_columns_in(self, rows[i].numeric) && rows[i].count <= rows[numbers].count) ||
            (same_shape && i + 1 < numbers))
            return;
    }
    self->first = numbers;
    if (numbers && llp_id_columns_in(self, rows[numbers - 1].filled) == 2 &&
        rows[numbers - 1].count <= rows[numbers].count)
        self->header = numbers - 1;
}

/* Whether some column shows that a row heads it: by a word above numbers, or a word such as "type" that is not
 * repeated. */
static bool heads_attribute(const llp_detective *self, uint32_t index, const llp_row *row) {
    const llp_sample *sample = &self->sample;
    uint64_t numeric_below = UINT64_MAX;
    for (uint32_t i = index + 1; i < sample->count; i++)
        numeric_below &= sample->rows[i].numeric;
    for (uint32_t column = 0; column < LLP_MIN(row->count, LLP_MAX_COLUMNS) && !sample->rows[index].numeric; column++) {
        const llp_span name = llp_row_text(row, column);
        /* A few names in a column may be numbers by chance. */
        const bool is_end = column == self->layout->source || column == self->layout->target;
        if (llp_has_column(numeric_below & sample->rows[index].filled, column) &&
            (!is_end || index + 3 < sample->count) && !llp_stands_for_number(name))
            return true;
        if (row->count > 2 && llp_names_attribute(name) &&
            !ids_recur(self, index, (llp_columns){column, column}, SIZE_MAX))
            return true;
    }
    return false;
}

/* Among names, a header shows by its wording, or by another of its columns. */
static bool heads_names(const llp_detective *self, uint32_t index) {
    const llp_sample *sample = &self->sample;
    const llp_columns ends = columns_of(self->layout);
    if (index + 1 >= sample->count || llp_id_columns_in(self, sample->rows[index].filled) < 2)
        return false;
    llp_row row;
    llp_sample_fields(sample, index, &row);
    const llp_named_columns named = llp_find_named_columns(&row);
    if (sample->separator != LLP_BLANKS && (named.source != LLP_NO_COLUMN || named.target != LLP_NO_COLUMN))
        return !ids_recur(self, index, ends, LIKE_START);
    if (heads_attribute(self, index, &row))
        return !ids_recur(self, index, ends, SIZE_MAX);
    return llp_names_pair(llp_row_text(&row, ends.source), llp_row_text(&row, ends.target)) &&
           !ids_recur(self, index, ends, LIKE_START);
}

/* The first row that has two cells or more; the sample's count if there is none. */
static uint32_t first_wide_row(const llp_sample *sample) {
    uint32_t top = 0;
    while (top < sample->count && __builtin_popcountll(sample->rows[top].filled) == 1)
        top++;
    return top;
}

static bool follows_blank_line(const llp_sample *sample, uint32_t row) {
    return row && row < sample->count && sample->rows[row].line > sample->rows[row - 1].line + 1;
}

static void skip_words_above_names(llp_detective *self) {
    const uint32_t top = first_wide_row(&self->sample);
    if (heads_names(self, top))
        llp_set_header(self, top);
    else if (follows_blank_line(&self->sample, top))
        self->first = top; /* a title that is set apart */
}

void llp_find_header_by_shape(llp_detective *self) {
    (self->layout->names ? skip_words_above_names : skip_words_above_numbers)(self);
}

void llp_take_first_row_as_header(llp_detective *self) {
    const llp_sample *sample = &self->sample;
    const uint32_t top = first_wide_row(sample);
    const bool under_title = follows_blank_line(sample, top) && !sample->rows[top].numeric && !sample->rows[0].numeric;
    llp_set_header(self, under_title ? top : 0);
}

/* A title such as "Exported 3 May, 2024" has the shape of an arc. Between tabs, our own output may look so. */
llp_status llp_check_no_header_below(const llp_detective *self) {
    const llp_sample *sample = &self->sample;
    if (sample->separator == LLP_BLANKS || sample->separator == '\t')
        return LLP_OK;
    for (uint32_t i = self->first + 1; i + 1 < LLP_MIN(sample->count, LLP_MAX_TITLE_ROWS); i++) {
        llp_row row;
        llp_sample_fields(sample, i, &row);
        const llp_named_columns named = llp_find_named_columns(&row);
        if (named.source != LLP_NO_COLUMN && named.target != LLP_NO_COLUMN &&
            !ids_recur(self, i, columns_of(self->layout), SIZE_MAX))
            return llp_fail_at_line(self->env, sample->rows[i].line,
                                    "it is ambiguous whether '%s' is an arc or a header under a title; give --header "
                                    "no or --skip-lines %" PRIu64,
                                    llp_excerpt_of(llp_first_line(sample->rows[i].text)).text,
                                    sample->rows[i].line - 1);
    }
    return LLP_OK;
}
