#include "host/formats/read/edges/weight_column.h"

#include "host/formats/read/edges/headers.h"

#define WEIGHT_WORDS "weight|weights|wt|w|gewicht|poids|peso"
#define VALUE_WORDS "value|cost|length|distance|dist|rating|score|amount|count|capacity|strength|similarity"

/* Neo4j puts a type after a column's name, as in "weight:float". */
static bool is_named(const llp_row *header, uint32_t column, const char *names) {
    llp_span name = llp_row_text(header, column);
    const char *colon = memchr(name.at, ':', name.size);
    name = colon ? llp_span_between(name.at, colon) : name;
    return llp_is_one_of(llp_span_after(name, llp_starts_with(name, "edge_|edge |edge")), names);
}

/* *column stays as it is unless some other column has one of these names, and it has none. */
static llp_status find_by_names(llp_env *env, const llp_row *header, llp_columns ends, const char *names,
                                uint32_t *column, bool *found) {
    *found = is_named(header, *column, names);
    for (uint32_t next = *found ? LLP_MAX_COLUMNS : 0; next < LLP_MIN(header->count, LLP_MAX_COLUMNS); next++) {
        if (next == ends.source || next == ends.target || !is_named(header, next, names))
            continue;
        if (*found)
            return llp_fail(env, LLP_ERROR_INPUT,
                            "the weights could be in the column '%s' or in '%s'; say which with --weight-column",
                            llp_excerpt_of(llp_row_text(header, *column)).text,
                            llp_excerpt_of(llp_row_text(header, next)).text);
        *found = true;
        *column = next;
    }
    return LLP_OK;
}

static llp_status find_wanted(llp_env *env, const llp_row *header, llp_columns ends, const char *wanted,
                              uint32_t *column) {
    const llp_span name = llp_trim(llp_span_of(wanted));
    uint64_t number = 0;
    if (llp_parse_count(name, &number))
        *column = number - 1 < LLP_MAX_COLUMNS ? (uint32_t)number - 1 : LLP_NO_COLUMN;
    else
        *column = header ? llp_find_column(header, name) : LLP_NO_COLUMN;
    if (*column == LLP_NO_COLUMN)
        return llp_fail(env, LLP_ERROR_INPUT,
                        "--weight-column asks for '%s', but %s; give a name from the header, or a number from 1 to %u",
                        wanted, header || number ? "there is no such column" : "no header was found", LLP_MAX_COLUMNS);
    if (*column == ends.source || *column == ends.target)
        return llp_fail(env, LLP_ERROR_INPUT,
                        "--weight-column asks for column %" PRIu32 ", which was taken for the %s; give --columns too",
                        *column + 1, *column == ends.source ? "sources" : "targets");
    return LLP_OK;
}

/* As in "combined_score" or "Amount Paid". */
static bool has_weight_word(llp_span name) {
    for (size_t begin = 0, end = 0; begin < name.size; begin = ++end) {
        while (end < name.size && !strchr("_ .-(", name.at[end]))
            end++;
        if (llp_is_one_of((llp_span){name.at + begin, end - begin}, WEIGHT_WORDS "|" VALUE_WORDS))
            return true;
    }
    return false;
}

/* A word within a name is too little to choose a column by, as "lane_count" shows, but enough to ask. */
static llp_status check_other_names(const llp_input *input, const llp_row *header, llp_columns ends, uint32_t column) {
    if (column >= header->count || has_weight_word(llp_row_text(header, column)))
        return LLP_OK;
    for (uint32_t other = 0; other < LLP_MIN(header->count, LLP_MAX_COLUMNS); other++)
        if (other != ends.source && other != ends.target && has_weight_word(llp_row_text(header, other)))
            return llp_doubt(input,
                             "the column '%s' is taken as the weights, since it follows the arc's ends; give "
                             "--weight-column %" PRIu32 " if '%s' holds them, or --weight-column %" PRIu32
                             " to confirm",
                             llp_excerpt_of(llp_row_text(header, column)).text, other + 1,
                             llp_excerpt_of(llp_row_text(header, other)).text, column + 1);
    return LLP_OK;
}

llp_status llp_choose_weight_column(const llp_input *input, const llp_row *header, llp_columns ends, const char *wanted,
                                    uint32_t *column) {
    if (wanted)
        return find_wanted(input->env, header, ends, wanted, column);
    *column = LLP_MAX(ends.source, ends.target) + 1;
    if (!header)
        return LLP_OK;
    bool found = false;
    LLP_TRY(find_by_names(input->env, header, ends, WEIGHT_WORDS, column, &found));
    if (!found)
        LLP_TRY(find_by_names(input->env, header, ends, VALUE_WORDS, column, &found));
    return found ? LLP_OK : check_other_names(input, header, ends, *column);
}

/* NumPy 2 prints its numbers like np.float64(0.5). */
static llp_span without_numpy_type(llp_span text) {
    const char *opening = llp_starts_with(text, "np.") ? memchr(text.at, '(', text.size) : NULL;
    return opening && llp_ends_with(text, ")") ? llp_span_between(opening + 1, text.at + text.size - 1) : text;
}

llp_span llp_weight_in_row(const llp_row *row, uint32_t column) {
    static const char key[] = "'weight':";
    const llp_span text = llp_row_text(row, column);
    if (!text.size || *text.at != '{')
        return text;
    const char *found = memmem(text.at, text.size, key, strlen(key));
    if (!found)
        return text.at[text.size - 1] == '}' ? (llp_span){"", 0} : text;
    const char *begin = found + strlen(key), *end = begin;
    while (end < text.at + text.size && *end != ',' && *end != '}')
        end++;
    return without_numpy_type(llp_trim(llp_span_between(begin, end)));
}
