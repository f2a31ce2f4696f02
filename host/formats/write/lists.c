#include "host/formats/write/writers.h"

#include "host/core/progress.h"
#include "host/formats/write/emit.h"

#include <endian.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* The items are each node's successors and then its newline, so that a long list is shared between pieces. */
static llp_status format_lists(const void *state, uint64_t begin, uint64_t end, llp_piece *piece) {
    const llp_emitted *window = state;
    const llp_range *lists = &window->lists;
    const bool metis = *(const llp_format *)window->state == LLP_FORMAT_METIS;
    char *at = llp_piece_reserve(piece, (end - begin) * 11 + LLP_NUMBER_ROOM);
    if (!at)
        return LLP_ERROR_MEMORY;
    uint32_t node = llp_range_node_at_work(lists, begin + 1) - 1;
    for (uint64_t item = begin; item < end; item++) {
        const uint64_t arc = lists->offsets[0] + item - (node - lists->first), stop = llp_range_offset(lists, node + 1);
        if (arc == stop) {
            *at++ = '\n';
            node++;
            continue;
        }
        at = llp_put_unsigned(at, (uint64_t)lists->targets[arc] + metis);
        if (!metis || arc + 1 < stop)
            *at++ = ' ';
    }
    llp_piece_end_at(piece, at);
    return LLP_OK;
}

/* Ligra's numbers are lines of text, and a binary CSR file's are little-endian words of that many bytes. */
static inline char *put_number(const llp_emitted *window, char *at, uint64_t value, size_t bytes) {
    if (*(const llp_format *)window->state == LLP_FORMAT_CSR)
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

/* The counts, each node's offset, and then the targets. Only a binary CSR file also has the last list's end. */
static llp_status write_arrays(llp_env *env, const llp_lists *graph, llp_format format, llp_output_file *file) {
    const uint64_t counts[] = {htole64(graph->nodes), htole64(graph->arcs)};
    char header[3 * LLP_NUMBER_ROOM];
    snprintf(header, sizeof header, "AdjacencyGraph\n%" PRIu32 "\n%" PRIu64 "\n", graph->nodes, graph->arcs);
    const bool is_binary = format == LLP_FORMAT_CSR;
    LLP_TRY(is_binary ? llp_output_write(file, counts, sizeof counts) : llp_output_write(file, header, strlen(header)));
    llp_phase_hold(env);
    const llp_status status = llp_emit_lists(env, file, graph, LLP_NODE_ITEMS, format_offsets, &format);
    llp_phase_release(env);
    LLP_TRY(status);
    if (is_binary)
        LLP_TRY(llp_output_write(file, &counts[1], sizeof *counts));
    return llp_emit_lists(env, file, graph, LLP_ARC_ITEMS, format_targets, &format);
}

llp_status llp_write_lists(llp_env *env, const llp_lists *graph, llp_format format, llp_output_file *file) {
    if (format == LLP_FORMAT_CSR || format == LLP_FORMAT_LIGRA)
        return write_arrays(env, graph, format, file);
    char header[2 * LLP_NUMBER_ROOM];
    if (format == LLP_FORMAT_METIS)
        snprintf(header, sizeof header, "%" PRIu32 " %" PRIu64 "\n", graph->nodes, graph->arcs / 2);
    else
        snprintf(header, sizeof header, "%" PRIu32 "\n", graph->nodes);
    LLP_TRY(llp_output_write(file, header, strlen(header)));
    return llp_emit_lists(env, file, graph, LLP_NODE_AND_ARC_ITEMS, format_lists, &format);
}
