#include "host/formats/read/weights.h"

#include "host/formats/label_files.h"

static bool has_decimal_comma(llp_span text, const char *stop) {
    return stop > text.at && stop + 1 < text.at + text.size && *stop == ',' && llp_is_digit(stop[1]);
}

llp_status llp_parse_weight(llp_env *env, uint64_t line, llp_span text, bool as_real, llp_weight *weight,
                            bool *is_real) {
    static const char *const problems[] = {
        [LLP_NO_NUMBER] = "is not a number; correct it",
        [LLP_INTEGER_TOO_LARGE] = "does not fit a signed 64-bit integer; write it as a real to have it rounded",
        [LLP_REAL_OUT_OF_RANGE] = "is too large or too small for a double; correct it"};
    const char *stop = text.at;
    if (!text.size)
        return llp_fail_at_line(env, line, "%s", "the weight is missing; fill it in, or delete the arc");
    llp_weight_form form = llp_scan_weight(&stop, as_real, weight);
    form = stop == text.at + text.size ? form : LLP_NO_NUMBER;
    *is_real = form == LLP_REAL_FORM;
    if (!problems[form])
        return LLP_OK;
    return llp_fail_at_line(env, line, "the weight '%s' %s", llp_excerpt_of(text).text,
                            has_decimal_comma(text, stop)
                                ? "has a comma; save the weights with a decimal point, and without grouping"
                                : problems[form]);
}

llp_status llp_weigh_by_text(llp_batch *batch, uint64_t line, llp_span text, bool as_real) {
    llp_weight weight;
    bool is_real = false;
    LLP_TRY(llp_parse_weight(batch->collector->env, line, text, as_real, &weight, &is_real));
    llp_weigh_next(batch, line, weight, is_real);
    return LLP_OK;
}

llp_status llp_weigh_by_word(llp_batch *batch, uint64_t line, const char **cursor, bool as_real) {
    const char *word = *cursor, *end = word;
    while (*end != '\n' && !llp_is_blank(*end))
        end++;
    *cursor = llp_skip_blanks(end);
    return llp_weigh_by_text(batch, line, llp_span_between(word, end), as_real);
}

llp_status llp_refuse_weightless(llp_env *env, const char *what) {
    return llp_fail(env, LLP_ERROR_INPUT,
                    "%s has no weights; leave out --weights, or give --repeats count to weigh each arc by how often "
                    "it occurs",
                    what);
}

llp_status llp_begin_weighted_file(llp_reading *reading, const char *format, bool may_have_weights) {
    llp_env *env = reading->env;
    const llp_format_options *options = reading->options;
    if (!llp_reads_weights(options))
        return LLP_OK;
    if (!may_have_weights) {
        char what[64] = "the format ";
        return llp_refuse_weightless(env, strncat(what, format, sizeof what / 2));
    }
    if (options->weight_column && reading->format != LLP_FORMAT_EDGES && reading->format != LLP_FORMAT_CSV)
        return llp_fail(env, LLP_ERROR_ARGUMENT,
                        "--weight-column is for edge lists, and the format %s has a place of its own for weights; give "
                        "--weights instead",
                        format);
    if (reading->weighted_files.count >> (64 - LLP_ORIGIN_FILE_SHIFT))
        return llp_fail(env, LLP_ERROR_INPUT, "there are too many files to read weights from; join some of them");
    reading->collector.file = (uint32_t)reading->weighted_files.count;
    return llp_paths_add(env, &reading->weighted_files, llp_copy_string(env, llp_input_title(&reading->input)));
}

llp_status llp_read_stored_weights(llp_reading *reading, const char *path, const char *base) {
    llp_env *env = reading->env;
    const llp_format_options *options = reading->options;
    llp_graph *graph = reading->graph;
    char *labelled = NULL;
    if (options->repeats == LLP_REPEATS_COUNT)
        return llp_labels_load(env, NULL, &graph->lists, &graph->weights);
    LLP_TRY(llp_labels_find(env, options, path, base, &labelled));
    llp_status status = LLP_OK;
    if (labelled && (llp_keeps_weights(options) || options->stored_weights))
        status = llp_labels_load(env, labelled, &graph->lists, &graph->weights);
    else if (labelled)
        llp_note(env, "%s holds labels, which were ignored, for the arcs of %s" LLP_WEIGHTS_HINT, labelled, base);
    llp_free(labelled);
    return status;
}

static llp_status sort_in_place(llp_reading *reading, llp_turning turning) {
    llp_graph *graph = reading->graph;
    llp_weights *sorted = NULL;
    const llp_weights_order order = {.turning = turning,
                                     .repeats = reading->options->repeats,
                                     .is_last_use = true,
                                     .files = reading->weighted_files.items,
                                     .unit = reading->weights_unit};
    return llp_graph_adopt_weights(graph, llp_graph_sort_weights(reading->env, graph, order, &sorted), &sorted);
}

llp_status llp_finish_weights(llp_reading *reading) {
    const llp_weights *weights = reading->graph->weights;
    const bool symmetrizes = reading->options->symmetrize;
    if (!weights)
        return LLP_OK;
    if (reading->is_skew && llp_reads_weights(reading->options)) {
        LLP_TRY(sort_in_place(reading, LLP_WITH_NEGATED_REVERSES));
        return symmetrizes ? sort_in_place(reading, LLP_WITH_REVERSES) : LLP_OK;
    }
    if (reading->undirected || symmetrizes)
        return sort_in_place(reading, LLP_WITH_REVERSES);
    return weights->is_sorted ? LLP_OK : sort_in_place(reading, LLP_AS_GIVEN);
}
