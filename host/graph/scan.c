#include "host/graph/scan.h"

#include "host/core/error.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/graph/fetch.h"

#include <string.h>

/* What a worker's buffers take for an ordinary block, and for each neighbour of a hub. */
#define WORKER_BYTES (LLP_MIB / 2)
#define BYTES_PER_NEIGHBOUR 12U

/* About 8 MiB of blocks. */
#define BLOCKS_AHEAD 128U

/* The first node before which the arcs, and the nodes at `node_weight` each, add up to at least `amount`. */
static uint32_t first_node_reaching(const llp_range *range, uint64_t amount, uint64_t node_weight) {
    uint32_t low = 0, high = range->end - range->first;
    while (low < high) {
        const uint32_t middle = low + (high - low) / 2;
        if (range->offsets[middle] - range->offsets[0] + middle * node_weight < amount)
            low = middle + 1;
        else
            high = middle;
    }
    return range->first + low;
}

uint32_t llp_range_node_at_work(const llp_range *range, uint64_t work) {
    return first_node_reaching(range, work, 1);
}

uint32_t llp_range_node_at_arc(const llp_range *range, uint64_t arc) {
    return first_node_reaching(range, arc + 1, 0) - 1;
}

typedef struct range_loop {
    const llp_range *range;
    llp_range_visit_fn *visit;
    void *state;
} range_loop;

static llp_status visit_part(void *state, uint64_t first_work, uint64_t end_work, uint32_t worker) {
    const range_loop *loop = state;
    const llp_range part = llp_subrange(loop->range, llp_range_node_at_work(loop->range, first_work),
                                        llp_range_node_at_work(loop->range, end_work));
    return part.first < part.end ? loop->visit(loop->state, &part, worker) : LLP_OK;
}

llp_status llp_parallel_range(llp_env *env, const llp_range *range, llp_range_visit_fn *visit, void *state) {
    return llp_parallel_ranges(env, llp_range_work(range), LLP_GRAIN / 2, visit_part,
                               &(range_loop){range, visit, state});
}

/* One worker's buffers. */
typedef struct decoder {
    _Alignas(64) llp_buffer packed;
    llp_buffer offsets, targets, directions;
} decoder;

static void free_decoders(decoder *decoders, uint32_t count) {
    for (decoder *each = decoders; each && each < decoders + count; each++) {
        llp_buffer_free(&each->packed);
        llp_buffer_free(&each->offsets);
        llp_buffer_free(&each->targets);
        llp_buffer_free(&each->directions);
    }
    llp_free(decoders);
}

static void trim_decoder(decoder *own) {
    llp_buffer_trim(&own->packed);
    llp_buffer_trim(&own->targets);
    llp_buffer_trim(&own->directions);
}

/* Keeps the neighbours whose direction is in the view, and returns their number. */
static uint32_t keep_shown(uint32_t *list, const uint8_t *directions, uint32_t degree, uint32_t view) {
    enum { BLOCK = 8 };
    uint32_t kept = 0;
    /* Loading a block before any of it is stored keeps the loads from waiting for the stores' addresses. */
    for (uint64_t first = 0; first < degree; first += BLOCK) {
        uint32_t neighbours[BLOCK];
        uint64_t ways;
        memcpy(neighbours, list + first, sizeof neighbours);
        memcpy(&ways, directions + first, sizeof ways);
        const uint64_t left = degree - first;
        for (uint32_t i = 0; i < BLOCK; i++) {
            list[kept] = neighbours[i];
            kept += view >> (ways >> (8 * i) & 3) & (i < left);
        }
    }
    return kept;
}

static void insert_loop(uint32_t *list, uint32_t count, uint32_t node) {
    for (; count && list[count - 1] > node; count--)
        list[count] = list[count - 1];
    list[count] = node;
}

static llp_status decode_block(llp_env *env, const llp_packed_block *block, const uint8_t *bytes, llp_view view,
                               decoder *own, llp_range *range) {
    const uint64_t neighbours = llp_block_neighbours(block);
    const bool filters = (view & LLP_NEIGHBOURS) != LLP_NEIGHBOURS;
    LLP_TRY(llp_buffer_reserve(env, &own->offsets, block->nodes + UINT64_C(1), sizeof(uint64_t)));
    LLP_TRY(llp_buffer_reserve(env, &own->targets, neighbours + block->counts[LLP_LOOP], sizeof(uint32_t)));
    LLP_TRY(llp_buffer_reserve(env, &own->directions, filters ? neighbours : 0, 1));
    const llp_packer *packer = llp_fastest_packer();
    uint64_t *offsets = own->offsets.items, used = offsets[0] = 0;
    for (uint32_t i = 0; i < block->nodes; i++) {
        const llp_packed_list list = llp_open_list(llp_block_list(bytes, i));
        uint32_t *targets = (uint32_t *)own->targets.items + used;
        uint32_t count = list.directions || view >> LLP_MUTUAL & 1 ? list.degree : 0;
        if (count)
            packer->unpack_list(&list, block->first_node + i, targets);
        if (filters && list.directions) {
            llp_unpack_directions(&list, own->directions.items);
            count = keep_shown(targets, own->directions.items, count, view);
        }
        if (list.has_loop && view >> LLP_LOOP & 1)
            insert_loop(targets, count++, block->first_node + i);
        offsets[i + 1] = used += count;
    }
    *range = (llp_range){block->first_node, block->first_node + block->nodes, offsets, own->targets.items};
    return LLP_OK;
}

void llp_read_blocks_ahead(const llp_lists *lists, uint32_t first, uint32_t end) {
    const llp_block_home *homes = lists->blocks->homes;
    for (uint32_t block = first; block < LLP_MIN(end, lists->blocks->count); block++)
        llp_parcel_read_ahead(&homes[block].parcel, block > first ? &homes[block - 1].parcel : NULL);
}

typedef struct scan {
    llp_env *env;
    llp_lists lists;
    llp_range_visit_fn *visit_range;
    llp_block_visit_fn *visit_block;
    void *state;
    decoder *decoders;
    uint32_t first_block;
    const uint8_t **fetched;   /* from `first_block` on, the blocks that other ranks have sent, or NULL */
    pthread_rwlock_t dropping; /* keeps a block that is read ahead from being dropped meanwhile */
} scan;

static llp_status visit_packed(scan *job, uint32_t number, uint32_t worker) {
    const llp_packed_block *block = &job->lists.blocks->table[number];
    decoder *own = &job->decoders[worker];
    const uint8_t *bytes = job->fetched ? job->fetched[number - job->first_block] : NULL;
    if (!bytes)
        LLP_TRY(llp_parcel_view(job->env, &job->lists.blocks->homes[number].parcel, &own->packed, &bytes));
    if (job->visit_block)
        return job->visit_block(job->state, block, bytes, worker);
    llp_range range;
    LLP_TRY(decode_block(job->env, block, bytes, job->lists.view, own, &range));
    return job->visit_range(job->state, &range, worker);
}

static llp_status scan_block(void *state, uint64_t task, uint32_t worker) {
    scan *job = state;
    const llp_blocks *blocks = job->lists.blocks;
    const uint32_t number = (uint32_t)task;
    if (number % (BLOCKS_AHEAD / 2) == 0) {
        pthread_rwlock_rdlock(&job->dropping);
        llp_read_blocks_ahead(&job->lists, number ? number + BLOCKS_AHEAD / 2 : 0, number + BLOCKS_AHEAD);
        pthread_rwlock_unlock(&job->dropping);
    }
    if (llp_owns_block(job->env, &job->lists, number) && blocks->spool) {
        LLP_TRY(visit_packed(job, number, worker));
        trim_decoder(&job->decoders[worker]);
    } else if (llp_owns_block(job->env, &job->lists, number)) {
        const llp_range whole = llp_range_of_csr(&blocks->plain);
        const llp_packed_block *block = &blocks->table[number];
        const llp_range range = llp_subrange(&whole, block->first_node, block->first_node + block->nodes);
        LLP_TRY(job->visit_range(job->state, &range, worker));
    }
    if (job->lists.is_last_use) {
        pthread_rwlock_wrlock(&job->dropping);
        llp_parcel_drop(&blocks->homes[number].parcel);
        pthread_rwlock_unlock(&job->dropping);
    }
    return llp_advance(job->env, llp_block_arcs(&job->lists, number));
}

static llp_status run_scan(scan job, uint32_t workers, uint32_t tasks, llp_task_fn *run) {
    llp_env *env = job.env;
    llp_blocks *blocks = job.lists.blocks;
    if (blocks->is_used_up)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "the graph was disposable, and an earlier call has used its lists up");
    if (job.lists.is_last_use && blocks->spool)
        blocks->is_used_up = true;
    llp_memory_reserve(env, (uint64_t)blocks->max_degree * BYTES_PER_NEIGHBOUR);
    workers = LLP_MIN(workers, llp_workers_with(env, WORKER_BYTES));
    if (!(job.decoders = llp_alloc_zeroed(env, workers, sizeof *job.decoders)))
        return LLP_ERROR_MEMORY;
    pthread_rwlock_init(&job.dropping, NULL);
    llp_spool_pin(blocks->spool);
    const llp_status status = llp_parallel_for_limited(env, workers, tasks, run, &job);
    llp_spool_unpin(blocks->spool);
    pthread_rwlock_destroy(&job.dropping);
    free_decoders(job.decoders, workers);
    llp_memory_reserve(env, 0);
    return status;
}

llp_status llp_scan_lists(llp_env *env, llp_lists lists, uint32_t workers, llp_range_visit_fn *visit, void *state) {
    return run_scan((scan){env, lists, visit, NULL, state}, workers, lists.blocks->count, scan_block);
}

llp_status llp_scan_blocks(llp_env *env, llp_lists lists, uint32_t workers, llp_block_visit_fn *visit, void *state) {
    return run_scan((scan){env, lists, NULL, visit, state}, workers, lists.blocks->count, scan_block);
}

static llp_status scan_fetched_block(void *state, uint64_t task, uint32_t worker) {
    scan *job = state;
    const llp_status status = visit_packed(job, job->first_block + (uint32_t)task, worker);
    trim_decoder(&job->decoders[worker]);
    return status;
}

llp_status llp_scan_fetched(llp_env *env, llp_lists lists, uint32_t first, uint32_t end, llp_range_visit_fn *visit,
                            void *state) {
    llp_fetched fetched = {0};
    llp_status status = lists.blocks->ranks > 1 ? llp_fetch_blocks(env, &lists, first, end, &fetched) : LLP_OK;
    if (status == LLP_OK)
        status = run_scan((scan){env, lists, visit, NULL, state, NULL, first, fetched.bytes}, LLP_ANY_WORKERS,
                          end - first, scan_fetched_block);
    llp_fetched_free(&fetched);
    return status;
}
