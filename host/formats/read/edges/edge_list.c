/* Edge lists: plain, SNAP, KONECT, NetworkRepository, Graphalytics, NetworkX, CSV and TSV. */
#include "host/formats/read/readers.h"

#include "host/core/memory.h"
#include "host/core/report.h"
#include "host/formats/read/edges/lookalikes.h"
#include "host/formats/read/edges/rows.h"

/* What the comments at the top say. */
typedef struct declarations {
    bool konect;
    bool bipartite;
    bool undirected;
    llp_optional edges;
} declarations;

static void read_declaration(llp_span comment, uint32_t place, declarations *found) {
    llp_span rest = llp_span_after(comment, 1);
    llp_span word;
    llp_next_word(&rest, &word);
    if (place == 0 && *comment.at == '%' && llp_is_one_of(word, "sym|asym|bip")) {
        found->konect = true;
        found->bipartite = llp_is_one_of(word, "bip");
        found->undirected = !llp_is_one_of(word, "asym");
    }
    if (place == 1 && found->konect)
        found->edges.given = llp_parse_count(word, &found->edges.value);
    if (llp_is_one_of(word, "undirected|undirected:|undirected,|directed:")) {
        const bool denied = llp_is_one_of(llp_trim(rest), "false|no|0");
        found->undirected = llp_is_one_of(word, "directed:") == denied;
    }
    if (!llp_is_one_of(word, "nodes:"))
        return;
    while (llp_next_word(&rest, &word))
        if (llp_is_one_of(word, "edges:") && llp_next_word(&rest, &word))
            found->edges.given = llp_parse_count(word, &found->edges.value);
}

static llp_status read_declarations(llp_lines *lines, declarations *found) {
    llp_head head;
    LLP_TRY(llp_lines_head(lines, &head));
    uint32_t place = 0;
    for (llp_span line; llp_next_line(&head.text, &line) && (!line.size || llp_starts_with(line, "#|%"));)
        if (line.size)
            read_declaration(line, place++, found);
    return LLP_OK;
}

static llp_numbering choose_numbering(llp_reading *reading, const llp_layout *layout, const declarations *declared,
                                      const llp_ids *listed) {
    static const char listed_origin[] = "that the .v file lists";
    const llp_optional nodes = reading->options->nodes;
    if (layout->names)
        return (llp_numbering){LLP_NUMBER_NAMES};
    if (listed->kind != LLP_IDS_NONE) {
        reading->format = "graphalytics";
        const int64_t first = listed->nodes ? listed->numbers[0] : 0;
        if (listed->nodes && (uint64_t)listed->numbers[listed->nodes - 1] - (uint64_t)first == listed->nodes - 1)
            return (llp_numbering){LLP_NUMBER_RANGE, first, listed->nodes, .origin = listed_origin};
        return (llp_numbering){LLP_NUMBER_LISTED, .listed = listed, .origin = listed_origin};
    }
    llp_numbering numbering = llp_integer_numbering(reading->options);
    const bool from_zero = reading->options->id_kind == LLP_INTEGER_IDS;
    if (!declared->konect || (from_zero && !declared->bipartite))
        return numbering;
    reading->format = "konect";
    numbering.first = !from_zero;
    if (declared->bipartite || !nodes.given) {
        numbering.kind = declared->bipartite ? LLP_NUMBER_TWO_SIDES : LLP_NUMBER_FROM_ONE;
        numbering.origin = from_zero ? "of a bipartite KONECT file"
                                     : "of a KONECT file; give --id-kind integers if its ids do not count from 1";
    }
    return numbering;
}

static void report_findings(const llp_reading *reading, const llp_layout *layout, const llp_row_findings *findings) {
    llp_env *env = reading->env;
    static const char *const remarks[LLP_ODDITIES] = {
        [LLP_PADDED_IDS] = "ids with leading zeros were read as integers, unlike with --id-kind names",
        [LLP_REPEATED_HEADER] = "repeats of the header were skipped",
        [LLP_COMMENT_AMONG_NAMES] = "comments were skipped, unlike with --comments no",
        [LLP_NAME_LIKE_COMMENT] = "rows that start like a comment were read as arcs, unlike with --comments yes",
        [LLP_ROW_OF_MANY_LINES] = "quoted fields that span several lines were read as part of one row",
        [LLP_UNDIRECTED_ROW] = "rows of the type Undirected were given both directions"};
    for (size_t i = 0; i < LLP_ODDITIES; i++)
        if (findings->counts[i] && remarks[i])
            llp_note(env, "%s (%" PRIu64 ", the first on line %" PRIu64 ")", remarks[i], findings->counts[i],
                     findings->first_lines[i]);
    llp_report_count(env, reading->options->skip_lines + layout->skipped_lines + findings->counts[LLP_REPEATED_HEADER],
                     "input.skipped_lines");
    if (!findings->counts[LLP_EXTRA_COLUMNS])
        return;
    llp_report_count(env, findings->widest - 2, "input.ignored_columns");
    llp_note(env,
             "ignored %" PRIu32 " other column%s, first on line %" PRIu64 "; the source is column %" PRIu32
             " and the target column %" PRIu32,
             findings->widest - 2, findings->widest == 3 ? "" : "s", findings->first_lines[LLP_EXTRA_COLUMNS],
             layout->source + 1, layout->target + 1);
}

static llp_status compare_counts(llp_reading *reading, const llp_layout *layout, const declarations *declared) {
    const uint64_t rows = llp_collector_count(&reading->collector);
    if (!rows)
        llp_note(reading->env, "the input holds no arcs");
    /* Some undirected files give both directions of the edges that they count. */
    if (declared->edges.given && declared->edges.value != rows && declared->edges.value * 2 != rows)
        llp_note(reading->env, "its comments announce %" PRIu64 " edges, but it has %" PRIu64 " rows; is it complete?",
                 declared->edges.value, rows);
    if (!layout->stated_rows.given || layout->stated_rows.value != rows - 1 || rows < 2)
        return LLP_OK;
    if (rows > LLP_TELLING_ROWS)
        return llp_refuse_size_row(reading->env, layout->first_line);
    llp_note(reading->env, "line %" PRIu64 " was read as an arc; give --header yes if it states sizes",
             layout->first_line);
    return LLP_OK;
}

static llp_status read_edges(llp_reading *reading, llp_layout *layout, llp_ids *listed) {
    llp_format_options options = *reading->options;
    declarations declared = {0};
    LLP_TRY(read_declarations(&reading->lines, &declared));
    reading->undirected = declared.undirected;
    if (llp_input_is_named(&reading->input, ".e"))
        LLP_TRY(llp_read_graphalytics_files(reading, listed));
    if (options.id_kind == LLP_DETECT_IDS && (declared.konect || listed->kind != LLP_IDS_NONE))
        options.id_kind = LLP_INTEGER_IDS;
    if (llp_input_is_named(&reading->input, ".csv"))
        options.from = LLP_FORMAT_CSV;
    char first_two[] = "1,2";
    if (declared.konect && !options.columns)
        options.columns = first_two;
    LLP_TRY(llp_detect_layout(&reading->lines, &options, layout));
    if (layout->names && options.nodes.given)
        return llp_fail(reading->env, LLP_ERROR_ARGUMENT,
                        "--nodes needs integer ids, and cannot go with --id-kind names");
    reading->format = layout->separator == LLP_BLANKS || layout->separator == '\t' ? "edges" : "csv";

    const llp_numbering numbering = choose_numbering(reading, layout, &declared, listed);
    llp_row_findings findings = {0};
    LLP_TRY(llp_collector_open(reading->env, &numbering, &reading->collector));
    LLP_TRY(llp_collect_rows(&reading->collector, &reading->lines, layout, &findings));
    report_findings(reading, layout, &findings);
    LLP_TRY(compare_counts(reading, layout, &declared));
    LLP_TRY(llp_collector_finish(&reading->collector, reading->graph));
    if (numbering.kind == LLP_NUMBER_LISTED && listed->nodes) {
        reading->graph->ids = *listed;
        *listed = (llp_ids){0};
    }
    return reading->graph->ids.kind == LLP_IDS_NAMES ? llp_decode_legacy_names(reading->env, &reading->graph->ids)
                                                     : LLP_OK;
}

llp_status llp_read_edge_list(llp_reading *reading) {
    llp_layout layout = {0};
    llp_ids listed = {0};
    const llp_status status = read_edges(reading, &layout, &listed);
    llp_free(layout.header);
    llp_ids_free(&listed);
    return status;
}
