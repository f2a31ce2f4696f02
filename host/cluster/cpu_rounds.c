/*
 * A window's blocks are brought into memory and cut into slices. Each batch is then two parallel loops over the slices.
 * The first applies the moves of the batch before and finds this one's visits; the second decides them. A visit to a
 * hub is a task of its own, which starts early, and one that would outlast the batch is split into its lanes. The
 * longest lists of all are left to cpu_giants.h.
 *
 * A rank visits only the nodes whose lists it owns. Every rank applies all moves, and a node is awake if any rank has
 * woken it.
 */
#include "host/cluster/cpu_rounds.h"

#include "host/cluster/cpu_giants.h"
#include "host/core/parallel.h"
#include "host/core/ranks.h"
#include "host/core/report.h"
#include "host/graph/scan.h"
#include "kernels/cpu/batch.h"

#include <stdlib.h>
#include <string.h>

#define SLICES_PER_THREAD 16U
#define HUB_DEGREE 2048U
#define MOVES_PER_TASK 2048U

/* Some consecutive blocks of the window. */
typedef struct slice {
    _Alignas(64) uint32_t first_block;
    uint32_t end_block;
    llp_visit *found, *visits;
    uint32_t visit_count, hub_count;
    uint64_t arcs; /* of those visits */
    llp_move *moves;
    uint32_t move_count;
} slice;

typedef struct rounding {
    llp_cpu_round plan;
    const llp_lists *graph;
    llp_worker_scratch *rooms;
    char *scratch_bytes;
    uint64_t reported_arcs;

    uint32_t first, end; /* the window's nodes */
    uint32_t first_block, end_block;
    llp_buffer block_bytes; /* a pointer for each block */
    llp_buffer loaded;      /* the blocks that were on disk */
    llp_buffer slices, visits, moves;
    uint32_t slice_count;

    uint32_t batch;    /* LLP_BATCHES once only moves are left */
    llp_buffer wanted; /* for each group, the lanes in which its node is visited */
    llp_buffer hubs;   /* of visits */
    llp_buffer hub_moves, giant_room;
    uint32_t giant_count; /* the first of the hubs */
    uint32_t hub_count, hub_move_count;
    llp_buffer own_moves, all_moves; /* between ranks */
} rounding;

static uint32_t window_end(const llp_apm_task *task, uint32_t first) {
    return first + LLP_MIN(task->schedule.window, task->graph.nodes - first);
}

uint64_t llp_round_window_bytes(const llp_apm_task *task, uint32_t lanes) {
    const llp_lists *graph = task->graph.lists;
    uint64_t largest = 0;
    for (uint32_t first = 0; first < graph->nodes; first = window_end(task, first)) {
        uint64_t bytes = 0;
        for (uint32_t block = llp_block_of(graph, first), last = llp_block_of(graph, window_end(task, first) - 1);
             block <= last; block++)
            bytes += graph->blocks->homes[block].parcel.size;
        largest = LLP_MAX(largest, bytes);
    }
    const uint64_t visits = LLP_MIN(task->schedule.window, graph->nodes) / LLP_BATCHES;
    const uint32_t degree = task->graph.max_degree;
    return (degree > LLP_TABLE_DEGREE ? llp_giant_bytes(degree, lanes) : 0) + largest + largest / 8 +
           visits * (2 * sizeof(llp_visit) + 3 * lanes * sizeof(llp_move));
}

uint64_t llp_round_worker_bytes(const llp_apm_task *task) {
    return llp_scratch_bytes(task->graph.max_degree);
}

static const uint8_t **bytes_of(const rounding *job, uint32_t block) {
    return (const uint8_t **)job->block_bytes.items + (block - job->first_block);
}

static llp_status load_block(void *state, uint64_t task, uint32_t worker) {
    (void)worker;
    const rounding *job = state;
    const uint32_t block = job->first_block + (uint32_t)task;
    const llp_parcel *parcel = &job->graph->blocks->homes[block].parcel;
    if (!*bytes_of(job, block) || llp_parcel_in_memory(parcel))
        return LLP_OK;
    uint8_t *loaded = job->loaded.items;
    return llp_parcel_read(job->plan.env, parcel, 0, parcel->size, loaded + (*bytes_of(job, block) - loaded));
}

static llp_status load_window(rounding *job) {
    llp_env *env = job->plan.env;
    const llp_block_home *homes = job->graph->blocks->homes;
    uint64_t bytes = 0;
    for (uint32_t block = job->first_block; block < job->end_block; block++)
        bytes += llp_parcel_in_memory(&homes[block].parcel) ? 0 : homes[block].parcel.size;
    LLP_TRY(llp_buffer_reserve(env, &job->block_bytes, job->end_block - job->first_block, sizeof(uint8_t *)));
    LLP_TRY(llp_buffer_reserve(env, &job->loaded, bytes, 1));
    const uint8_t *next = job->loaded.items;
    for (uint32_t block = job->first_block; block < job->end_block; block++) {
        const uint8_t *in_memory = llp_parcel_in_memory(&homes[block].parcel);
        *bytes_of(job, block) = !llp_owns_block(env, job->graph, block) ? NULL : in_memory ? in_memory : next;
        next += in_memory ? 0 : homes[block].parcel.size;
    }
    const uint32_t count = job->end_block - job->first_block, ahead = job->end_block % job->graph->blocks->count;
    LLP_TRY(llp_parallel_for(env, bytes ? count : 0, load_block, job));
    llp_read_blocks_ahead(job->graph, ahead, ahead + count);
    return LLP_OK;
}

static uint32_t first_in_window(const rounding *job, uint32_t block) {
    return block < job->end_block ? LLP_MAX(job->graph->blocks->table[block].first_node, job->first) : job->end;
}

static llp_status cut_slices(rounding *job) {
    llp_env *env = job->plan.env;
    const uint32_t blocks = job->end_block - job->first_block, lanes = job->plan.lanes->count;
    const uint64_t groups = (job->end - job->first) / LLP_BATCHES + 1;
    job->slice_count = LLP_MIN(blocks, SLICES_PER_THREAD * job->plan.workers);
    /* A slice can touch two groups more than it has whole ones, and writes one visit ahead. */
    const uint64_t room = groups + UINT64_C(3) * job->slice_count;
    LLP_TRY(llp_buffer_reserve(env, &job->slices, job->slice_count, sizeof(slice)));
    LLP_TRY(llp_buffer_reserve(env, &job->visits, 2 * room, sizeof(llp_visit)));
    LLP_TRY(llp_buffer_reserve(env, &job->moves, room * lanes, sizeof(llp_move)));
    LLP_TRY(llp_buffer_reserve(env, &job->wanted, groups, sizeof(llp_lane_set)));
    uint64_t used = 0;
    for (uint32_t i = 0; i < job->slice_count; i++) {
        const uint32_t first = job->first_block + (uint32_t)((uint64_t)blocks * i / job->slice_count);
        const uint32_t end = job->first_block + (uint32_t)((uint64_t)blocks * (i + 1) / job->slice_count);
        llp_visit *found = (llp_visit *)job->visits.items + used;
        ((slice *)job->slices.items)[i] =
            (slice){first, end, found, found + room, .moves = (llp_move *)job->moves.items + used * lanes};
        used += (first_in_window(job, end) - first_in_window(job, first)) / LLP_BATCHES + 3;
    }
    return LLP_OK;
}

static llp_status take_awake(void *state, uint64_t task, uint32_t worker) {
    (void)worker;
    const rounding *job = state;
    const slice *own = (const slice *)job->slices.items + task;
    llp_take_awake(job->plan.lanes, &job->plan.round, job->batch, first_in_window(job, own->first_block),
                   first_in_window(job, own->end_block), job->first / LLP_BATCHES, job->wanted.items);
    return LLP_OK;
}

static llp_status prepare_slice(void *state, uint64_t task, uint32_t worker) {
    rounding *job = state;
    slice *own = (slice *)job->slices.items + task;
    llp_apply_moves(job->plan.lanes, own->moves, own->move_count);
    own->move_count = 0;
    if (job->batch == LLP_BATCHES)
        return LLP_OK;
    if (!job->plan.env->ranks)
        take_awake(job, task, worker);
    llp_visit *end = own->found;
    for (uint32_t block = own->first_block; block < own->end_block; block++)
        if (*bytes_of(job, block))
            end = llp_find_visits(&job->plan.round, job->batch, first_in_window(job, block),
                                  first_in_window(job, block + 1), job->first / LLP_BATCHES, job->wanted.items,
                                  &job->graph->blocks->table[block], *bytes_of(job, block), end);
    own->visit_count =
        llp_sort_visits(own->found, (uint32_t)(end - own->found), HUB_DEGREE, own->visits, &own->hub_count);
    own->arcs = 0;
    for (uint32_t i = 0; i < own->visit_count; i++)
        own->arcs += own->visits[i].degree;
    return LLP_OK;
}

static int by_falling_degree(const void *left, const void *right) {
    const uint32_t a = ((const llp_visit *)left)->degree, b = ((const llp_visit *)right)->degree;
    return (a < b) - (a > b);
}

static llp_status list_hubs(rounding *job, uint64_t *arcs) {
    const slice *slices = job->slices.items, *end = slices + job->slice_count;
    uint64_t most = 0;
    for (const slice *each = slices; each < end; each++) {
        *arcs += each->arcs;
        most += each->hub_count * job->plan.lanes->count;
    }
    LLP_TRY(llp_buffer_reserve(job->plan.env, &job->hubs, most, sizeof(llp_visit)));
    LLP_TRY(llp_buffer_reserve(job->plan.env, &job->hub_moves, most, sizeof(llp_move)));
    llp_visit *hubs = job->hubs.items;
    job->hub_count = job->giant_count = 0;
    for (const slice *each = slices; most && each < end; each++)
        for (const llp_visit *hub = each->visits; hub < each->visits + each->hub_count; hub++) {
            const bool is_giant = hub->degree > LLP_TABLE_DEGREE;
            const bool is_whole = is_giant || hub->degree <= *arcs / job->plan.workers;
            job->giant_count += is_giant;
            if (is_whole)
                hubs[job->hub_count++] = *hub;
            LLP_FOR_LANES(lane, is_whole ? 0U : hub->lanes) {
                hubs[job->hub_count] = *hub;
                hubs[job->hub_count++].lanes = (llp_lane_set)(1U << lane);
            }
        }
    qsort(hubs, job->hub_count, sizeof *hubs, by_falling_degree);
    return LLP_OK;
}

static llp_status decide_giants(rounding *job) {
    llp_scratch *scratch = &job->rooms->scratch;
    scratch->moves = job->hub_moves.items;
    scratch->move_count = 0;
    for (uint32_t i = 0; i < job->giant_count; i++)
        LLP_TRY(llp_decide_giant(&job->plan, (const llp_visit *)job->hubs.items + i, job->rooms, &job->giant_room));
    job->hub_move_count = scratch->move_count;
    return LLP_OK;
}

static void decide_hub(rounding *job, llp_visit *hub, llp_scratch *scratch) {
    const llp_cpu_round *plan = &job->plan;
    llp_move moves[LLP_LANES];
    scratch->moves = moves;
    scratch->move_count = 0;
    llp_decide_packed(plan->lanes, &plan->round, hub->lanes & (hub->lanes - 1) ? plan->decide : llp_decide_scalar, hub,
                      1, scratch);
    const uint32_t place = __atomic_fetch_add(&job->hub_move_count, scratch->move_count, __ATOMIC_RELAXED);
    memcpy((llp_move *)job->hub_moves.items + place, moves, scratch->move_count * sizeof *moves);
    scratch->moves = NULL;
}

static llp_status decide(void *state, uint64_t task, uint32_t worker) {
    rounding *job = state;
    llp_scratch *scratch = &job->rooms[worker].scratch;
    task += job->giant_count;
    if (task < job->hub_count) {
        decide_hub(job, (llp_visit *)job->hubs.items + task, scratch);
        return LLP_OK;
    }
    slice *own = (slice *)job->slices.items + (task - job->hub_count);
    scratch->moves = own->moves;
    scratch->move_count = 0;
    llp_decide_packed(job->plan.lanes, &job->plan.round, job->plan.decide, own->visits + own->hub_count,
                      own->visit_count - own->hub_count, scratch);
    own->move_count = scratch->move_count;
    return LLP_OK;
}

static llp_status apply_shared_moves(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const rounding *job = state;
    llp_apply_moves(job->plan.lanes, (const llp_move *)job->all_moves.items + begin, end - begin);
    return LLP_OK;
}

/* Applies every rank's moves, and leaves none in the slices. */
static llp_status share_moves(rounding *job) {
    llp_env *env = job->plan.env;
    LLP_TRY(llp_buffer_reserve(env, &job->own_moves, job->moves.capacity, 1));
    uint8_t *own = job->own_moves.items;
    uint8_t *end = mempcpy(own, job->hub_moves.items, job->hub_move_count * sizeof(llp_move));
    for (slice *each = job->slices.items; each < (slice *)job->slices.items + job->slice_count; each++) {
        end = mempcpy(end, each->moves, each->move_count * sizeof(llp_move));
        each->move_count = 0;
    }
    uint64_t bytes = 0;
    LLP_TRY(llp_ranks_collect(env, own, (uint64_t)(end - own), &job->all_moves, &bytes));
    return llp_parallel_ranges(env, bytes / sizeof(llp_move), MOVES_PER_TASK, apply_shared_moves, job);
}

static llp_status share_awake(rounding *job) {
    llp_env *env = job->plan.env;
    const uint64_t groups = llp_divide_up(job->end - job->first, LLP_BATCHES);
    LLP_TRY(llp_parallel_shares(env, job->plan.workers, 0, job->slice_count, take_awake, job));
    return job->plan.round.visits_all ? LLP_OK : llp_ranks_reduce(env, LLP_OR_8, job->wanted.items, groups);
}

static llp_status run_batch(rounding *job) {
    llp_env *env = job->plan.env;
    uint64_t arcs = 0;
    if (env->ranks)
        LLP_TRY(share_awake(job));
    LLP_TRY(llp_parallel_shares(env, job->plan.workers, 0, job->slice_count, prepare_slice, job));
    LLP_TRY(list_hubs(job, &arcs));
    LLP_TRY(decide_giants(job));
    const uint32_t hubs = job->hub_count - job->giant_count;
    LLP_TRY(llp_parallel_shares(env, job->plan.workers, hubs, arcs ? hubs + job->slice_count : 0, decide, job));
    if (env->ranks)
        return share_moves(job);
    llp_apply_moves(job->plan.lanes, job->hub_moves.items, job->hub_move_count);
    return LLP_OK;
}

static llp_round_sums sums_so_far(const rounding *job) {
    llp_round_sums sums = {{0}};
    for (const llp_worker_scratch *room = job->rooms; room < job->rooms + job->plan.workers; room++)
        for (uint32_t lane = 0; lane < LLP_LANES; lane++) {
            sums.gains[lane] += room->scratch.gains[lane];
            sums.scanned_arcs[lane] += room->scratch.scanned_arcs[lane];
        }
    return sums;
}

static llp_status run_window(rounding *job) {
    llp_env *env = job->plan.env;
    job->first_block = llp_block_of(job->graph, job->first);
    job->end_block = llp_block_of(job->graph, job->end - 1) + 1;
    LLP_TRY(load_window(job));
    LLP_TRY(cut_slices(job));
    for (job->batch = 0; job->batch < LLP_BATCHES; job->batch++)
        LLP_TRY(run_batch(job));
    LLP_TRY(llp_parallel_shares(env, job->plan.workers, 0, job->slice_count, prepare_slice, job));

    const llp_round_sums sums = sums_so_far(job);
    const uint64_t before = job->reported_arcs;
    job->reported_arcs = 0;
    for (uint32_t lane = 0; lane < LLP_LANES; lane++)
        job->reported_arcs += sums.scanned_arcs[lane] * llp_rank_count(env);
    return job->plan.task->advance(job->plan.task->host, job->reported_arcs - before) ? LLP_OK : LLP_CANCELLED;
}

static llp_status run_windows(rounding *job, llp_round_sums *sums) {
    llp_env *env = job->plan.env;
    const llp_apm_task *task = job->plan.task;
    const size_t bytes = llp_scratch_bytes(task->graph.max_degree);
    if (!(job->rooms = llp_alloc_zeroed(env, job->plan.workers, sizeof *job->rooms)) ||
        !(job->scratch_bytes = llp_alloc_zeroed(env, job->plan.workers, bytes)))
        return LLP_ERROR_MEMORY;
    for (uint32_t worker = 0; worker < job->plan.workers; worker++)
        llp_scratch_init(&job->rooms[worker].scratch, task->graph.max_degree, job->scratch_bytes + worker * bytes);
    for (job->first = 0; job->first < task->graph.nodes; job->first = job->end) {
        job->end = window_end(task, job->first);
        LLP_TRY(run_window(job));
    }
    llp_report_tally(env, llp_divide_up(task->graph.nodes, task->schedule.window) * (2 * LLP_BATCHES + 1),
                     "apm.barriers");
    *sums = sums_so_far(job);
    return llp_ranks_reduce(env, LLP_SUM_64, sums, sizeof *sums);
}

llp_status llp_run_round(const llp_cpu_round *plan, llp_round_sums *sums) {
    rounding job = {.plan = *plan, .graph = plan->task->graph.lists};
    LLP_TRY(llp_spools_make_room(plan->env, llp_round_window_bytes(plan->task, plan->lanes->count) +
                                                plan->workers * llp_round_worker_bytes(plan->task) + LLP_MIB));
    llp_spool_pin(job.graph->blocks->spool);
    const llp_status status = run_windows(&job, sums);
    llp_spool_unpin(job.graph->blocks->spool);
    llp_buffer *buffers[] = {&job.block_bytes, &job.loaded,    &job.slices,    &job.visits,
                             &job.moves,       &job.wanted,    &job.hubs,      &job.hub_moves,
                             &job.own_moves,   &job.all_moves, &job.giant_room};
    for (size_t i = 0; i < LLP_COUNT(buffers); i++)
        llp_buffer_free(buffers[i]);
    llp_free(job.rooms);
    llp_free(job.scratch_bytes);
    return status;
}
