#include "host/formats/write/write.h"

#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/formats/bv_files.h"
#include "host/formats/label_files.h"
#include "host/formats/metis.h"
#include "host/formats/node_files.h"
#include "host/formats/read/stream/text.h"
#include "host/formats/write/writers.h"
#include "host/graph/node_sort.h"
#include "host/graph/scan.h"
#include "host/graph/transform.h"

typedef struct writing {
    llp_env *env;
    const llp_format_options *options;
    const llp_bv_options *bv;
    const char *path;
    llp_output *output;
} writing;

/* A name's key is its first eight bytes. */
static uint64_t id_key(const void *state, uint32_t node) {
    const llp_ids *ids = state;
    if (ids->kind == LLP_IDS_NUMBERS)
        return (uint64_t)ids->numbers[node] ^ UINT64_C(1) << 63;
    const char *name = llp_ids_name(ids, node);
    uint64_t key = 0;
    memcpy(&key, name, strnlen(name, sizeof key));
    return be64toh(key);
}

static int compare_names(const void *state, uint32_t left, uint32_t right) {
    return strcmp(llp_ids_name(state, left), llp_ids_name(state, right));
}

static bool is_in_id_order(const llp_ids *ids) {
    for (uint32_t node = 1; ids->kind != LLP_IDS_NONE && node < ids->nodes; node++)
        if (ids->kind == LLP_IDS_NAMES ? compare_names(ids, node - 1, node) > 0
                                       : ids->numbers[node - 1] > ids->numbers[node])
            return false;
    return true;
}

/* Numbers the nodes by their ids, which undoes every renumbering. Names go in the order of their bytes. */
static llp_status restore_order(llp_env *env, const llp_graph *graph, llp_graph *restored) {
    const llp_ids *ids = &graph->ids;
    uint32_t *permutation = llp_alloc(env, ids->nodes, sizeof *permutation);
    if (!permutation)
        return LLP_ERROR_MEMORY;
    llp_phase(env, "permute", 2 * graph->lists.arcs, "arcs");
    const llp_node_order order = {id_key, ids->kind == LLP_IDS_NAMES ? compare_names : NULL, ids, NULL};
    llp_status status = llp_order_by(env, ids->nodes, &order, permutation);
    if (status == LLP_OK)
        status = llp_ids_permute(env, ids, permutation, &restored->ids);
    if (status == LLP_OK)
        status = llp_renumber(env, graph->lists, permutation, ids->nodes, &restored->lists);
    if (status == LLP_OK)
        status = llp_graph_sort_weights(env, &(llp_graph){graph->lists, .weights = graph->weights},
                                        (llp_weights_order){.permutation = permutation}, &restored->weights);
    llp_free(permutation);
    return status;
}

static llp_status check_metis(const writing *job, const llp_lists *graph) {
    llp_arc arc;
    llp_phase(job->env, "write", graph->arcs, "arcs");
    LLP_TRY(llp_find_one_way_arc(job->env, graph, true, &arc, &(uint64_t){0}));
    if (arc.source == UINT32_MAX)
        return LLP_OK;
    if (arc.source == arc.target)
        return llp_fail(job->env, LLP_ERROR_INPUT,
                        "METIS cannot hold loops, and node %" PRIu32 " has one; choose "
                        "another format, such as --to mtx",
                        arc.source);
    return llp_fail(job->env, LLP_ERROR_INPUT,
                    "METIS cannot hold a directed graph, and the arc from node %" PRIu32 " to "
                    "node %" PRIu32 " has no reverse; give --symmetrize, or choose another format",
                    arc.source, arc.target);
}

static llp_status find_unusual_weight(void *found, const llp_weighted_arc *arcs, uint32_t count, uint32_t worker) {
    (void)worker;
    for (uint32_t i = 0; i < count; i++)
        if (arcs[i].weight.integer <= 0)
            __atomic_store_n((bool *)found, true, __ATOMIC_RELAXED);
    return LLP_OK;
}

/* Giving each arc its reverse fails just where the two directions differ. */
static llp_status check_metis_weights(llp_env *env, const llp_graph *graph) {
    const llp_weights_order order = {graph->lists.nodes, .turning = LLP_WITH_REVERSES, .ids = &graph->ids,
                                     .advice = "METIS has one weight for an edge, so give --symmetrize with --repeats, "
                                               "or choose another format"};
    llp_weights *both_ways = NULL;
    bool is_unusual = graph->weights->type == LLP_WEIGHTS_REAL;
    llp_phase(env, "weights", (LLP_WEIGHTS_SORT_PASSES + 1) * graph->weights->count, "arcs");
    LLP_TRY(llp_weights_sort(env, graph->weights, &order, &both_ways));
    llp_weights_free(both_ways);
    LLP_TRY(llp_weights_scan(env, graph->weights, env->threads, find_unusual_weight, &is_unusual));
    if (is_unusual)
        llp_warn(env, "METIS itself takes only positive integers as weights, and will refuse this file");
    return LLP_OK;
}

static bool holds_weights(llp_format format) {
    return format == LLP_FORMAT_BV || format == LLP_FORMAT_EDGES || format == LLP_FORMAT_CSV ||
           format == LLP_FORMAT_MTX || format == LLP_FORMAT_METIS || format == LLP_FORMAT_LIGRA;
}

llp_status llp_check_weighted_format(llp_env *env, const llp_format_options *options) {
    if (llp_keeps_weights(options) && !holds_weights(options->to))
        return llp_fail(env, LLP_ERROR_ARGUMENT,
                        "this format cannot hold weights; choose bv, edges, csv, mtx, metis or ligra with --to");
    return LLP_OK;
}

llp_status llp_check_has_weights(llp_env *env, const llp_format_options *options, const llp_graph *graph) {
    if (llp_keeps_weights(options) && !graph->weights)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "the options ask for weights, but the graph was made without them");
    return LLP_OK;
}

/* Whether the format can give these ids, which increase, in place of node numbers. */
static bool can_spell(llp_format format, const llp_ids *ids) {
    const bool numbers = ids->kind == LLP_IDS_NUMBERS;
    if (format == LLP_FORMAT_PAIRS32)
        return numbers && (!ids->nodes || (ids->numbers[0] >= 0 && ids->numbers[ids->nodes - 1] <= UINT32_MAX));
    return format == LLP_FORMAT_EDGES || format == LLP_FORMAT_CSV ||
           ((format == LLP_FORMAT_PAIRS64 || format == LLP_FORMAT_NPY) && numbers);
}

static bool lists_arcs(llp_format format) {
    return format != LLP_FORMAT_BV && format != LLP_FORMAT_METIS && format != LLP_FORMAT_GRAPH_TXT &&
           format != LLP_FORMAT_CSR && format != LLP_FORMAT_LIGRA;
}

/* For ids that are not written in place of the node numbers. */
static llp_status keep_ids_beside(const writing *job, const llp_graph *graph) {
    const llp_format format = job->options->to;
    const llp_ids *ids = &graph->ids;
    const bool from_one = format == LLP_FORMAT_MTX || format == LLP_FORMAT_METIS;
    if (ids->kind == LLP_IDS_NONE || llp_ids_count_from(ids, 0) || (from_one && llp_ids_count_from(ids, 1)))
        return LLP_OK;
    const bool piped = llp_output_is_stream(job->path);
    if (job->options->original_ids && (piped || format == LLP_FORMAT_PAIRS32 || format == LLP_FORMAT_PAIRS64))
        return llp_fail(job->env, LLP_ERROR_INPUT,
                        "this format cannot hold the graph's original ids; choose --to edges "
                        "or --to csv, or leave out --original-ids");
    if (piped) {
        llp_note(job->env, "writing node numbers; --original-ids gives the ids that the nodes first had");
        return LLP_OK;
    }
    if (job->options->original_ids)
        llp_note(job->env,
                 "this format numbers its nodes: they are in the order of their original ids, which %s.%s gives",
                 job->path, ids->kind == LLP_IDS_NAMES ? "nodes" : "ids");
    return llp_ids_save(job->env, ids, job->output);
}

static void mark(uint64_t *bits, uint32_t node) {
    const uint64_t bit = UINT64_C(1) << node % 64;
    /* Most are marked already, and reading lets the threads share the cache line. */
    if (!(__atomic_load_n(&bits[node / 64], __ATOMIC_RELAXED) & bit))
        __atomic_fetch_or(&bits[node / 64], bit, __ATOMIC_RELAXED);
}

static llp_status mark_ends(void *linked, const llp_range *range, uint32_t worker) {
    (void)worker;
    for (uint32_t node = range->first; node < range->end; node++)
        if (llp_range_degree(range, node))
            mark(linked, node);
    for (uint64_t arc = range->offsets[0]; arc < llp_range_offset(range, range->end); arc++)
        mark(linked, range->targets[arc]);
    return LLP_OK;
}

static llp_status count_isolated(llp_env *env, const llp_lists *graph, uint32_t *count, bool *last) {
    uint64_t *linked = llp_alloc_zeroed(env, graph->nodes / 64 + 1, sizeof *linked);
    if (!linked)
        return LLP_ERROR_MEMORY;
    const llp_status status = llp_scan_lists(env, *graph, LLP_ANY_WORKERS, mark_ends, linked);
    *count = graph->nodes;
    for (uint32_t word = 0; word <= graph->nodes / 64; word++)
        *count -= (uint32_t)__builtin_popcountll(linked[word]);
    *last = graph->nodes && !(linked[(graph->nodes - 1) / 64] >> (graph->nodes - 1) % 64 & 1);
    llp_free(linked);
    return status;
}

/* A list of arcs shows an isolated node only as a gap among node numbers, of which at least half occur. */
static llp_status mention_lost_nodes(const writing *job, const llp_lists *graph, const llp_ids *spelled) {
    const bool numbers = spelled->kind == LLP_IDS_NONE;
    uint32_t isolated = 0;
    bool last = false;
    LLP_TRY(count_isolated(job->env, graph, &isolated, &last));
    llp_phase(job->env, "write", graph->arcs, "arcs");
    if (numbers && (last || isolated > graph->nodes / 2))
        llp_note(job->env, "this format does not show the isolated nodes; read it with --nodes %" PRIu32, graph->nodes);
    else if (!numbers && isolated)
        llp_note(job->env, "this format leaves out the isolated nodes (%" PRIu32 "); --to mtx keeps them", isolated);
    return LLP_OK;
}

static llp_status write_files(const writing *job, const llp_graph *graph) {
    const llp_format format = job->options->to;
    const bool spell = job->options->original_ids && can_spell(format, &graph->ids);
    const llp_ids none = {0};
    const llp_ids *spelled = spell && !llp_ids_count_from(&graph->ids, 0) ? &graph->ids : &none;
    const llp_weights *weights = holds_weights(format) ? graph->weights : NULL;
    if (graph->weights && !weights)
        llp_note(job->env, "this format leaves out the weights; --to csv keeps them");
    if (format == LLP_FORMAT_METIS)
        LLP_TRY(check_metis(job, &graph->lists));
    if (format == LLP_FORMAT_METIS && weights)
        LLP_TRY(check_metis_weights(job->env, graph));
    llp_phase(job->env, "write", graph->lists.arcs, "arcs");
    if (!spell)
        LLP_TRY(keep_ids_beside(job, graph));
    if (format == LLP_FORMAT_BV && weights)
        LLP_TRY(llp_labels_save(job->env, weights, graph->lists.nodes, job->output));
    if (format == LLP_FORMAT_BV)
        return llp_bv_write(job->env, &graph->lists, job->bv, job->options, job->output);
    llp_output_file *file = NULL;
    LLP_TRY(llp_output_add(job->output, "", &file));
    LLP_TRY(llp_output_pack(file, job->options->pack));
    if (!lists_arcs(format))
        return llp_write_lists(job->env, &graph->lists, weights, format, file);
    if (format != LLP_FORMAT_MTX)
        LLP_TRY(mention_lost_nodes(job, &graph->lists, spelled));
    return llp_write_arcs(job->env, &graph->lists, weights, spelled, format, file);
}

static void mention_misleading_name(const writing *job) {
    const llp_span name = llp_span_of(job->path);
    if (job->options->to == LLP_FORMAT_BV &&
        llp_ends_with(name, ".csv|.tsv|.txt|.mtx|.metis|.graph-txt|.edges|.npy|.adj|.gz"))
        llp_note(job->env, "%s is the base name of a BV graph's files; --to chooses another format", job->path);
    else if (job->options->pack == LLP_PACK_NONE && llp_ends_with(name, ".gz|.bz2|.xz|.zst|.lz4|.zip"))
        llp_note(job->env, "%s is not packed, despite its name; --pack chooses gzip, bzip2, xz or zstd", job->path);
}

llp_status llp_write_graph(llp_env *env, const llp_graph *graph, const llp_format_options *options,
                           const llp_bv_options *bv, const char *path) {
    writing job = {env, options, bv, path, NULL};
    LLP_TRY(llp_check_weighted_format(env, options));
    LLP_TRY(llp_check_has_weights(env, options, graph));
    LLP_TRY(llp_output_open(env, path, options->to == LLP_FORMAT_BV ? LLP_BV_FILES : LLP_SINGLE_FILE, &job.output));
    mention_misleading_name(&job);
    const bool restore = options->original_ids && !is_in_id_order(&graph->ids);
    llp_graph restored = {0};
    llp_status status = restore ? restore_order(env, graph, &restored) : LLP_OK;
    if (status == LLP_OK)
        status = write_files(&job, restore ? &restored : graph);
    if (status == LLP_OK)
        status = llp_output_commit(job.output);
    llp_graph_clear(&restored);
    llp_output_close(job.output);
    llp_report_count(env, graph->lists.nodes, "nodes");
    llp_report_count(env, graph->lists.arcs, "arcs");
    return status;
}
