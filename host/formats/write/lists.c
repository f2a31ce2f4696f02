#include "host/formats/write/writers.h"

#include "host/core/progress.h"
#include "host/formats/write/emit.h"

#include <endian.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef struct lists_job {
    const llp_csr *graph;
    bool metis;
} lists_job;

/* The items are each node's successors and then its newline, so that a long list is shared between pieces. */
static llp_status format_lists(const void *state, uint64_t begin, uint64_t end, llp_piece *piece) {
    const lists_job *job = state;
    const llp_csr *graph = job->graph;
    char *at = llp_piece_reserve(piece, (end - begin) * 11 + LLP_NUMBER_ROOM);
    if (!at)
        return LLP_ERROR_MEMORY;
    const uint32_t first = llp_csr_node_at_work(graph, begin + 1) - 1;
    uint32_t node = first;
    for (uint64_t item = begin; item < end; item++) {
        const uint64_t arc = item - node;
        if (arc == graph->offsets[node + 1]) {
            *at++ = '\n';
            node++;
            continue;
        }
        at = llp_put_unsigned(at, (uint64_t)graph->targets[arc] + job->metis);
        if (!job->metis || arc + 1 < graph->offsets[node + 1])
            *at++ = ' ';
    }
    llp_piece_end_at(piece, at);
    return llp_advance(piece->env, end - begin - (node - first));
}

static llp_status format_offsets(const void *state, uint64_t begin, uint64_t end, llp_piece *piece) {
    const llp_csr *graph = state;
    char *at = llp_piece_reserve(piece, (end - begin) * 8);
    if (!at)
        return LLP_ERROR_MEMORY;
    for (uint64_t node = begin; node < end; node++)
        at = mempcpy(at, &(uint64_t){htole64(graph->offsets[node])}, 8);
    llp_piece_end_at(piece, at);
    return LLP_OK;
}

static llp_status format_targets(const void *state, uint64_t begin, uint64_t end, llp_piece *piece) {
    const llp_csr *graph = state;
    char *at = llp_piece_reserve(piece, (end - begin) * 4);
    if (!at)
        return LLP_ERROR_MEMORY;
    for (uint64_t arc = begin; arc < end; arc++)
        at = mempcpy(at, &(uint32_t){htole32(graph->targets[arc])}, 4);
    llp_piece_end_at(piece, at);
    return llp_advance(piece->env, end - begin);
}

static llp_status write_binary_csr(llp_env *env, const llp_csr *graph, llp_output_file *file) {
    const uint64_t header[] = {htole64(graph->nodes), htole64(graph->arcs)};
    LLP_TRY(llp_output_write(file, header, sizeof header));
    LLP_TRY(llp_emit(env, file, graph->nodes + UINT64_C(1), format_offsets, graph));
    return llp_emit(env, file, graph->arcs, format_targets, graph);
}

static llp_status format_offset_lines(const void *state, uint64_t begin, uint64_t end, llp_piece *piece) {
    const llp_csr *graph = state;
    char *at = llp_piece_reserve(piece, (end - begin) * LLP_NUMBER_ROOM);
    if (!at)
        return LLP_ERROR_MEMORY;
    for (uint64_t node = begin; node < end; node++) {
        at = llp_put_unsigned(at, graph->offsets[node]);
        *at++ = '\n';
    }
    llp_piece_end_at(piece, at);
    return LLP_OK;
}

static llp_status format_target_lines(const void *state, uint64_t begin, uint64_t end, llp_piece *piece) {
    const llp_csr *graph = state;
    char *at = llp_piece_reserve(piece, (end - begin) * 11 + LLP_NUMBER_ROOM);
    if (!at)
        return LLP_ERROR_MEMORY;
    for (uint64_t arc = begin; arc < end; arc++) {
        at = llp_put_unsigned(at, graph->targets[arc]);
        *at++ = '\n';
    }
    llp_piece_end_at(piece, at);
    return llp_advance(piece->env, end - begin);
}

static llp_status write_ligra(llp_env *env, const llp_csr *graph, llp_output_file *file) {
    char header[3 * LLP_NUMBER_ROOM];
    snprintf(header, sizeof header, "AdjacencyGraph\n%" PRIu32 "\n%" PRIu64 "\n", graph->nodes, graph->arcs);
    LLP_TRY(llp_output_write(file, header, strlen(header)));
    LLP_TRY(llp_emit(env, file, graph->nodes, format_offset_lines, graph));
    return llp_emit(env, file, graph->arcs, format_target_lines, graph);
}

llp_status llp_write_lists(llp_env *env, const llp_csr *graph, llp_format format, llp_output_file *file) {
    if (format == LLP_FORMAT_CSR)
        return write_binary_csr(env, graph, file);
    if (format == LLP_FORMAT_LIGRA)
        return write_ligra(env, graph, file);
    const lists_job job = {graph, format == LLP_FORMAT_METIS};
    char header[2 * LLP_NUMBER_ROOM];
    if (job.metis)
        snprintf(header, sizeof header, "%" PRIu32 " %" PRIu64 "\n", graph->nodes, graph->arcs / 2);
    else
        snprintf(header, sizeof header, "%" PRIu32 "\n", graph->nodes);
    LLP_TRY(llp_output_write(file, header, strlen(header)));
    return llp_emit(env, file, graph->arcs + graph->nodes, format_lists, &job);
}
