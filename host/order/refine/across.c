#include "host/order/refine/across.h"

#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/core/ranks.h"
#include "host/graph/scan.h"
#include "host/order/refine/bisect.h"

#include <stdlib.h>
#include <string.h>

/* Pulls are coarser than in a range, so that those of a hub still fit their word. */
#define COARSENESS 16
#define COOLING ((int32_t)LLP_LOG_ONE / 2 / COARSENESS)
#define STRONGEST_PULL ((1 << 16) - 1)

/* A part is halved at the median of a sample of its nodes. The halves need only be nearly equal. */
#define SAMPLES_PER_PART 256U
#define FEWEST_SAMPLES 16384U

typedef struct workroom {
    _Alignas(64) llp_buffer neighbours;
    llp_buffer directions, term, halves;
    uint32_t *counts; /* for each half, how many nodes of the term it has; zeros between terms */
} workroom;

typedef struct halving {
    llp_env *env;
    const llp_lists *graph;
    uint32_t parts;
    uint16_t *half; /* of each node: twice its part, plus its side */
    uint32_t *pull; /* of each node, towards side 1; signed */
    int32_t inertia;
    uint64_t *limits; /* for each part, the least key of side 1 */
    uint64_t *samples;
    workroom *rooms;
    uint32_t workers;
} halving;

static llp_status add_pulls(const halving *job, workroom *room, const uint32_t *term, uint32_t size, int32_t weight) {
    LLP_TRY(llp_buffer_reserve(job->env, &room->halves, size, sizeof(uint16_t)));
    uint16_t *halves = room->halves.items;
    uint32_t *counts = room->counts;
    for (uint32_t i = 0; i < size; i++) {
        __builtin_prefetch(&job->pull[term[i]], 1);
        halves[i] = job->half[term[i]];
    }
    for (uint32_t i = 0; i < size; i++)
        counts[halves[i]]++;
    for (uint32_t i = 0; i < size; i++) {
        const uint32_t own = counts[halves[i]], other = counts[halves[i] ^ 1U];
        if (own == other + 1)
            continue;
        const int32_t away = (llp_closeness(other + 1) - llp_closeness(own)) * weight / COARSENESS;
        __atomic_fetch_add(&job->pull[term[i]], (uint32_t)(halves[i] & 1 ? -away : away), __ATOMIC_RELAXED);
    }
    for (uint32_t i = 0; i < size; i++)
        counts[halves[i]] = 0;
    return LLP_OK;
}

/* Where all arcs are mutual, the node's two terms are nearly the same, and one counts twice. */
static llp_status add_terms(const halving *job, workroom *room, uint32_t node, const llp_packed_list *list) {
    LLP_TRY(llp_buffer_reserve(job->env, &room->neighbours, list->degree + UINT64_C(1), sizeof(uint32_t)));
    uint32_t *neighbours = room->neighbours.items;
    llp_fastest_packer()->unpack_list(list, node, neighbours);
    neighbours[list->degree] = node;
    if (!list->directions)
        return add_pulls(job, room, neighbours, list->degree + 1, 2);
    LLP_TRY(llp_buffer_reserve(job->env, &room->directions, list->degree + UINT64_C(1), 1));
    LLP_TRY(llp_buffer_reserve(job->env, &room->term, list->degree + UINT64_C(1), sizeof(uint32_t)));
    uint8_t *directions = room->directions.items;
    llp_unpack_directions(list, directions);
    directions[list->degree] = LLP_LEAVING;
    for (uint32_t way = LLP_LEAVING; way <= LLP_ENTERING; way++) {
        uint32_t *term = room->term.items, size = 0;
        for (uint32_t i = 0; i <= list->degree; i++) {
            term[size] = neighbours[i];
            size += (directions[i] & way) != 0;
        }
        LLP_TRY(add_pulls(job, room, term, size, 1));
    }
    return LLP_OK;
}

static void each_buffer(workroom *room, void (*act)(llp_buffer *)) {
    act(&room->neighbours);
    act(&room->directions);
    act(&room->term);
    act(&room->halves);
}

static llp_status add_block(void *state, const llp_packed_block *block, const uint8_t *bytes, uint32_t worker) {
    const halving *job = state;
    for (uint32_t i = 0; i < block->nodes; i++) {
        const llp_packed_list list = llp_open_list(llp_block_list(bytes, i));
        LLP_TRY(add_terms(job, &job->rooms[worker], block->first_node + i, &list));
    }
    each_buffer(&job->rooms[worker], llp_buffer_trim);
    return LLP_OK;
}

/* Keys sort by part, then by pull, then by the present order. */
#define PART_SHIFT 49

static uint64_t key_of(const halving *job, uint64_t node) {
    const int64_t pull = (int64_t)(int32_t)job->pull[node] + (job->half[node] & 1 ? job->inertia : -job->inertia);
    const int64_t raised = LLP_MIN(LLP_MAX(pull, -STRONGEST_PULL), STRONGEST_PULL) + STRONGEST_PULL;
    return (uint64_t)(job->half[node] >> 1) << PART_SHIFT | (uint64_t)raised << 32 | node;
}

static int compare_keys(const void *one, const void *other) {
    return (*(const uint64_t *)one > *(const uint64_t *)other) - (*(const uint64_t *)one < *(const uint64_t *)other);
}

static uint64_t sample_count(uint64_t parts) {
    return LLP_MAX(parts * SAMPLES_PER_PART, FEWEST_SAMPLES);
}

static void find_limits(const halving *job) {
    const uint64_t nodes = job->graph->nodes, stride = llp_divide_up(nodes, sample_count(job->parts));
    size_t count = 0;
    for (uint64_t node = stride / 2; node < nodes; node += stride)
        job->samples[count++] = key_of(job, node);
    qsort(job->samples, count, sizeof *job->samples, compare_keys);
    for (size_t part = 0, begin = 0, end = 0; part < job->parts; part++, begin = end) {
        while (end < count && job->samples[end] >> PART_SHIFT == part)
            end++;
        job->limits[part] = begin < end ? job->samples[(begin + end) / 2] : 0;
    }
}

static llp_status take_sides(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const halving *job = state;
    for (uint64_t node = begin; node < end; node++) {
        const uint32_t part = job->half[node] >> 1U;
        job->half[node] = (uint16_t)(2 * part + (key_of(job, node) >= job->limits[part]));
        job->pull[node] = 0;
    }
    return LLP_OK;
}

static llp_status choose_sides(halving *job) {
    find_limits(job);
    return llp_parallel_ranges(job->env, job->graph->nodes, LLP_GRAIN / 4, take_sides, job);
}

/* Makes each half a part, with all its nodes on one side and no pull on them. */
static llp_status start_parts(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const halving *job = state;
    for (uint64_t node = begin; node < end; node++) {
        job->half[node] = (uint16_t)(job->half[node] * 2);
        job->pull[node] = 0;
    }
    return LLP_OK;
}

static llp_status halve_parts(halving *job, uint64_t progress) {
    llp_env *env = job->env;
    LLP_TRY(llp_parallel_ranges(env, job->graph->nodes, LLP_GRAIN, start_parts, job));
    LLP_TRY(choose_sides(job));
    for (int32_t pass = 0; pass < (int32_t)LLP_ACROSS_PASSES; pass++) {
        llp_phase_hold(env);
        const llp_status status = llp_scan_blocks(env, *job->graph, job->workers, add_block, job);
        llp_phase_release(env);
        LLP_TRY(status);
        LLP_TRY(llp_ranks_reduce(env, LLP_SUM_32, job->pull, job->graph->nodes * sizeof *job->pull));
        job->inertia = 1 + pass * COOLING;
        LLP_TRY(choose_sides(job));
        LLP_TRY(llp_advance(env, progress));
    }
    return LLP_OK;
}

/* Each half keeps its relative order. */
static void sort_by_half(const halving *job, uint32_t halves, uint32_t *positions) {
    uint32_t *next = job->rooms[0].counts;
    for (uint32_t node = 0; node < job->graph->nodes; node++)
        positions[node] = next[job->half[node]]++;
    llp_counts_to_starts(next, halves);
    for (uint32_t node = 0; node < job->graph->nodes; node++)
        positions[node] += next[job->half[node]];
}

static llp_status bisect_levels(halving *job, uint32_t levels, uint64_t progress) {
    llp_env *env = job->env;
    const uint32_t halves = 1U << levels;
    if (!(job->half = llp_alloc_zeroed(env, job->graph->nodes, sizeof *job->half)) ||
        !(job->limits = llp_alloc(env, halves / 2, sizeof *job->limits)) ||
        !(job->samples = llp_alloc(env, sample_count(halves / 2), sizeof *job->samples)) ||
        !(job->rooms = llp_alloc_zeroed(env, job->workers, sizeof *job->rooms)))
        return LLP_ERROR_MEMORY;
    for (uint32_t worker = 0; worker < job->workers; worker++)
        if (!(job->rooms[worker].counts = llp_alloc_zeroed(env, halves, sizeof(uint32_t))))
            return LLP_ERROR_MEMORY;
    for (job->parts = 1; job->parts < halves; job->parts *= 2)
        LLP_TRY(halve_parts(job, progress));
    sort_by_half(job, halves, job->pull);
    return LLP_OK;
}

llp_status llp_bisect_across(llp_env *env, const llp_lists *graph, uint32_t levels, uint64_t progress,
                             uint32_t *positions) {
    halving job = {env, graph, .pull = positions, .workers = llp_workers_with(env, LLP_MIB)};
    const llp_status status = bisect_levels(&job, levels, progress);
    for (workroom *room = job.rooms; room && room < job.rooms + job.workers; room++) {
        each_buffer(room, llp_buffer_free);
        llp_free(room->counts);
    }
    llp_free(job.rooms);
    llp_free(job.samples);
    llp_free(job.limits);
    llp_free(job.half);
    return status;
}
