#include "host/graph/builder.h"

#include "host/core/parallel.h"
#include "host/graph/transform.h"

#include <string.h>

/* Arcs are packed this many at a time, as two columns. */
#define BATCH_ARCS 16384U

typedef struct batch {
    llp_parcel parcel;
    uint32_t count;
} batch;

/* One thread's room for a batch in each of its forms. */
typedef struct workroom {
    llp_arc arcs[BATCH_ARCS];
    uint32_t sources[BATCH_ARCS + LLP_PACKING_SLACK];
    uint32_t targets[BATCH_ARCS + LLP_PACKING_SLACK];
    uint8_t packed[2 * 5 * BATCH_ARCS + 2 * LLP_PACKED_PADDING];
    struct workroom *next;
} workroom;

struct llp_builder {
    llp_env *env;
    llp_spool *spool;
    pthread_mutex_t lock;
    llp_buffer batches;
    uint64_t batch_count;
    uint64_t arcs;
    workroom *filling;
    uint32_t filled;
    workroom *spare_rooms;
};

llp_status llp_builder_new(llp_env *env, llp_builder **builder) {
    if (!(*builder = llp_alloc(env, 1, sizeof **builder)))
        return LLP_ERROR_MEMORY;
    **builder = (llp_builder){.env = env, .lock = PTHREAD_MUTEX_INITIALIZER};
    return llp_spool_new(env, &(*builder)->spool);
}

static void free_spare_rooms(llp_builder *builder) {
    for (workroom *room = builder->spare_rooms; room; room = builder->spare_rooms) {
        builder->spare_rooms = room->next;
        llp_free(room);
    }
}

void llp_builder_free(llp_builder *builder) {
    if (!builder)
        return;
    free_spare_rooms(builder);
    llp_free(builder->filling);
    llp_buffer_free(&builder->batches);
    llp_spool_free(builder->spool);
    llp_free(builder);
}

/* Needs the lock. */
static workroom *take_room(llp_builder *builder) {
    workroom *room = builder->spare_rooms;
    if (!room)
        return llp_alloc(builder->env, 1, sizeof *room);
    builder->spare_rooms = room->next;
    return room;
}

static void return_room(llp_builder *builder, workroom *room) {
    pthread_mutex_lock(&builder->lock);
    room->next = builder->spare_rooms;
    builder->spare_rooms = room;
    pthread_mutex_unlock(&builder->lock);
}

static llp_status pack(llp_builder *builder, workroom *room, batch *packed) {
    const llp_packer *packer = llp_fastest_packer();
    for (uint32_t i = 0; i < packed->count; i++) {
        room->sources[i] = room->arcs[i].source;
        room->targets[i] = room->arcs[i].target;
    }
    const uint8_t *end = packer->pack_column(room->targets, packed->count,
                                             packer->pack_column(room->sources, packed->count, room->packed));
    return llp_spool_put(builder->env, builder->spool, room->packed, (uint64_t)(end - room->packed), &packed->parcel);
}

static llp_status add_batch(llp_builder *builder, workroom *room, uint32_t count) {
    batch added = {.count = count};
    llp_status status = pack(builder, room, &added);
    return_room(builder, room);
    pthread_mutex_lock(&builder->lock);
    if (status == LLP_OK)
        status = llp_buffer_reserve(builder->env, &builder->batches, builder->batch_count + 1, sizeof added);
    if (status == LLP_OK)
        ((batch *)builder->batches.items)[builder->batch_count++] = added;
    pthread_mutex_unlock(&builder->lock);
    return status;
}

llp_status llp_builder_add(llp_builder *builder, const llp_arc *arcs, size_t count) {
    while (count) {
        pthread_mutex_lock(&builder->lock);
        workroom *room = builder->filling ? builder->filling : take_room(builder);
        const uint32_t taken = room ? (uint32_t)LLP_MIN(count, BATCH_ARCS - builder->filled) : 0;
        if (room)
            memcpy(room->arcs + builder->filled, arcs, taken * sizeof *arcs);
        builder->arcs += taken;
        builder->filled = (builder->filled + taken) % BATCH_ARCS;
        const bool is_full = builder->filled == 0;
        builder->filling = is_full ? NULL : room;
        pthread_mutex_unlock(&builder->lock);
        if (!room)
            return LLP_ERROR_MEMORY;
        if (is_full)
            LLP_TRY(add_batch(builder, room, BATCH_ARCS));
        arcs += taken;
        count -= taken;
    }
    return LLP_OK;
}

/* With a sorter, the batches go there. Otherwise they go to `visit`, and are packed again if it `changes` them. */
typedef struct passing {
    llp_builder *builder;
    llp_arcs_fn *visit;
    void *state;
    bool changes;
    llp_sorter *sorter;
    bool is_share; /* no other rank has these arcs */
} passing;

/* Where every rank has been given every arc, in batches that differ, each passes on the arcs of some sources. */
static uint32_t keep_own_arcs(const llp_env *env, workroom *room, uint32_t count) {
    const uint32_t ranks = llp_rank_count(env), rank = llp_rank(env);
    uint32_t kept = 0;
    if (ranks == 1)
        return count;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t source = room->sources[i];
        room->sources[kept] = source;
        room->targets[kept] = room->targets[i];
        kept += source % ranks == rank;
    }
    return kept;
}

static llp_status use_batch(const passing *job, batch *own, workroom *room, uint32_t worker) {
    const llp_packer *packer = llp_fastest_packer();
    LLP_TRY(llp_parcel_read(job->builder->env, &own->parcel, 0, own->parcel.size, room->packed));
    packer->unpack_column(packer->unpack_column(room->packed, own->count, room->sources), own->count, room->targets);
    if (job->sorter || job->changes)
        llp_parcel_drop(&own->parcel);
    if (job->sorter)
        return llp_sorter_add_arcs(job->sorter, worker, room->sources, room->targets,
                                   job->is_share ? own->count : keep_own_arcs(job->builder->env, room, own->count));
    for (uint32_t i = 0; i < own->count; i++)
        room->arcs[i] = (llp_arc){room->sources[i], room->targets[i]};
    LLP_TRY(job->visit(job->state, room->arcs, own->count, worker));
    return job->changes ? pack(job->builder, room, own) : LLP_OK;
}

static llp_status pass_batch(void *state, uint64_t task, uint32_t worker) {
    const passing *job = state;
    pthread_mutex_lock(&job->builder->lock);
    workroom *room = take_room(job->builder);
    pthread_mutex_unlock(&job->builder->lock);
    if (!room)
        return LLP_ERROR_MEMORY;
    const llp_status status = use_batch(job, (batch *)job->builder->batches.items + task, room, worker);
    return_room(job->builder, room);
    return status;
}

static llp_status pass(passing job, uint32_t workers) {
    llp_builder *builder = job.builder;
    workroom *last = builder->filling;
    const uint32_t count = builder->filled;
    builder->filling = NULL;
    builder->filled = 0;
    if (last)
        LLP_TRY(add_batch(builder, last, count));
    workers = LLP_MIN(workers, llp_workers_with(builder->env, 2 * sizeof(workroom)));
    const llp_status status = llp_parallel_for_limited(builder->env, workers, builder->batch_count, pass_batch, &job);
    free_spare_rooms(builder);
    return status;
}

llp_status llp_builder_read(llp_builder *builder, llp_arcs_fn *visit, void *state) {
    return pass((passing){builder, visit, state, false}, UINT32_MAX);
}

llp_status llp_builder_rewrite(llp_builder *builder, llp_arcs_fn *rewrite, void *state) {
    return pass((passing){builder, rewrite, state, true}, UINT32_MAX);
}

static llp_status finish(llp_builder *builder, bool is_share, uint32_t nodes, llp_lists *graph) {
    llp_env *env = builder->env;
    passing job = {builder, .is_share = is_share};
    uint64_t arcs = builder->arcs;
    *graph = (llp_lists){0};
    LLP_TRY(llp_memory_admit_graph(env, nodes));
    if (is_share)
        LLP_TRY(llp_ranks_reduce(env, LLP_SUM_64, &arcs, sizeof arcs));
    llp_status status = llp_sorter_new(env, nodes, arcs, 1, &job.sorter);
    if (status == LLP_OK)
        status = pass(job, llp_sorter_workers(job.sorter));
    builder->batch_count = builder->arcs = 0;
    if (status == LLP_OK)
        status = llp_lists_of_sorter(env, job.sorter, nodes, graph);
    llp_sorter_free(job.sorter);
    return status;
}

llp_status llp_builder_finish(llp_builder *builder, uint32_t nodes, llp_lists *graph) {
    return finish(builder, false, nodes, graph);
}

llp_status llp_builder_finish_shares(llp_builder *builder, uint32_t nodes, llp_lists *graph) {
    return finish(builder, true, nodes, graph);
}
