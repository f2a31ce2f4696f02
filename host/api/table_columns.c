/* Finds the source, target and weight among a table's columns by the words that tell them in an edge list's header. */
#include "host/api/context.h"

#include "host/core/error.h"
#include "host/formats/read/edges/headers.h"
#include "host/formats/read/edges/weight_column.h"

/* Whether the first two columns are the arcs, when neither is named as a source or target. */
static bool starts_with_arcs(const llp_row *header) {
    const llp_span first = header->fields[0].text;
    const llp_span second = header->fields[1].text;
    if (header->count == 2 || llp_names_pair(first, second))
        return true;
    for (uint32_t column = 0; column < header->count; column++) {
        const llp_span name = header->fields[column].text;
        if ((llp_names_attribute(name) || llp_names_row_numbers(name)) != (column >= 2))
            return false;
    }
    return true;
}

static llp_row header_of(uint32_t columns, const char *const *names) {
    llp_row header = {.count = names ? LLP_MIN(columns, LLP_MAX_COLUMNS) : 0};
    for (uint32_t column = 0; column < header.count; column++)
        header.fields[column].text = llp_span_of(names[column] ? names[column] : "");
    return header;
}

llp_status llp_find_arc_columns(llp_context *context, uint32_t columns, const char *const *names, uint32_t *source,
                                uint32_t *target) {
    llp_env *env = &context->env;
    llp_clear_error(env);
    *source = 0;
    *target = 1;
    if (columns < 2 || !names)
        return llp_fail(env, LLP_ERROR_INPUT, "a table of arcs needs a column of sources and one of targets");
    const llp_row header = header_of(columns, names);
    const llp_named_columns named = llp_find_named_columns(&header);
    const bool has_source = named.source != LLP_NO_COLUMN;
    const bool has_target = named.target != LLP_NO_COLUMN;
    if (has_source && has_target && !named.rivals) {
        *source = named.source;
        *target = named.target;
        return LLP_OK;
    }
    const bool hints_elsewhere = named.rivals || (has_source && named.source != 0) ||
                                 (has_target && named.target != 1) ||
                                 llp_names_source_and_target(header.fields[1].text, header.fields[0].text);
    if (hints_elsewhere || !starts_with_arcs(&header))
        return llp_fail(env, LLP_ERROR_INPUT, "the columns' names do not tell which hold the sources and the targets");
    return LLP_OK;
}

llp_status llp_find_weight_column(llp_context *context, uint32_t columns, const char *const *names, uint32_t source,
                                  uint32_t target, uint32_t *weight) {
    llp_env *env = &context->env;
    const llp_row header = header_of(columns, names);
    llp_clear_error(env);
    const llp_input table = {.env = env, .path = "the table", .strict = context->settings.format.strict};
    LLP_TRY(llp_choose_weight_column(&table, &header, (llp_columns){source, target},
                                     context->settings.format.weight_column, weight));
    if (*weight >= columns)
        return llp_fail(env, LLP_ERROR_INPUT,
                        "the table has no column %" PRIu32
                        " for the weights; name theirs with --weight-column, or give "
                        "--repeats count to weigh each arc by how often it occurs",
                        *weight + 1);
    return LLP_OK;
}
