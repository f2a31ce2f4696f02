#include "host/formats/read/edges/sample.h"

void llp_sample_next_row(const llp_sample *sample, llp_span *rest, llp_row *row) {
    llp_span after = *rest;
    llp_span line = after;
    uint64_t stated_rows = 0;
    llp_next_line(&after, &line);
    row->count = row->width = row->inner_lines = 0;
    if ((sample->comments != LLP_NO && llp_comment_mark(line)) || llp_is_table_footer(line, &stated_rows))
        *rest = after;
    else
        llp_split_row(rest, sample->separator, row);
}

static void split_sample(llp_span text, uint64_t line, llp_answer comments, char separator, llp_sample *sample) {
    sample->text = text;
    sample->comments = comments;
    sample->separator = separator;
    sample->count = 0;
    for (; text.size && sample->count < LLP_SAMPLE_ROWS; line++) {
        llp_span rest = text;
        llp_row row;
        llp_sample_next_row(sample, &rest, &row);
        llp_sample_row found = {llp_span_between(text.at, rest.at), line, row.count, row.width, 0, 0};
        for (uint32_t column = 0; column < LLP_MIN(row.count, LLP_MAX_COLUMNS); column++) {
            found.filled |= (uint64_t)(row.fields[column].text.size != 0) << column;
            found.numeric |= (uint64_t)llp_is_numeric(row.fields[column].text) << column;
        }
        if (found.filled)
            sample->rows[sample->count++] = found;
        line += row.inner_lines;
        text = rest;
    }
}

void llp_sample_fields(const llp_sample *sample, uint32_t index, llp_row *row) {
    llp_span text = sample->rows[index].text;
    llp_split_row(&text, sample->separator, row);
}

/* How well a separator fits, in rows. */
typedef struct fit {
    char separator;
    uint32_t rows;
    uint32_t split;    /* into two fields or more */
    uint32_t agreeing; /* in the commonest such number of fields */
    uint32_t numeric;  /* starting with two numbers; 0 if those are few */
} fit;

static fit fit_of(const llp_sample *sample) {
    fit result = {.separator = sample->separator, .rows = sample->count};
    uint32_t widths[LLP_MAX_COLUMNS + 1] = {0};
    for (uint32_t i = 0; i < sample->count; i++) {
        const llp_sample_row *row = &sample->rows[i];
        result.split += row->count < 2 && row->width > 2; /* such as a title, or one of Neo4j's nodes */
        if (row->count < 2)
            continue;
        const uint32_t alike = ++widths[LLP_MIN(row->count, LLP_MAX_COLUMNS)];
        result.split++;
        result.agreeing = LLP_MAX(result.agreeing, alike);
        result.numeric += (row->numeric >> __builtin_ctzll(row->filled) & 3) == 3;
    }
    if (!llp_enough_numbers(result.numeric, result.rows))
        result.numeric = 0;
    return result;
}

/* NetworkX writes a dictionary, commas and all, after the two ends. */
static bool ends_in_dictionary(const llp_sample *by_blanks) {
    if (!by_blanks->count || by_blanks->rows[by_blanks->count - 1].count != 3)
        return false;
    llp_row row;
    llp_sample_fields(by_blanks, by_blanks->count - 1, &row);
    return llp_starts_with(llp_row_text(&row, 2), "{") && !row.fields[2].quoted && row.fields[1].text.at[-1] == ' ';
}

static bool mark_beats_blanks(fit mark, const llp_sample *by_blanks) {
    const fit blanks = fit_of(by_blanks);
    /* Blanks would hide a field that is missing between two tabs. */
    if (blanks.numeric)
        return mark.numeric && mark.split >= blanks.numeric;
    return mark.numeric || (mark.split && 2 * mark.split >= mark.rows && !ends_in_dictionary(by_blanks));
}

void llp_take_sample(llp_span text, uint64_t first_line, const llp_format_options *options, llp_sample *sample) {
    if (options->separator) {
        split_sample(text, first_line, options->comments, options->separator, sample);
        return;
    }
    fit best = {.separator = ','};
    for (const char *mark = "\t;,|"; *mark; mark++) {
        if (!memchr(text.at, *mark, text.size))
            continue;
        split_sample(text, first_line, options->comments, *mark, sample);
        const fit found = fit_of(sample);
        if (found.numeric != best.numeric ? found.numeric > best.numeric : found.agreeing > best.agreeing)
            best = found;
    }
    split_sample(text, first_line, options->comments, LLP_BLANKS, sample);
    /* Where every line starts like a comment, they may be names, and then the marks that they hold tell. */
    if (!sample->count && options->comments == LLP_DETECT) {
        llp_format_options as_rows = *options;
        as_rows.comments = LLP_NO;
        llp_take_sample(text, first_line, &as_rows, sample);
        sample->count = 0;
    } else if (mark_beats_blanks(best, sample)) {
        split_sample(text, first_line, options->comments, best.separator, sample);
    }
}
