#include "host/graph/fetch.h"

#include "host/core/ranks.h"

/* A rank sends its blocks to every other at once, so all of them together may ask for about this much. */
#define BYTES_AT_ONCE (8 * LLP_MIB)

typedef struct request {
    uint32_t first, end;
} request;

typedef struct fetching {
    llp_env *env;
    const llp_blocks *blocks;
    llp_buffer requests;
    llp_buffer sent;
    llp_bytes *out, *in;
} fetching;

/* The size of this rank's blocks among those that another asks for, which go to `bytes` unless that is NULL. */
static llp_status answer(const fetching *job, uint32_t rank, uint8_t *bytes, uint64_t *size) {
    const request asked = ((const request *)job->requests.items)[rank];
    *size = 0;
    for (uint32_t block = asked.first; rank != llp_rank(job->env) && block < asked.end; block++) {
        const llp_parcel *parcel = &job->blocks->homes[block].parcel;
        if (bytes)
            LLP_TRY(llp_parcel_read(job->env, parcel, 0, parcel->size, bytes + *size));
        *size += parcel->size;
    }
    return LLP_OK;
}

static llp_status fetch(fetching *job, request own, llp_fetched *fetched) {
    llp_env *env = job->env;
    const uint32_t ranks = llp_rank_count(env);
    uint64_t total = 0;
    LLP_TRY(llp_ranks_collect(env, &own, sizeof own, &job->requests, &total));
    if (!(job->out = llp_alloc(env, ranks, sizeof *job->out)) || !(job->in = llp_alloc(env, ranks, sizeof *job->in)) ||
        !(fetched->bytes = llp_alloc_zeroed(env, own.end - own.first, sizeof *fetched->bytes)))
        return LLP_ERROR_MEMORY;
    total = 0;
    for (uint32_t rank = 0; rank < ranks; total += job->out[rank++].size)
        LLP_TRY(answer(job, rank, NULL, &job->out[rank].size));
    LLP_TRY(llp_buffer_reserve(env, &job->sent, total, 1));
    uint8_t *next = job->sent.items;
    for (uint32_t rank = 0; rank < ranks; next += job->out[rank++].size) {
        job->out[rank].at = next;
        LLP_TRY(answer(job, rank, next, &job->out[rank].size));
    }
    LLP_TRY(llp_ranks_exchange(env, job->out, &fetched->room, job->in));
    for (uint32_t block = own.first; block < own.end; block++) {
        const uint32_t owner = job->blocks->homes[block].rank;
        if (owner == llp_rank(env))
            continue;
        fetched->bytes[block - own.first] = job->in[owner].at;
        job->in[owner].at += job->blocks->table[block].size;
    }
    return LLP_OK;
}

llp_status llp_fetch_blocks(llp_env *env, const llp_lists *lists, uint32_t first, uint32_t end, llp_fetched *fetched) {
    fetching job = {.env = env, .blocks = lists->blocks};
    const llp_status status = fetch(&job, (request){first, end}, fetched);
    llp_buffer_free(&job.requests);
    llp_buffer_free(&job.sent);
    llp_free(job.out);
    llp_free(job.in);
    return status;
}

void llp_fetched_free(llp_fetched *fetched) {
    llp_free(fetched->bytes);
    llp_buffer_free(&fetched->room);
}

static llp_status copy_blocks(llp_env *env, const llp_lists *lists, uint32_t end, llp_blocks *copy) {
    const uint32_t first = copy->count;
    llp_fetched fetched = {0};
    llp_buffer own = {0};
    llp_status status = llp_fetch_blocks(env, lists, first, end, &fetched);
    for (uint32_t block = first; status == LLP_OK && block < end; block++) {
        const llp_packed_block *packed = &lists->blocks->table[block];
        const uint8_t *bytes = fetched.bytes[block - first];
        copy->table[copy->count++] = *packed;
        if (!bytes && (status = llp_buffer_reserve(env, &own, packed->size, 1)) == LLP_OK)
            status = llp_parcel_read(env, &lists->blocks->homes[block].parcel, 0, packed->size, own.items);
        if (status == LLP_OK)
            status =
                llp_spool_put(env, copy->spool, bytes ? bytes : own.items, packed->size, &copy->homes[block].parcel);
    }
    llp_fetched_free(&fetched);
    llp_buffer_free(&own);
    return status;
}

llp_status llp_fetch_all_blocks(llp_env *env, const llp_lists *lists, llp_lists *whole) {
    const llp_blocks *blocks = lists->blocks;
    LLP_TRY(llp_lists_alloc(env, lists->nodes, blocks->count, whole));
    llp_blocks *copy = whole->blocks;
    *whole = (llp_lists){lists->nodes, lists->arcs, lists->view, .blocks = copy};
    copy->ranks = 1;
    copy->max_degree = blocks->max_degree;
    LLP_TRY(llp_spool_new(env, &copy->spool));
    for (uint32_t end = 0; end < blocks->count;) {
        for (uint64_t bytes = 0; end < blocks->count && bytes * llp_rank_count(env) < BYTES_AT_ONCE;)
            bytes += blocks->table[end++].size;
        LLP_TRY(copy_blocks(env, lists, end, copy));
    }
    return LLP_OK;
}
