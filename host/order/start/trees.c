/*
 * A member comes first in its subtree, and its children's subtrees follow in order. Every step either walks
 * from each member to its root or works on each parent's children, so none needs the others' order. The walks are
 * short, because a link to a parent is heavier than the link from a child, and most weights differ only in their hash.
 *
 * At most three arrays are in hand at a time.
 */
#include "host/order/start/trees.h"

#include "host/core/parallel.h"
#include "host/graph/sort.h"
#include "host/graph/sorter.h"

#include <string.h>

#define MEMBERS_PER_TASK 16384U
/* Members between the prefetch of a parent's entry and its use. */
#define AHEAD 16U

typedef struct laying {
    llp_env *env;
    llp_forest *forest;
    /* First each member's subtree in nodes. Then a child's distance from its parent; a root's stays. */
    llp_parkable extents;
    llp_sorter *sorter;
    uint32_t *roots_before; /* each task's members */
} laying;

static uint32_t parent_ahead(const uint32_t *parents, uint64_t member, uint64_t end) {
    return parents[LLP_MIN(member + AHEAD, end - 1)];
}

static llp_status add_to_ancestors(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const laying *job = state;
    const uint32_t *parents = job->forest->parents.values, *sizes = job->forest->sizes.values;
    uint32_t *extents = job->extents.values, roots = 0;
    for (uint64_t member = begin; member < end; member++) {
        __builtin_prefetch(&extents[parent_ahead(parents, member, end)], 1);
        __builtin_prefetch(&parents[parent_ahead(parents, member, end)]);
        for (uint32_t at = (uint32_t)member; parents[at] != at; at = parents[at])
            __atomic_fetch_add(&extents[parents[at]], sizes[member], __ATOMIC_RELAXED);
        roots += parents[member] == member;
    }
    job->roots_before[begin / MEMBERS_PER_TASK + 1] = roots;
    return LLP_OK;
}

static llp_status copy_sizes(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const laying *job = state;
    memcpy(job->extents.values + begin, job->forest->sizes.values + begin, (end - begin) * sizeof(uint32_t));
    return LLP_OK;
}

static llp_status deal_children(void *state, uint64_t task, uint32_t worker) {
    enum { AT_ONCE = 1024 };
    const laying *job = state;
    const uint32_t *parents = job->forest->parents.values;
    const uint64_t end = LLP_MIN((task + 1) * MEMBERS_PER_TASK, job->forest->members);
    uint32_t sources[AT_ONCE], children[AT_ONCE];
    for (uint64_t first = task * MEMBERS_PER_TASK; first < end; first += AT_ONCE) {
        uint32_t count = 0;
        for (uint64_t member = first; member < LLP_MIN(first + AT_ONCE, end); member++) {
            sources[count] = parents[member];
            children[count] = (uint32_t)member;
            count += parents[member] != member;
        }
        LLP_TRY(llp_sorter_add_arcs(job->sorter, worker, sources, children, count));
    }
    return LLP_OK;
}

static llp_status place_children(void *state, const llp_bucket *bucket, uint32_t worker) {
    (void)worker;
    laying *job = state;
    uint32_t *extents = job->extents.values;
    for (uint64_t i = 0; i < bucket->starts[bucket->nodes]; i++)
        __builtin_prefetch(&extents[bucket->targets[i]], 1, 2);
    for (uint32_t i = 0; i < bucket->nodes; i++) {
        uint32_t *children = bucket->targets + bucket->starts[i];
        const uint64_t count = bucket->starts[i + 1] - bucket->starts[i];
        llp_sort_nodes(children, count);
        uint32_t distance = job->forest->sizes.values[bucket->first + i];
        for (uint64_t child = 0; child < count; child++) {
            distance += extents[children[child]];
            extents[children[child]] = distance - extents[children[child]];
        }
    }
    return LLP_OK;
}

/* A root's extent makes way for its tree's number. */
static llp_status number_roots(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const laying *job = state;
    uint32_t tree = job->roots_before[begin / MEMBERS_PER_TASK];
    for (uint64_t member = begin; member < end; member++)
        if (job->forest->parents.values[member] == member) {
            job->forest->tree_sizes.values[tree] = job->extents.values[member];
            job->extents.values[member] = tree++;
        }
    return LLP_OK;
}

/* Fills whichever of the two results is in hand. */
static llp_status walk_to_roots(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const laying *job = state;
    const uint32_t *parents = job->forest->parents.values, *extents = job->extents.values;
    uint32_t *places = job->forest->places.values, *tree_of = job->forest->tree_of.values;
    for (uint64_t member = begin; member < end; member++) {
        __builtin_prefetch(&extents[parent_ahead(parents, member, end)]);
        __builtin_prefetch(&parents[parent_ahead(parents, member, end)]);
        uint32_t at = (uint32_t)member, place = 0;
        for (; parents[at] != at; at = parents[at])
            place += extents[at];
        if (places)
            places[member] = place;
        if (tree_of)
            tree_of[member] = extents[at];
    }
    return LLP_OK;
}

static llp_status find_distances(laying *job, uint64_t tasks) {
    llp_env *env = job->env;
    llp_forest *forest = job->forest;
    LLP_TRY(llp_unpark(env, &forest->parents));
    LLP_TRY(llp_unpark(env, &forest->sizes));
    LLP_TRY(llp_parkable_new(env, forest->members, &job->extents));
    LLP_TRY(llp_parallel_ranges(env, forest->members, LLP_GRAIN, copy_sizes, job));
    LLP_TRY(llp_parallel_ranges(env, forest->members, MEMBERS_PER_TASK, add_to_ancestors, job));
    LLP_TRY(llp_sorter_new(env, forest->members, forest->members, 1, &job->sorter));
    LLP_TRY(llp_parallel_for_limited(env, llp_sorter_workers(job->sorter), tasks, deal_children, job));
    return llp_sorter_drain(job->sorter, 0, place_children, job);
}

static llp_status fill_results(laying *job) {
    llp_env *env = job->env;
    llp_forest *forest = job->forest;
    LLP_TRY(llp_parkable_new(env, forest->trees, &forest->tree_sizes));
    LLP_TRY(llp_parallel_ranges(env, forest->members, MEMBERS_PER_TASK, number_roots, job));
    LLP_TRY(llp_park(env, &forest->tree_sizes));
    LLP_TRY(llp_parkable_new(env, forest->members, &forest->places));
    if (llp_memory_room(env) / 2 < forest->members * sizeof(uint32_t)) {
        LLP_TRY(llp_parallel_ranges(env, forest->members, MEMBERS_PER_TASK, walk_to_roots, job));
        LLP_TRY(llp_park(env, &forest->places));
    }
    LLP_TRY(llp_parkable_new(env, forest->members, &forest->tree_of));
    LLP_TRY(llp_parallel_ranges(env, forest->members, MEMBERS_PER_TASK, walk_to_roots, job));
    LLP_TRY(llp_park(env, &forest->places));
    return llp_park(env, &forest->tree_of);
}

llp_status llp_lay_out_forest(llp_env *env, llp_forest *forest) {
    const uint64_t tasks = llp_divide_up(forest->members, MEMBERS_PER_TASK);
    laying job = {env, forest, .roots_before = llp_alloc_zeroed(env, tasks + 1, sizeof *job.roots_before)};
    llp_ranks *ranks = llp_work_alone(env);
    llp_status status = job.roots_before ? find_distances(&job, tasks) : LLP_ERROR_MEMORY;
    env->ranks = ranks;
    llp_sorter_free(job.sorter);
    llp_parkable_free(&forest->sizes);
    for (uint64_t task = 0; status == LLP_OK && task < tasks; task++)
        forest->trees = job.roots_before[task + 1] += job.roots_before[task];
    if (status == LLP_OK)
        status = fill_results(&job);
    llp_parkable_free(&forest->parents);
    llp_parkable_free(&job.extents);
    llp_free(job.roots_before);
    return status;
}

void llp_forest_free(llp_forest *forest) {
    llp_parkable *arrays[] = {&forest->parents, &forest->sizes, &forest->tree_of, &forest->places, &forest->tree_sizes};
    for (size_t i = 0; i < LLP_COUNT(arrays); i++)
        llp_parkable_free(arrays[i]);
}
