#include "host/formats/read/read.h"

#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/formats/bv_files.h"
#include "host/formats/node_files.h"
#include "host/formats/read/readers.h"
#include "host/formats/read/stream/encoding.h"
#include "host/graph/transform.h"

static const struct {
    const char *name;
    llp_reader *read;
    bool binary;
} formats[] = {[LLP_FORMAT_EDGES] = {"edges", llp_read_edge_list},
               [LLP_FORMAT_CSV] = {"csv", llp_read_edge_list},
               [LLP_FORMAT_MTX] = {"mtx", llp_read_matrix_market},
               [LLP_FORMAT_METIS] = {"metis", llp_read_metis},
               [LLP_FORMAT_GRAPH_TXT] = {"graph-txt", llp_read_ascii_graph},
               [LLP_FORMAT_PAIRS32] = {"pairs32", llp_read_pairs, true},
               [LLP_FORMAT_PAIRS64] = {"pairs64", llp_read_pairs, true},
               [LLP_FORMAT_CSR] = {"csr", llp_read_binary_csr, true},
               [LLP_FORMAT_DIMACS] = {"dimacs", llp_read_dimacs}};

llp_status llp_expect_nodes(llp_reading *reading, uint64_t count, int64_t first) {
    if (count > LLP_MAX_NODES)
        return llp_fail(reading->env, LLP_ERROR_INPUT,
                        "the header announces %" PRIu64 " nodes, and the limit is %" PRIu32, count, LLP_MAX_NODES);
    const llp_numbering numbering = {LLP_NUMBER_RANGE, first, (uint32_t)count, .origin = "that the header announces"};
    return llp_collector_open(reading->env, &numbering, &reading->collector);
}

llp_numbering llp_integer_numbering(const llp_format_options *options) {
    if (!options->nodes.given)
        return (llp_numbering){LLP_NUMBER_INTEGERS};
    return (llp_numbering){LLP_NUMBER_RANGE, 0, (uint32_t)options->nodes.value, .origin = "that --nodes allows"};
}

void llp_report_ignored(llp_env *env, uint32_t columns, const char *what) {
    llp_report_count(env, columns, "input.ignored_columns");
    llp_note(env, "ignored the %s", what);
}

static llp_status prepare_text(llp_reading *reading, llp_format *format) {
    LLP_TRY(llp_decode_text(reading->options->encoding, &reading->input.source));
    reading->lines.source = reading->input.source;
    for (llp_span line = {"", 0}; line.at && reading->lines.taken < reading->options->skip_lines;)
        LLP_TRY(llp_lines_next(&reading->lines, &line));
    llp_report_count(reading->env, reading->lines.taken, "input.skipped_lines");
    return llp_detect_format(reading, format);
}

static llp_status read_stream(llp_reading *reading, const char *path) {
    llp_format format = reading->options->from;
    LLP_TRY(llp_input_open(reading->env, path, reading->options->member, formats[format].binary, &reading->input));
    reading->lines.source = reading->input.source;
    if (!formats[format].binary)
        LLP_TRY(prepare_text(reading, &format));
    reading->format = formats[format].name;
    LLP_TRY(formats[format].read(reading));
    reading->graph->input_bytes = LLP_MAX(reading->input.file_size, llp_source_file_position(reading->input.source));
    return LLP_OK;
}

static llp_status read_bv(llp_reading *reading, const char *base) {
    llp_env *env = reading->env;
    llp_graph *graph = reading->graph;
    reading->format = "bv";
    graph->input_is_bv = true;
    LLP_TRY(llp_bv_read(env, base, &graph->csr, &graph->input_bytes));
    llp_bv_report_stored_bytes(env, base);
    graph->bv_base = llp_copy_string(env, base);
    if (!graph->bv_base)
        return LLP_ERROR_MEMORY;
    return (reading->options->original_ids ? llp_ids_load : llp_ids_load_if_sound)(env, base, graph->csr.nodes,
                                                                                   &graph->ids);
}

static llp_status read_any(llp_reading *reading, const char *path) {
    const llp_format from = reading->options->from;
    const bool piped = strcmp(path, "-") == 0;
    char *base = NULL;
    if (piped && from == LLP_FORMAT_BV)
        return llp_fail(reading->env, LLP_ERROR_ARGUMENT,
                        "a BV graph is several files, and cannot come from standard input");
    if (!piped)
        LLP_TRY(llp_output_recover(reading->env, path));
    if (!piped && (from == LLP_FORMAT_DETECT || from == LLP_FORMAT_BV))
        LLP_TRY(llp_bv_find_base(reading->env, path, &base));
    const bool is_bv = base || from == LLP_FORMAT_BV;
    const llp_status status = is_bv ? read_bv(reading, base ? base : path) : read_stream(reading, path);
    llp_free(base);
    if (!is_bv) {
        if (status != LLP_OK)
            llp_input_blame(&reading->input);
        llp_collector_close(&reading->collector);
        llp_input_close(&reading->input);
    }
    return status;
}

/* For a format that states its count, "nodes" can only add isolated nodes. */
static llp_status add_isolated_nodes(llp_env *env, const char *path, uint32_t nodes, llp_graph *graph) {
    llp_csr *csr = &graph->csr;
    const bool from_one = llp_ids_count_from(&graph->ids, 1);
    if (nodes < csr->nodes || (graph->ids.kind != LLP_IDS_NONE && !from_one))
        return llp_fail(env, LLP_ERROR_INPUT,
                        "%s has %" PRIu32 " nodes, and --nodes %" PRIu32 " would %s; leave it out",
                        llp_input_name(path), csr->nodes, nodes,
                        nodes < csr->nodes ? "drop some" : "add some without an original id");
    uint64_t *offsets = llp_resize(env, csr->offsets, nodes + UINT64_C(1), sizeof *offsets);
    if (!offsets)
        return LLP_ERROR_MEMORY;
    csr->offsets = offsets;
    while (csr->nodes < nodes)
        offsets[++csr->nodes] = csr->arcs;
    llp_ids_free(&graph->ids);
    return from_one ? llp_ids_counting(env, nodes, 1, &graph->ids) : LLP_OK;
}

static llp_status symmetrize(llp_env *env, llp_csr *graph) {
    llp_csr symmetric;
    llp_phase(env, "symmetrize", graph->arcs, "arcs");
    LLP_TRY(llp_csr_symmetrize(env, graph, LLP_KEEP_LOOPS, &symmetric));
    llp_csr_free(graph);
    *graph = symmetric;
    return LLP_OK;
}

void llp_report_ids(llp_env *env, const llp_graph *graph) {
    const llp_ids *ids = &graph->ids;
    const bool from_one = llp_ids_count_from(ids, 1);
    const char *kind = ids->kind == LLP_IDS_NONE ? "nodes" : ids->kind == LLP_IDS_NAMES ? "names" : "integers";
    llp_report_string(env, from_one ? "one-based" : kind, "input.ids");
    if (graph->input_is_bv || ids->kind == LLP_IDS_NONE)
        return;
    if (from_one)
        llp_note(env, "the input's ids are 1-based: id i is node i-1");
    else if (ids->kind == LLP_IDS_NAMES)
        llp_note(env, "the input's ids are names: its %" PRIu32 " nodes were numbered in order of first appearance",
                 ids->nodes);
    else
        llp_note(env,
                 "the input's ids are sparse: the %" PRIu32 " from %" PRId64 " to %" PRId64
                 " were renumbered in increasing order",
                 ids->nodes, ids->numbers[0], ids->numbers[ids->nodes - 1]);
}

static llp_status read_and_adjust(llp_reading *reading, const char *path) {
    llp_env *env = reading->env;
    const llp_format_options *options = reading->options;
    llp_graph *graph = reading->graph;
    llp_report_count(env, 0, "input.duplicates_merged");
    llp_report_count(env, 0, "input.ignored_columns");
    llp_report_count(env, 0, "input.skipped_lines");
    LLP_TRY(read_any(reading, path));
    const uint64_t stored_arcs = graph->csr.arcs;
    if (options->symmetrize || (options->nodes.given && options->nodes.value != graph->csr.nodes)) {
        llp_free(graph->bv_base);
        graph->bv_base = NULL;
    }
    if (options->nodes.given && options->nodes.value != graph->csr.nodes)
        LLP_TRY(add_isolated_nodes(env, path, (uint32_t)options->nodes.value, graph));
    if (reading->undirected)
        llp_note(env, "the input is undirected: each edge was given both directions");
    if (reading->undirected || options->symmetrize)
        LLP_TRY(symmetrize(env, &graph->csr));

    llp_report_count(env, graph->csr.nodes, "nodes");
    llp_report_count(env, graph->csr.arcs, "arcs");
    llp_report_string(env, reading->format, "input.format");
    llp_report_count(env, graph->input_bytes, "input.bytes");
    if (graph->input_is_bv && stored_arcs)
        llp_report_real(env, 8 * (double)graph->input_bytes / (double)stored_arcs, "input.bits_per_link");
    llp_report_ids(env, graph);
    return LLP_OK;
}

llp_status llp_read_graph(llp_env *env, const char *path, const llp_format_options *options, llp_graph *graph) {
    llp_reading reading = {.env = env, .options = options, .graph = graph};
    const llp_status status = read_and_adjust(&reading, path);
    if (status != LLP_OK) {
        llp_csr_free(&graph->csr);
        llp_ids_free(&graph->ids);
        llp_free(graph->bv_base);
        *graph = (llp_graph){0};
    }
    return status;
}
