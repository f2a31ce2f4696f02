/*
 * Formats that give the counts, the offset at which each node's list starts, and then all the targets: binary CSR, and
 * the text of Ligra's and GBBS's AdjacencyGraph. docs/formats.md gives the layouts.
 */
#include "host/formats/read/weights.h"

#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/formats/npy.h"

typedef struct offsets_job {
    llp_env *env;
    const char *format; /* for messages */
    uint64_t nodes;
    uint64_t arcs;
    uint64_t *offsets;
    uint64_t words; /* of text after the offsets */

    /* Weights come after all the targets, so both wait here if weights are kept. */
    llp_collector *collector;
    uint32_t *targets;
    llp_weight *weights;
    bool *are_real;
} offsets_job;

static llp_status refuse_size(const offsets_job *job, const char *problem) {
    return llp_fail(job->env, LLP_ERROR_INPUT,
                    "the header announces %" PRIu64 " nodes and %" PRIu64 " arcs, but the file is %s, or is not %s",
                    job->nodes, job->arcs, problem, job->format);
}

static llp_status check_offsets(const offsets_job *job) {
    const uint64_t *offsets = job->offsets;
    for (uint64_t node = 0; node <= job->nodes; node++)
        if ((node ? offsets[node] < offsets[node - 1] : offsets[0] != 0) || offsets[node] > job->arcs ||
            (node == job->nodes && offsets[node] != job->arcs))
            return llp_fail(job->env, LLP_ERROR_INPUT,
                            "offset %" PRIu64 " is %" PRIu64 ", but the offsets must rise from 0 to the %" PRIu64
                            " arcs; the file is damaged, or is not %s",
                            node, offsets[node], job->arcs, job->format);
    return LLP_OK;
}

static uint32_t source_of(const offsets_job *job, uint64_t arc) {
    const llp_csr rows = {.nodes = (uint32_t)job->nodes, .offsets = job->offsets};
    return llp_csr_node_at_arc(&rows, arc);
}

static llp_status parse_binary_targets(void *state, const llp_chunk *chunk, llp_batch *batch) {
    const offsets_job *job = state;
    uint64_t arc = chunk->first_record;
    if (arc + (size_t)(chunk->end - chunk->begin) / 4 > job->arcs)
        return refuse_size(job, "longer than that");
    uint32_t node = source_of(job, arc);
    for (const char *at = chunk->begin; at < chunk->end; at += 4, arc++) {
        while (job->offsets[node + 1] <= arc)
            node++;
        LLP_TRY(llp_collect_arc(batch, arc + 1, node, llp_integer_at(at, (llp_integer_type){4, false, false})));
    }
    return LLP_OK;
}

static llp_status read_binary(llp_reading *reading, offsets_job *job) {
    uint64_t header[2];
    size_t got = 0;
    LLP_TRY(llp_source_read(reading->lines.source, header, sizeof header, &got));
    if (got < sizeof header)
        return llp_fail(job->env, LLP_ERROR_INPUT, "it is too short for the header of binary CSR");
    job->nodes = le64toh(header[0]);
    job->arcs = le64toh(header[1]);
    LLP_TRY(llp_expect_nodes(reading, job->nodes, 0));
    reading->collector.numbering.unit = "arc";
    char *bytes = NULL;
    uint64_t size = 0;
    LLP_TRY(llp_source_read_up_to(reading->lines.source, (job->nodes + 1) * sizeof *job->offsets, &bytes, &size));
    job->offsets = (uint64_t *)(void *)bytes;
    if (size / sizeof *job->offsets <= job->nodes)
        return refuse_size(job, "truncated");
    for (uint64_t node = 0; node <= job->nodes; node++)
        job->offsets[node] = le64toh(job->offsets[node]);
    LLP_TRY(check_offsets(job));
    const llp_chunk_rules rules = {.record_size = 4};
    LLP_TRY(llp_collect_chunks(&reading->collector, &reading->lines, &rules, parse_binary_targets, job));
    return llp_collector_count(&reading->collector) == job->arcs ? LLP_OK : refuse_size(job, "truncated");
}

llp_status llp_read_binary_csr(llp_reading *reading) {
    offsets_job job = {reading->env, "binary CSR"};
    const llp_status status = read_binary(reading, &job);
    llp_free(job.offsets);
    return status;
}

static llp_status refuse_word(const offsets_job *job, uint64_t line, llp_span text) {
    llp_span word;
    llp_next_word(&text, &word);
    return llp_fail_at_line(job->env, line, "'%s' is not a whole number; correct it", llp_excerpt_of(word).text);
}

static llp_status take_target(const offsets_job *job, uint64_t line, uint32_t node, uint64_t arc, uint64_t target,
                              llp_batch *batch) {
    if (!job->targets)
        return llp_collect_arc(batch, line, node, (int64_t)target);
    job->targets[arc] = (uint32_t)target;
    return llp_collect_node(batch, line, (int64_t)target);
}

/* Moves *cursor past the word. */
static llp_status take_weight(const offsets_job *job, uint64_t line, uint64_t arc, const char **cursor) {
    const char *word = *cursor;
    while (**cursor != '\n' && !llp_is_blank(**cursor))
        ++*cursor;
    if (!job->weights || arc >= job->arcs)
        return LLP_OK;
    return llp_parse_weight(job->env, line, llp_span_between(word, *cursor), false, &job->weights[arc],
                            &job->are_real[arc]);
}

static llp_status collect_weighted(void *state, uint64_t task, uint32_t worker) {
    const offsets_job *job = state;
    llp_batch *batch = NULL;
    LLP_TRY(llp_collector_batch(job->collector, worker, &batch));
    uint32_t node = source_of(job, task * LLP_GRAIN);
    for (uint64_t arc = task * LLP_GRAIN; arc < LLP_MIN((task + 1) * LLP_GRAIN, job->arcs); arc++) {
        while (job->offsets[node + 1] <= arc)
            node++;
        llp_weigh_next(batch, arc + 1, job->weights[arc], job->are_real[arc]);
        LLP_TRY(llp_collect_arc(batch, arc + 1, node, job->targets[arc]));
    }
    return llp_batch_flush(batch);
}

static llp_status make_room_for_weights(llp_reading *reading, offsets_job *job) {
    reading->weights_unit = "weight";
    job->collector = &reading->collector;
    const bool allocated = (job->weights = llp_alloc_bulk(job->env, job->arcs, sizeof *job->weights)) &&
                           (job->targets = llp_alloc_bulk(job->env, job->arcs, sizeof *job->targets)) &&
                           (job->are_real = llp_alloc_bulk(job->env, job->arcs, sizeof *job->are_real));
    return allocated ? LLP_OK : LLP_ERROR_MEMORY;
}

/* Words beyond the targets are weights. */
static llp_status parse_text_targets(void *state, const llp_chunk *chunk, llp_batch *batch) {
    offsets_job *job = state;
    uint64_t arc = chunk->first_record;
    uint64_t line = chunk->first_line;
    uint32_t node = arc < job->arcs ? source_of(job, arc) : 0;
    for (const char *at = chunk->begin; at < chunk->end;) {
        if (*at == '\n' || llp_is_blank(*at)) {
            line += *at++ == '\n';
        } else if (arc < job->arcs) {
            uint64_t target = 0;
            const char *next = llp_scan_count(at, &target);
            if (!next || target > INT64_MAX)
                return refuse_word(job, line, llp_span_between(at, chunk->end));
            while (job->offsets[node + 1] <= arc)
                node++;
            LLP_TRY(take_target(job, line, node, arc++, target, batch));
            at = next;
        } else {
            LLP_TRY(take_weight(job, line, arc++ - job->arcs, &at));
        }
    }
    __atomic_fetch_add(&job->words, arc - chunk->first_record, __ATOMIC_RELAXED);
    return LLP_OK;
}

static llp_status read_number(llp_lines *lines, const offsets_job *job, uint64_t *value) {
    llp_span word;
    LLP_TRY(llp_lines_next_word(lines, &word));
    if (!word.size)
        return refuse_size(job, "truncated");
    return llp_parse_count(word, value) ? LLP_OK : refuse_word(job, lines->taken + 1, word);
}

/* The file leaves out the last offset. The room grows with what has been read, so a false header allocates little. */
static llp_status read_text_offsets(llp_lines *lines, offsets_job *job) {
    for (uint64_t node = 0; node <= job->nodes;) {
        const uint64_t room = LLP_MIN(job->nodes + 1, 4 * node + 4096);
        uint64_t *grown = job->offsets ? llp_resize(job->env, job->offsets, room, sizeof *grown)
                                       : llp_alloc_bulk(job->env, room, sizeof *grown);
        if (!grown)
            return LLP_ERROR_MEMORY;
        job->offsets = grown;
        for (; node < room; node++) {
            grown[node] = job->arcs;
            if (node < job->nodes)
                LLP_TRY(read_number(lines, job, &grown[node]));
        }
    }
    return check_offsets(job);
}

static llp_status read_text(llp_reading *reading, offsets_job *job) {
    llp_lines *lines = &reading->lines;
    llp_span title;
    LLP_TRY(llp_lines_next_word(lines, &title));
    const bool weighted = llp_is_one_of(title, "weightedadjacencygraph");
    if (!weighted && !llp_is_one_of(title, "adjacencygraph"))
        return llp_fail_at_line(job->env, lines->taken + 1, "it starts with '%s', and not with AdjacencyGraph",
                                llp_excerpt_of(title).text);
    LLP_TRY(read_number(lines, job, &job->nodes));
    LLP_TRY(read_number(lines, job, &job->arcs));
    LLP_TRY(llp_expect_nodes(reading, job->nodes, 0));
    LLP_TRY(read_text_offsets(lines, job));
    if (llp_reads_weights(reading->options))
        LLP_TRY(weighted ? make_room_for_weights(reading, job)
                         : llp_refuse_weightless(job->env, "an AdjacencyGraph, unlike a WeightedAdjacencyGraph,"));
    LLP_TRY(llp_collect_chunks(&reading->collector, lines, &(llp_chunk_rules){.words = true}, parse_text_targets, job));
    if (job->words >> weighted < job->arcs)
        return refuse_size(job, "truncated");
    if (job->words > job->arcs << weighted)
        return refuse_size(job, "longer than that");
    if (job->weights)
        return llp_parallel_for_limited(job->env, LLP_MAX_PARSERS, llp_divide_up(job->arcs, LLP_GRAIN),
                                        collect_weighted, job);
    if (weighted)
        llp_report_ignored(job->env, 1, "weights", !reading->collector.weights);
    return LLP_OK;
}

llp_status llp_read_ligra(llp_reading *reading) {
    offsets_job job = {reading->env, "an AdjacencyGraph"};
    const llp_status status = read_text(reading, &job);
    llp_free(job.offsets);
    llp_free(job.targets);
    llp_free(job.weights);
    llp_free(job.are_real);
    return status;
}
