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
#include "host/graph/id_index.h"
#include "host/graph/transform.h"
#include "host/graph/window.h"
#include "host/job/verify_weights.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

typedef struct stored {
    llp_env *env;
    const char *path;
    const char *base;
    llp_lists graph;
    uint32_t *permutation; /* NULL without BASE.perm */
    llp_ids ids;
    bool is_matched_by_ids; /* the permutation then comes from those */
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

typedef struct id_text {
    char text[80];
} id_text;

static id_text spell_id(const llp_ids *ids, uint32_t node) {
    const llp_id id = llp_id_of(ids, node);
    id_text spelt;
    if (id.name)
        snprintf(spelt.text, sizeof spelt.text, "'%.72s'", id.name);
    else
        snprintf(spelt.text, sizeof spelt.text, "%" PRId64, id.number);
    return spelt;
}

/* Each range is one node's list. The input's arc is named by its ids, and the stored one by its numbers. */
static llp_status name_arc(const stored *set, const llp_ids *ids, const llp_range *given, const llp_range *kept) {
    const uint32_t node = given->first, source = kept->first;
    for (const uint32_t *target = llp_range_list(given, node); target < llp_range_list(given, node + 1); target++)
        if (!holds(kept, new_number(set, *target)))
            return llp_fail(set->env, LLP_ERROR_MISMATCH,
                            "%s differs from the input: the input has the arc %s -> %s, but %s has no arc %" PRIu32
                            " -> %" PRIu32,
                            set->base, spell_id(ids, node).text, spell_id(ids, *target).text, set->base, source,
                            new_number(set, *target));
    uint32_t target = 0;
    while (!holds(kept, new_number(set, target)) || holds(given, target))
        target++;
    return llp_fail(set->env, LLP_ERROR_MISMATCH,
                    "%s differs from the input: it has the arc %" PRIu32 " -> %" PRIu32
                    ", but the input has no arc %s -> %s",
                    set->base, source, new_number(set, target), spell_id(ids, node).text, spell_id(ids, target).text);
}

static llp_status fail_list(const stored *set, const llp_graph *input, uint32_t node) {
    llp_window given = {{0}}, kept = {{0}};
    llp_status status = llp_window_load(set->env, &input->lists, node, node + 1, &given);
    if (status == LLP_OK)
        status = llp_window_load(set->env, &set->graph, new_number(set, node), new_number(set, node) + 1, &kept);
    if (status == LLP_OK)
        status = name_arc(set, &input->ids, &given.range, &kept.range);
    llp_window_free(&given);
    llp_window_free(&kept);
    return status;
}

/* Whether the permutation takes each of the input's ids to the stored node that has it, if both sides have ids. */
static bool keeps_ids(const stored *set, const llp_ids *input) {
    if (input->kind == LLP_IDS_NONE || set->ids.kind == LLP_IDS_NONE)
        return true;
    for (uint32_t node = 0; node < input->nodes; node++)
        if (!llp_same_id(llp_id_of(input, node), llp_id_of(&set->ids, new_number(set, node))))
            return false;
    return true;
}

/* Gives each of the input's nodes the stored node that has its id, and returns the first that finds none left. */
static uint32_t pair_nodes(const llp_id_index *index, const llp_ids *input, uint8_t *taken, uint32_t *permutation) {
    uint32_t node = 0;
    while (node < index->nodes && llp_id_index_find(index, llp_id_of(input, node), &permutation[node]) &&
           !taken[permutation[node]]++)
        node++;
    return node;
}

/*
 * BASE.perm starts from the numbers of the very input that was compressed. The same arcs get other numbers if their
 * names come in another order, or if they were compressed twice. The ids then give the permutation, if they all match.
 */
static llp_status match_ids(stored *set, const llp_ids *input) {
    llp_env *env = set->env;
    const uint32_t nodes = set->graph.nodes;
    llp_id_index index = {0};
    uint32_t *permutation = llp_alloc(env, nodes, sizeof *permutation);
    uint8_t *taken = permutation ? llp_alloc_zeroed(env, nodes, sizeof *taken) : NULL;
    llp_status status = taken ? llp_id_index_build(env, &set->ids, nodes, &index) : LLP_ERROR_MEMORY;
    const uint32_t unmatched = status == LLP_OK ? pair_nodes(&index, input, taken, permutation) : 0;
    llp_id_index_free(&index);
    llp_free(taken);
    set->is_matched_by_ids = status == LLP_OK && unmatched == nodes;
    if (set->is_matched_by_ids) {
        llp_free(set->permutation);
        set->permutation = permutation;
        return LLP_OK;
    }
    llp_free(permutation);
    if (status == LLP_OK && input->kind != LLP_IDS_NONE)
        status = llp_fail(env, LLP_ERROR_MISMATCH, "%s differs from the input: it has no node with the original id %s",
                          set->base, spell_id(input, unmatched).text);
    return status;
}

static llp_status compare(stored *set, const llp_graph *input) {
    if (input->lists.nodes != set->graph.nodes)
        return llp_fail(set->env, LLP_ERROR_MISMATCH,
                        "%s differs from the input: it has %" PRIu32 " nodes, and the input has %" PRIu32
                        "; read the input with the options that made it, such as --nodes",
                        set->base, set->graph.nodes, input->lists.nodes);
    uint32_t node = 0;
    LLP_TRY(find_difference(set->env, &set->graph, &input->lists, set->permutation, &node));
    if (set->ids.kind != LLP_IDS_NONE && (node != UINT32_MAX || !keeps_ids(set, &input->ids)))
        LLP_TRY(match_ids(set, &input->ids));
    if (set->is_matched_by_ids)
        LLP_TRY(find_difference(set->env, &set->graph, &input->lists, set->permutation, &node));
    if (node != UINT32_MAX)
        return fail_list(set, input, node);
    if (set->is_matched_by_ids)
        llp_note(set->env, "the input's nodes were matched by their ids, since %s.perm is not for their numbers",
                 set->base);
    return LLP_OK;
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
    llp_report_flag(env, set->permutation && !set->is_matched_by_ids, "verified.permutation");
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
