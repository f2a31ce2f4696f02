#include "host/formats/read/read.h"

#include "host/core/memory.h"
#include "host/core/notes.h"
#include "host/core/progress.h"
#include "host/core/ranks.h"
#include "host/core/report.h"
#include "host/formats/bv_files.h"
#include "host/formats/node_files.h"
#include "host/formats/npy.h"
#include "host/formats/read/readers.h"
#include "host/formats/read/same_input.h"
#include "host/formats/read/stream/encoding.h"
#include "host/formats/read/weights.h"
#include "host/graph/transform.h"

static const struct {
    const char *name;
    llp_reader *read;
    llp_finisher *finish;
    bool binary;
    bool joins;     /* it does not state its nodes, so it can be one of several files */
    bool weighted;  /* it has a place for weights */
    bool undivided; /* each rank must parse all of it */
} formats[] = {
    [LLP_FORMAT_EDGES] = {"edges", llp_read_edge_list, llp_finish_edge_list, .joins = true, .weighted = true},
    [LLP_FORMAT_CSV] = {"csv", llp_read_edge_list, llp_finish_edge_list, .joins = true, .weighted = true},
    [LLP_FORMAT_ADJLIST] = {"adjlist", llp_read_adjacency_lists, .joins = true},
    [LLP_FORMAT_PAIRS32] = {"pairs32", llp_read_pairs, .binary = true, .joins = true},
    [LLP_FORMAT_PAIRS64] = {"pairs64", llp_read_pairs, .binary = true, .joins = true},
    [LLP_FORMAT_NPY] = {"npy", llp_read_npy, .joins = true},
    [LLP_FORMAT_MTX] = {"mtx", llp_read_matrix_market, .weighted = true},
    [LLP_FORMAT_METIS] = {"metis", llp_read_metis, llp_finish_metis, .weighted = true},
    [LLP_FORMAT_GRAPH_TXT] = {"graph-txt", llp_read_ascii_graph},
    [LLP_FORMAT_CSR] = {"csr", llp_read_binary_csr, .binary = true, .undivided = true},
    [LLP_FORMAT_LIGRA] = {"ligra", llp_read_ligra, .weighted = true, .undivided = true},
    [LLP_FORMAT_DIMACS] = {"dimacs", llp_read_dimacs, .weighted = true},
    [LLP_FORMAT_TVE] = {"tve", llp_read_tve, .undivided = true}};

llp_status llp_use_numbering(llp_reading *reading, const llp_numbering *numbering) {
    llp_collector *collector = &reading->collector;
    if (!collector->env) {
        LLP_TRY(llp_collector_open(reading->env, numbering, collector));
        collector->file = (uint32_t)llp_excess(reading->weighted_files.count, 1);
        return llp_collector_expect_weights(collector, reading->options);
    }
    if (numbering->kind != collector->numbering.kind || numbering->first != collector->numbering.first)
        return llp_fail(
            reading->env, LLP_ERROR_INPUT,
            "its ids are of another kind than those of the files before it; convert each file to CSV first");
    collector->numbering.unit = numbering->unit;
    return LLP_OK;
}

llp_status llp_expect_nodes(llp_reading *reading, uint64_t count, int64_t first) {
    if (count > LLP_MAX_NODES)
        return llp_fail(reading->env, LLP_ERROR_INPUT,
                        "the header announces %" PRIu64 " nodes, and the limit is %" PRIu32, count, LLP_MAX_NODES);
    const llp_numbering numbering = {LLP_NUMBER_RANGE, first, (uint32_t)count, .origin = "that the header announces"};
    return llp_use_numbering(reading, &numbering);
}

llp_numbering llp_integer_numbering(const llp_format_options *options) {
    if (!options->nodes.given)
        return (llp_numbering){LLP_NUMBER_INTEGERS};
    return (llp_numbering){LLP_NUMBER_RANGE, 0, (uint32_t)options->nodes.value, .origin = "that --nodes allows"};
}

llp_id_reading llp_id_kind_so_far(const llp_reading *reading) {
    if (!reading->collector.env)
        return reading->options->id_kind;
    return reading->collector.numbering.kind == LLP_NUMBER_NAMES ? LLP_NAME_IDS : LLP_INTEGER_IDS;
}

llp_status llp_refuse_nodes_among_names(llp_env *env) {
    return llp_fail(env, LLP_ERROR_ARGUMENT, "--nodes needs integer ids, and cannot go with --id-kind names");
}

void llp_report_ignored(llp_env *env, uint32_t columns, const char *what, bool could_keep) {
    llp_report_count(env, columns, "input.ignored_columns");
    llp_note(env, "ignored the %s%s", what, could_keep ? LLP_WEIGHTS_HINT : "");
}

static llp_status prepare_text(llp_reading *reading, llp_format *format) {
    LLP_TRY(llp_decode_text(reading->options->encoding, &reading->input.source));
    reading->lines.source = reading->input.source;
    for (llp_span line = {"", 0}; line.at && reading->lines.taken < reading->options->skip_lines;)
        LLP_TRY(llp_lines_next(&reading->lines, &line));
    llp_report_tally(reading->env, reading->lines.taken, "input.skipped_lines");
    return llp_detect_format(reading, format);
}

/* NumPy's mark wins over the options, because its header would pass for a few pairs. */
static llp_status find_format(llp_reading *reading, llp_format *format) {
    bool is_npy = false;
    *format = reading->options->from;
    LLP_TRY(llp_is_npy(reading->input.source, &is_npy));
    if (is_npy && *format != LLP_FORMAT_DETECT && *format != LLP_FORMAT_NPY)
        llp_note(reading->env, "%s is a NumPy array, so --from was ignored", llp_input_title(&reading->input));
    if (is_npy)
        *format = LLP_FORMAT_NPY;
    return *format == LLP_FORMAT_NPY || formats[*format].binary ? LLP_OK : prepare_text(reading, format);
}

static llp_status refuse_joining(const llp_reading *reading, const char *format) {
    return llp_fail(reading->env, reading->several_paths ? LLP_ERROR_ARGUMENT : LLP_ERROR_INPUT,
                    "this is %s, which numbers its own nodes, so it cannot be one of several inputs; convert it with "
                    "--to edges first",
                    format);
}

/* Reads a file, or one member of an archive. */
static llp_status read_part(llp_reading *reading) {
    const uint64_t earlier_bytes = reading->lines.chunked_bytes;
    const bool was_undirected = reading->undirected;
    llp_format format = LLP_FORMAT_DETECT;
    reading->lines = (llp_lines){reading->input.source, 0, earlier_bytes};
    LLP_TRY(find_format(reading, &format));
    if (reading->several_files && !formats[format].joins)
        return refuse_joining(reading, formats[format].name);
    reading->format = format;
    reading->lines.sharing = formats[format].undivided ? LLP_UNDIVIDED : reading->sharing;
    reading->format_name = formats[format].name;
    reading->undirected = false;
    LLP_TRY(llp_begin_weighted_file(reading, formats[format].name, formats[format].weighted));
    LLP_TRY(formats[format].read(reading));
    const bool both_have_rows = earlier_bytes && reading->lines.chunked_bytes > earlier_bytes;
    const bool differs = both_have_rows && reading->undirected != was_undirected && !reading->options->symmetrize;
    reading->undirected |= was_undirected;
    return differs ? llp_doubt(&reading->input, "only some of the files call themselves undirected, but the edges of "
                                                "all get both directions; give --symmetrize to confirm that")
                   : LLP_OK;
}

static llp_status read_file(llp_reading *reading, const char *path) {
    llp_input *input = &reading->input;
    llp_input_close(input);
    LLP_TRY(llp_input_open(reading->env, path, reading->options, formats[reading->options->from].binary, input));
    reading->several_files |= input->in_parts;
    for (bool more = true; more;) {
        LLP_TRY(read_part(reading));
        LLP_TRY(llp_input_next_part(input, &more));
    }
    const uint64_t bytes_read = llp_source_bytes_read(input->source);
    reading->graph->input_bytes += input->file_size ? input->file_size : bytes_read;
    if (reading->env->ranks)
        llp_report_tally(reading->env, bytes_read, "input.bytes_read");
    return LLP_OK;
}

/* The one place where the arcs that the readers collected become a graph. */
static llp_status build_graph(llp_reading *reading) {
    llp_graph *graph = reading->graph;
    const llp_numbering integers = llp_integer_numbering(reading->options);
    if (!reading->collector.env)
        LLP_TRY(llp_use_numbering(reading, &integers));
    const bool files_were_dealt = reading->sharing == LLP_OWN_FILE || reading->sharing == LLP_OTHERS_FILE;
    if (files_were_dealt)
        LLP_TRY(llp_remarks_join_ranks(reading->env, &reading->edge_lists.remarks));
    llp_remarks_report(reading->env, &reading->edge_lists.remarks);
    LLP_TRY(llp_share_notes(reading->env));
    LLP_TRY(llp_collector_finish(&reading->collector, graph));
    const uint64_t arcs_read = reading->collector.arcs_read;
    if (!arcs_read && formats[reading->format].joins)
        llp_note(reading->env, "the input holds no arcs");
    if (formats[reading->format].finish)
        LLP_TRY(formats[reading->format].finish(reading, arcs_read));
    return graph->ids.kind == LLP_IDS_NAMES ? llp_decode_legacy_names(reading->env, &graph->ids) : LLP_OK;
}

/* Whole files are dealt out if there are enough, so that each is unpacked only once. */
static llp_sharing sharing_of(const llp_env *env, size_t file, size_t files) {
    if (!env->ranks)
        return LLP_UNDIVIDED;
    if (files < llp_rank_count(env))
        return LLP_SHARED_FILE;
    return file % llp_rank_count(env) == llp_rank(env) ? LLP_OWN_FILE : LLP_OTHERS_FILE;
}

static llp_status read_files(llp_reading *reading, const llp_paths *files, uint64_t bytes) {
    llp_status status = LLP_OK;
    reading->several_files = files->count > 1;
    llp_phase(reading->env, "read", bytes, "bytes");
    for (size_t i = 0; i < files->count && status == LLP_OK; i++) {
        reading->sharing = sharing_of(reading->env, i, files->count);
        status = read_file(reading, files->items[i]);
    }
    if (status == LLP_OK)
        status = build_graph(reading);
    if (status != LLP_OK)
        llp_input_blame(&reading->input);
    if (reading->several_files)
        llp_report_count(reading->env, files->count, "input.files");
    llp_collector_close(&reading->collector);
    llp_edge_lists_free(&reading->edge_lists);
    llp_input_close(&reading->input);
    return status;
}

static llp_status read_bv(llp_reading *reading, const char *path, const char *base) {
    llp_env *env = reading->env;
    llp_graph *graph = reading->graph;
    reading->format_name = "bv";
    graph->input_is_bv = true;
    LLP_TRY(llp_bv_read(env, base, &graph->lists, &graph->input_bytes));
    LLP_TRY(llp_read_stored_weights(reading, path, base));
    llp_bv_report_stored_bytes(env, base);
    graph->bv_base = llp_copy_string(env, base);
    if (!graph->bv_base)
        return LLP_ERROR_MEMORY;
    return (reading->options->original_ids ? llp_ids_load : llp_ids_load_if_sound)(env, base, graph->lists.nodes,
                                                                                   &graph->ids);
}

/* *base stays NULL unless the path is a BV graph's. */
static llp_status find_bv_base(const llp_reading *reading, const char *path, char **base) {
    const llp_format from = reading->options->from;
    if (strcmp(path, "-") == 0)
        return from != LLP_FORMAT_BV ? LLP_OK
                                     : llp_fail(reading->env, LLP_ERROR_ARGUMENT,
                                                "a BV graph is several files, and cannot come from standard input");
    LLP_TRY(llp_output_recover(reading->env, path));
    if (from == LLP_FORMAT_DETECT || from == LLP_FORMAT_BV)
        LLP_TRY(llp_bv_find_base(reading->env, path, base));
    if (*base || from != LLP_FORMAT_BV)
        return LLP_OK;
    *base = llp_copy_string(reading->env, path);
    return *base ? LLP_OK : LLP_ERROR_MEMORY;
}

static llp_status read_any(llp_reading *reading, const char *const *paths, size_t count) {
    llp_paths files = {0};
    uint64_t bytes = 0;
    char *base = NULL;
    llp_status status = LLP_OK;
    for (size_t i = 0; i < count && status == LLP_OK && !base; i++) {
        status = find_bv_base(reading, paths[i], &base);
        if (status == LLP_OK && !base)
            status = llp_find_files(reading->env, paths[i], &files, &bytes);
    }
    if (status == LLP_OK && base && count > 1) {
        status = refuse_joining(reading, "a BV graph");
        llp_prefix_error(reading->env, "%s", base);
    }
    if (status == LLP_OK)
        status = base ? llp_check_same_input(reading->env, (const char *const *)&base, 1, ".graph")
                      : llp_check_same_input(reading->env, (const char *const *)files.items, files.count, "");
    if (status == LLP_OK)
        status = base ? read_bv(reading, paths[0], base) : read_files(reading, &files, bytes);
    llp_paths_free(&files);
    llp_free(base);
    return status;
}

/* For a format that states its count, "nodes" can only add isolated nodes. */
static llp_status add_isolated_nodes(llp_env *env, const char *path, uint32_t nodes, llp_graph *graph) {
    const bool from_one = llp_ids_count_from(&graph->ids, 1);
    if (nodes < graph->lists.nodes || (graph->ids.kind != LLP_IDS_NONE && !from_one))
        return llp_fail(env, LLP_ERROR_INPUT,
                        "%s has %" PRIu32 " nodes, and --nodes %" PRIu32 " would %s; leave it out",
                        llp_input_name(path), graph->lists.nodes, nodes,
                        nodes < graph->lists.nodes ? "drop some" : "add some without an original id");
    llp_lists grown;
    llp_phase(env, "build", 2 * graph->lists.arcs, "arcs");
    LLP_TRY(llp_memory_admit_graph(env, nodes));
    LLP_TRY(llp_renumber(env, llp_last_use(graph->lists), NULL, nodes, &grown));
    LLP_TRY(llp_graph_replace_lists(env, graph, &grown));
    llp_ids_free(&graph->ids);
    return from_one ? llp_ids_counting(env, nodes, 1, &graph->ids) : LLP_OK;
}

static llp_status symmetrize(llp_env *env, llp_graph *graph) {
    llp_phase(env, "symmetrize", 2 * graph->lists.arcs, "arcs");
    graph->is_disposable = true;
    const llp_status status = llp_graph_become_view(env, graph, LLP_NEIGHBOURS_AND_LOOPS);
    graph->is_disposable = false;
    return status;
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

static llp_status read_and_adjust(llp_reading *reading, const char *const *paths, size_t count) {
    llp_env *env = reading->env;
    const llp_format_options *options = reading->options;
    llp_graph *graph = reading->graph;
    llp_report_count(env, 0, "input.duplicates_merged");
    llp_report_count(env, 0, "input.ignored_columns");
    llp_report_count(env, 0, "input.skipped_lines");
    if (llp_keeps_weights(options) && llp_rank_count(env) > 1)
        return llp_refuse_weights_among_ranks(env);
    LLP_TRY(read_any(reading, paths, count));
    LLP_TRY(llp_finish_weights(reading));
    const uint64_t stored_arcs = graph->lists.arcs;
    if (options->symmetrize || (options->nodes.given && options->nodes.value != graph->lists.nodes)) {
        llp_free(graph->bv_base);
        graph->bv_base = NULL;
    }
    if (options->nodes.given && options->nodes.value != graph->lists.nodes)
        LLP_TRY(add_isolated_nodes(env, paths[0], (uint32_t)options->nodes.value, graph));
    if (reading->undirected)
        llp_note(env, "the input is undirected: each edge was given both directions");
    if (reading->undirected || options->symmetrize)
        LLP_TRY(symmetrize(env, graph));

    llp_report_count(env, graph->lists.nodes, "nodes");
    llp_report_count(env, graph->lists.arcs, "arcs");
    llp_report_string(env, reading->format_name, "input.format");
    llp_report_count(env, graph->input_bytes, "input.bytes");
    if (graph->input_is_bv && stored_arcs)
        llp_report_real(env, 8 * (double)graph->input_bytes / (double)stored_arcs, "input.bits_per_link");
    llp_report_ids(env, graph);
    return LLP_OK;
}

llp_status llp_read_graph(llp_env *env, const char *const *paths, size_t count, const llp_format_options *options,
                          llp_graph *graph) {
    llp_reading reading = {.env = env, .options = options, .graph = graph, .several_paths = count > 1};
    const llp_status status = read_and_adjust(&reading, paths, count);
    llp_paths_free(&reading.weighted_files);
    if (status != LLP_OK)
        llp_graph_clear(graph);
    return status;
}
