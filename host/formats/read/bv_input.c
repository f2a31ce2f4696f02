#include "host/formats/read/bv_input.h"

#include "host/core/error.h"
#include "host/core/memory_scratch.h"
#include "host/core/progress.h"
#include "host/core/ranks.h"
#include "host/core/report.h"
#include "host/formats/bv_files.h"
#include "host/formats/output/checksums.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define RELEASED_AT_ONCE (LLP_MIB / 4)

/* Real graphs stay below this. */
#define CREDIBLE_ARCS_PER_BIT 16U

/* The file is mapped over a longer stretch of zeros, which supplies the padding even when it fills its last page. */
static llp_status map_descriptor(llp_env *env, const char *path, int descriptor, llp_bv_mapping *mapping) {
    struct stat file;
    if (fstat(descriptor, &file) != 0)
        return llp_fail_errno(env, "cannot read %s", path);
    if (!S_ISREG(file.st_mode))
        return llp_fail(env, LLP_ERROR_INPUT, "%s is not a regular file, which a BV graph's files must be", path);
    LLP_TRY(llp_env_protect_input(env, descriptor));
    const size_t size = (size_t)file.st_size;
    void *start = mmap(NULL, size + LLP_BV_PADDING, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        return llp_fail_errno(env, "cannot map %s into memory", path);
    *mapping = (llp_bv_mapping){start, size};
    if (size && mmap(start, size, PROT_READ, MAP_PRIVATE | MAP_FIXED, descriptor, 0) == MAP_FAILED)
        return llp_fail_errno(env, "cannot map %s into memory", path);
    return LLP_OK;
}

llp_status llp_bv_map(llp_env *env, const char *base, const char *suffix, bool optional, llp_bv_mapping *mapping) {
    char *path = llp_format_string(env, "%s%s", base, suffix);
    if (!path)
        return LLP_ERROR_MEMORY;
    llp_status status = LLP_OK;
    /* Without O_NONBLOCK, opening a named pipe would wait for a writer. */
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor >= 0) {
        status = map_descriptor(env, path, descriptor, mapping);
        close(descriptor);
    } else if (!optional || errno != ENOENT) {
        status = llp_fail_errno(env, "cannot open %s, which the BV graph needs", path);
    }
    llp_free(path);
    return status;
}

void llp_bv_report_stored_bytes(llp_env *env, const char *base) {
    static const char *const suffixes[] = {".graph",
                                           ".offsets",
                                           ".properties",
                                           ".ef",
                                           ".perm",
                                           ".ids",
                                           ".nodes",
                                           "-labelled.labels",
                                           "-labelled.labeloffsets",
                                           "-labelled.properties"};
    uint64_t total = 0;
    for (size_t i = 0; i < LLP_COUNT(suffixes); i++) {
        char path[PATH_MAX];
        struct stat file;
        if (snprintf(path, sizeof path, "%s%s", base, suffixes[i]) < PATH_MAX && stat(path, &file) == 0)
            total += (uint64_t)file.st_size;
    }
    llp_report_count(env, total, "input.stored_bytes");
}

void llp_bv_unmap(llp_bv_mapping *mapping) {
    if (mapping->bytes)
        munmap(mapping->bytes, mapping->size + LLP_BV_PADDING);
    *mapping = (llp_bv_mapping){0};
}

static llp_status read_header(llp_env *env, const char *base, llp_bv_header *header) {
    llp_bv_mapping text = {0};
    llp_status status = llp_bv_map(env, base, ".properties", false, &text);
    if (status == LLP_OK) {
        status = llp_bv_parse_properties(env, (const char *)text.bytes, text.size, header);
        llp_prefix_error(env, "%s.properties", base);
    }
    llp_bv_unmap(&text);
    return status;
}

llp_status llp_bv_input_open(llp_env *env, const char *base, llp_bv_input *input) {
    *input = (llp_bv_input){0};
    llp_bv_header header;
    LLP_TRY(read_header(env, base, &header));
    LLP_TRY(llp_bv_map(env, base, ".graph", false, &input->graph));
    input->source = llp_bv_source_of(&header, input->graph.bytes, input->graph.size);
    return llp_bv_map(env, base, ".offsets", true, &input->offsets);
}

void llp_bv_input_close(llp_bv_input *input) {
    llp_bv_unmap(&input->graph);
    llp_bv_unmap(&input->offsets);
}

llp_status llp_bv_explain_damage(llp_env *env, const char *base, const llp_bv_input *input) {
    char cause[LLP_MESSAGE_SIZE];
    memcpy(cause, env->message, sizeof cause);
    llp_clear_error(env);
    if (input->offsets.bytes) {
        llp_lists graph;
        /* The other ranks may have found nothing wrong with their shares. */
        llp_ranks *ranks = llp_work_alone(env);
        const llp_status status = llp_bv_decode(env, &input->source, NULL, 0, NULL, NULL, &graph);
        env->ranks = ranks;
        llp_lists_free(&graph);
        if (status == LLP_OK)
            return llp_fail(env, LLP_ERROR_INPUT,
                            "%s.offsets is damaged or belongs to another graph: %s; delete it, since the graph can be "
                            "read without it",
                            base, cause);
        if (status == LLP_CANCELLED)
            return status;
        if (status == LLP_ERROR_INPUT)
            memcpy(cause, env->message, sizeof cause);
        llp_clear_error(env);
    }
    return llp_fail(env, LLP_ERROR_INPUT,
                    "%s.graph is truncated, damaged or does not match its .properties: %s; get a fresh copy", base,
                    cause);
}

/* What happens behind the decoder. */
typedef struct trail {
    const llp_bv_input *input;
    llp_running_check check;
    uint64_t released[2]; /* of .graph and of .offsets */
} trail;

/* Mapped pages count as resident memory until they are given back. */
static void release_pages(const llp_bv_mapping *file, uint64_t end, uint64_t *released) {
    end = end / RELEASED_AT_ONCE * RELEASED_AT_ONCE;
    if (end > *released)
        madvise(file->bytes + *released, end - *released, MADV_DONTNEED);
    *released = LLP_MAX(*released, end);
}

static void follow_decoder(void *state, uint64_t graph_bytes, uint64_t offsets_bytes) {
    trail *behind = state;
    llp_running_check_advance(&behind->check, graph_bytes);
    release_pages(&behind->input->graph, graph_bytes, &behind->released[0]);
    release_pages(&behind->input->offsets, offsets_bytes, &behind->released[1]);
}

/* A checksum that fails is the better explanation of any damage. The last rank passes through the whole file. */
static llp_status decode_checked(llp_env *env, const char *base, const llp_bv_input *input, llp_lists *graph) {
    trail behind = {input, {.suffix = ""}};
    if (llp_rank(env) + 1 == llp_rank_count(env))
        LLP_TRY(llp_running_check_start(env, base, ".graph", input->graph.bytes, input->graph.size, &behind.check));
    llp_status status =
        llp_bv_decode(env, &input->source, input->offsets.bytes, input->offsets.size, follow_decoder, &behind, graph);
    char cause[LLP_MESSAGE_SIZE];
    memcpy(cause, env->message, sizeof cause);
    if (status == LLP_ERROR_INPUT)
        llp_clear_error(env);
    LLP_TRY(llp_running_check_end(status == LLP_OK || status == LLP_ERROR_INPUT ? env : NULL, &behind.check));
    if (status != LLP_ERROR_INPUT)
        return status;
    llp_record_error(env, status, "%s", cause);
    return llp_bv_explain_damage(env, base, input);
}

static llp_status decode_input(llp_env *env, const char *base, const llp_bv_input *input, llp_lists *graph) {
    const llp_bv_header *header = &input->source.header;
    llp_phase(env, "read", header->arcs, "arcs");
    /* The decoder has a better message for counts that the file cannot hold. */
    if (header->nodes <= input->source.stream.bits)
        LLP_TRY(llp_memory_admit_graph(env, header->nodes));
    const uint64_t least_bytes = LLP_MIN(header->arcs, CREDIBLE_ARCS_PER_BIT * input->source.stream.bits);
    if (least_bytes / llp_rank_count(env) > llp_memory_room(env))
        LLP_TRY(llp_scratch_require(env, least_bytes / llp_rank_count(env) - llp_memory_room(env)));
    const llp_status status = decode_checked(env, base, input, graph);
    if (status != LLP_OK)
        llp_lists_free(graph);
    return status;
}

llp_status llp_bv_read(llp_env *env, const char *base, llp_lists *graph, uint64_t *graph_bytes) {
    *graph = (llp_lists){0};
    llp_bv_input input;
    llp_status status = llp_bv_input_open(env, base, &input);
    if (status == LLP_OK)
        status = decode_input(env, base, &input, graph);
    if (graph_bytes)
        *graph_bytes = input.graph.size;
    llp_bv_input_close(&input);
    return status;
}

llp_status llp_bv_read_tally(llp_env *env, const char *base, llp_bv_tally *tally) {
    llp_bv_input input;
    llp_status status = llp_bv_input_open(env, base, &input);
    if (status == LLP_OK && (status = llp_bv_tally_source(env, &input.source, tally)) == LLP_ERROR_INPUT)
        status = llp_bv_explain_damage(env, base, &input);
    llp_bv_input_close(&input);
    return status;
}

static llp_status has_file(llp_env *env, const char *path, size_t length, const char *suffix, bool *found) {
    char *name = llp_format_string(env, "%.*s%s", (int)length, path, suffix);
    if (!name)
        return LLP_ERROR_MEMORY;
    struct stat file;
    *found = stat(name, &file) == 0 && !S_ISDIR(file.st_mode);
    llp_free(name);
    return LLP_OK;
}

/* A file is a BV graph's if it has one of their suffixes and a .properties beside it; METIS uses .graph too. */
llp_status llp_bv_find_named_base(llp_env *env, const char *path, char **base) {
    *base = NULL;
    if (strcmp(path, "-") == 0)
        return LLP_OK;
    LLP_TRY(llp_output_recover(env, path));
    size_t length = strlen(path);
    bool is_file = false, found = false;
    LLP_TRY(has_file(env, path, length, "", &is_file));
    if (!is_file)
        LLP_TRY(has_file(env, path, length, ".properties", &found));
    /* Reading will then say that .properties is missing. */
    if (!is_file && !found)
        LLP_TRY(has_file(env, path, length, ".graph", &found));
    const char *dot = strrchr(path, '.');
    if (!found && dot &&
        llp_find_choice("graph|properties|offsets|ef|obl|perm|ids|nodes|labels|labeloffsets", dot + 1,
                        strlen(dot + 1)) >= 0) {
        length = (size_t)(dot - path);
        LLP_TRY(has_file(env, path, length, ".properties", &found));
    }
    if (!found)
        return LLP_OK;
    *base = llp_format_string(env, "%.*s", (int)length, path);
    return *base ? LLP_OK : LLP_ERROR_MEMORY;
}
