/* Formats with a line of neighbours for each node: METIS, and WebGraph's ASCIIGraph. */
#include "host/formats/metis.h"
#include "host/formats/read/weights.h"

#include "host/core/progress.h"
#include "host/core/ranks.h"

/* The bytes that a neighbour and its weight may take on average, however they are padded. */
#define LONGEST_ENTRY 64U

typedef struct lists_job {
    llp_env *env;
    llp_list_shape shape;
    int64_t first; /* the first node's id */
    char comment;
    uint64_t lists;
    bool weighs;
} lists_job;

static llp_status refuse_word(const lists_job *job, const llp_chunk *chunk, uint64_t line, const char *at) {
    llp_span rest = llp_span_between(at, chunk->end);
    llp_span word;
    if (!llp_next_word(&rest, &word))
        return llp_fail_at_line(job->env, line, "%s", "a weight that the header announces is missing");
    return llp_fail_at_line(job->env, line, "'%s' is not a node number", llp_excerpt_of(word).text);
}

/* Weights should be integers, but some programs write fractions. */
static const char *skip_weight(const char *at) {
    const char *start = at;
    while (llp_is_digit(*at) || (*at && strchr("+-.eEinfa", *at)))
        at++;
    return at > start && (llp_is_blank(*at) || *at == '\n') ? llp_skip_blanks(at) : NULL;
}

/* Moves *cursor to the line's newline. */
static llp_status parse_list(const lists_job *job, const llp_chunk *chunk, uint64_t line, int64_t node,
                             const char **cursor, llp_batch *batch) {
    uint64_t weights = job->shape.leading;
    const char *at = *cursor;
    while (*at != '\n' || weights) {
        uint64_t target = 0;
        const char *next = weights ? skip_weight(at) : llp_scan_count(at, &target);
        if (!next || target > INT64_MAX)
            return refuse_word(job, chunk, line, at);
        if (!weights && job->weighs)
            LLP_TRY(llp_weigh_by_word(batch, line, &next, false));
        if (!weights)
            LLP_TRY(llp_collect_arc(batch, line, node, (int64_t)target));
        weights = weights ? weights - 1 : job->shape.edge_weights && !job->weighs;
        at = next;
    }
    *cursor = at;
    return LLP_OK;
}

static llp_status parse_lists(void *state, const llp_chunk *chunk, llp_batch *batch) {
    lists_job *job = state;
    uint64_t node = chunk->first_record;
    uint64_t line = chunk->first_line;
    for (const char *at = chunk->begin; at < chunk->end; at++, line++) {
        at = llp_skip_blanks(at);
        const bool comment = job->comment && *at == job->comment;
        if (!comment && node < job->shape.nodes) {
            LLP_TRY(parse_list(job, chunk, line, job->first + (int64_t)node++, &at, batch));
            continue;
        }
        if (!comment && llp_first_line(llp_span_between(at, chunk->end)).size)
            return llp_fail_at_line(job->env, line,
                                    "the header announces %" PRIu64 " nodes, but there are more lines; "
                                    "give --from edges --header yes if this is an edge list under its sizes",
                                    job->shape.nodes);
        at = memchr(at, '\n', (size_t)(chunk->end - at));
    }
    __atomic_fetch_add(&job->lists, node - chunk->first_record, __ATOMIC_RELAXED);
    return LLP_OK;
}

static llp_status read_lists(llp_reading *reading, lists_job *job) {
    LLP_TRY(llp_expect_nodes(reading, job->shape.nodes, job->first));
    /* A list has no more entries than the graph has nodes or, with repeats, edges. The counts are cut not to overflow.
     */
    const uint64_t entries = LLP_MIN(LLP_MAX(job->shape.nodes, job->shape.edges), UINT32_MAX) + job->shape.leading;
    const llp_chunk_rules rules = {
        .longest_line = entries * LONGEST_ENTRY, .numbers_records = true, .comment = job->comment};
    LLP_TRY(llp_collect_chunks(&reading->collector, &reading->lines, &rules, parse_lists, job));
    LLP_TRY(llp_ranks_reduce(job->env, LLP_SUM_64, &job->lists, sizeof job->lists));
    /* Editors drop blank lines at the end. METIS's count of edges shows that they were blank. */
    const uint64_t missing = job->shape.nodes - job->lists;
    const bool trimmed = job->comment && !job->shape.leading && missing <= job->lists &&
                         llp_collector_count(&reading->collector) == 2 * job->shape.edges;
    if (missing && !trimmed)
        return llp_fail(job->env, LLP_ERROR_INPUT,
                        "the header announces %" PRIu64 " nodes, but only %" PRIu64
                        " lines follow; the file is truncated, or else needs --from edges --header yes",
                        job->shape.nodes, job->lists);
    if (missing)
        llp_note(job->env, "the lines of the last %" PRIu64 " nodes are missing; they have no edges", missing);
    return LLP_OK;
}

static llp_status check_metis_graph(llp_reading *reading, uint64_t edges, uint64_t entries) {
    const llp_lists *graph = &reading->graph->lists;
    llp_arc arc;
    uint64_t loops = 0;
    llp_phase(reading->env, "build", graph->arcs, "arcs");
    LLP_TRY(llp_find_one_way_arc(reading->env, graph, false, &arc, &loops));
    if (arc.source != UINT32_MAX)
        return llp_fail(reading->env, LLP_ERROR_INPUT,
                        "node %" PRIu32 " lists node %" PRIu32 ", which does not list it, but METIS graphs are "
                        "undirected; correct the file, or give --symmetrize",
                        arc.source + 1, arc.target + 1);
    /* METIS has no loops. Programs that write them count each as one edge, or as half of one. */
    if (edges != entries / 2 && edges != (entries + loops) / 2)
        return llp_fail(reading->env, LLP_ERROR_INPUT,
                        "the header announces %" PRIu64 " edges, but the lists hold %" PRIu64 "; correct the file",
                        edges, (entries + loops) / 2);
    return LLP_OK;
}

llp_status llp_read_metis(llp_reading *reading) {
    lists_job job = {.env = reading->env, .first = 1, .comment = '%'};
    llp_span header;
    LLP_TRY(llp_lines_next_content(&reading->lines, "%", &header));
    if (!llp_parse_metis_header(header, &job.shape))
        return llp_fail_at_line(job.env, LLP_MAX(reading->lines.taken, 1),
                                "'%s' is not a METIS header: NODES EDGES [FORMAT [WEIGHTS]]",
                                llp_excerpt_of(header).text);
    job.weighs = llp_reads_weights(reading->options);
    if (job.weighs && !job.shape.edge_weights)
        return llp_refuse_weightless(job.env, "a METIS graph whose format does not end in 1");
    LLP_TRY(read_lists(reading, &job));
    const uint64_t ignored = job.shape.leading + (job.shape.edge_weights && !job.weighs);
    if (ignored)
        llp_report_ignored(job.env, (uint32_t)LLP_MIN(ignored, UINT32_MAX), job.weighs ? "nodes' weights" : "weights",
                           job.shape.edge_weights && !reading->collector.weights);
    reading->metis_edges = job.shape.edges;
    return LLP_OK;
}

llp_status llp_finish_metis(llp_reading *reading, uint64_t arcs_read) {
    const uint64_t edges = reading->metis_edges;
    if (!reading->options->symmetrize)
        return check_metis_graph(reading, edges, arcs_read);
    /* Each edge may be listed at one end or at both. */
    if (edges <= arcs_read && edges >= arcs_read / 2)
        return LLP_OK;
    return llp_doubt(&reading->input,
                     "the header announces %" PRIu64 " edges, but the lists have %" PRIu64 " entries; is it complete?",
                     edges, arcs_read);
}

llp_status llp_read_ascii_graph(llp_reading *reading) {
    lists_job job = {.env = reading->env};
    llp_span header;
    LLP_TRY(llp_lines_next_content(&reading->lines, "", &header));
    if (!llp_parse_count(header, &job.shape.nodes))
        return llp_fail_at_line(job.env, LLP_MAX(reading->lines.taken, 1),
                                "'%s' is not the number of nodes, with which graph-txt starts",
                                llp_excerpt_of(header).text);
    return read_lists(reading, &job);
}
