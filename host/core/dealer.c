#include "host/core/dealer.h"

#include "host/core/parallel.h"
#include "host/core/spool.h"

#include <stdlib.h>
#include <string.h>

/* More groups free memory sooner, and are smaller to load; but their parts of a pile get short. */
#define FEWEST_GROUPS 16U
#define MOST_GROUPS 256U
#define SMALLEST_GROUP_BYTES LLP_MIB

/* Enough that loading a wave, and waiting for its last task, cost little. */
#define WAVE_BYTES_PER_THREAD (8 * LLP_MIB)

typedef struct pile {
    uint64_t turn;
    llp_parcel *parcels; /* by group. The starts follow them in the same block */
    uint32_t *starts;
    uint64_t loaded_at; /* where its part of the running wave lies */
} pile;

typedef struct group {
    llp_spool *spool;
    uint32_t buckets_left;
} group;

struct llp_dealer {
    llp_env *env;
    uint32_t buckets;
    uint32_t group_size; /* in buckets */
    uint32_t group_count;
    group *groups;
    uint64_t *sizes; /* of the buckets */
    pthread_mutex_t lock;
    llp_buffer piles;
    uint32_t pile_count;
};

static uint32_t first_bucket(const llp_dealer *dealer, uint32_t of_group) {
    return LLP_MIN(of_group * dealer->group_size, dealer->buckets);
}

llp_status llp_dealer_new(llp_env *env, uint32_t buckets, uint64_t expected_bytes, llp_dealer **dealer) {
    llp_dealer *made = *dealer = llp_alloc(env, 1, sizeof *made);
    if (!made)
        return LLP_ERROR_MEMORY;
    uint64_t groups = LLP_MAX(4 * expected_bytes / (llp_buffer_room(env) + 1), FEWEST_GROUPS);
    groups = LLP_MIN(LLP_MIN(groups, MOST_GROUPS), expected_bytes / SMALLEST_GROUP_BYTES + 1);
    *made = (llp_dealer){.env = env, .buckets = buckets, .lock = PTHREAD_MUTEX_INITIALIZER};
    made->group_size = (uint32_t)LLP_MAX(llp_divide_up(buckets, groups), 1);
    groups = llp_divide_up(buckets, made->group_size);
    if (!(made->groups = llp_alloc_zeroed(env, groups, sizeof *made->groups)) ||
        !(made->sizes = llp_alloc_zeroed(env, buckets, sizeof *made->sizes)))
        return LLP_ERROR_MEMORY;
    for (uint32_t i = 0; i < groups; i++, made->group_count++) {
        made->groups[i].buckets_left = first_bucket(made, i + 1) - first_bucket(made, i);
        LLP_TRY(llp_spool_new(env, &made->groups[i].spool));
    }
    return LLP_OK;
}

void llp_dealer_free(llp_dealer *dealer) {
    if (!dealer)
        return;
    for (uint32_t i = 0; i < dealer->group_count; i++)
        llp_spool_free(dealer->groups[i].spool);
    for (uint32_t i = 0; i < dealer->pile_count; i++)
        llp_free(((pile *)dealer->piles.items)[i].parcels);
    llp_buffer_free(&dealer->piles);
    llp_free(dealer->groups);
    llp_free(dealer->sizes);
    llp_free(dealer);
}

static llp_status enlist(llp_dealer *dealer, pile added) {
    pthread_mutex_lock(&dealer->lock);
    const llp_status status = llp_buffer_reserve(dealer->env, &dealer->piles, dealer->pile_count + 1, sizeof added);
    if (status == LLP_OK)
        ((pile *)dealer->piles.items)[dealer->pile_count++] = added;
    for (uint32_t bucket = 0; status == LLP_OK && bucket < dealer->buckets; bucket++)
        dealer->sizes[bucket] += added.starts[bucket + 1] - added.starts[bucket];
    pthread_mutex_unlock(&dealer->lock);
    if (status != LLP_OK)
        llp_free(added.parcels);
    return status;
}

llp_status llp_dealer_add(llp_dealer *dealer, uint64_t turn, const void *bytes, const uint32_t *starts) {
    const size_t starts_size = (dealer->buckets + (size_t)1) * sizeof *starts;
    llp_parcel *parcels = llp_alloc_zeroed(dealer->env, dealer->group_count * sizeof *parcels + starts_size, 1);
    if (!parcels)
        return LLP_ERROR_MEMORY;
    LLP_TRY(enlist(dealer, (pile){turn, parcels, memcpy(parcels + dealer->group_count, starts, starts_size)}));
    for (uint32_t i = 0; i < dealer->group_count; i++) {
        const uint32_t begin = starts[first_bucket(dealer, i)], end = starts[first_bucket(dealer, i + 1)];
        LLP_TRY(llp_spool_put(dealer->env, dealer->groups[i].spool, (const uint8_t *)bytes + begin, end - begin,
                              &parcels[i]));
    }
    return LLP_OK;
}

/*
 * If every pile is in memory and the process works alone, all buckets form one wave, and are read where they lie.
 * Otherwise a wave is as many buckets as memory allows, which are first loaded and sent to their ranks.
 */
typedef struct draining {
    llp_dealer *dealer;
    pile *piles;
    llp_bucket_fn *take;
    void *state;
    uint32_t workers;
    uint32_t most_parts;
    llp_bytes *parts; /* `most_parts` for each worker */
    uint32_t first, end;
    llp_buffer loaded; /* without items while the piles are read in place */
    llp_buffer sent, received;
    llp_bytes *out, *in; /* by rank. Each holds where the records of the wave's buckets start and end, then those */
} draining;

static llp_bytes part_of(const draining *job, const pile *from, uint32_t bucket) {
    const uint32_t in_group = bucket / job->dealer->group_size;
    const uint32_t origin = job->loaded.items ? job->first : first_bucket(job->dealer, in_group);
    const uint64_t size = from->starts[bucket + 1] - from->starts[bucket];
    if (size == 0)
        return (llp_bytes){NULL, 0};
    const uint8_t *bytes = job->loaded.items ? (const uint8_t *)job->loaded.items + from->loaded_at
                                             : llp_parcel_in_memory(&from->parcels[in_group]);
    return (llp_bytes){bytes + (from->starts[bucket] - from->starts[origin]), size};
}

static void release_bucket(llp_dealer *dealer, uint32_t bucket) {
    group *own = &dealer->groups[bucket / dealer->group_size];
    if (__atomic_sub_fetch(&own->buckets_left, 1, __ATOMIC_ACQ_REL) == 0) {
        llp_spool_free(own->spool);
        own->spool = NULL;
    }
}

static llp_status take_own_bucket(void *state, uint64_t task, uint32_t worker) {
    const draining *job = state;
    const uint32_t bucket = job->first + (uint32_t)task;
    llp_bytes *parts = job->parts + (size_t)worker * job->most_parts;
    uint32_t count = 0;
    for (uint32_t i = 0; i < job->dealer->pile_count; i++) {
        parts[count] = part_of(job, &job->piles[i], bucket);
        __builtin_prefetch(parts[count].at);
        count += parts[count].size != 0;
    }
    LLP_TRY(job->take(job->state, bucket, parts, count, worker));
    if (!job->loaded.items)
        release_bucket(job->dealer, bucket);
    return LLP_OK;
}

static llp_status load_pile(void *state, uint64_t task, uint32_t worker) {
    (void)worker;
    const draining *job = state;
    const llp_dealer *dealer = job->dealer;
    const pile *from = &job->piles[task];
    uint8_t *to = (uint8_t *)job->loaded.items + from->loaded_at;
    for (uint32_t i = job->first / dealer->group_size; first_bucket(dealer, i) < job->end; i++) {
        const uint32_t begin = from->starts[LLP_MAX(first_bucket(dealer, i), job->first)];
        const uint32_t end = from->starts[LLP_MIN(first_bucket(dealer, i + 1), job->end)];
        LLP_TRY(llp_parcel_read(dealer->env, &from->parcels[i], begin - from->starts[first_bucket(dealer, i)],
                                end - begin, to));
        to += end - begin;
    }
    return LLP_OK;
}

/* Asks for the groups that start among these buckets. */
static void read_groups_ahead(const draining *job, uint32_t first, uint32_t end) {
    const llp_dealer *dealer = job->dealer;
    end = LLP_MIN(end, dealer->buckets);
    for (uint32_t i = (uint32_t)llp_divide_up(first, dealer->group_size); first_bucket(dealer, i) < end; i++)
        for (const pile *each = job->piles; each < job->piles + dealer->pile_count; each++)
            llp_parcel_read_ahead(&each->parcels[i], each > job->piles ? &each[-1].parcels[i] : NULL);
}

static llp_status load_wave(draining *job) {
    llp_dealer *dealer = job->dealer;
    uint64_t bytes = 0;
    for (pile *each = job->piles; each < job->piles + dealer->pile_count; each++) {
        each->loaded_at = bytes;
        bytes += each->starts[job->end] - each->starts[job->first];
    }
    LLP_TRY(llp_buffer_reserve(dealer->env, &job->loaded, bytes, 1));
    read_groups_ahead(job, job->first, job->end);
    LLP_TRY(llp_parallel_for(dealer->env, dealer->pile_count, load_pile, job));
    read_groups_ahead(job, job->end, job->end + (job->end - job->first));
    for (uint32_t bucket = job->first; bucket < job->end; bucket++)
        release_bucket(dealer, bucket);
    return LLP_OK;
}

static uint32_t first_of_rank(const draining *job, uint32_t rank) {
    const uint32_t ranks = LLP_MAX(llp_rank_count(job->dealer->env), 1);
    return job->first + (rank + ranks - job->first % ranks) % ranks;
}

static uint64_t buckets_of_rank(const draining *job, uint32_t rank) {
    return llp_divide_up(llp_excess(job->end, first_of_rank(job, rank)), llp_rank_count(job->dealer->env));
}

/* Writes the message for a rank, whose size is a multiple of 8. */
static llp_bytes write_message(const draining *job, uint32_t rank, uint8_t *message) {
    uint64_t *bounds = (uint64_t *)(void *)message;
    uint64_t size = *bounds++ = (buckets_of_rank(job, rank) + 1) * sizeof *bounds;
    for (uint32_t bucket = first_of_rank(job, rank); bucket < job->end; bucket += llp_rank_count(job->dealer->env)) {
        for (uint32_t i = 0; i < job->dealer->pile_count; i++) {
            const llp_bytes part = part_of(job, &job->piles[i], bucket);
            if (part.size)
                memcpy(message + size, part.at, part.size);
            size += part.size;
        }
        *bounds++ = size;
    }
    return (llp_bytes){message, llp_divide_up(size, 8) * 8};
}

static llp_status take_sent_bucket(void *state, uint64_t task, uint32_t worker) {
    const draining *job = state;
    const llp_env *env = job->dealer->env;
    llp_bytes *parts = job->parts + (size_t)worker * job->most_parts;
    for (uint32_t rank = 0; rank < llp_rank_count(env); rank++) {
        const uint64_t *bounds = (const uint64_t *)(const void *)job->in[rank].at + task;
        parts[rank] = (llp_bytes){job->in[rank].at + bounds[0], bounds[1] - bounds[0]};
    }
    const uint32_t bucket = first_of_rank(job, llp_rank(env)) + (uint32_t)task * llp_rank_count(env);
    return job->take(job->state, bucket, parts, llp_rank_count(env), worker);
}

static llp_status exchange_wave(draining *job) {
    llp_env *env = job->dealer->env;
    const uint64_t bounds = job->end - job->first + UINT64_C(2) * llp_rank_count(env);
    LLP_TRY(llp_buffer_reserve(env, &job->sent, job->loaded.capacity + bounds * sizeof(uint64_t), 1));
    uint8_t *next = job->sent.items;
    for (uint32_t rank = 0; rank < llp_rank_count(env); next += job->out[rank++].size)
        job->out[rank] = write_message(job, rank, next);
    LLP_TRY(llp_ranks_exchange(env, job->out, &job->received, job->in));
    return llp_parallel_for_limited(env, job->workers, buckets_of_rank(job, llp_rank(env)), take_sent_bucket, job);
}

static llp_status drain_in_waves(draining *job) {
    const llp_dealer *dealer = job->dealer;
    llp_env *env = dealer->env;
    uint64_t most = LLP_MIN(llp_buffer_room(env) / (env->ranks ? 6 : 2), WAVE_BYTES_PER_THREAD * env->threads);
    LLP_TRY(llp_ranks_agree(env, &most));
    for (job->first = 0; job->first < dealer->buckets; job->first = job->end) {
        job->end = job->first + 1;
        for (uint64_t bytes = dealer->sizes[job->first]; job->end < dealer->buckets; job->end++)
            if ((bytes += dealer->sizes[job->end]) > most)
                break;
        LLP_TRY(load_wave(job));
        LLP_TRY(env->ranks ? exchange_wave(job)
                           : llp_parallel_for_limited(env, job->workers, job->end - job->first, take_own_bucket, job));
    }
    return LLP_OK;
}

static bool is_all_in_memory(const draining *job) {
    for (const pile *each = job->piles; each < job->piles + job->dealer->pile_count; each++)
        for (uint32_t i = 0; i < job->dealer->group_count; i++)
            if (each->parcels[i].size && !llp_parcel_in_memory(&each->parcels[i]))
                return false;
    return true;
}

static int by_turn(const void *left, const void *right) {
    const uint64_t a = ((const pile *)left)->turn, b = ((const pile *)right)->turn;
    return (a > b) - (a < b);
}

static llp_status drain(draining *job, uint32_t growth, uint64_t worker_bytes) {
    llp_dealer *dealer = job->dealer;
    llp_env *env = dealer->env;
    const uint32_t ranks = llp_rank_count(env);
    LLP_TRY(llp_buffer_reserve(env, &dealer->piles, 1, sizeof(pile)));
    job->piles = dealer->piles.items;
    qsort(job->piles, dealer->pile_count, sizeof(pile), by_turn);
    LLP_TRY(llp_ranks_reduce(env, LLP_MAX_64, dealer->sizes, dealer->buckets * sizeof *dealer->sizes));
    uint64_t largest = 0;
    for (uint32_t bucket = 0; bucket < dealer->buckets; bucket++)
        largest = LLP_MAX(largest, dealer->sizes[bucket] * ranks * growth);
    llp_memory_reserve(env, largest);
    /* Larger buffers than this are freed after use, and are rare. */
    job->workers = llp_workers_with(env, 2 * (LLP_MIN(largest, 8 * LLP_MIB) + worker_bytes));
    job->most_parts = LLP_MAX(dealer->pile_count, ranks);
    if (!(job->parts = llp_alloc(env, (uint64_t)job->workers * job->most_parts, sizeof *job->parts)) ||
        !(job->out = llp_alloc(env, ranks, sizeof *job->out)) || !(job->in = llp_alloc(env, ranks, sizeof *job->in)))
        return LLP_ERROR_MEMORY;
    if (env->ranks || !is_all_in_memory(job))
        return drain_in_waves(job);
    return llp_parallel_for_limited(env, job->workers, dealer->buckets, take_own_bucket, job);
}

llp_status llp_dealer_drain(llp_dealer *dealer, uint32_t growth, uint64_t worker_bytes, llp_bucket_fn *take,
                            void *state) {
    draining job = {.dealer = dealer, .take = take, .state = state};
    const llp_status status = drain(&job, growth, worker_bytes);
    llp_memory_reserve(dealer->env, 0);
    llp_free(job.parts);
    llp_free(job.out);
    llp_free(job.in);
    llp_buffer_free(&job.loaded);
    llp_buffer_free(&job.sent);
    llp_buffer_free(&job.received);
    return status;
}
