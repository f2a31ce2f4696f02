/* Pairs of little-endian integers, and compressed sparse rows. docs/formats.md gives the layouts. */
#include "host/formats/read/readers.h"

#include "host/core/memory.h"

#define CSR_HEADER_BYTES 16U

static int64_t id_at(const char *at, size_t width) {
    uint64_t value = 0;
    if (width == 8)
        memcpy(&value, at, 8);
    else
        memcpy(&value, at, 4);
    return (int64_t)le64toh(value);
}

static llp_status parse_pairs(void *state, const llp_chunk *chunk, llp_batch *batch) {
    const size_t width = *(const size_t *)state;
    uint64_t pair = chunk->first_line;
    for (const char *at = chunk->begin; at < chunk->end; at += 2 * width)
        LLP_TRY(llp_collect(batch, pair++, id_at(at, width), id_at(at + width, width)));
    return LLP_OK;
}

llp_status llp_read_pairs(llp_reading *reading) {
    size_t width = reading->options->from == LLP_FORMAT_PAIRS32 ? 4 : 8;
    llp_numbering numbering = llp_integer_numbering(reading->options);
    numbering.unit = "pair";
    LLP_TRY(llp_collector_open(reading->env, &numbering, &reading->collector));
    const llp_chunk_rules rules = {.record_size = 2 * width};
    LLP_TRY(llp_collect_chunks(&reading->collector, &reading->lines, &rules, parse_pairs, &width));
    return llp_collector_finish(&reading->collector, reading->graph);
}

typedef struct csr_job {
    llp_env *env;
    uint64_t nodes;
    uint64_t arcs;
    uint64_t *offsets;
} csr_job;

static llp_status refuse_size(const csr_job *job, const char *problem) {
    return llp_fail(job->env, LLP_ERROR_INPUT,
                    "the header announces %" PRIu64 " nodes and %" PRIu64 " arcs, but the file is %s", job->nodes,
                    job->arcs, problem);
}

/* The room grows with what has been read, so a false header allocates little. */
static llp_status read_offsets(llp_source *source, csr_job *job) {
    for (uint64_t count = 0; count <= job->nodes;) {
        const uint64_t room = LLP_MIN(job->nodes + 1, 4 * count + 4096);
        uint64_t *grown = job->offsets ? llp_resize(job->env, job->offsets, room, sizeof *grown)
                                       : llp_alloc_bulk(job->env, room, sizeof *grown);
        if (!grown)
            return LLP_ERROR_MEMORY;
        job->offsets = grown;
        size_t got = 0;
        LLP_TRY(llp_source_read(source, grown + count, (room - count) * sizeof *grown, &got));
        if (got < (room - count) * sizeof *grown)
            return refuse_size(job, "truncated, or is not binary CSR");
        for (; count < room; count++) {
            grown[count] = le64toh(grown[count]);
            if ((count ? grown[count] < grown[count - 1] : grown[0] != 0) || grown[count] > job->arcs ||
                (count == job->nodes && grown[count] != job->arcs))
                return llp_fail(job->env, LLP_ERROR_INPUT,
                                "offset %" PRIu64 " is %" PRIu64 ", but the offsets must rise from 0 to the %" PRIu64
                                " arcs; the file is damaged, or is not binary CSR",
                                count, grown[count], job->arcs);
        }
    }
    return LLP_OK;
}

static llp_status parse_targets(void *state, const llp_chunk *chunk, llp_batch *batch) {
    const csr_job *job = state;
    const llp_csr rows = {.nodes = (uint32_t)job->nodes, .offsets = job->offsets};
    uint64_t arc = chunk->first_record;
    if (arc + (size_t)(chunk->end - chunk->begin) / 4 > job->arcs)
        return refuse_size(job, "longer than that");
    uint32_t node = llp_csr_node_at_arc(&rows, arc);
    for (const char *at = chunk->begin; at < chunk->end; at += 4, arc++) {
        while (rows.offsets[node + 1] <= arc)
            node++;
        LLP_TRY(llp_collect(batch, arc + 1, node, id_at(at, 4)));
    }
    return LLP_OK;
}

static llp_status read_rows(llp_reading *reading, csr_job *job) {
    char header[CSR_HEADER_BYTES];
    size_t got = 0;
    LLP_TRY(llp_source_read(reading->lines.source, header, sizeof header, &got));
    if (got < sizeof header)
        return llp_fail(job->env, LLP_ERROR_INPUT, "it is too short for the header of binary CSR");
    job->nodes = (uint64_t)id_at(header, 8);
    job->arcs = (uint64_t)id_at(header + 8, 8);
    LLP_TRY(llp_expect_nodes(reading, job->nodes, 0));
    reading->collector.numbering.unit = "arc";
    LLP_TRY(read_offsets(reading->lines.source, job));
    const llp_chunk_rules rules = {.record_size = 4};
    LLP_TRY(llp_collect_chunks(&reading->collector, &reading->lines, &rules, parse_targets, job));
    return llp_collector_count(&reading->collector) == job->arcs ? LLP_OK : refuse_size(job, "truncated");
}

llp_status llp_read_binary_csr(llp_reading *reading) {
    csr_job job = {.env = reading->env};
    const llp_status status = read_rows(reading, &job);
    llp_free(job.offsets);
    return status == LLP_OK ? llp_collector_finish(&reading->collector, reading->graph) : status;
}
