/* The files beside a graph that record its nodes' original ids: .ids, .nodes, or else .perm. */
#include "host/formats/node_files.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/formats/output/checksums.h"
#include "host/formats/read/stream/source.h"
#include "host/formats/write/emit.h"

#include <endian.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

static llp_status read_numbers(llp_source *source, uint32_t nodes, llp_ids *ids) {
    const uint64_t size = (uint64_t)nodes * sizeof *ids->numbers;
    size_t got = 0;
    if (llp_source_file_size(source) == size) {
        LLP_TRY(llp_ids_alloc_numbers(source->env, nodes, ids));
        LLP_TRY(llp_source_read(source, ids->numbers, size, &got));
    }
    if (!ids->numbers || got != size)
        return llp_fail(source->env, LLP_ERROR_INPUT,
                        "it has %" PRIu64 " bytes, but the ids of %" PRIu32 " nodes take %" PRIu64,
                        llp_source_file_size(source), nodes, size);
    for (uint32_t node = 0; node < nodes; node++)
        ids->numbers[node] = (int64_t)be64toh((uint64_t)ids->numbers[node]);
    return LLP_OK;
}

static llp_status read_names(llp_source *source, uint32_t nodes, llp_ids *ids) {
    llp_env *env = source->env;
    *ids = (llp_ids){.kind = LLP_IDS_NAMES, .nodes = nodes};
    uint64_t size = 0;
    LLP_TRY(llp_source_read_all(source, &ids->names, &size));
    ids->name_bytes = size + 1;
    if (memchr(ids->names, 0, size))
        return llp_fail(env, LLP_ERROR_INPUT, "it is not text");
    ids->name_starts = llp_alloc_bulk(env, nodes, sizeof *ids->name_starts);
    if (!ids->name_starts)
        return LLP_ERROR_MEMORY;
    uint64_t lines = 0;
    for (char *at = ids->names; at < ids->names + size; lines++) {
        char *end = strchrnul(at, '\n');
        if (lines < nodes)
            ids->name_starts[lines] = (uint64_t)(at - ids->names);
        if (end > at && end[-1] == '\r')
            end[-1] = '\0';
        *end = '\0';
        at = end + 1;
    }
    if (lines != nodes)
        return llp_fail(env, LLP_ERROR_INPUT, "it has %" PRIu64 " names, but the graph has %" PRIu32 " nodes", lines,
                        nodes);
    return LLP_OK;
}

static llp_status derive_ids(llp_env *env, const char *path, uint32_t nodes, llp_ids *ids) {
    uint32_t *permutation = NULL;
    LLP_TRY(llp_permutation_load(env, path, LLP_PERM_UNSET, nodes, &permutation));
    const llp_status status = llp_ids_from_permutation(env, nodes, permutation, ids);
    llp_free(permutation);
    return status;
}

typedef enum companion { COMPANION_IDS, COMPANION_NODES, COMPANION_PERM } companion;
static const char *const suffixes[] = {".ids", ".nodes", ".perm"};

static llp_status read_companion(llp_env *env, const char *path, companion which, uint32_t nodes, llp_ids *ids) {
    if (which == COMPANION_PERM)
        return derive_ids(env, path, nodes, ids);
    llp_source *source = NULL;
    llp_status status = llp_source_open(env, path, &source);
    if (status == LLP_OK)
        status = which == COMPANION_IDS ? read_numbers(source, nodes, ids) : read_names(source, nodes, ids);
    llp_source_close(source);
    if (status != LLP_OK)
        llp_prefix_error(env, "%s", path);
    return status;
}

typedef struct loading {
    llp_env *env;
    const char *base;
    uint32_t nodes;
    bool demanded; /* the user asked for the original ids */
} loading;

/* Our own graphs list their files. Beside another program's, a .perm is as often one that is yet to be applied. */
static llp_status load_companion(const loading *job, const char *path, companion which, llp_ids *ids) {
    llp_checksum_state state = LLP_CHECKSUMS_NONE;
    LLP_TRY(llp_checksum_check(job->env, job->base, suffixes[which], &state));
    if (state == LLP_CHECKSUM_MISSING)
        return llp_fail(job->env, LLP_ERROR_INPUT, "%s, which records the original ids, is missing", path);
    if (state == LLP_CHECKSUM_DIFFERS)
        return llp_fail(job->env, LLP_ERROR_INPUT, "%s is damaged or has been replaced: its checksum differs", path);
    if (state == LLP_CHECKSUM_UNLISTED || access(path, F_OK) != 0)
        return LLP_OK;
    if (state == LLP_CHECKSUMS_NONE && which == COMPANION_PERM) {
        if (!job->demanded)
            return LLP_OK;
        llp_note(job->env, "taking %s for the permutation that produced this graph", path);
    }
    return read_companion(job->env, path, which, job->nodes, ids);
}

static llp_status load(const loading *job, llp_ids *ids) {
    *ids = (llp_ids){0};
    llp_status status = LLP_OK;
    llp_phase_hold(job->env);
    for (companion which = COMPANION_IDS; which <= COMPANION_PERM && !status && !ids->kind; which++) {
        char *path = llp_format_string(job->env, "%s%s", job->base, suffixes[which]);
        status = path ? load_companion(job, path, which, ids) : LLP_ERROR_MEMORY;
        llp_free(path);
    }
    llp_phase_release(job->env);
    if (status != LLP_OK)
        llp_ids_free(ids);
    return status;
}

llp_status llp_ids_load(llp_env *env, const char *base, uint32_t nodes, llp_ids *ids) {
    return load(&(loading){env, base, nodes, true}, ids);
}

llp_status llp_ids_load_if_sound(llp_env *env, const char *base, uint32_t nodes, llp_ids *ids) {
    const llp_status status = load(&(loading){env, base, nodes, false}, ids);
    if (status != LLP_ERROR_INPUT && status != LLP_ERROR_IO)
        return status;
    llp_note(env, "%s; going on without the original ids", env->message);
    llp_clear_error(env);
    return LLP_OK;
}

static llp_status format_ids(const void *state, uint64_t begin, uint64_t end, llp_piece *piece) {
    const llp_ids *ids = state;
    for (uint32_t node = (uint32_t)begin; node < end; node++) {
        const char *name = ids->kind == LLP_IDS_NAMES ? llp_ids_name(ids, node) : NULL;
        char *at = llp_piece_reserve(piece, name ? strlen(name) + 1 : 8);
        if (!at)
            return LLP_ERROR_MEMORY;
        if (name) {
            at = stpcpy(at, name);
            *at++ = '\n';
        } else {
            at = mempcpy(at, &(uint64_t){htobe64((uint64_t)ids->numbers[node])}, 8);
        }
        llp_piece_end_at(piece, at);
    }
    return LLP_OK;
}

const char *llp_ids_suffix(const llp_ids *ids) {
    return suffixes[ids->kind == LLP_IDS_NAMES ? COMPANION_NODES : COMPANION_IDS];
}

llp_status llp_ids_save(llp_env *env, const llp_ids *ids, llp_output *output) {
    if (ids->kind == LLP_IDS_NONE)
        return LLP_OK;
    llp_output_file *file = NULL;
    LLP_TRY(llp_output_add(output, llp_ids_suffix(ids), &file));
    return llp_emit(env, file, ids->nodes, format_ids, ids);
}
