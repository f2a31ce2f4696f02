/* The files that stand beside an edge list of Graphalytics or of the Open Graph Benchmark. */
#include "host/formats/read/readers.h"

#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/formats/output/checksums.h"
#include "host/formats/read/edges/fields.h"
#include "host/formats/read/stream/encoding.h"

typedef struct vertices_job {
    llp_env *env;
    llp_dictionary *dictionary;
} vertices_job;

static llp_status parse_vertices(void *state, const llp_chunk *chunk) {
    const vertices_job *job = state;
    llp_lookup lookups[LLP_MAX_LOOKUPS / 4];
    uint32_t unused_code = 0;
    llp_span rest = llp_span_between(chunk->begin, chunk->end);
    for (uint64_t number = chunk->first_line; rest.size;) {
        size_t count = 0;
        for (llp_span line, word; count < LLP_COUNT(lookups) && llp_next_line(&rest, &line); number++) {
            if (llp_comment_mark(line) || !llp_next_word(&line, &word))
                continue;
            lookups[count] = (llp_lookup){.code = &unused_code};
            if (llp_parse_id(word, &lookups[count++].key) > LLP_PADDED_INTEGER)
                return llp_fail_at_line(job->env, number, "'%s' is not an integer id", llp_excerpt_of(word).text);
        }
        LLP_TRY(llp_dictionary_encode(job->dictionary, lookups, count));
    }
    return LLP_OK;
}

static llp_status read_vertices(llp_reading *reading, llp_source *source, void *nodes) {
    vertices_job job = {.env = reading->env};
    LLP_TRY(llp_dictionary_new(job.env, LLP_IDS_NUMBERS, 0, &job.dictionary));
    llp_status status = llp_parse_chunks(&(llp_lines){source, 0}, &(llp_chunk_rules){0}, parse_vertices, &job);
    if (status == LLP_OK)
        status = llp_dictionary_number(job.dictionary, nodes);
    llp_dictionary_free(job.dictionary);
    return status;
}

/* Looks for "graph.NAME.directed = false". */
static llp_status read_direction(llp_reading *reading, llp_source *source, void *unused) {
    (void)unused;
    llp_lines lines = {source, 0};
    for (;;) {
        llp_span line;
        LLP_TRY(llp_lines_next_content(&lines, "#|!", &line));
        if (!line.size)
            return LLP_OK;
        const char *equals = memchr(line.at, '=', line.size);
        const llp_span key = llp_trim(llp_span_between(line.at, equals ? equals : line.at));
        if (equals && (llp_ends_with(key, ".directed") || llp_is_one_of(key, "directed")))
            reading->undirected = llp_is_one_of(llp_trim(llp_span_between(equals + 1, line.at + line.size)), "false");
    }
}

/* A data set of many small graphs has a line for each, and numbers the nodes of each from 0. */
static llp_status read_node_count(llp_reading *reading, llp_source *source, void *result) {
    llp_optional *nodes = result;
    llp_lines lines = {source, 0};
    llp_span line;
    LLP_TRY(llp_lines_next_content(&lines, "", &line));
    nodes->given = llp_parse_count(line, &nodes->value) && nodes->value <= LLP_MAX_NODES;
    if (!nodes->given)
        return llp_fail(reading->env, LLP_ERROR_INPUT, "'%s' is not a count of nodes", llp_excerpt_of(line).text);
    LLP_TRY(llp_lines_next_content(&lines, "", &line));
    if (line.size)
        return llp_fail(reading->env, LLP_ERROR_INPUT,
                        "it counts the nodes of several graphs, whose ids each start at 0; export one of them, or "
                        "their union with distinct ids");
    return LLP_OK;
}

typedef llp_status sibling_reader(llp_reading *reading, llp_source *source, void *result);

static llp_status read_sibling(llp_reading *reading, const char *name, sibling_reader *read, void *result) {
    llp_source *source = NULL;
    llp_phase_hold(reading->env);
    llp_status status = llp_input_open_sibling(&reading->input, name, &source);
    if (status == LLP_OK && source)
        status = llp_decode_text(reading->options->encoding, &source);
    if (status == LLP_OK && source)
        status = read(reading, source, result);
    llp_phase_release(reading->env);
    llp_source_close(source);
    if (status != LLP_OK)
        llp_prefix_error(reading->env, "its %s file", name);
    return status;
}

/* After NAME.e was compressed to NAME, NAME.properties is no input, and may be replaced. */
static llp_status has_our_properties(const llp_reading *reading, bool *ours) {
    const llp_span path = llp_span_of(reading->input.path);
    const size_t ending = llp_ends_with(path, ".e|.e.gz|.e.bz2|.e.xz|.e.zst|.e.lz4");
    if (!ending)
        return LLP_OK;
    char *base = llp_format_string(reading->env, "%.*s", (int)(path.size - ending), path.at);
    llp_checksums listed;
    const llp_status status = base ? llp_checksums_read(reading->env, base, &listed) : LLP_ERROR_MEMORY;
    *ours = status == LLP_OK && listed.files.count > 0;
    llp_free(base);
    return status;
}

llp_status llp_read_graphalytics_files(llp_reading *reading, llp_ids *nodes) {
    if (!reading->options->nodes.given)
        LLP_TRY(read_sibling(reading, ".v", read_vertices, nodes));
    bool ours = false;
    LLP_TRY(has_our_properties(reading, &ours));
    return ours ? LLP_OK : read_sibling(reading, ".properties", read_direction, NULL);
}

llp_status llp_read_ogb_count(llp_reading *reading, llp_optional *nodes) {
    return read_sibling(reading, "num-node-list.csv", read_node_count, nodes);
}
