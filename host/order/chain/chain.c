#include "host/order/chain/chain.h"

#include "host/core/progress.h"
#include "host/graph/permutation.h"
#include "host/graph/scan.h"
#include "host/graph/sorter.h"
#include "host/order/chain/slots.h"

/* Longer stretches lose less at their ends. Shorter ones balance many cores, and bound the memory for dense graphs. */
#define MOST_STRETCH_NODES 8192U
#define FEWEST_STRETCH_NODES 1024U
#define STRETCH_NEIGHBOURS (UINT64_C(1) << 19)

/* Longer lists of successors, or of predecessors, are sampled down to about this many. */
#define SAMPLED_LENGTH 192U

typedef struct workroom {
    _Alignas(64) llp_buffer neighbours;
    llp_buffer directions;
    void *slots;
} workroom;

typedef struct chaining {
    llp_env *env;
    const uint32_t *positions;
    uint32_t stretch_nodes;
    uint64_t progress_per_node;
    llp_sorter *sorter;
    workroom *rooms;
    uint32_t *moved; /* the new position for each old one */
} chaining;

static uint32_t highest_kept_hash(uint32_t length) {
    return length > SAMPLED_LENGTH ? UINT32_MAX / length * SAMPLED_LENGTH : UINT32_MAX;
}

/*
 * Successor x has the mark 2x, and predecessor x has 2x + 1. A node is also its own successor and predecessor, so that
 * an arc counts. A long list keeps the neighbours with the lowest hashes, so two such lists share as much of their
 * samples as of themselves. That matters: on the web, a few long lists that copy each other hold many of the arcs.
 */
static uint32_t list_marks(uint32_t node, const uint32_t *neighbours, const uint8_t *directions, uint32_t degree,
                           uint32_t *marks) {
    uint32_t successors = 0, predecessors = 0, count = 0;
    for (uint32_t i = 0; degree > SAMPLED_LENGTH && i < degree; i++) {
        successors += (directions[i] & LLP_LEAVING) != 0;
        predecessors += (directions[i] & LLP_ENTERING) != 0;
    }
    const uint32_t successor_limit = highest_kept_hash(successors), predecessor_limit = highest_kept_hash(predecessors);
    for (uint32_t i = 0; i < degree && count + 4 <= LLP_CHAIN_MOST_MARKS; i++) {
        const uint32_t hash = neighbours[i] * LLP_MIX_FIRST;
        marks[count] = 2 * neighbours[i];
        count += ((directions[i] & LLP_LEAVING) != 0) & (hash <= successor_limit);
        marks[count] = 2 * neighbours[i] + 1;
        count += ((directions[i] & LLP_ENTERING) != 0) & (hash <= predecessor_limit);
    }
    marks[count++] = 2 * node;
    marks[count++] = 2 * node + 1;
    return count;
}

static llp_status deal_marks(void *state, const llp_packed_block *block, const uint8_t *bytes, uint32_t worker) {
    const chaining *job = state;
    workroom *room = &job->rooms[worker];
    const llp_packer *packer = llp_fastest_packer();
    uint32_t marks[LLP_CHAIN_MOST_MARKS + LLP_PACKING_SLACK];
    for (uint32_t i = 0; i < block->nodes; i++) {
        const uint32_t node = block->first_node + i;
        const llp_packed_list list = llp_open_list(llp_block_list(bytes, i));
        LLP_TRY(llp_buffer_reserve(job->env, &room->neighbours, list.degree, sizeof(uint32_t)));
        LLP_TRY(llp_buffer_reserve(job->env, &room->directions, list.degree, 1));
        packer->unpack_list(&list, node, room->neighbours.items);
        llp_unpack_directions(&list, room->directions.items);
        const uint32_t count = list_marks(node, room->neighbours.items, room->directions.items, list.degree, marks);
        LLP_TRY(llp_sorter_add_list(job->sorter, worker, job->positions[node], marks, count));
    }
    llp_buffer_trim(&room->neighbours);
    llp_buffer_trim(&room->directions);
    return LLP_OK;
}

static llp_status chain_bucket(void *state, const llp_bucket *bucket, uint32_t worker) {
    const chaining *job = state;
    workroom *room = &job->rooms[worker];
    if (!room->slots && !(room->slots = llp_alloc_zeroed(job->env, llp_chain_room_bytes(), 1)))
        return LLP_ERROR_MEMORY;
    for (uint64_t at = 0; at < bucket->nodes; at += job->stretch_nodes) {
        const uint32_t first = bucket->first + (uint32_t)at;
        const uint32_t count = (uint32_t)LLP_MIN(job->stretch_nodes, bucket->nodes - at);
        llp_chain_stretch(bucket->lists + at, first, count, false, room->slots, job->moved + first);
        for (uint32_t i = 0; i < count; i++)
            job->moved[first + i] += first;
        LLP_TRY(llp_advance(job->env, count * job->progress_per_node));
    }
    return LLP_OK;
}

static llp_status chain(chaining *job, const llp_lists *graph, uint32_t *positions) {
    llp_env *env = job->env;
    job->stretch_nodes = MOST_STRETCH_NODES;
    while (job->stretch_nodes > FEWEST_STRETCH_NODES &&
           job->stretch_nodes * (graph->arcs / graph->nodes) > STRETCH_NEIGHBOURS)
        job->stretch_nodes /= 2;
    job->progress_per_node = 2 * graph->arcs / graph->nodes * llp_rank_count(env);
    if (!(job->rooms = llp_alloc_zeroed(env, env->threads, sizeof *job->rooms)) ||
        !(job->moved = llp_alloc_zeroed(env, graph->nodes, sizeof *job->moved)))
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_sorter_new(env, graph->nodes, graph->arcs, job->stretch_nodes, &job->sorter));
    LLP_TRY(llp_scan_blocks(env, *graph, llp_sorter_workers(job->sorter), deal_marks, job));
    LLP_TRY(llp_sorter_drain(job->sorter, llp_chain_room_bytes(), chain_bucket, job));
    LLP_TRY(llp_ranks_reduce(env, LLP_MAX_32, job->moved, graph->nodes * sizeof *job->moved));
    return llp_permutation_then(env, graph->nodes, positions, job->moved);
}

llp_status llp_chain(llp_env *env, const llp_lists *graph, uint32_t *positions) {
    llp_phase(env, "chain", 3 * graph->arcs, "arcs");
    chaining job = {env, positions};
    const llp_status status = graph->arcs ? chain(&job, graph, positions) : LLP_OK;
    for (workroom *room = job.rooms; room && room < job.rooms + env->threads; room++) {
        llp_buffer_free(&room->neighbours);
        llp_buffer_free(&room->directions);
        llp_free(room->slots);
    }
    llp_free(job.rooms);
    llp_free(job.moved);
    llp_sorter_free(job.sorter);
    return status;
}
