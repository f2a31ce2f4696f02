/* Formats that state their sizes and then give one arc a line, counting nodes from 1: Matrix Market and DIMACS. */
#include "host/formats/read/readers.h"

typedef struct entries_job {
    llp_env *env;
    const char *other_lines; /* how the lines start that hold no arc */
    const char *letters;     /* one of which starts an arc's line, or NULL */
    uint32_t values;         /* that must follow the two ends */
    bool saw_values;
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

static uint32_t count_words(const char **cursor) {
    uint32_t count = 0;
    const char *at = *cursor;
    for (; *at != '\n'; count++) {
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
        const uint32_t values = at ? count_words(&at) : 0;
        if (at && values >= job->values) {
            LLP_TRY(llp_collect(batch, line, (int64_t)source, (int64_t)target));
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
    LLP_TRY(llp_collect_chunks(&reading->collector, &reading->lines, &(llp_chunk_rules){0}, parse_entries, job));
    const uint64_t found = llp_collector_count(&reading->collector);
    if (or_half && found != entries && 2 * found == entries)
        llp_note(job->env, "the header announces %" PRIu64 " edges, twice as many as there are lines", entries);
    else if (found != entries)
        return llp_fail(job->env, LLP_ERROR_INPUT,
                        "the header announces %" PRIu64 " entries, but the file has %" PRIu64 "; %s", entries, found,
                        found < entries ? "it is probably truncated" : "correct the header");
    if (job->saw_values)
        llp_report_ignored(job->env, LLP_MAX(job->values, 1), "values");
    return llp_collector_finish(&reading->collector, reading->graph);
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
    return LLP_OK;
}

llp_status llp_read_matrix_market(llp_reading *reading) {
    entries_job job = {.env = reading->env, .other_lines = "%"};
    LLP_TRY(read_banner(reading, &job));
    llp_span line;
    uint64_t sizes[3];
    LLP_TRY(llp_lines_next_content(&reading->lines, "%", &line));
    if (llp_parse_counts(line, sizes, LLP_COUNT(sizes)) != LLP_COUNT(sizes))
        return llp_fail_at_line(job.env, reading->lines.taken + !line.size,
                                "'%s' is not the sizes: ROWS COLUMNS ENTRIES", llp_excerpt_of(line).text);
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
    const bool lettered_edges = llp_is_one_of(problem, "edge|edges|col");
    if (reading->undirected)
        job.letters = lettered_edges ? "e" : NULL;
    return read_entries(reading, &job, sizes[0], sizes[1], lettered_edges);
}
