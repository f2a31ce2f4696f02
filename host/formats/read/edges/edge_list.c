/* Edge lists: plain, SNAP, KONECT, NetworkRepository, Graphalytics, NetworkX, CSV and TSV. */
#include "host/formats/read/readers.h"

#include "host/core/memory.h"
#include "host/core/report.h"
#include "host/formats/read/edges/lookalikes.h"
#include "host/formats/read/edges/printed.h"

/* What the comments at the top say. */
typedef struct declarations {
    bool konect;
    bool bipartite;
    bool undirected;
    llp_optional edges;
    llp_optional nodes; /* from a file beside it */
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

static llp_numbering choose_numbering(llp_reading *reading, const llp_row_layout *layout, const declarations *declared,
                                      const llp_ids *listed) {
    static const char listed_origin[] = "that the .v file lists";
    const llp_optional nodes = reading->options->nodes;
    if (layout->names)
        return (llp_numbering){LLP_NUMBER_NAMES};
    if (listed->kind != LLP_IDS_NONE) {
        reading->format_name = "graphalytics";
        const int64_t first = listed->nodes ? listed->numbers[0] : 0;
        if (listed->nodes && (uint64_t)listed->numbers[listed->nodes - 1] - (uint64_t)first == listed->nodes - 1)
            return (llp_numbering){LLP_NUMBER_RANGE, first, listed->nodes, .origin = listed_origin};
        return (llp_numbering){LLP_NUMBER_LISTED, .listed = listed, .origin = listed_origin};
    }
    if (declared->nodes.given)
        return (llp_numbering){LLP_NUMBER_RANGE, 0, (uint32_t)declared->nodes.value,
                               .origin = "that num-node-list.csv counts"};
    llp_numbering numbering = llp_integer_numbering(reading->options);
    const bool from_zero = reading->options->id_kind == LLP_INTEGER_IDS;
    if (!declared->konect || (from_zero && !declared->bipartite))
        return numbering;
    reading->format_name = "konect";
    numbering.first = !from_zero;
    if (declared->bipartite || !nodes.given) {
        numbering.kind = declared->bipartite ? LLP_NUMBER_TWO_SIDES : LLP_NUMBER_FROM_ONE;
        numbering.origin = from_zero ? "of a bipartite KONECT file"
                                     : "of a KONECT file; give --id-kind integers if its ids do not count from 1";
    }
    return numbering;
}

static llp_status compare_counts(llp_reading *reading, const llp_row_layout *layout, const declarations *declared,
                                 uint64_t rows) {
    const llp_optional edges = declared->edges;
    /* Some undirected files give both directions of the edges that they count, or count both of those that they give.
     */
    if (edges.given && edges.value > rows && edges.value != 2 * rows && !reading->several_files)
        LLP_TRY(llp_doubt(&reading->input,
                          "its comments announce %" PRIu64 " edges, but it has %" PRIu64 " rows; is it complete?",
                          edges.value, rows));
    else if (edges.given && edges.value != rows && edges.value * 2 != rows && !reading->several_files)
        llp_note(reading->env, "its comments announce %" PRIu64 " edges, but it has %" PRIu64 " rows", edges.value,
                 rows);
    if (!layout->stated_rows.given || layout->stated_rows.value != rows - 1 || rows < 2)
        return LLP_OK;
    if (rows > LLP_TELLING_ROWS)
        return llp_refuse_size_row(reading->env, layout->first_line);
    llp_note(reading->env, "line %" PRIu64 " was read as an arc; give --header yes if it states sizes",
             layout->first_line);
    return LLP_OK;
}

/* What the file's comments, its name and the files beside it say. */
static llp_status read_surroundings(llp_reading *reading, declarations *declared) {
    LLP_TRY(read_declarations(&reading->lines, declared));
    reading->undirected = declared->undirected;
    if (reading->several_files)
        return LLP_OK;
    if (llp_input_is_named(&reading->input, ".e"))
        return llp_read_graphalytics_files(reading, &reading->edge_lists.listed);
    if (llp_input_is_named(&reading->input, "edge.csv") && !reading->options->nodes.given)
        return llp_read_ogb_count(reading, &declared->nodes);
    return LLP_OK;
}

static llp_status find_layout(llp_reading *reading, const declarations *declared, llp_row_layout *layout) {
    const llp_edge_lists *lists = &reading->edge_lists;
    const bool has_node_file = declared->nodes.given || lists->listed.kind != LLP_IDS_NONE;
    llp_format_options options = *reading->options;
    options.id_kind = llp_id_kind_so_far(reading);
    if (options.id_kind == LLP_DETECT_IDS && (declared->konect || has_node_file))
        options.id_kind = LLP_INTEGER_IDS;
    if (declared->nodes.given && options.header == LLP_DETECT)
        options.header = LLP_NO;
    if (llp_input_is_named(&reading->input, ".csv"))
        options.from = LLP_FORMAT_CSV;
    char first_two[] = "1,2";
    if ((declared->konect || has_node_file) && !options.columns)
        options.columns = first_two;
    bool printed = false;
    if (!options.separator)
        LLP_TRY(llp_unprint_table(&reading->lines, &reading->input.source, &printed));
    if (printed) {
        options.separator = '\t';
        options.header = options.header == LLP_NO ? LLP_NO : LLP_YES;
    }
    return llp_detect_layout(&reading->input, &reading->lines, &options, lists->has_first ? &lists->first : NULL,
                             layout);
}

static llp_status read_rows(llp_reading *reading, llp_row_layout *layout) {
    declarations declared = {0};
    LLP_TRY(read_surroundings(reading, &declared));
    LLP_TRY(find_layout(reading, &declared, layout));
    reading->format_name = layout->separator == LLP_BLANKS || layout->separator == '\t' ? "edges" : "csv";
    /* An empty part does not show the kind of ids. */
    if (layout->is_empty && reading->several_files)
        return LLP_OK;
    if (layout->names && reading->options->nodes.given)
        return llp_refuse_nodes_among_names(reading->env);
    const llp_numbering numbering = choose_numbering(reading, layout, &declared, &reading->edge_lists.listed);
    llp_collector *collector = &reading->collector;
    llp_row_findings findings = {0};
    LLP_TRY(llp_use_numbering(reading, &numbering));
    const uint64_t earlier_rows = llp_collector_count(collector);
    const llp_remarked_file file = {reading->several_files ? llp_input_title(&reading->input) : NULL,
                                    reading->lines.chunked_bytes, layout, llp_keeps_weights(reading->options)};
    LLP_TRY(llp_collect_rows(collector, &reading->lines, layout, &findings));
    llp_remarks_add(&reading->edge_lists.remarks, &file, &findings);
    llp_report_tally(reading->env, layout->skipped_lines, "input.skipped_lines");
    LLP_TRY(compare_counts(reading, layout, &declared, llp_collector_count(collector) - earlier_rows));
    if (layout->names || reading->several_files)
        return LLP_OK;
    const llp_arc highest = llp_collector_highest(collector);
    return llp_check_highest_ids(&reading->input, &layout->contender, highest.source, highest.target);
}

llp_status llp_read_edge_list(llp_reading *reading) {
    llp_edge_lists *lists = &reading->edge_lists;
    llp_row_layout layout = {0};
    const llp_status status = read_rows(reading, &layout);
    if (layout.top_row == lists->first.top_row)
        lists->first.top_row = 0; /* one warning will do */
    if (lists->has_first || (layout.is_empty && !layout.header)) {
        llp_free(layout.header);
    } else {
        lists->first = layout;
        lists->has_first = true;
    }
    return status;
}

/* The names lie in the order of their nodes, so they can close up. */
static void drop_apostrophes(llp_ids *ids) {
    uint64_t end = 0;
    for (uint32_t node = 0; node < ids->nodes; node++) {
        llp_span name = llp_span_of(llp_ids_name(ids, node));
        name = llp_span_after(name, llp_is_formula(name));
        memmove(ids->names + end, name.at, name.size + 1);
        ids->name_starts[node] = end;
        end += name.size + 1;
    }
    ids->name_bytes = end;
}

llp_status llp_finish_edge_list(llp_reading *reading, uint64_t arcs_read) {
    llp_edge_lists *lists = &reading->edge_lists;
    llp_graph *graph = reading->graph;
    if (reading->collector.numbering.kind == LLP_NUMBER_LISTED && lists->listed.nodes) {
        graph->ids = lists->listed;
        lists->listed = (llp_ids){0};
    }
    /* Dropping them from only some names could make two names one. */
    if (lists->remarks.seen[LLP_GUARDED_FORMULA] && !lists->remarks.seen[LLP_BARE_FORMULA]) {
        drop_apostrophes(&graph->ids);
        llp_note(reading->env, "dropped the apostrophe that keeps a spreadsheet from running a name such as '=x");
    }
    if (reading->options->repeats != LLP_REPEATS_MUST_AGREE)
        return LLP_OK;
    return llp_check_repeats(&reading->input, &lists->first.contender, arcs_read, arcs_read - graph->lists.arcs);
}

void llp_edge_lists_free(llp_edge_lists *lists) {
    llp_free(lists->first.header);
    llp_ids_free(&lists->listed);
    *lists = (llp_edge_lists){0};
}
