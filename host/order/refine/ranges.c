#include "host/order/refine/ranges.h"

#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/core/ranks.h"
#include "host/graph/fetch.h"
#include "host/graph/scan.h"

#include <string.h>

/*
 * A node can only move within its range, so longer ranges give smaller files, above all for social graphs. Shorter ones
 * take less memory, and balance more cores.
 */
#define WHOLE_GRAPH_WORK (UINT32_C(1) << 23)
#define LEAST_RANGE_WORK (UINT32_C(1) << 18)
#define MOST_RANGE_WORK (UINT32_C(1) << 22)
#define USUAL_RANGES 256U
#define LONG_RANGE_FACTOR 8U

#define BYTES_PER_WORK 32U
#define BYTES_PER_WHOLE_WORK 20U
#define THREAD_BYTES LLP_MIB

/* Of a node with more neighbours than this share of a range's work, only those inside the range count. */
#define HUB_SHARE 4U

uint32_t llp_usual_range_work(uint32_t nodes, uint64_t arcs) {
    const uint64_t work = llp_graph_work(nodes, arcs);
    if (work <= WHOLE_GRAPH_WORK)
        return (uint32_t)work;
    return (uint32_t)LLP_MIN(LLP_MAX(work / USUAL_RANGES, LEAST_RANGE_WORK), MOST_RANGE_WORK);
}

uint32_t llp_long_range_work(uint32_t usual_work) {
    return LLP_MAX(LLP_MIN(LONG_RANGE_FACTOR * usual_work, MOST_RANGE_WORK), usual_work);
}

uint64_t llp_range_bytes(uint32_t work, bool is_whole) {
    return (uint64_t)work * (is_whole ? BYTES_PER_WHOLE_WORK : BYTES_PER_WORK) + THREAD_BYTES;
}

typedef struct range {
    uint32_t first, end;
    uint32_t work;
    uint64_t progress;
} range;

typedef struct passing {
    llp_env *env;
    const llp_lists *graph;
    const llp_range_pass *pass;
    uint32_t *positions; /* each node's work, until the order is cut */
    bool is_whole;
    uint32_t hub_degree;
    llp_buffer ranges;
    uint32_t range_count;
    const range *wave; /* the ranges that this rank is working on */
    uint32_t first_block;
    llp_fetched fetched; /* the wave's blocks from `first_block` on, if there are other ranks */
} passing;

/* ---- Cutting ---- */

static uint32_t arcs_at(const llp_packed_list *list) {
    uint32_t arcs = list->directions ? 0 : 2 * list->degree;
    for (uint32_t i = 0; list->directions && i < list->degree; i += 4)
        arcs += (uint32_t)__builtin_popcount(list->directions[i / 4] & ((1U << 2 * LLP_MIN(list->degree - i, 4)) - 1));
    return arcs;
}

static llp_status weigh_block(void *state, const llp_packed_block *block, const uint8_t *bytes, uint32_t worker) {
    (void)worker;
    const passing *job = state;
    for (uint32_t i = 0; i < block->nodes; i++) {
        const llp_packed_list list = llp_open_list(llp_block_list(bytes, i));
        job->positions[block->first_node + i] =
            LLP_NODE_WORK + (list.degree > job->hub_degree ? job->hub_degree : arcs_at(&list));
    }
    return LLP_OK;
}

/* The first range is shorter, by multiples of the golden ratio, so that no pass cuts near where a recent one did. */
static uint32_t first_range_work(const llp_range_pass *pass) {
    const uint32_t share = (pass->number + 1) * UINT32_C(0x9E3779B9);
    return (uint32_t)((uint64_t)share * pass->range_work >> 32);
}

static llp_status cut(passing *job) {
    const uint32_t nodes = job->graph->nodes;
    uint64_t total = 0;
    for (uint32_t at = 0; at < nodes;) {
        const uint32_t most = at || job->is_whole ? job->pass->range_work : first_range_work(job->pass);
        range next = {.first = at};
        do
            next.work += job->positions[at++];
        while (at < nodes && next.work + job->positions[at] <= most);
        next.end = at;
        total += next.work;
        LLP_TRY(llp_buffer_reserve(job->env, &job->ranges, job->range_count + 1, sizeof next));
        ((range *)job->ranges.items)[job->range_count++] = next;
    }
    const uint64_t arcs = llp_lists_view(*job->graph, LLP_SUCCESSORS).arcs * llp_rank_count(job->env);
    for (range *each = job->ranges.items; each < (range *)job->ranges.items + job->range_count; each++)
        each->progress = (uint64_t)((double)arcs * each->work / (double)total);
    return LLP_OK;
}

/* ---- Reading a range ---- */

typedef struct reading {
    const range *range;
    llp_buffer packed, neighbours, directions;
    llp_sets successors, outsiders;
} reading;

static llp_status read_list(const passing *job, reading *into, uint32_t node, const llp_packed_list *list) {
    LLP_TRY(llp_buffer_reserve(job->env, &into->neighbours, list->degree, sizeof(uint32_t)));
    LLP_TRY(llp_buffer_reserve(job->env, &into->directions, list->degree, 1));
    const uint32_t *neighbours = into->neighbours.items, first = into->range->first, nodes = into->range->end - first;
    const uint8_t *directions = into->directions.items;
    llp_fastest_packer()->unpack_list(list, node, into->neighbours.items);
    llp_unpack_directions(list, into->directions.items);
    const bool is_hub = list->degree > job->hub_degree;
    uint32_t *successors = llp_next_set(&into->successors), *outsiders = llp_next_set(&into->outsiders);
    uint32_t outdegree = 0, outsider_count = 0;
    for (uint32_t i = 0; i < list->degree; i++) {
        const bool is_inside = neighbours[i] - first < nodes;
        const uint32_t ways = is_hub && !is_inside ? 0 : directions[i];
        successors[outdegree] = outsiders[outsider_count] = neighbours[i];
        outdegree += (ways & LLP_LEAVING) != 0;
        outsider_count += (ways & LLP_ENTERING) && !is_inside;
    }
    if (list->has_loop) {
        uint32_t at = outdegree++;
        for (; at && successors[at - 1] > node; at--)
            successors[at] = successors[at - 1];
        successors[at] = node;
    }
    llp_end_set(&into->successors, outdegree);
    llp_end_set(&into->outsiders, outsider_count);
    return LLP_OK;
}

/* The work has room for a hub's successors inside the range, since a range has fewer nodes than a hub has neighbours.
 */
static llp_status read_range(const passing *job, reading *into) {
    const range *own = into->range;
    const llp_blocks *blocks = job->graph->blocks;
    LLP_TRY(llp_sets_alloc(job->env, own->end - own->first, own->work, &into->successors));
    LLP_TRY(llp_sets_alloc(job->env, own->end - own->first, own->work, &into->outsiders));
    for (uint32_t node = own->first, number = llp_block_of(job->graph, node); node < own->end; number++) {
        const llp_packed_block *block = &blocks->table[number];
        const uint8_t *bytes = job->fetched.bytes ? job->fetched.bytes[number - job->first_block] : NULL;
        if (!bytes)
            LLP_TRY(llp_parcel_view(job->env, &blocks->homes[number].parcel, &into->packed, &bytes));
        for (; node < LLP_MIN(own->end, block->first_node + block->nodes); node++) {
            const llp_packed_list list = llp_open_list(llp_block_list(bytes, node - block->first_node));
            LLP_TRY(read_list(job, into, node, &list));
        }
    }
    return LLP_OK;
}

static llp_status load_excerpt(const passing *job, const range *own, llp_range_excerpt *excerpt) {
    reading lists = {.range = own};
    llp_status status = read_range(job, &lists);
    llp_buffer_free(&lists.packed);
    llp_buffer_free(&lists.neighbours);
    llp_buffer_free(&lists.directions);
    if (status == LLP_OK)
        status = llp_excerpt_make(job->env, own->first, &lists.successors, &lists.outsiders, job->pass->bv, excerpt);
    llp_sets_free(&lists.successors);
    llp_sets_free(&lists.outsiders);
    return status;
}

/* ---- Handing ranges out ---- */

static llp_status rearrange_range(void *state, uint64_t task, uint32_t worker) {
    (void)worker;
    const passing *job = state;
    const range *own = &job->wave[task];
    llp_range_excerpt excerpt = {0};
    llp_status status = load_excerpt(job, own, &excerpt);
    if (status == LLP_OK)
        status = job->pass->rearrange(job->pass->state, &excerpt, own->progress, job->positions + own->first);
    for (uint32_t at = own->first; at < own->end; at++)
        job->positions[at] += own->first;
    llp_excerpt_free(&excerpt);
    return status;
}

/* As many ranges at once as memory allows. The packed graphs may go to disk for them, as they are only scanned. */
static llp_status work_on_wave(passing *job, uint32_t count) {
    llp_env *env = job->env;
    const uint32_t work = job->is_whole ? ((const range *)job->ranges.items)->work : job->pass->range_work;
    const uint64_t each = llp_range_bytes(work, job->is_whole) + job->graph->blocks->max_degree * UINT64_C(10);
    const uint64_t room = llp_memory_room(env), shared = each + env->threads * THREAD_BYTES;
    const uint32_t workers = (uint32_t)LLP_MAX(LLP_MIN(room / each, LLP_MIN(count, env->threads)), 1);
    /* With too few at once for the threads, all threads work on one after another. */
    const bool shares_range = 2 * workers <= env->threads && shared <= room;
    LLP_TRY(llp_spools_make_room(env, shares_range ? shared : workers * each));
    llp_spool_pin(job->graph->blocks->spool);
    llp_status status = shares_range ? LLP_OK : llp_parallel_for_limited(env, workers, count, rearrange_range, job);
    for (uint32_t task = 0; shares_range && task < count && status == LLP_OK; task++)
        status = rearrange_range(job, task, 0);
    llp_spool_unpin(job->graph->blocks->spool);
    return status;
}

/* In each wave every rank fetches the blocks of some consecutive ranges, and works on those. */
static llp_status deal_to_ranks(passing *job) {
    llp_env *env = job->env;
    const uint64_t ranks = llp_rank_count(env), rank = llp_rank(env), count = job->range_count;
    /* Blocks are held as they are sent and as they come, at up to 4 bytes for a unit of work. */
    uint64_t most = LLP_MAX(llp_buffer_room(env) / 8 / job->pass->range_work, 1);
    LLP_TRY(llp_ranks_agree(env, &most));
    const uint64_t shares = llp_divide_up(count, most * ranks) * ranks;
    for (uint64_t share = rank; share < shares; share += ranks) {
        const uint32_t first = (uint32_t)(count * share / shares),
                       taken = (uint32_t)(count * (share + 1) / shares) - first;
        job->wave = (const range *)job->ranges.items + first;
        job->first_block = taken ? llp_block_of(job->graph, job->wave->first) : 0;
        const uint32_t end_block = taken ? llp_block_of(job->graph, job->wave[taken - 1].end - 1) + 1 : 0;
        llp_status status = llp_fetch_blocks(env, job->graph, job->first_block, end_block, &job->fetched);
        if (status == LLP_OK && taken)
            status = work_on_wave(job, taken);
        llp_fetched_free(&job->fetched);
        job->fetched = (llp_fetched){0};
        LLP_TRY(status);
    }
    return llp_ranks_reduce(env, LLP_MAX_32, job->positions, job->graph->nodes * sizeof *job->positions);
}

static llp_status run_pass(passing *job) {
    llp_env *env = job->env;
    const llp_lists *graph = job->graph;
    const uint32_t range_work = job->pass->range_work;
    job->is_whole = llp_graph_work(graph->nodes, llp_lists_view(*graph, LLP_SUCCESSORS).arcs) <= range_work;
    job->hub_degree = job->is_whole ? UINT32_MAX : range_work / HUB_SHARE;
    LLP_TRY(llp_parallel_clear(env, job->positions, graph->nodes, sizeof *job->positions));
    llp_phase_hold(env);
    const llp_status status = llp_scan_blocks(env, *graph, LLP_ANY_WORKERS, weigh_block, job);
    llp_phase_release(env);
    LLP_TRY(status);
    LLP_TRY(llp_ranks_reduce(env, LLP_MAX_32, job->positions, graph->nodes * sizeof *job->positions));
    LLP_TRY(cut(job));
    job->wave = job->ranges.items;
    if (llp_rank_count(env) == 1)
        return work_on_wave(job, job->range_count);
    LLP_TRY(llp_parallel_clear(env, job->positions, graph->nodes, sizeof *job->positions));
    return deal_to_ranks(job);
}

llp_status llp_rearrange_ranges(llp_env *env, const llp_lists *graph, const llp_range_pass *pass, uint32_t *positions) {
    passing job = {env, graph, pass, positions};
    const llp_status status = run_pass(&job);
    llp_buffer_free(&job.ranges);
    return status;
}
