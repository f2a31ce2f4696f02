#include "host/formats/read/edges/weight_column.h"

#include "host/formats/read/edges/headers.h"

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

llp_status llp_choose_weight_column(llp_env *env, const llp_row *header, llp_columns ends, const char *wanted,
                                    uint32_t *column) {
    if (wanted)
        return find_wanted(env, header, ends, wanted, column);
    bool found = false;
    *column = LLP_MAX(ends.source, ends.target) + 1;
    if (header)
        LLP_TRY(find_by_names(env, header, ends, "weight|weights|wt|w|gewicht|poids|peso", column, &found));
    if (header && !found)
        LLP_TRY(find_by_names(env, header, ends,
                              "value|cost|length|distance|dist|rating|score|amount|count|capacity|strength|similarity",
                              column, &found));
    return LLP_OK;
}

llp_span llp_weight_in_row(const llp_row *row, uint32_t column) {
    static const char key[] = "'weight':";
    const llp_span text = llp_row_text(row, column);
    const char *found = text.size && *text.at == '{' ? memmem(text.at, text.size, key, strlen(key)) : NULL;
    if (!found)
        return text;
    const char *begin = found + strlen(key), *end = begin;
    while (end < text.at + text.size && *end != ',' && *end != '}')
        end++;
    return llp_trim(llp_span_between(begin, end));
}
