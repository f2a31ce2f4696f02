#include "host/job/verify.h"

#include "host/bv/parts.h"
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/formats/bv_files.h"
#include "host/formats/node_files.h"
#include "host/formats/output/checksums.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef struct stored {
    llp_env *env;
    const char *base;
    llp_csr graph;
    uint32_t *permutation; /* NULL without BASE.perm */
    llp_ids ids;
    const llp_csr *input;
} stored;

static uint32_t new_number(const stored *set, uint32_t node) {
    return set->permutation ? set->permutation[node] : node;
}

static bool holds(const uint32_t *list, uint32_t length, uint32_t node) {
    if (!length)
        return false;
    while (length > 1) {
        const uint32_t half = length / 2;
        list += list[half] <= node ? half : 0;
        length -= half;
    }
    return *list == node;
}

static bool has_arc(const llp_csr *graph, uint32_t source, uint32_t target) {
    return holds(llp_list(graph, source), llp_degree(graph, source), target);
}

/* The stored list has every arc of the input's, and more. */
static llp_status fail_extra_arc(const stored *set, uint32_t node) {
    const uint32_t source = new_number(set, node);
    uint32_t target = 0;
    while (!has_arc(&set->graph, source, new_number(set, target)) || has_arc(set->input, node, target))
        target++;
    return llp_fail(set->env, LLP_ERROR_MISMATCH,
                    "%s differs from the input: it has the arc %" PRIu32 " -> %" PRIu32
                    ", but the input has no arc %" PRIu32 " -> %" PRIu32,
                    set->base, source, new_number(set, target), node, target);
}

/* Looks each arc up, and so shares no code with the renumbering that it checks. */
static llp_status compare_nodes(void *state, uint32_t begin, uint32_t end, uint32_t worker) {
    (void)worker;
    const stored *set = state;
    for (uint32_t node = begin; node < end; node++) {
        const uint32_t source = new_number(set, node);
        const uint32_t *list = llp_list(&set->graph, source);
        const uint32_t length = llp_degree(&set->graph, source);
        const uint32_t *targets = llp_list(set->input, node);
        const uint32_t degree = llp_degree(set->input, node);
        for (uint32_t i = 0; i < degree; i++)
            if (!holds(list, length, new_number(set, targets[i])))
                return llp_fail(set->env, LLP_ERROR_MISMATCH,
                                "%s differs from the input: the input has the arc %" PRIu32 " -> %" PRIu32
                                ", but %s has no arc %" PRIu32 " -> %" PRIu32,
                                set->base, node, targets[i], set->base, source, new_number(set, targets[i]));
        if (length != degree)
            return fail_extra_arc(set, node);
    }
    return LLP_OK;
}

static bool same_id(const llp_ids *ours, uint32_t node, const llp_ids *theirs, uint32_t their_node) {
    if (ours->kind == LLP_IDS_NUMBERS)
        return ours->numbers[node] == theirs->numbers[their_node];
    return strcmp(ours->names + ours->name_starts[node], theirs->names + theirs->name_starts[their_node]) == 0;
}

static llp_status compare_ids(const stored *set, const llp_ids *input) {
    if (input->kind == LLP_IDS_NONE || set->ids.kind == LLP_IDS_NONE)
        return LLP_OK;
    for (uint32_t node = 0; node < input->nodes; node++)
        if (input->kind != set->ids.kind || !same_id(input, node, &set->ids, new_number(set, node)))
            return llp_fail(set->env, LLP_ERROR_MISMATCH,
                            "%s differs from the input: its node %" PRIu32
                            " has another original id than the input's node %" PRIu32,
                            set->base, new_number(set, node), node);
    return LLP_OK;
}

static llp_status compare(stored *set, const llp_graph *input) {
    if (input->csr.nodes != set->graph.nodes)
        return llp_fail(set->env, LLP_ERROR_MISMATCH,
                        "%s differs from the input: it has %" PRIu32 " nodes, and the input has %" PRIu32
                        "; read the input with the options that made it, such as --nodes",
                        set->base, set->graph.nodes, input->csr.nodes);
    set->input = &input->csr;
    llp_phase(set->env, "compare", input->csr.arcs, "arcs");
    LLP_TRY(llp_parallel_nodes(set->env, set->input, compare_nodes, set));
    return compare_ids(set, &input->ids);
}

typedef struct part_check {
    const llp_csr *graph;
    llp_bv_part kind;
    llp_csr part;
    uint64_t expected_arcs, found_arcs;
} part_check;

static llp_status count_part_arcs(void *state, uint32_t begin, uint32_t end, uint32_t worker) {
    (void)worker;
    part_check *check = state;
    const bool transposed = check->kind == LLP_PART_REST_TRANSPOSED;
    uint64_t expected = 0;
    uint64_t found = 0;
    for (uint32_t node = begin; node < end; node++)
        for (uint64_t arc = check->graph->offsets[node]; arc < check->graph->offsets[node + 1]; arc++) {
            const uint32_t target = check->graph->targets[arc];
            if (has_arc(check->graph, target, node) == (check->kind == LLP_PART_SYMMETRIC)) {
                expected++;
                found += transposed ? has_arc(&check->part, target, node) : has_arc(&check->part, node, target);
            }
        }
    __atomic_fetch_add(&check->expected_arcs, expected, __ATOMIC_RELAXED);
    __atomic_fetch_add(&check->found_arcs, found, __ATOMIC_RELAXED);
    return LLP_OK;
}

static llp_status check_part(const stored *set, llp_bv_part kind) {
    part_check check = {&set->graph, kind};
    uint64_t bytes = 0;
    char *base = llp_format_string(set->env, "%s%s", set->base, llp_bv_part_suffix(kind));
    llp_status status = base ? llp_bv_read(set->env, base, &check.part, &bytes) : LLP_ERROR_MEMORY;
    const bool same_nodes = check.part.nodes == set->graph.nodes;
    if (status == LLP_OK && same_nodes) {
        llp_phase(set->env, "compare", set->graph.arcs, "arcs");
        status = llp_parallel_nodes(set->env, &set->graph, count_part_arcs, &check);
    }
    if (status == LLP_OK &&
        !(same_nodes && check.found_arcs == check.expected_arcs && check.part.arcs == check.expected_arcs))
        status = llp_fail(set->env, LLP_ERROR_MISMATCH,
                          "%s does not hold its share of the arcs of %s; compress the graph again", base, set->base);
    llp_csr_free(&check.part);
    llp_free(base);
    return status;
}

static llp_status check_predecessors(const stored *set) {
    llp_checksums listed;
    char suffix[LLP_SUFFIX_SIZE];
    snprintf(suffix, sizeof suffix, "%s.graph", llp_bv_part_suffix(LLP_PART_SYMMETRIC));
    LLP_TRY(llp_checksums_read(set->env, set->base, &listed));
    if (llp_suffixes_find(&listed.files, suffix) < 0)
        return llp_fail(set->env, LLP_ERROR_INPUT, "%s has no predecessors stored; compress it with --predecessors",
                        set->base);
    for (int kind = 0; kind < LLP_PARTS; kind++)
        LLP_TRY(check_part(set, (llp_bv_part)kind));
    return LLP_OK;
}

static llp_status has_file(const stored *set, const char *suffix, bool *found) {
    char *path = llp_format_string(set->env, "%s%s", set->base, suffix);
    *found = path && access(path, F_OK) == 0;
    llp_free(path);
    return path ? LLP_OK : LLP_ERROR_MEMORY;
}

static llp_status load_node_files(stored *set, llp_perm_format format, bool with_permutation) {
    bool has_numbers = false;
    bool has_names = false;
    LLP_TRY(has_file(set, ".ids", &has_numbers));
    LLP_TRY(has_file(set, ".nodes", &has_names));
    if (has_numbers || has_names)
        LLP_TRY(llp_ids_load(set->env, set->base, set->graph.nodes, &set->ids));
    char *path = llp_format_string(set->env, "%s.perm", set->base);
    llp_status status = path ? LLP_OK : LLP_ERROR_MEMORY;
    if (path && with_permutation && access(path, F_OK) == 0)
        status = llp_permutation_load(set->env, path, format, set->graph.nodes, &set->permutation);
    llp_free(path);
    return status;
}

static llp_status check(stored *set, const llp_format_options *format, const llp_graph *input) {
    llp_env *env = set->env;
    uint32_t checksums = 0;
    uint64_t bytes = 0;
    bool has_offsets = false;
    LLP_TRY(llp_checksums_verify(env, set->base, &checksums));
    LLP_TRY(llp_bv_read(env, set->base, &set->graph, &bytes));
    LLP_TRY(has_file(set, ".offsets", &has_offsets));
    LLP_TRY(load_node_files(set, format->perm_format, input != NULL));
    if (input)
        LLP_TRY(compare(set, input));
    if (format->predecessors)
        LLP_TRY(check_predecessors(set));
    llp_report_count(env, set->graph.nodes, "nodes");
    llp_report_count(env, set->graph.arcs, "arcs");
    llp_report_real(env, 8.0 * (double)bytes / (double)set->graph.arcs, "bits_per_link");
    llp_report_count(env, checksums, "verified.checksums");
    llp_report_flag(env, has_offsets, "verified.offsets");
    llp_report_flag(env, set->permutation != NULL, "verified.permutation");
    llp_report_flag(env, input != NULL, "verified.input");
    llp_report_flag(env, format->predecessors, "verified.predecessors");
    return LLP_OK;
}

llp_status llp_verify_job(llp_env *env, const llp_format_options *format, const llp_graph *input, const char *path) {
    char *base = NULL;
    if (!path || !*path)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "the graph to verify needs a name");
    LLP_TRY(llp_bv_find_base(env, path, &base));
    /* Without a base, the reader says which file is missing. */
    stored set = {.env = env, .base = base ? base : path};
    /* What is only checked is no input, and the context may replace it later. */
    const size_t inputs = env->input_count;
    const llp_status status = check(&set, format, input);
    env->input_count = inputs;
    llp_csr_free(&set.graph);
    llp_free(set.permutation);
    llp_ids_free(&set.ids);
    llp_free(base);
    return status;
}
