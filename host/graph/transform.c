#include "host/graph/transform.h"

#include "host/core/progress.h"
#include "host/graph/scan.h"
#include "host/graph/sort.h"

#include <string.h>

/* What a task takes for the block that it is making. */
#define BLOCK_BYTES (LLP_MIB / 4)

/* Arcs between the prefetch of a node's new number and its use. */
#define AHEAD 32U

/* One worker's buffers. */
typedef struct workroom {
    _Alignas(64) llp_buffer list;
    llp_buffer merged, directions;
} workroom;

typedef struct transforming {
    llp_env *env;
    llp_sorter *sorter;
    const uint32_t *permutation;
    bool symmetrizes;
    llp_lists_builder *builder;
    workroom *rooms;
} transforming;

static void each_buffer(workroom *room, void (*act)(llp_buffer *)) {
    act(&room->list);
    act(&room->merged);
    act(&room->directions);
}

static void renumber_all(const uint32_t *permutation, const uint32_t *nodes, uint64_t count, uint32_t *renumbered) {
    enum { BLOCK = 8 };
    uint64_t at = 0;
    for (; at + AHEAD + BLOCK <= count; at += BLOCK)
        for (uint32_t i = 0; i < BLOCK; i++) {
            __builtin_prefetch(&permutation[nodes[at + i + AHEAD]]);
            renumbered[at + i] = permutation[nodes[at + i]];
        }
    for (; at < count; at++)
        renumbered[at] = permutation[nodes[at]];
}

static llp_status deal_range(void *state, const llp_range *range, uint32_t worker) {
    const transforming *job = state;
    const uint32_t *permutation = job->permutation, *list = llp_range_list(range, range->first);
    llp_buffer *room = &job->rooms[worker].list;
    if (permutation) {
        LLP_TRY(llp_buffer_reserve(job->env, room, llp_range_arcs(range), sizeof(uint32_t)));
        renumber_all(permutation, list, llp_range_arcs(range), room->items);
        list = room->items;
        /* All lists first: reading one just after it was sorted would wait for the stores. */
        for (uint32_t node = range->first; node < range->end; node++)
            llp_sort_nodes((uint32_t *)room->items + (llp_range_offset(range, node) - range->offsets[0]),
                           llp_range_degree(range, node));
    }
    for (uint32_t node = range->first; node < range->end; list += llp_range_degree(range, node++)) {
        const uint32_t owner = permutation ? permutation[node] : node, degree = llp_range_degree(range, node);
        LLP_TRY(llp_sorter_add_list(job->sorter, worker, owner, list, degree));
        if (job->symmetrizes)
            LLP_TRY(llp_sorter_add_arcs_to(job->sorter, worker, list, owner, degree));
    }
    llp_buffer_trim(room);
    return LLP_OK;
}

/* Merges the repeats of a sorted list, and returns its new length. */
static uint32_t keep_distinct(uint32_t *list, uint64_t count) {
    uint64_t kept = count != 0;
    while (kept < count && list[kept] != list[kept - 1])
        kept++;
    for (uint64_t i = kept + 1; i < count; i++) {
        list[kept] = list[i];
        kept += list[kept] != list[kept - 1];
    }
    return (uint32_t)kept;
}

static llp_status add_directed_list(const transforming *job, const llp_bucket *bucket, uint32_t index, uint32_t worker,
                                    uint64_t *arcs) {
    const uint64_t count = bucket->starts[index + 1] - bucket->starts[index];
    const llp_bytes whole = bucket->lists[index];
    *arcs += count + llp_open_list(whole.at).degree;
    if (count == 0)
        return llp_add_packed_list(job->builder, worker, bucket->first + index, whole.at, whole.size);
    uint32_t *list = bucket->targets + bucket->starts[index];
    return llp_add_list(job->builder, worker,
                        &(llp_plain_list){bucket->first + index, keep_distinct(list, count), list});
}

/* Merges a node's successors and predecessors, which are sorted, and tells which list each neighbour was in. */
static llp_plain_list unite(uint32_t node, const uint32_t *out, const uint32_t *out_end, const uint32_t *in,
                            const uint32_t *in_end, const workroom *room) {
    uint32_t *merged = room->merged.items, count = 0, loops = 0;
    uint8_t *directions = room->directions.items;
    const size_t outdegree = (size_t)(out_end - out), indegree = (size_t)(in_end - in);
    while (out < out_end && in < in_end) {
        const uint32_t successor = *out, predecessor = *in, leaves = successor <= predecessor;
        const uint32_t enters = predecessor <= successor;
        merged[count] = LLP_MIN(successor, predecessor);
        directions[count++] = (uint8_t)(leaves * LLP_LEAVING + enters * LLP_ENTERING);
        out += leaves;
        in += enters;
        if (__builtin_expect(((successor ^ node) | (predecessor ^ node)) == 0, 0))
            count -= ++loops;
    }
    const uint32_t left = (uint32_t)((out_end - out) + (in_end - in));
    memcpy(merged + count, out < out_end ? out : in, left * sizeof *merged);
    memset(directions + count, out < out_end ? LLP_LEAVING : LLP_ENTERING, left);
    count += left;
    const bool all_mutual = count + loops == outdegree && outdegree == indegree;
    return (llp_plain_list){node, count, merged, all_mutual ? NULL : directions, loops != 0};
}

static llp_status add_united_list(const transforming *job, const llp_bucket *bucket, uint32_t index, uint32_t worker,
                                  uint64_t *arcs) {
    workroom *room = &job->rooms[worker];
    const llp_packed_list successors = llp_open_list(bucket->lists[index].at);
    const uint32_t *predecessors = bucket->targets + bucket->starts[index], node = bucket->first + index;
    const uint64_t indegree = bucket->starts[index + 1] - bucket->starts[index];
    LLP_TRY(llp_buffer_reserve(job->env, &room->list, successors.degree, sizeof(uint32_t)));
    LLP_TRY(llp_buffer_reserve(job->env, &room->merged, successors.degree + indegree, sizeof(uint32_t)));
    LLP_TRY(llp_buffer_reserve(job->env, &room->directions, successors.degree + indegree, 1));
    uint32_t *out = room->list.items;
    llp_fastest_packer()->unpack_list(&successors, node, out);
    const llp_plain_list united =
        unite(node, out, out + successors.degree, predecessors, predecessors + indegree, room);
    *arcs += indegree;
    return llp_add_list(job->builder, worker, &united);
}

static llp_status add_bucket(void *state, const llp_bucket *bucket, uint32_t worker) {
    const transforming *job = state;
    uint64_t arcs = 0;
    for (uint32_t i = 0; i < bucket->nodes; i++)
        llp_sort_nodes(bucket->targets + bucket->starts[i], bucket->starts[i + 1] - bucket->starts[i]);
    for (uint32_t i = 0; i < bucket->nodes; i++)
        LLP_TRY((job->symmetrizes ? add_united_list : add_directed_list)(job, bucket, i, worker, &arcs));
    each_buffer(&job->rooms[worker], llp_buffer_trim);
    LLP_TRY(llp_end_stretch(job->builder, worker));
    return llp_advance(job->env, arcs * llp_rank_count(job->env));
}

/* Without a graph, the sorter is already filled. */
static llp_status build(transforming *job, const llp_lists *graph, uint32_t nodes, llp_lists *result) {
    llp_env *env = job->env;
    if (!(job->rooms = llp_alloc_zeroed(env, env->threads, sizeof *job->rooms)))
        return LLP_ERROR_MEMORY;
    if (graph) {
        LLP_TRY(llp_sorter_new(env, nodes, graph->arcs << job->symmetrizes, 1, &job->sorter));
        LLP_TRY(llp_scan_lists(env, *graph, llp_sorter_workers(job->sorter), deal_range, job));
    }
    LLP_TRY(llp_lists_builder_new(env, &job->builder));
    LLP_TRY(llp_sorter_drain(job->sorter, BLOCK_BYTES, add_bucket, job));
    return llp_lists_builder_finish(job->builder, nodes, result);
}

static llp_status transform(transforming job, const llp_lists *graph, uint32_t nodes, llp_lists *result) {
    *result = (llp_lists){0};
    const llp_status status = build(&job, graph, nodes, result);
    for (uint32_t worker = 0; job.rooms && worker < job.env->threads; worker++)
        each_buffer(&job.rooms[worker], llp_buffer_free);
    llp_free(job.rooms);
    llp_lists_builder_free(job.builder);
    if (graph)
        llp_sorter_free(job.sorter);
    return status;
}

llp_status llp_renumber(llp_env *env, llp_lists graph, const uint32_t *permutation, uint32_t nodes, llp_lists *result) {
    return transform((transforming){env, NULL, permutation, false}, &graph, nodes, result);
}

llp_status llp_symmetrize(llp_env *env, llp_lists graph, const uint32_t *permutation, llp_lists *symmetrized) {
    return transform((transforming){env, NULL, permutation, true}, &graph, graph.nodes, symmetrized);
}

llp_status llp_lists_of_sorter(llp_env *env, llp_sorter *sorter, uint32_t nodes, llp_lists *lists) {
    return transform((transforming){env, sorter}, NULL, nodes, lists);
}
