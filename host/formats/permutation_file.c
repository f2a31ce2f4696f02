/* Permutations and labellings: big-endian integers of 32 or 64 bits, text, or NumPy's arrays. */
#include "host/formats/node_files.h"

#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/formats/npy.h"
#include "host/formats/read/edges/fields.h"
#include "host/formats/read/stream/encoding.h"
#include "host/formats/read/stream/lines.h"
#include "host/formats/read/stream/unpack.h"
#include "host/formats/write/emit.h"
#include "host/graph/permutation.h"

static llp_status refuse_length(llp_env *env, uint64_t entries, uint32_t nodes) {
    return llp_fail(env, LLP_ERROR_INPUT,
                    "it has %" PRIu64 " entries, but the graph has %" PRIu32 " nodes; use this graph's permutation",
                    entries, nodes);
}

static llp_status read_binary(llp_source *source, llp_integer_type type, uint32_t nodes, uint32_t *permutation) {
    const size_t width = type.width;
    char block[16384];
    uint64_t entries = 0;
    size_t got = 0;
    do {
        LLP_TRY(llp_source_read(source, block, sizeof block, &got));
        for (size_t end = width; end <= got; end += width, entries++) {
            const uint64_t value = (uint64_t)llp_integer_at(block + end - width, type);
            if (entries < nodes)
                permutation[entries] = (uint32_t)LLP_MIN(value, UINT32_MAX);
        }
    } while (got == sizeof block);
    if (got % width)
        return llp_fail(source->env, LLP_ERROR_INPUT,
                        "it ends inside a %zu-byte entry: it is truncated, or needs another --perm-format", width);
    return entries == nodes ? LLP_OK : refuse_length(source->env, entries, nodes);
}

static llp_status read_npy(llp_source *source, uint32_t nodes, uint32_t *permutation) {
    llp_npy_array array;
    LLP_TRY(llp_npy_read_header(source, &array));
    if (array.dimensions != 1)
        return llp_fail(source->env, LLP_ERROR_INPUT, "this array has shape %s, but a permutation has one dimension",
                        array.shape_text);
    if (array.shape[0] != nodes)
        return refuse_length(source->env, array.shape[0], nodes);
    return read_binary(source, array.type, nodes, permutation);
}

static llp_status read_text(llp_source *source, uint32_t nodes, uint32_t *permutation) {
    llp_lines lines = {source, 0};
    for (uint64_t entries = 0;; entries++) {
        llp_span line;
        int64_t value = 0;
        LLP_TRY(llp_lines_next_content(&lines, "#", &line));
        if (!line.size)
            return entries == nodes ? LLP_OK : refuse_length(source->env, entries, nodes);
        if (memchr(line.at, '\t', line.size))
            return llp_fail_at_line(source->env, lines.taken, "%s",
                                    "it has several columns, but a permutation in text has one number on each line; "
                                    "write it without --original-ids");
        if (llp_parse_id(line, &value) > LLP_PADDED_INTEGER || value < 0)
            return llp_fail_at_line(source->env, lines.taken,
                                    "'%s' is not a node number; a permutation in text has one on each line",
                                    llp_excerpt_of(line).text);
        if (entries < nodes)
            permutation[entries] = (uint32_t)LLP_MIN(value, UINT32_MAX);
    }
}

/* Entries of 64 bits have a zero high half. Among those of 32 bits only one is zero. */
static llp_perm_format binary_format(llp_span head, uint32_t nodes) {
    static const char zeros[4] = {0};
    bool wide = head.size >= LLP_MIN(nodes, 2) * UINT64_C(8);
    for (size_t at = 0; at + 8 <= LLP_MIN(head.size, 16); at += 8)
        wide &= memcmp(head.at + at, zeros, sizeof zeros) == 0;
    return wide ? LLP_PERM_JAVA64 : LLP_PERM_JAVA;
}

/* Binary entries start with a zero byte, or in the largest graphs soon show a byte that text does not have. */
static bool is_text(llp_span head) {
    if (llp_starts_with(head, "\xFF\xFE|\xFE\xFF"))
        return true;
    for (size_t i = 0; i < head.size; i++)
        if ((unsigned char)head.at[i] < '\t')
            return false;
    return true;
}

static llp_status read_permutation(llp_source **source, llp_perm_format format, uint32_t nodes, uint32_t *permutation) {
    llp_span head;
    bool is_npy = false;
    LLP_TRY(llp_is_npy(*source, &is_npy));
    LLP_TRY(llp_source_peek(*source, 4096, &head));
    if (format == LLP_PERM_UNSET)
        format = is_npy ? LLP_PERM_NPY : is_text(head) ? LLP_PERM_TEXT : binary_format(head, nodes);
    if (format == LLP_PERM_TEXT) {
        LLP_TRY(llp_decode_text(NULL, source));
        LLP_TRY(read_text(*source, nodes, permutation));
    } else if (format == LLP_PERM_NPY) {
        LLP_TRY(read_npy(*source, nodes, permutation));
    } else {
        const llp_integer_type type = {.width = format == LLP_PERM_JAVA ? 4 : 8, .big_endian = true};
        LLP_TRY(read_binary(*source, type, nodes, permutation));
    }
    return llp_permutation_check((*source)->env, nodes, permutation);
}

llp_status llp_permutation_load(llp_env *env, const char *path, llp_perm_format format, uint32_t nodes,
                                uint32_t **permutation) {
    llp_source *source = NULL;
    *permutation = llp_alloc(env, nodes, sizeof **permutation);
    llp_phase_hold(env);
    llp_status status = *permutation ? llp_source_open(env, path, &source) : LLP_ERROR_MEMORY;
    if (status == LLP_OK && llp_ends_with(llp_span_of(path), LLP_COMPRESSED_ENDINGS))
        status = llp_decompress(&source);
    if (status == LLP_OK)
        status = read_permutation(&source, format, nodes, *permutation);
    llp_phase_release(env);
    llp_source_close(source);
    if (status != LLP_OK) {
        llp_prefix_error(env, "%s", llp_input_name(path));
        llp_free(*permutation);
        *permutation = NULL;
    }
    return status;
}

typedef struct values_job {
    const uint32_t *values;
    llp_perm_format format;
} values_job;

static llp_status format_values(const void *state, uint64_t begin, uint64_t end, llp_piece *piece) {
    const values_job *job = state;
    char *at = llp_piece_reserve(piece, (end - begin) * 11 + LLP_NUMBER_ROOM);
    if (!at)
        return LLP_ERROR_MEMORY;
    for (uint64_t node = begin; node < end; node++) {
        if (job->format == LLP_PERM_TEXT) {
            at = llp_put_unsigned(at, job->values[node]);
            *at++ = '\n';
        } else if (job->format == LLP_PERM_NPY) {
            at = mempcpy(at, &(uint64_t){htole64(job->values[node])}, 8);
        } else if (job->format == LLP_PERM_JAVA64) {
            at = mempcpy(at, &(uint64_t){htobe64(job->values[node])}, 8);
        } else {
            at = mempcpy(at, &(uint32_t){htobe32(job->values[node])}, 4);
        }
    }
    llp_piece_end_at(piece, at);
    return LLP_OK;
}

llp_status llp_node_values_save(llp_env *env, const uint32_t *values, uint32_t nodes, llp_perm_format format,
                                llp_output_file *file) {
    /* Java's integers are signed, so a graph beyond their range takes webgraph-big's format. */
    if (nodes > INT32_MAX && format == LLP_PERM_JAVA)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "--perm-format java cannot hold %" PRIu32 " nodes; use java64", nodes);
    if (nodes > INT32_MAX && format == LLP_PERM_UNSET)
        format = LLP_PERM_JAVA64;
    if (format == LLP_PERM_NPY)
        LLP_TRY(llp_npy_write_header(file, nodes, 0));
    return llp_emit(env, file, nodes, format_values, &(values_job){values, format});
}
