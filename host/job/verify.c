/*
 * Two graphs are compared by their fingerprints: for each node, the sum of a 64-bit hash of its successors, under a key
 * that is new in each run. Lists that differ have the same sum with a chance of 2^-64. That takes one scan of each
 * graph and 8 bytes a node, and shares no code with the renumbering that it checks.
 */
#include "host/job/verify.h"

#include "host/bv/parts.h"
#include "host/core/error.h"
#include "host/core/hash.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/formats/bv_files.h"
#include "host/formats/node_files.h"
#include "host/formats/output/checksums.h"

#include "host/graph/transform.h"
#include "host/graph/window.h"
#include "host/job/verify_weights.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef struct stored {
    llp_env *env;
    const char *path;
    const char *base;
    llp_lists graph;
    uint32_t *permutation; /* NULL without BASE.perm */
    llp_ids ids;
} stored;

static uint32_t new_number(const stored *set, uint32_t node) {
    return set->permutation ? set->permutation[node] : node;
}

typedef struct fingerprints {
    uint64_t key;
    const uint32_t *permutation; /* of the graph being scanned, or NULL */
    uint64_t *sums;
    uint32_t first_differing; /* among that graph's nodes */
} fingerprints;

static uint64_t fingerprint(const fingerprints *all, const llp_range *range, uint32_t node) {
    uint64_t sum = 0;
    for (const uint32_t *target = llp_range_list(range, node); target < llp_range_list(range, node + 1); target++)
        sum += llp_mix64(all->key + (all->permutation ? all->permutation[*target] : *target));
    return sum;
}

static llp_status note_fingerprints(void *state, const llp_range *range, uint32_t worker) {
    (void)worker;
    const fingerprints *all = state;
    for (uint32_t node = range->first; node < range->end; node++)
        all->sums[node] = fingerprint(all, range, node);
    return LLP_OK;
}

static llp_status match_fingerprints(void *state, const llp_range *range, uint32_t worker) {
    (void)worker;
    fingerprints *all = state;
    uint32_t node = range->first;
    while (node < range->end &&
           all->sums[all->permutation ? all->permutation[node] : node] == fingerprint(all, range, node))
        node++;
    uint32_t first = __atomic_load_n(&all->first_differing, __ATOMIC_RELAXED);
    while (node < range->end && node < first &&
           !__atomic_compare_exchange_n(&all->first_differing, &first, node, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
        continue;
    return LLP_OK;
}

/* The first node of `given` whose list, under the permutation, is not the stored one; or UINT32_MAX. */
static llp_status find_difference(llp_env *env, const llp_lists *kept, const llp_lists *given,
                                  const uint32_t *permutation, uint32_t *node) {
    fingerprints all = {llp_mix64((uint64_t)(llp_now() * 1e9)), NULL, llp_alloc(env, kept->nodes, sizeof *all.sums),
                        UINT32_MAX};
    llp_phase(env, "compare", kept->arcs + given->arcs, "arcs");
    llp_status status =
        all.sums ? llp_scan_lists(env, *kept, LLP_ANY_WORKERS, note_fingerprints, &all) : LLP_ERROR_MEMORY;
    all.permutation = permutation;
    if (status == LLP_OK)
        status = llp_scan_lists(env, *given, LLP_ANY_WORKERS, match_fingerprints, &all);
    llp_free(all.sums);
    *node = all.first_differing;
    return status;
}

static bool holds(const llp_range *range, uint32_t target) {
    const uint32_t *list = llp_range_list(range, range->first);
    uint32_t length = llp_range_degree(range, range->first);
    for (; length > 1; length -= length / 2)
        list += list[length / 2] <= target ? length / 2 : 0;
    return length && *list == target;
}

/* Each range is one node's list. */
static llp_status name_arc(const stored *set, const llp_range *given, const llp_range *kept) {
    const uint32_t node = given->first, source = kept->first;
    for (const uint32_t *target = llp_range_list(given, node); target < llp_range_list(given, node + 1); target++)
        if (!holds(kept, new_number(set, *target)))
            return llp_fail(set->env, LLP_ERROR_MISMATCH,
                            "%s differs from the input: the input has the arc %" PRIu32 " -> %" PRIu32
                            ", but %s has no arc %" PRIu32 " -> %" PRIu32,
                            set->base, node, *target, set->base, source, new_number(set, *target));
    uint32_t target = 0;
    while (!holds(kept, new_number(set, target)) || holds(given, target))
        target++;
    return llp_fail(set->env, LLP_ERROR_MISMATCH,
                    "%s differs from the input: it has the arc %" PRIu32 " -> %" PRIu32
                    ", but the input has no arc %" PRIu32 " -> %" PRIu32,
                    set->base, source, new_number(set, target), node, target);
}

static llp_status fail_list(const stored *set, const llp_lists *input, uint32_t node) {
    llp_window given = {{0}}, kept = {{0}};
    llp_status status = llp_window_load(set->env, input, node, node + 1, &given);
    if (status == LLP_OK)
        status = llp_window_load(set->env, &set->graph, new_number(set, node), new_number(set, node) + 1, &kept);
    if (status == LLP_OK)
        status = name_arc(set, &given.range, &kept.range);
    llp_window_free(&given);
    llp_window_free(&kept);
    return status;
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
    if (input->lists.nodes != set->graph.nodes)
        return llp_fail(set->env, LLP_ERROR_MISMATCH,
                        "%s differs from the input: it has %" PRIu32 " nodes, and the input has %" PRIu32
                        "; read the input with the options that made it, such as --nodes",
                        set->base, set->graph.nodes, input->lists.nodes);
    uint32_t node = 0;
    LLP_TRY(find_difference(set->env, &set->graph, &input->lists, set->permutation, &node));
    return node == UINT32_MAX ? compare_ids(set, &input->ids) : fail_list(set, &input->lists, node);
}

static llp_status check_part(const stored *set, const llp_lists *symmetrized, llp_bv_part kind) {
    const llp_lists expected = llp_lists_view(*symmetrized, llp_bv_part_view(kind));
    llp_lists part = {0};
    uint32_t differing = 0;
    char *base = llp_format_string(set->env, "%s%s", set->base, llp_bv_part_suffix(kind));
    llp_status status = base ? llp_bv_read(set->env, base, &part, NULL) : LLP_ERROR_MEMORY;
    if (status == LLP_OK && part.nodes == expected.nodes)
        status = find_difference(set->env, &part, &expected, NULL, &differing);
    if (status == LLP_OK && differing != UINT32_MAX)
        status = llp_fail(set->env, LLP_ERROR_MISMATCH,
                          "%s does not hold its share of the arcs of %s; compress the graph again", base, set->base);
    llp_lists_free(&part);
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
    llp_lists symmetrized;
    llp_phase(set->env, "symmetrize", 2 * set->graph.arcs, "arcs");
    llp_status status = llp_symmetrize(set->env, llp_last_use(set->graph), NULL, &symmetrized);
    for (llp_bv_part kind = 0; status == LLP_OK && kind < LLP_PARTS; kind++)
        status = check_part(set, &symmetrized, kind);
    llp_lists_free(&symmetrized);
    return status;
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
    LLP_TRY(llp_verify_weights(env, format, &(llp_verified_graph){set->path, set->base, &set->graph, set->permutation},
                               input));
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
    stored set = {.env = env, .path = path, .base = base ? base : path};
    /* What is only checked is no input, and the context may replace it later. */
    const size_t inputs = env->input_count;
    const llp_status status = check(&set, format, input);
    env->input_count = inputs;
    llp_lists_free(&set.graph);
    llp_free(set.permutation);
    llp_ids_free(&set.ids);
    llp_free(base);
    return status;
}
