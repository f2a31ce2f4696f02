/* Reads an arc-labelled graph's labels as weights. */
#include "host/formats/label_files.h"

#include "host/bv/properties.h"
#include "host/core/error.h"
#include "host/core/progress.h"
#include "host/formats/output/checksums.h"
#include "host/graph/window.h"

#include <inttypes.h>
#include <sys/mman.h>

#define RELEASED_AT_ONCE LLP_MIB

static llp_status read_spec(llp_env *env, const char *labelled, llp_label_spec *spec) {
    llp_bv_mapping text = {0};
    llp_checksums listed;
    char value[LLP_BV_PROPERTIES_SIZE];
    LLP_TRY(llp_checksums_read(env, labelled, &listed));
    if (listed.damaged)
        return llp_fail_checksum(env, labelled, LLP_PROPERTIES);
    llp_status status = llp_bv_map(env, labelled, LLP_PROPERTIES, false, &text);
    if (status == LLP_OK) {
        status = llp_bv_parse_labelspec(env, (const char *)text.bytes, text.size, value, sizeof value);
        if (status == LLP_OK)
            status = llp_parse_label_spec(env, value, spec);
        llp_prefix_error(env, "%s.properties", labelled);
    }
    llp_bv_unmap(&text);
    return status;
}

/* The file is read apart from its mapping, whose pages would stay resident. */
static llp_status open_checked(llp_env *env, const char *labelled, const char *suffix, uint64_t largest_checked,
                               llp_bv_mapping *file) {
    llp_checksum_state state = LLP_CHECKSUM_MATCHES;
    LLP_TRY(llp_bv_map(env, labelled, suffix, strcmp(suffix, LLP_LABEL_OFFSETS) == 0, file));
    if (file->bytes && file->size <= largest_checked)
        LLP_TRY(llp_checksum_check(env, labelled, suffix, &state));
    return state == LLP_CHECKSUM_DIFFERS ? llp_fail_checksum(env, labelled, suffix) : LLP_OK;
}

llp_status llp_labels_open(llp_env *env, const char *labelled, uint64_t largest_checked, llp_label_files *files) {
    *files = (llp_label_files){llp_copy_string(env, labelled)};
    if (!files->base)
        return LLP_ERROR_MEMORY;
    LLP_TRY(read_spec(env, labelled, &files->spec));
    LLP_TRY(open_checked(env, labelled, LLP_LABELS, largest_checked, &files->labels));
    return open_checked(env, labelled, LLP_LABEL_OFFSETS, largest_checked, &files->offsets);
}

void llp_labels_close(llp_label_files *files) {
    llp_bv_unmap(&files->labels);
    llp_bv_unmap(&files->offsets);
    llp_free(files->base);
    files->base = NULL;
}

llp_status llp_fail_damaged_labels(llp_env *env, const llp_label_files *files, uint32_t node) {
    return llp_fail(env, LLP_ERROR_INPUT,
                    "%s" LLP_LABELS " or its " LLP_LABEL_OFFSETS " is truncated, damaged or belongs to another graph: "
                    "the labels of node %" PRIu32 " do not fit its arcs; get a fresh copy",
                    files->base, node);
}

/* The next gap between offsets, or UINT64_MAX if it is cut off. */
static uint64_t read_gap(const llp_bv_mapping *offsets, uint64_t *position) {
    const llp_bit_stream stream = llp_stream_of(offsets);
    const uint64_t gap = llp_read_gamma(&stream, position);
    return *position > stream.bits || gap == LLP_BAD_CODE ? UINT64_MAX : gap;
}

static llp_status read_positions(llp_env *env, const llp_label_files *files, uint32_t nodes, uint64_t *positions) {
    for (uint64_t i = 0, next = 0, sum = 0; i <= nodes; i++) {
        const uint64_t gap = read_gap(&files->offsets, &next);
        if (gap > 8 * files->labels.size - sum)
            return llp_fail_damaged_labels(env, files, (uint32_t)llp_excess(i, 1));
        positions[i] = sum += gap;
    }
    return LLP_OK;
}

llp_status llp_labels_index(llp_env *env, const llp_label_files *files, uint32_t nodes, llp_bv_index *index) {
    if (!files->offsets.bytes)
        return llp_fail(env, LLP_ERROR_INPUT,
                        "%s" LLP_LABEL_OFFSETS " is missing, which queries need; 'llp convert --weights' makes a copy "
                        "of the graph that has it",
                        files->base);
    uint64_t *positions = llp_alloc_bulk(env, nodes + UINT64_C(1), sizeof *positions);
    llp_status status = positions ? read_positions(env, files, nodes, positions) : LLP_ERROR_MEMORY;
    if (status == LLP_OK)
        status = llp_bv_index_build(env, positions, nodes + UINT64_C(1), index);
    llp_free(positions);
    return status;
}

typedef struct loading {
    llp_env *env;
    llp_label_files files;
    llp_weights *weights;
    uint64_t position;
    uint64_t offsets_position;
    uint32_t count;
    llp_weighted_arc arcs[LLP_PIECE_ARCS];
} loading;

static llp_status check_gap(loading *job, uint32_t node, uint64_t bits) {
    const llp_bv_mapping *offsets = &job->files.offsets;
    if (offsets->bytes && read_gap(offsets, &job->offsets_position) != bits)
        return llp_fail_damaged_labels(job->env, &job->files, node);
    return LLP_OK;
}

static llp_status load_list(loading *job, const llp_range *range, uint32_t node) {
    const llp_bit_stream stream = llp_stream_of(&job->files.labels);
    const uint64_t start = job->position;
    for (const uint32_t *target = llp_range_list(range, node); target < llp_range_list(range, node + 1); target++) {
        llp_weighted_arc *arc = &job->arcs[job->count++];
        *arc = (llp_weighted_arc){llp_join_ends(node, *target), {1}, 0};
        if (stream.bytes && !llp_read_label(&stream, &job->position, &job->files.spec, &arc->weight))
            return llp_fail_damaged_labels(job->env, &job->files, node);
        job->count %= LLP_PIECE_ARCS;
        if (job->count == 0)
            LLP_TRY(llp_weights_add(job->env, job->weights, job->arcs, LLP_PIECE_ARCS));
    }
    return check_gap(job, node, job->position - start);
}

static llp_status load_window(void *state, const llp_range *range) {
    loading *job = state;
    const uint64_t released = job->position / 8 / RELEASED_AT_ONCE * RELEASED_AT_ONCE;
    for (uint32_t node = range->first; node < range->end; node++)
        LLP_TRY(load_list(job, range, node));
    const uint64_t passed = job->position / 8 / RELEASED_AT_ONCE * RELEASED_AT_ONCE;
    if (passed > released)
        madvise(job->files.labels.bytes + released, passed - released, MADV_DONTNEED);
    return LLP_OK;
}

static llp_status load(loading *job, const char *labelled, const llp_lists *graph) {
    llp_env *env = job->env;
    if (labelled)
        LLP_TRY(llp_labels_open(env, labelled, UINT64_MAX, &job->files));
    LLP_TRY(llp_weights_new(env, llp_label_type(&job->files.spec), &job->weights));
    LLP_TRY(check_gap(job, 0, 0));
    LLP_TRY(llp_each_window(env, graph, load_window, job));
    const llp_bit_stream stream = llp_stream_of(&job->files.labels);
    if (labelled && !llp_stream_ends_at(&stream, job->position))
        return llp_fail(env, LLP_ERROR_INPUT, "%s" LLP_LABELS " has more labels than its graph has arcs", labelled);
    LLP_TRY(llp_weights_add(env, job->weights, job->arcs, job->count));
    llp_weights_seal(job->weights);
    return LLP_OK;
}

llp_status llp_labels_load(llp_env *env, const char *labelled, const llp_lists *graph, llp_weights **weights) {
    loading job = {env};
    llp_phase(env, "labels", graph->arcs, "arcs");
    const llp_status status = load(&job, labelled, graph);
    llp_labels_close(&job.files);
    *weights = job.weights;
    return status;
}
