#include "host/formats/write/writers.h"

#include "host/core/progress.h"
#include "host/formats/write/emit.h"
#include "host/graph/weights/text.h"

#include <endian.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef struct lists_job {
    llp_format format;
    const llp_weights *weights;
} lists_job;

/* The items are each node's successors and then its newline, so that a long list is shared between pieces. */
static llp_status format_lists(const void *state, uint64_t begin, uint64_t end, llp_piece *piece) {
    const llp_emitted *window = state;
    const llp_range *lists = &window->lists;
    const lists_job *job = window->state;
    const bool metis = job->format == LLP_FORMAT_METIS;
    char *at =
        llp_piece_reserve(piece, (end - begin) * (job->weights ? 11 + LLP_WEIGHT_TEXT_SIZE : 11) + LLP_NUMBER_ROOM);
    if (!at)
        return LLP_ERROR_MEMORY;
    uint32_t node = llp_range_node_at_work(lists, begin + 1) - 1;
    llp_weight weights[LLP_ITEMS_PER_PIECE], *weight = weights;
    const uint64_t first_arc = window->arcs_before + begin - (node - lists->first);
    if (job->weights)
        LLP_TRY(llp_weights_read(piece->env, job->weights, first_arc,
                                 LLP_MIN(end - begin, job->weights->count - first_arc), weights));
    for (uint64_t item = begin; item < end; item++) {
        const uint64_t arc = lists->offsets[0] + item - (node - lists->first), stop = llp_range_offset(lists, node + 1);
        if (arc == stop) {
            *at++ = '\n';
            node++;
            continue;
        }
        at = llp_put_unsigned(at, (uint64_t)lists->targets[arc] + metis);
        if (job->weights) {
            *at++ = ' ';
            at = llp_put_weight(at, job->weights->type, *weight++);
        }
        if (!metis || arc + 1 < stop)
            *at++ = ' ';
    }
    llp_piece_end_at(piece, at);
    return LLP_OK;
}

/* Ligra's numbers are lines of text, and a binary CSR file's are little-endian words of that many bytes. */
static inline char *put_number(const llp_emitted *window, char *at, uint64_t value, size_t bytes) {
    if (((const lists_job *)window->state)->format == LLP_FORMAT_CSR)
        return mempcpy(at, &(uint64_t){htole64(value)}, bytes);
    at = llp_put_unsigned(at, value);
    *at++ = '\n';
    return at;
}

static llp_status format_offsets(const void *state, uint64_t begin, uint64_t end, llp_piece *piece) {
    const llp_emitted *window = state;
    const uint64_t *offsets = window->lists.offsets;
    char *at = llp_piece_reserve(piece, (end - begin) * LLP_NUMBER_ROOM);
    if (!at)
        return LLP_ERROR_MEMORY;
    for (uint64_t i = begin; i < end; i++)
        at = put_number(window, at, window->arcs_before + offsets[i] - offsets[0], sizeof(uint64_t));
    llp_piece_end_at(piece, at);
    return LLP_OK;
}

static llp_status format_targets(const void *state, uint64_t begin, uint64_t end, llp_piece *piece) {
    const llp_emitted *window = state;
    const uint32_t *targets = llp_range_list(&window->lists, window->lists.first);
    char *at = llp_piece_reserve(piece, (end - begin) * 11 + LLP_NUMBER_ROOM);
    if (!at)
        return LLP_ERROR_MEMORY;
    for (uint64_t arc = begin; arc < end; arc++)
        at = put_number(window, at, targets[arc], sizeof(uint32_t));
    llp_piece_end_at(piece, at);
    return LLP_OK;
}

static llp_status format_weights(const void *state, uint64_t begin, uint64_t end, llp_piece *piece) {
    const llp_weights *weights = state;
    llp_weight values[LLP_ITEMS_PER_PIECE];
    char *at = llp_piece_reserve(piece, (end - begin) * LLP_WEIGHT_TEXT_SIZE);
    if (!at)
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_weights_read(piece->env, weights, begin, end - begin, values));
    for (uint64_t i = 0; i < end - begin; i++) {
        at = llp_put_weight(at, weights->type, values[i]);
        *at++ = '\n';
    }
    llp_piece_end_at(piece, at);
    return LLP_OK;
}

/* The counts, each node's offset, the targets, and any weights. Only a binary CSR file also has the last list's end. */
static llp_status write_arrays(llp_env *env, const llp_lists *graph, const lists_job *job, llp_output_file *file) {
    const uint64_t counts[] = {htole64(graph->nodes), htole64(graph->arcs)};
    char header[3 * LLP_NUMBER_ROOM];
    snprintf(header, sizeof header, "%sAdjacencyGraph\n%" PRIu32 "\n%" PRIu64 "\n", job->weights ? "Weighted" : "",
             graph->nodes, graph->arcs);
    const bool is_binary = job->format == LLP_FORMAT_CSR;
    LLP_TRY(is_binary ? llp_output_write(file, counts, sizeof counts) : llp_output_write(file, header, strlen(header)));
    llp_phase_hold(env);
    const llp_status status = llp_emit_lists(env, file, graph, LLP_NODE_ITEMS, format_offsets, job);
    llp_phase_release(env);
    LLP_TRY(status);
    if (is_binary)
        LLP_TRY(llp_output_write(file, &counts[1], sizeof *counts));
    LLP_TRY(llp_emit_lists(env, file, graph, LLP_ARC_ITEMS, format_targets, job));
    return job->weights ? llp_emit(env, file, graph->arcs, format_weights, job->weights) : LLP_OK;
}

llp_status llp_write_lists(llp_env *env, const llp_lists *graph, const llp_weights *weights, llp_format format,
                           llp_output_file *file) {
    const lists_job job = {format, weights};
    if (format == LLP_FORMAT_CSR || format == LLP_FORMAT_LIGRA)
        return write_arrays(env, graph, &job, file);
    char header[2 * LLP_NUMBER_ROOM];
    if (format == LLP_FORMAT_METIS)
        snprintf(header, sizeof header, "%" PRIu32 " %" PRIu64 "%s\n", graph->nodes, graph->arcs / 2,
                 weights ? " 001" : "");
    else
        snprintf(header, sizeof header, "%" PRIu32 "\n", graph->nodes);
    LLP_TRY(llp_output_write(file, header, strlen(header)));
    return llp_emit_lists(env, file, graph, LLP_NODE_AND_ARC_ITEMS, format_lists, &job);
}
