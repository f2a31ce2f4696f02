/* Formats that state their sizes and then give one arc a line: Matrix Market, DIMACS, and the lines tagged t, v and e.
 */
#include "host/formats/read/weights.h"

#include "host/core/ranks.h"

typedef struct entries_job {
    llp_env *env;
    const char *other_lines; /* how the lines start that hold no arc */
    const char *letters;     /* one of which starts an arc's line, or NULL */
    uint32_t values;         /* that must follow the two ends */
    bool saw_values;
    bool weighs;
    bool has_reals;
    uint32_t before_weight; /* values that precede it */
} entries_job;

/* Returns the start of what follows the two ends, or NULL if the line is no entry. */
static inline const char *scan_entry(const entries_job *job, const char *at, uint64_t *source, uint64_t *target) {
    at = llp_skip_blanks(at);
    if (job->letters) {
        if (!*at || !strchr(job->letters, *at) || !llp_is_blank(at[1]))
            return NULL;
        at = llp_skip_blanks(at + 1);
    }
    at = llp_scan_count(at, source);
    at = at ? llp_scan_count(at, target) : NULL;
    return at && (*source | *target) <= INT64_MAX ? at : NULL;
}

static uint32_t count_words(const char **cursor, uint32_t most) {
    uint32_t count = 0;
    const char *at = *cursor;
    for (; *at != '\n' && count < most; count++) {
        while (!llp_is_blank(*at) && *at != '\n')
            at++;
        at = llp_skip_blanks(at);
    }
    *cursor = at;
    return count;
}

static llp_status parse_entries(void *state, const llp_chunk *chunk, llp_batch *batch) {
    entries_job *job = state;
    bool saw_values = false;
    uint64_t line = chunk->first_line;
    for (const char *start = chunk->begin; start < chunk->end; line++) {
        uint64_t source = 0;
        uint64_t target = 0;
        const char *at = scan_entry(job, start, &source, &target);
        if (at && job->weighs) {
            count_words(&at, job->before_weight);
            LLP_TRY(llp_weigh_by_word(batch, line, &at, job->has_reals));
        }
        const uint32_t values = at ? count_words(&at, UINT32_MAX) + job->weighs : 0;
        if (at && values >= job->values) {
            LLP_TRY(llp_collect_arc(batch, line, (int64_t)source, (int64_t)target));
            saw_values |= values > 0;
            start = at + 1;
            continue;
        }
        llp_span rest = llp_span_between(start, chunk->end);
        llp_span text;
        llp_next_line(&rest, &text);
        if (text.size && !llp_starts_with(text, job->other_lines))
            return llp_fail_at_line(job->env, line, "'%s' %s; correct it", llp_excerpt_of(text).text,
                                    at ? "lacks the value that the header announces"
                                       : "is not an entry with two node numbers");
        start = rest.at;
    }
    if (saw_values)
        __atomic_store_n(&job->saw_values, true, __ATOMIC_RELAXED);
    return LLP_OK;
}

/* With `or_half`, the header may have counted each undirected edge twice. */
static llp_status read_entries(llp_reading *reading, entries_job *job, uint64_t nodes, uint64_t entries, bool or_half) {
    LLP_TRY(llp_expect_nodes(reading, nodes, 1));
    job->weighs = llp_reads_weights(reading->options);
    if (job->weighs && job->has_reals)
        reading->collector.weights->type = LLP_WEIGHTS_REAL;
    LLP_TRY(llp_collect_chunks(&reading->collector, &reading->lines, &(llp_chunk_rules){0}, parse_entries, job));
    LLP_TRY(llp_ranks_reduce(job->env, LLP_OR_8, &job->saw_values, sizeof job->saw_values));
    const uint64_t found = llp_collector_count(&reading->collector);
    if (or_half && found != entries && 2 * found == entries)
        llp_note(job->env, "the header announces %" PRIu64 " edges, twice as many as there are lines", entries);
    else if (found != entries)
        return llp_fail(job->env, LLP_ERROR_INPUT,
                        "the header announces %" PRIu64 " entries, but the file has %" PRIu64 "; %s", entries, found,
                        found < entries ? "it is probably truncated" : "correct the header");
    if (job->saw_values && !job->weighs)
        llp_report_ignored(job->env, LLP_MAX(job->values, 1), "values", job->values < 2 && !reading->collector.weights);
    if (job->weighs && job->before_weight)
        llp_note(job->env, "the weights are the costs; the bounds on the flow were ignored");
    return LLP_OK;
}

static llp_status read_banner(llp_reading *reading, entries_job *job) {
    llp_span line;
    LLP_TRY(llp_lines_next_content(&reading->lines, "", &line));
    const uint64_t number = LLP_MAX(reading->lines.taken, 1);
    /* NetworkRepository writes only one percent sign. */
    llp_span rest = llp_span_after(line, llp_starts_with(line, "%%|%"));
    llp_span words[5];
    for (size_t i = 0; i < LLP_COUNT(words); i++)
        llp_next_word(&rest, &words[i]);
    if (llp_is_one_of(words[2], "array"))
        return llp_fail_at_line(job->env, number, "%s", "this is a dense matrix; save it in coordinate format");
    if (!llp_is_one_of(words[0], "matrixmarket") || !llp_is_one_of(words[1], "matrix") ||
        !llp_is_one_of(words[2], "coordinate") ||
        !llp_is_one_of(words[3], "pattern|integer|unsigned-integer|real|double|complex") ||
        !llp_is_one_of(words[4], "general|symmetric|skew-symmetric|hermitian"))
        return llp_fail_at_line(job->env, number,
                                "'%s' is not a banner such as '%%%%MatrixMarket matrix coordinate pattern general'",
                                llp_excerpt_of(line).text);
    job->values = llp_is_one_of(words[3], "pattern") ? 0 : llp_is_one_of(words[3], "complex") ? 2 : 1;
    reading->undirected = !llp_is_one_of(words[4], "general");
    reading->is_skew = llp_is_one_of(words[4], "skew-symmetric");
    job->has_reals = llp_is_one_of(words[3], "real|double");
    if (job->values == 1 || !llp_reads_weights(reading->options))
        return LLP_OK;
    if (!job->values)
        return llp_refuse_weightless(job->env, "a pattern matrix");
    return llp_fail_at_line(job->env, number, "%s",
                            "a weight is one number, but these values are complex; save their real or imaginary parts");
}

/* Some collections, such as NetworkRepository, leave the sizes in the last comment. The count of entries confirms it.
 */
static llp_status find_sizes_in_comment(llp_lines *lines, const entries_job *job, uint64_t sizes[3], bool *found) {
    llp_head head;
    llp_span line = {"", 0};
    llp_span comment = line;
    LLP_TRY(llp_lines_head(lines, &head));
    while (llp_next_line(&head.text, &line) && (!line.size || *line.at == '%'))
        comment = line.size ? llp_span_after(line, 1) : comment;
    uint64_t next[3];
    *found = llp_parse_counts(comment, sizes, 3) == 3 &&
             (llp_parse_counts(line, next, 3) != 3 ||
              (job->values && next[0] <= sizes[0] && next[1] <= sizes[1] && next[0] + next[1] < sizes[0] + sizes[1]));
    return LLP_OK;
}

static llp_status read_sizes(llp_reading *reading, const entries_job *job, uint64_t sizes[3]) {
    bool in_comment = false;
    LLP_TRY(find_sizes_in_comment(&reading->lines, job, sizes, &in_comment));
    if (in_comment) {
        llp_note(job->env, "the line of sizes is missing, so they were taken from the last comment");
        return LLP_OK;
    }
    llp_span line;
    LLP_TRY(llp_lines_next_content(&reading->lines, "%", &line));
    if (llp_parse_counts(line, sizes, 3) == 3)
        return LLP_OK;
    return llp_fail_at_line(job->env, reading->lines.taken + !line.size,
                            "'%s' is not the sizes: ROWS COLUMNS ENTRIES; give --from edges%s to read the entries "
                            "without them",
                            llp_excerpt_of(line).text, reading->undirected ? " --symmetrize" : "");
}

llp_status llp_read_matrix_market(llp_reading *reading) {
    entries_job job = {.env = reading->env, .other_lines = "%"};
    uint64_t sizes[3];
    LLP_TRY(read_banner(reading, &job));
    LLP_TRY(read_sizes(reading, &job, sizes));
    const uint64_t nodes = LLP_MAX(sizes[0], sizes[1]);
    if (sizes[0] != sizes[1] && !reading->options->nodes.given)
        return llp_fail_at_line(job.env, reading->lines.taken,
                                "the matrix is %" PRIu64 " by %" PRIu64 " and not square; if row i and column i are "
                                "the same node, give --nodes %" PRIu64,
                                sizes[0], sizes[1], nodes);
    return read_entries(reading, &job, nodes, sizes[2], false);
}

llp_status llp_read_dimacs(llp_reading *reading) {
    /* Lines with n describe a node, in flow and clique problems. */
    entries_job job = {.env = reading->env, .other_lines = "c|n |n\t", .letters = "a"};
    llp_span line;
    LLP_TRY(llp_lines_next_content(&reading->lines, "c", &line));
    llp_span rest = line;
    llp_span letter;
    llp_span problem;
    uint64_t sizes[2];
    if (!llp_next_word(&rest, &letter) || !llp_is_one_of(letter, "p") || !llp_next_word(&rest, &problem) ||
        !llp_is_one_of(problem, "sp|max|min|asn|edge|edges|col|tw|td|ds|cep") ||
        llp_parse_counts(rest, sizes, LLP_COUNT(sizes)) != LLP_COUNT(sizes))
        return llp_fail_at_line(job.env, reading->lines.taken + !line.size,
                                "'%s' is not a DIMACS problem line such as 'p sp NODES ARCS'",
                                llp_excerpt_of(line).text);
    reading->undirected = !llp_is_one_of(problem, "sp|max|min|asn");
    job.before_weight = llp_is_one_of(problem, "min") ? 2U : 0U;
    const bool lettered_edges = llp_is_one_of(problem, "edge|edges|col");
    if (reading->undirected)
        job.letters = lettered_edges ? "e" : NULL;
    return read_entries(reading, &job, sizes[0], sizes[1], lettered_edges);
}

typedef struct tagged_job {
    llp_env *env;
    uint64_t vertices;
} tagged_job;

static llp_status parse_tagged_line(const tagged_job *job, uint64_t number, llp_span line, llp_batch *batch) {
    llp_span rest = line;
    llp_span words[3];
    uint64_t ids[2] = {0, 0};
    for (size_t i = 0; i < LLP_COUNT(words); i++)
        llp_next_word(&rest, &words[i]);
    const bool has_id = llp_parse_count(words[1], &ids[0]) && ids[0] <= INT64_MAX;
    if (has_id && llp_is_one_of(words[0], "v"))
        return llp_collect_node(batch, number, (int64_t)ids[0]);
    if (has_id && llp_is_one_of(words[0], "e") && llp_parse_count(words[2], &ids[1]) && ids[1] <= INT64_MAX)
        return llp_collect_arc(batch, number, (int64_t)ids[0], (int64_t)ids[1]);
    if (!line.size || *line.at == '#' || llp_is_one_of(line, "t # -1")) /* gSpan ends a file so */
        return LLP_OK;
    return llp_fail_at_line(job->env, number, "'%s' %s", llp_excerpt_of(line).text,
                            llp_is_one_of(words[0], "t") ? "starts a second graph; put each in a file of its own"
                                                         : "is neither 'v NODE ...' nor 'e NODE NODE ...'; correct it");
}

static llp_status parse_tagged(void *state, const llp_chunk *chunk, llp_batch *batch) {
    tagged_job *job = state;
    uint64_t vertices = 0;
    uint64_t number = chunk->first_line;
    llp_span rest = llp_span_between(chunk->begin, chunk->end);
    for (llp_span line; llp_next_line(&rest, &line); number++) {
        LLP_TRY(parse_tagged_line(job, number, line, batch));
        vertices += line.size && llp_lower(*line.at) == 'v';
    }
    __atomic_fetch_add(&job->vertices, vertices, __ATOMIC_RELAXED);
    return LLP_OK;
}

/* The first line is "t NODES EDGES" in the subgraph-matching data sets, and has other numbers or none elsewhere. */
llp_status llp_read_tve(llp_reading *reading) {
    tagged_job job = {reading->env, 0};
    llp_span line;
    LLP_TRY(llp_lines_next_content(&reading->lines, "#", &line));
    if (!llp_starts_with(line, "t |t\t"))
        return llp_fail_at_line(job.env, reading->lines.taken + !line.size,
                                "'%s' is not a line such as 't NODES EDGES'", llp_excerpt_of(line).text);
    uint64_t sizes[2];
    const bool sized = llp_parse_counts(llp_span_after(line, 1), sizes, 2) == 2;
    const llp_numbering numbering = llp_integer_numbering(reading->options);
    reading->undirected = true;
    if (!reading->options->symmetrize)
        LLP_TRY(llp_doubt(&reading->input,
                          "its edges are taken as undirected, as is usual with lines of t, v and e; give "
                          "--symmetrize to confirm that, or for directed arcs keep only the e lines "
                          "and read them with --columns 2,3"));
    LLP_TRY(llp_use_numbering(reading, &numbering));
    LLP_TRY(llp_collect_chunks(&reading->collector, &reading->lines, &(llp_chunk_rules){0}, parse_tagged, &job));
    const uint64_t edges = llp_collector_count(&reading->collector);
    const bool numbers_graph = sized && sizes[0] <= 1 && sizes[1] == job.vertices; /* "t GRAPH NODES" */
    if (!sized || numbers_graph || (sizes[0] == job.vertices && (sizes[1] == edges || sizes[1] == 2 * edges)))
        return LLP_OK;
    return llp_fail(job.env, LLP_ERROR_INPUT,
                    "the header announces %" PRIu64 " nodes and %" PRIu64 " edges, but the file has %" PRIu64
                    " and %" PRIu64 "; it is truncated, or the header is wrong",
                    sizes[0], sizes[1], job.vertices, edges);
}
