#include "host/formats/read/edges/layout.h"

#include "host/core/memory.h"
#include "host/formats/read/edges/detective.h"
#include "host/formats/read/edges/lookalikes.h"
#include "host/formats/read/edges/row_numbers.h"
#include "host/formats/read/edges/weight_column.h"

#include <xxhash.h>

/* Numbers in --columns settle the columns at once; names wait for the header. */
static llp_status read_columns_option(llp_detective *self) {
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

/* Without names to go by, the ends are the first two columns that are not a margin or row numbers. */
static void assume_columns(llp_detective *self) {
    const llp_sample *sample = &self->sample;
    uint32_t first = sample->count ? LLP_MAX_COLUMNS - 3 : 0;
    for (uint32_t i = sample->count > 2; i < sample->count; i++)
        if (sample->rows[i].count > 1 || sample->count == 1)
            first = LLP_MIN(first, (uint32_t)__builtin_ctzll(sample->rows[i].filled));
    if (first == LLP_MAX_COLUMNS - 3 || first + 2 > sample->rows[sample->count ? sample->count - 1 : 0].count)
        first = 0;
    /* A data frame leaves the corner above its row numbers empty. */
    if (self->header == LLP_NO_ROW && self->options.header != LLP_NO && sample->count > 1 &&
        sample->rows[0].count >= first + 3 && !llp_has_column(sample->rows[0].filled, first) &&
        llp_has_column(sample->rows[1].filled, first) && !llp_has_column(sample->rows[0].numeric, first + 1))
        llp_set_header(self, 0);
    self->layout->source = first;
    self->layout->target = first + 1;
}

/* A later file without a header is a further piece of the first one's table, if it is as wide. */
static void follow_earlier_columns(llp_detective *self) {
    const llp_row_layout *earlier = self->earlier;
    const llp_sample *sample = &self->sample;
    const bool as_wide =
        !sample->count || !earlier->sample_width || sample->rows[sample->count - 1].width == earlier->sample_width;
    if (self->header != LLP_NO_ROW || (!as_wide && !self->options.columns))
        return;
    self->layout->source = earlier->source;
    self->layout->target = earlier->target;
    self->layout->direction = earlier->direction;
    self->layout->node = earlier->node;
    self->layout->weight = earlier->weight;
    self->columns_known = self->columns_by_number = true;
}

static bool has_integer_ids(const llp_detective *self) {
    if (self->options.id_kind != LLP_DETECT_IDS)
        return self->options.id_kind == LLP_INTEGER_IDS;
    uint32_t numeric = 0;
    uint32_t rows = 0;
    for (uint32_t i = self->first; i < self->sample.count; i++) {
        const llp_sample_row *row = &self->sample.rows[i];
        numeric += llp_is_numeric_row(self, i) || llp_has_column(row->numeric, self->layout->node);
        rows += llp_id_columns_in(self, row->filled) == 2 || llp_has_column(row->filled, self->layout->node);
    }
    /* With nothing to go by, integers are the choice that cannot misread. */
    return self->options.nodes.given || llp_enough_numbers(numeric, rows) || (!rows && !self->sample.is_all);
}

/* Such as "---|---", which Markdown and database shells put under a header. */
static bool is_underline(llp_span line) {
    for (size_t i = 0; i < line.size; i++)
        if (!strchr("-+:|,; \t", line.at[i]))
            return false;
    return llp_mentions(line, "---");
}

/* A table that was saved, read and saved again has two columns of row numbers. */
static void pass_over_row_numbers(llp_row_layout *layout, const llp_row *header) {
    while (layout->target + 1 < LLP_MIN(header->count, LLP_MAX_COLUMNS) &&
           llp_names_row_numbers(llp_row_text(header, layout->source))) {
        layout->source++;
        layout->target++;
    }
}

/* Fills *header so that its names stand above their columns. */
static llp_status read_header(llp_detective *self, llp_row *header) {
    llp_row_layout *layout = self->layout;
    const llp_span text = llp_first_line(self->sample.rows[self->header].text);
    layout->header = llp_format_string(self->env, "%.*s", (int)text.size, text.at);
    if (!layout->header)
        return LLP_ERROR_MEMORY;
    llp_sample_fields(&self->sample, self->header, header);
    if (!self->columns_known)
        pass_over_row_numbers(layout, header);
    layout->columns = header->count;
    layout->header_may_repeat = !llp_is_numeric_row(self, self->header);
    layout->direction = llp_find_column(header, llp_span_of("type"));
    if (llp_is_one_of(llp_row_text(header, layout->target), "_start|_end"))
        layout->node = llp_find_column(header, llp_span_of("_id"));
    if (self->first < self->sample.count && is_underline(llp_first_line(self->sample.rows[self->first].text)))
        self->first++;
    if (self->first == self->sample.count)
        return LLP_OK;
    if (self->columns_by_number) {
        /* A first column that is no end may hold row numbers, which have no name. */
        layout->columns += layout->source && layout->target && self->sample.rows[self->first].count > header->count;
    } else {
        LLP_TRY(llp_allow_for_row_numbers(self->env, &self->sample, self->header, self->first, layout));
    }
    if (layout->columns > header->count) {
        memmove(header->fields + 1, header->fields,
                LLP_MIN(header->count, LLP_MAX_COLUMNS - 1) * sizeof *header->fields);
        header->fields[0] = (llp_field){{"", 0}, false};
        header->count++;
    }
    return LLP_OK;
}

/* Makes sure that the rows are arcs at all, and then which columns hold their ends. */
static llp_status choose_columns(llp_detective *self, const llp_row *header) {
    llp_row_layout *layout = self->layout;
    const llp_sample *sample = &self->sample;
    bool named_in_comment = false;
    if (self->first < sample->count && !layout->names) {
        LLP_TRY(llp_check_not_matrix(self->env, sample, self->first, layout->source));
        LLP_TRY(llp_check_not_transposed(self->input, sample, self->first, layout->source));
    }
    if (self->first < sample->count && !header) {
        if (self->options.header == LLP_DETECT && !layout->names)
            layout->stated_rows = llp_rows_stated_by(sample, self->first);
        LLP_TRY(layout->names ? llp_check_whole_names(self->env, sample, self->first)
                              : llp_check_integer_rows(self->env, sample, self->first, layout->stated_rows.given));
    }
    if (sample->count && self->first == 0 && self->options.header == LLP_DETECT)
        LLP_TRY(llp_check_comment_header(self->env, sample, layout->source, &named_in_comment));
    if (named_in_comment)
        return LLP_OK;
    llp_columns columns = {layout->source, layout->target};
    LLP_TRY(llp_choose_columns(&(llp_table){self->input, header, &self->profile, sample->separator}, &columns,
                               &layout->contender));
    self->columns_known = columns.source != layout->source || columns.target != layout->target;
    layout->source = columns.source;
    layout->target = columns.target;
    layout->names = !has_integer_ids(self);
    return LLP_OK;
}

static llp_status examine_names(llp_detective *self, const llp_row *first) {
    llp_row_layout *layout = self->layout;
    const bool headless = self->header == LLP_NO_ROW;
    if (self->options.columns) {
        layout->columns = layout->separator == LLP_BLANKS ? 0 : layout->columns;
    } else {
        layout->words = headless || layout->separator == LLP_BLANKS ? llp_row_words(first) : 0;
        layout->width = layout->separator == LLP_BLANKS ? 0 : first->width;
        layout->ends_in_number = llp_row_words(first) < first->count;
    }
    if (!self->options.columns && !self->earlier)
        LLP_TRY(llp_check_single_targets(self->input, &self->sample, self->first,
                                         (llp_columns){layout->source, layout->target}));
    if (!headless || self->earlier)
        return LLP_OK;
    if (!self->options.columns && self->options.header == LLP_DETECT)
        LLP_TRY(llp_check_no_header_below(self));
    if (!self->options.columns && !self->options.separator)
        LLP_TRY(llp_check_separator(self->env, &self->sample, self->first, self->options.from == LLP_FORMAT_CSV));
    if (!self->columns_known)
        LLP_TRY(llp_check_not_triples(self->env, &self->sample, self->first));
    if (self->options.header != LLP_DETECT || LLP_MAX(layout->source, layout->target) >= self->profile.width)
        return LLP_OK;
    return llp_weigh_first_names(self->input, &self->sample, self->first, &self->profile,
                                 (llp_columns){layout->source, layout->target});
}

static llp_status examine_first_arc(llp_detective *self) {
    llp_row_layout *layout = self->layout;
    llp_row row;
    llp_sample_fields(&self->sample, self->first, &row);
    const llp_span source = llp_row_text(&row, layout->source);
    const llp_span target = llp_row_text(&row, layout->target);
    /* As names, "(0" and "0)" would be two nodes; as integers they are refused. */
    const uint32_t decorated = (uint32_t)llp_is_decorated_integer(source) + llp_is_decorated_integer(target);
    if (self->options.id_kind == LLP_DETECT_IDS &&
        decorated + llp_id_columns_in(self, self->sample.rows[self->first].numeric) == 2)
        layout->names &= !decorated;
    if (layout->names)
        return examine_names(self, &row);
    layout->three_decimals = llp_ends_with(source, ".000") && llp_ends_with(target, ".000");
    /* A comma too many cannot split these ids, but it can split a weight. */
    if (layout->source + layout->target == 1 && (layout->weight == LLP_NO_COLUMN || layout->separator != ','))
        layout->columns = 0;
    return LLP_OK;
}

static llp_status find_header(llp_detective *self) {
    LLP_TRY(llp_find_header_by_words(self));
    if (!self->columns_known)
        assume_columns(self);
    if (!self->columns_known && self->earlier)
        follow_earlier_columns(self);
    LLP_TRY(llp_find_numbered_header(self));
    if (self->header == LLP_NO_ROW && self->options.header == LLP_YES && self->sample.count)
        llp_take_first_row_as_header(self);
    self->layout->names = !has_integer_ids(self);
    if (self->header == LLP_NO_ROW && self->options.header == LLP_DETECT)
        llp_find_header_by_shape(self);
    return LLP_OK;
}

/* Two columns of integers, the commonest table, leave nothing to choose. */
static bool needs_profile(const llp_detective *self) {
    for (uint32_t i = self->first; i < self->sample.count && !self->columns_known; i++)
        if (self->sample.rows[i].count > self->layout->target + 1)
            return true;
    return self->layout->names && self->header == LLP_NO_ROW && !self->earlier;
}

/* A comment such as "# source target time weight" names the columns as a header would. */
static bool find_names_in_comment(const llp_detective *self, llp_row *names) {
    if (self->first || !self->sample.count)
        return false;
    llp_split_comment_above(&self->sample, names);
    return names->count == self->sample.rows[0].count &&
           llp_kind_of_pair(llp_row_text(names, self->layout->source), llp_row_text(names, self->layout->target));
}

static llp_status find_weights(const llp_detective *self, const llp_row *header) {
    llp_row_layout *layout = self->layout;
    const char *wanted = self->options.weight_column;
    const bool has_rows = self->first < self->sample.count;
    if (!llp_reads_weights(&self->options) || (layout->weight != LLP_NO_COLUMN && !header) || (!has_rows && !header))
        return LLP_OK;
    llp_row commented;
    if (!header && find_names_in_comment(self, &commented))
        header = &commented;
    LLP_TRY(llp_choose_weight_column(self->input, header, (llp_columns){layout->source, layout->target}, wanted,
                                     &layout->weight));
    uint32_t width = has_rows ? 0 : UINT32_MAX;
    for (uint32_t i = self->first; i < self->sample.count; i++)
        width = LLP_MAX(width, self->sample.rows[i].width);
    if (layout->weight >= width && (!header || layout->weight >= header->count))
        return llp_fail(self->env, LLP_ERROR_INPUT,
                        "it has no column %" PRIu32 " for the weights; name theirs with --weight-column, or give "
                        "--repeats count to weigh each arc by how often it occurs",
                        layout->weight + 1);
    const llp_span name = header ? llp_row_text(header, layout->weight) : llp_span_of("");
    if (!wanted && !self->earlier && has_rows && width > 3)
        llp_note(self->env, "the weights are in column %" PRIu32 "%s%s%s; --weight-column chooses another",
                 layout->weight + 1, name.size ? ", '" : "", llp_excerpt_of(name).text, name.size ? "'" : "");
    return LLP_OK;
}

static llp_status find_layout(llp_detective *self) {
    llp_row header;
    LLP_TRY(read_columns_option(self));
    LLP_TRY(find_header(self));
    if (self->header != LLP_NO_ROW) {
        LLP_TRY(read_header(self, &header));
        self->layout->names = !has_integer_ids(self);
    }
    if (needs_profile(self))
        LLP_TRY(llp_profile_take(self->env, &self->sample, self->first, &self->profile));
    if (!self->columns_known)
        LLP_TRY(choose_columns(self, self->header == LLP_NO_ROW ? NULL : &header));
    LLP_TRY(find_weights(self, self->header == LLP_NO_ROW ? NULL : &header));
    return self->first < self->sample.count ? examine_first_arc(self) : LLP_OK;
}

/* Excel reads a first line such as "sep=;" as the separator. */
static llp_status take_separator_line(llp_lines *lines, llp_detective *self) {
    llp_span start;
    LLP_TRY(llp_source_peek(lines->source, 6, &start));
    if (start.size < 6 || !llp_starts_with(start, "sep=") || !llp_is_one_of(llp_span_after(start, 5), "\n|\r"))
        return LLP_OK;
    if (!self->options.separator)
        self->options.separator = start.at[4];
    self->layout->skipped_lines++;
    return llp_lines_next(lines, &start);
}

/* A few rows may fit another separator better by chance, so a later file keeps the first one's if it can. */
static void take_sample(llp_detective *self, const llp_head *head, uint64_t first_line) {
    llp_sample *sample = &self->sample;
    llp_format_options options = self->options;
    bool fits = false;
    if (!options.separator && self->earlier && self->earlier->separator != LLP_BLANKS) {
        options.separator = self->earlier->separator;
        llp_take_sample(head->text, first_line, &options, sample);
        fits = sample->count && sample->rows[sample->count - 1].count > 1;
    }
    if (!fits)
        llp_take_sample(head->text, first_line, &self->options, sample);
    sample->is_all = head->complete;
}

static void find_first_lines(const llp_detective *self) {
    const llp_sample *sample = &self->sample;
    llp_row_layout *layout = self->layout;
    const bool has_rows = self->first < sample->count;
    layout->first_line = has_rows ? sample->rows[self->first].line : UINT64_MAX;
    layout->sample_width = has_rows ? sample->rows[sample->count - 1].width : 0;
    layout->is_empty = !has_rows && sample->is_all;
    layout->first_sound_line = UINT64_MAX;
    for (uint32_t i = sample->count; i-- > self->first;)
        if (llp_id_columns_in(self, layout->names ? sample->rows[i].filled : sample->rows[i].numeric) == 2)
            layout->first_sound_line = sample->rows[i].line;
}

/* Files that all start with the same row have a header, even if none of them shows it alone. */
static llp_status compare_top_rows(const llp_detective *self) {
    if (self->header != LLP_NO_ROW || !self->sample.count || self->options.header != LLP_DETECT)
        return LLP_OK;
    const llp_span row = llp_first_line(self->sample.rows[0].text);
    self->layout->top_row = XXH3_64bits(row.at, row.size);
    if (!self->earlier || self->earlier->top_row != self->layout->top_row)
        return LLP_OK;
    return llp_doubt(
        self->input,
        "'%s' is taken as an arc, but the first file starts with it too; give --header yes if it names the "
        "columns, or --header no",
        llp_excerpt_of(row).text);
}

llp_status llp_detect_layout(const llp_input *input, llp_lines *lines, const llp_format_options *options,
                             const llp_row_layout *earlier, llp_row_layout *layout) {
    llp_detective self = {input->env, input, *options, earlier, .layout = layout, .header = LLP_NO_ROW};
    llp_head head;
    LLP_TRY(take_separator_line(lines, &self));
    LLP_TRY(llp_lines_head(lines, &head));
    take_sample(&self, &head, lines->taken + 1);
    layout->separator = self.sample.separator;
    layout->weight = layout->direction = layout->node = LLP_NO_COLUMN;
    layout->comments = options->comments;
    const llp_status status = find_layout(&self);
    llp_profile_free(&self.profile);
    LLP_TRY(status);
    LLP_TRY(compare_top_rows(&self));
    find_first_lines(&self);
    if (!self.first)
        return LLP_OK;
    const llp_sample_row *last = &self.sample.rows[self.first - 1];
    layout->skipped_lines += self.first;
    if (!earlier)
        llp_note(self.env, "skipped %" PRIu32 " header line%s, up to line %" PRIu64 ": '%s'", self.first,
                 self.first == 1 ? "" : "s", last->line, llp_excerpt_of(llp_first_line(last->text)).text);
    llp_lines_skip(lines, &head, last->text.at + last->text.size);
    return LLP_OK;
}
