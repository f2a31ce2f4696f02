#include "host/formats/write/writers.h"

#include "host/core/escape.h"
#include "host/formats/npy.h"
#include "host/formats/read/edges/headers.h"
#include "host/formats/write/emit.h"
#include "host/graph/weights/text.h"
#include "host/graph/window.h"

#include <stdio.h>

typedef struct arcs_job {
    const llp_ids *ids;
    llp_format format;
    char separator;
    bool on_terminal;
    const llp_weights *weights;
} arcs_job;

static int64_t id_of(const arcs_job *job, uint32_t node) {
    return job->ids->kind == LLP_IDS_NUMBERS ? job->ids->numbers[node]
                                             : (int64_t)node + (job->format == LLP_FORMAT_MTX);
}

static char *put_numbers(const arcs_job *job, uint32_t node, const uint32_t *arc, const uint32_t *end, char *at) {
    char source[LLP_NUMBER_ROOM + 3] = "";
    char *source_end = llp_put_signed(source, id_of(job, node));
    *source_end++ = job->separator;
    for (; arc < end; arc++) {
        memcpy(at, source, sizeof source);
        at = llp_put_signed(at + (source_end - source), id_of(job, *arc));
        *at++ = '\n';
    }
    return at;
}

static char *put_pairs(const arcs_job *job, uint32_t node, const uint32_t *arc, const uint32_t *end, char *at) {
    const size_t width = job->format == LLP_FORMAT_PAIRS32 ? 4 : 8;
    const uint64_t source = htole64((uint64_t)id_of(job, node));
    for (; arc < end; arc++, at += 2 * width) {
        memcpy(at, &source, 8);
        memcpy(at + width, &(uint64_t){htole64((uint64_t)id_of(job, *arc))}, 8);
    }
    return at;
}

static char *put_quoted(llp_span name, char *at) {
    *at++ = '"';
    if (llp_is_formula(name))
        *at++ = '\'';
    for (size_t i = 0; i < name.size; i++) {
        if (name.at[i] == '"')
            *at++ = '"';
        *at++ = name.at[i];
    }
    *at++ = '"';
    return at;
}

static llp_status put_name(const arcs_job *job, uint32_t node, char after, llp_piece *piece) {
    llp_span name = llp_span_of(llp_ids_name(job->ids, node));
    const size_t longest = job->on_terminal ? LLP_ESCAPE_GROWTH * name.size + 1 : name.size;
    /* For a terminal, the escaped name waits beyond the room of its quoted form. */
    const size_t quoted_room = 2 * longest + 4;
    char *at = llp_piece_reserve(piece, quoted_room + (job->on_terminal ? longest : 0));
    if (!at)
        return LLP_ERROR_MEMORY;
    if (job->on_terminal)
        name = (llp_span){at + quoted_room, llp_escape_controls(name.at, at + quoted_room, longest)};
    /* In CSV every name is quoted; between tabs, only one that would be read back as something else. */
    const bool quoted = job->format == LLP_FORMAT_CSV || llp_needs_quotes(name);
    at = quoted ? put_quoted(name, at) : mempcpy(at, name.at, name.size);
    *at++ = after;
    llp_piece_end_at(piece, at);
    return LLP_OK;
}

static llp_status format_list(const arcs_job *job, uint32_t node, const uint32_t *arc, const uint32_t *end,
                              llp_piece *piece) {
    if (job->ids->kind == LLP_IDS_NAMES) {
        for (; arc < end; arc++) {
            LLP_TRY(put_name(job, node, job->separator, piece));
            LLP_TRY(put_name(job, *arc, '\n', piece));
        }
        return LLP_OK;
    }
    char *at = llp_piece_reserve(piece, (size_t)(end - arc) * 2 * LLP_NUMBER_ROOM);
    if (!at)
        return LLP_ERROR_MEMORY;
    llp_piece_end_at(piece, (job->separator ? put_numbers : put_pairs)(job, node, arc, end, at));
    return LLP_OK;
}

/* The weight takes the place of the newline that ends an arc's line. */
static llp_status format_weighted_list(const arcs_job *job, uint32_t node, const uint32_t *arc, const uint32_t *end,
                                       const llp_weight *weight, llp_piece *piece) {
    for (; arc < end; arc++) {
        LLP_TRY(format_list(job, node, arc, arc + 1, piece));
        char *at = llp_piece_reserve(piece, LLP_WEIGHT_TEXT_SIZE);
        if (!at)
            return LLP_ERROR_MEMORY;
        at[-1] = job->separator;
        at = llp_put_weight(at, job->weights->type, *weight++);
        *at++ = '\n';
        llp_piece_end_at(piece, at);
    }
    return LLP_OK;
}

static llp_status format_arcs(const void *state, uint64_t begin, uint64_t end, llp_piece *piece) {
    const llp_emitted *window = state;
    const llp_range *lists = &window->lists;
    const arcs_job *job = window->state;
    const uint32_t *first = llp_range_list(lists, lists->first) + begin, *arc = first, *last = arc + (end - begin);
    llp_weight weights[LLP_ITEMS_PER_PIECE];
    if (job->weights)
        LLP_TRY(llp_weights_read(piece->env, job->weights, window->arcs_before + begin, end - begin, weights));
    for (uint32_t node = llp_range_node_at_arc(lists, begin); arc < last; node++) {
        const uint32_t *stop = LLP_MIN(last, llp_range_list(lists, node + 1));
        if (job->weights)
            LLP_TRY(format_weighted_list(job, node, arc, stop, weights + (arc - first), piece));
        else if (arc < stop)
            LLP_TRY(format_list(job, node, arc, stop, piece));
        arc = stop;
    }
    return LLP_OK;
}

static bool reads_as_header(const llp_ids *ids, llp_arc first) {
    llp_row row = {.count = 2};
    row.fields[0].text = llp_span_of(llp_ids_name(ids, first.source));
    row.fields[1].text = llp_span_of(llp_ids_name(ids, first.target));
    const llp_named_columns named = llp_find_named_columns(&row);
    return named.source != LLP_NO_COLUMN || named.target != LLP_NO_COLUMN ||
           llp_names_pair(row.fields[0].text, row.fields[1].text) ||
           llp_names_pair(row.fields[1].text, row.fields[0].text) || llp_numbers_columns(&row, 0);
}

llp_status llp_write_arcs(llp_env *env, const llp_lists *graph, const llp_weights *weights, const llp_ids *ids,
                          llp_format format, llp_output_file *file) {
    arcs_job job = {ids, format, format == LLP_FORMAT_EDGES ? '\t' : '\0', llp_output_is_terminal(file), weights};
    char header[128] = "";
    llp_arc first = {UINT32_MAX, UINT32_MAX};
    if (format == LLP_FORMAT_EDGES && ids->kind == LLP_IDS_NAMES)
        LLP_TRY(llp_first_arc(env, graph, &first));
    if (format == LLP_FORMAT_CSV) {
        job.separator = ',';
        snprintf(header, sizeof header, "source,target%s\n", weights ? ",weight" : "");
    } else if (first.source != UINT32_MAX && reads_as_header(ids, first)) {
        /* Quoted, so that no arc is taken for a repeat of it. */
        snprintf(header, sizeof header, "\"source\"\t\"target\"%s\n", weights ? "\t\"weight\"" : "");
    } else if (format == LLP_FORMAT_MTX) {
        job.separator = ' ';
        snprintf(header, sizeof header,
                 "%%%%MatrixMarket matrix coordinate %s general\n%" PRIu32 " %" PRIu32 " %" PRIu64 "\n",
                 weights ? llp_weight_type_name(weights->type) : "pattern", graph->nodes, graph->nodes, graph->arcs);
    }
    LLP_TRY(format == LLP_FORMAT_NPY ? llp_npy_write_header(file, graph->arcs, 2)
                                     : llp_output_write(file, header, strlen(header)));
    return llp_emit_lists(env, file, graph, LLP_ARC_ITEMS, format_arcs, &job);
}
