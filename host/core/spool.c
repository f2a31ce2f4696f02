#include "host/core/spool.h"

#include "host/core/error.h"
#include "host/core/memory_ledger.h"
#include "host/core/parallel.h"

#include <string.h>

/* A spool's slabs grow with it, so that a small graph takes little. The largest fills one huge page. */
#define SMALLEST_SLAB UINT64_C(16384)
#define LARGEST_SLAB (2 * LLP_MIB)
#define SLAB_OVERHEAD UINT64_C(8192)
#define ALIGNMENT 16U

/* Slabs leave an eighth of the budget for buffers, or this much if that is more, but never over half. */
#define USUAL_HEADROOM (64 * LLP_MIB)

typedef struct llp_slab {
    llp_spool *spool;
    struct llp_slab *next, *previous;
    uint8_t *bytes; /* NULL on disk */
    uint64_t place; /* in the scratch file */
    uint64_t capacity;
    uint64_t used;
    uint64_t parcels;
} slab;

struct llp_spool {
    llp_ledger *ledger;
    llp_spool *next; /* among the ledger's, under its lock */
    pthread_mutex_t lock;
    slab *slabs; /* the newest first */
    slab *open;
    uint64_t total;
    uint32_t pins;
};

static uint64_t usual_headroom(const llp_env *env) {
    const uint64_t budget = llp_memory_budget(env);
    return LLP_MAX(budget / 8, LLP_MIN(budget / 2, USUAL_HEADROOM));
}

static uint64_t headroom(const llp_env *env) {
    return usual_headroom(env) + env->ledger->reserve;
}

static void count_in_memory(const slab *counted, bool added) {
    __atomic_fetch_add(&counted->spool->ledger->spooled, added ? counted->capacity : 0 - counted->capacity,
                       __ATOMIC_RELAXED);
}

llp_status llp_spool_new(llp_env *env, llp_spool **spool) {
    llp_spool *made = *spool = llp_alloc_zeroed(env, 1, sizeof *made);
    if (!made)
        return LLP_ERROR_MEMORY;
    pthread_mutex_init(&made->lock, NULL);
    llp_ledger *ledger = made->ledger = env->ledger;
    pthread_mutex_lock(&ledger->spools_lock);
    made->next = ledger->spools;
    ledger->spools = made;
    pthread_mutex_unlock(&ledger->spools_lock);
    return LLP_OK;
}

static void link_slab(llp_spool *spool, slab *added) {
    added->next = spool->slabs;
    if (added->next)
        added->next->previous = added;
    spool->slabs = added;
    spool->total += added->capacity;
    if (added->bytes)
        count_in_memory(added, true);
}

static void free_slab(slab *freed) {
    llp_spool *spool = freed->spool;
    *(freed->previous ? &freed->previous->next : &spool->slabs) = freed->next;
    if (freed->next)
        freed->next->previous = freed->previous;
    if (spool->open == freed)
        spool->open = NULL;
    if (freed->bytes)
        count_in_memory(freed, false);
    else
        llp_scratch_release(spool->ledger, freed->place, freed->capacity);
    llp_free(freed->bytes);
    llp_free(freed);
}

void llp_spool_free(llp_spool *spool) {
    if (!spool)
        return;
    llp_ledger *ledger = spool->ledger;
    pthread_mutex_lock(&ledger->spools_lock);
    llp_spool **link = &ledger->spools;
    while (*link != spool)
        link = &(*link)->next;
    *link = spool->next;
    pthread_mutex_unlock(&ledger->spools_lock);
    for (slab *each = spool->slabs, *next = NULL; each; each = next) {
        next = each->next;
        free_slab(each);
    }
    pthread_mutex_destroy(&spool->lock);
    llp_free(spool);
}

static void add_pins(llp_spool *spool, uint32_t pins) {
    if (!spool)
        return;
    pthread_mutex_lock(&spool->lock);
    spool->pins += pins;
    pthread_mutex_unlock(&spool->lock);
}

void llp_spool_pin(llp_spool *spool) {
    add_pins(spool, 1);
}

void llp_spool_unpin(llp_spool *spool) {
    add_pins(spool, UINT32_MAX);
}

static llp_status new_slab(llp_env *env, llp_spool *spool, uint64_t size, slab **made) {
    uint64_t span = SMALLEST_SLAB;
    while (span < LARGEST_SLAB && (span < spool->total / 2 || span - SLAB_OVERHEAD < size))
        span *= 2;
    slab fresh = {.spool = spool, .capacity = LLP_MAX(span - SLAB_OVERHEAD, size)};
    if (!(*made = llp_alloc(env, 1, sizeof **made)))
        return LLP_ERROR_MEMORY;
    llp_status status = LLP_OK;
    /* The first, small slab spares a small job the scratch file. */
    if (llp_memory_unused(env) < fresh.capacity + (span > SMALLEST_SLAB ? headroom(env) : LLP_MIB))
        status = llp_scratch_claim(env, fresh.capacity, &fresh.place);
    else if (!(fresh.bytes = llp_alloc(env, fresh.capacity + LLP_BUFFER_SLACK, 1)))
        status = LLP_ERROR_MEMORY;
    if (status == LLP_OK)
        **made = fresh;
    else
        llp_free(*made);
    return status;
}

static bool has_room(const slab *open, uint64_t size) {
    return open && open->capacity - open->used >= size;
}

/* Needs the spool's lock. Allocating may move slabs to disk, but passes over a spool that is locked. */
static llp_status claim(llp_env *env, llp_spool *spool, uint64_t size, llp_parcel *parcel) {
    const uint64_t padded = llp_divide_up(size, ALIGNMENT) * ALIGNMENT;
    slab *home = spool->open;
    if (!has_room(home, padded)) {
        LLP_TRY(new_slab(env, spool, padded, &home));
        link_slab(spool, home);
        if (!has_room(spool->open, home->capacity - padded))
            spool->open = home;
    }
    *parcel = (llp_parcel){home, home->used, size};
    home->used += padded;
    home->parcels++;
    return LLP_OK;
}

llp_status llp_spool_put(llp_env *env, llp_spool *spool, const void *bytes, uint64_t size, llp_parcel *parcel) {
    *parcel = (llp_parcel){0};
    if (size == 0)
        return LLP_OK;
    pthread_mutex_lock(&spool->lock);
    const llp_status status = claim(env, spool, size, parcel);
    pthread_mutex_unlock(&spool->lock);
    LLP_TRY(status);
    const slab *home = parcel->slab;
    if (!home->bytes)
        return llp_scratch_write(env, spool->ledger, home->place + parcel->offset, bytes, size);
    memcpy(home->bytes + parcel->offset, bytes, size);
    return LLP_OK;
}

const uint8_t *llp_parcel_in_memory(const llp_parcel *parcel) {
    return parcel->slab && parcel->slab->bytes ? parcel->slab->bytes + parcel->offset : NULL;
}

llp_status llp_parcel_read(llp_env *env, const llp_parcel *parcel, uint64_t offset, uint64_t size, void *bytes) {
    const slab *home = parcel->slab;
    if (size == 0)
        return LLP_OK;
    if (!home->bytes)
        return llp_scratch_read(env, home->spool->ledger, home->place + parcel->offset + offset, bytes, size);
    memcpy(bytes, home->bytes + parcel->offset + offset, size);
    return LLP_OK;
}

llp_status llp_parcel_view(llp_env *env, const llp_parcel *parcel, llp_buffer *buffer, const uint8_t **bytes) {
    if ((*bytes = llp_parcel_in_memory(parcel)))
        return LLP_OK;
    LLP_TRY(llp_buffer_reserve(env, buffer, parcel->size, 1));
    *bytes = buffer->items;
    return llp_parcel_read(env, parcel, 0, parcel->size, buffer->items);
}

void llp_parcel_read_ahead(const llp_parcel *parcel, const llp_parcel *earlier) {
    const slab *home = parcel->slab;
    if (home && !home->bytes && !(earlier && earlier->slab == home))
        llp_scratch_read_ahead(home->spool->ledger, home->place, home->used);
}

void llp_parcel_drop(llp_parcel *parcel) {
    slab *home = parcel->slab;
    if (!home)
        return;
    llp_spool *spool = home->spool;
    pthread_mutex_lock(&spool->lock);
    if (--home->parcels == 0)
        free_slab(home);
    pthread_mutex_unlock(&spool->lock);
    parcel->slab = NULL;
}

llp_status llp_parkable_new(llp_env *env, uint64_t count, llp_parkable *array) {
    *array = (llp_parkable){llp_alloc(env, count, sizeof *array->values), count};
    return array->values ? LLP_OK : LLP_ERROR_MEMORY;
}

void llp_parkable_free(llp_parkable *array) {
    llp_free(array->values);
    llp_spool_free(array->spool);
    *array = (llp_parkable){0};
}

/* The array becomes the one slab of a spool. */
llp_status llp_park(llp_env *env, llp_parkable *array) {
    if (!array->values)
        return LLP_OK;
    slab *home = llp_alloc(env, 1, sizeof *home);
    if (!home || llp_spool_new(env, &array->spool) != LLP_OK) {
        llp_free(home);
        return LLP_ERROR_MEMORY;
    }
    const uint64_t bytes = array->count * sizeof *array->values;
    *home = (slab){array->spool, .bytes = (uint8_t *)array->values, .capacity = bytes, .used = bytes, .parcels = 1};
    link_slab(array->spool, home);
    array->parcel = (llp_parcel){home, 0, bytes};
    array->values = NULL;
    return LLP_OK;
}

typedef struct unparking {
    llp_env *env;
    const llp_parcel *parcel;
    uint8_t *array;
} unparking;

static llp_status read_part(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const unparking *job = state;
    return llp_parcel_read(job->env, job->parcel, begin, end - begin, job->array + begin);
}

llp_status llp_unpark(llp_env *env, llp_parkable *array) {
    if (!array->spool)
        return LLP_OK;
    slab *home = array->parcel.slab;
    unparking job = {env, &array->parcel, home->bytes};
    if (home->bytes) {
        count_in_memory(home, false);
        array->spool->slabs = NULL;
        llp_free(home);
    } else {
        job.array = llp_alloc(env, home->used, 1);
        const llp_status status =
            job.array ? llp_parallel_ranges(env, home->used, LARGEST_SLAB, read_part, &job) : LLP_ERROR_MEMORY;
        if (status != LLP_OK) {
            llp_free(job.array);
            return status;
        }
    }
    llp_spool_free(array->spool);
    *array = (llp_parkable){(uint32_t *)(void *)job.array, array->count};
    return LLP_OK;
}

static llp_status move_to_disk(llp_env *env, slab *moved) {
    llp_ledger *ledger = moved->spool->ledger;
    LLP_TRY(llp_scratch_claim(env, moved->capacity, &moved->place));
    const llp_status status = llp_scratch_write(env, ledger, moved->place, moved->bytes, moved->used);
    if (status != LLP_OK) {
        llp_scratch_release(ledger, moved->place, moved->capacity);
        return status;
    }
    count_in_memory(moved, false);
    llp_free(moved->bytes);
    moved->bytes = NULL;
    return LLP_OK;
}

/* A spool's newest slabs go first, since they will be read last. */
static llp_status spill(llp_env *env, llp_spool *spool, uint64_t wanted) {
    if (pthread_mutex_trylock(&spool->lock) != 0)
        return LLP_OK;
    llp_status status = LLP_OK;
    for (slab *each = spool->pins ? NULL : spool->slabs; each && status == LLP_OK; each = each->next)
        if (each->bytes && each->used > SMALLEST_SLAB && llp_memory_unused(env) < wanted)
            status = move_to_disk(env, each);
    pthread_mutex_unlock(&spool->lock);
    return status;
}

llp_status llp_spools_make_room(llp_env *env, uint64_t bytes) {
    llp_ledger *ledger = env->ledger;
    if (!__atomic_load_n(&ledger->spooled, __ATOMIC_RELAXED) || !llp_is_between_loops(env) ||
        llp_memory_unused(env) >= bytes)
        return LLP_OK;
    llp_status status = LLP_OK;
    pthread_mutex_lock(&ledger->spools_lock);
    for (llp_spool *spool = ledger->spools; spool && status == LLP_OK; spool = spool->next)
        status = spill(env, spool, bytes);
    pthread_mutex_unlock(&ledger->spools_lock);
    return status;
}

uint64_t llp_buffer_room(llp_env *env) {
    if (llp_spools_make_room(env, headroom(env)) != LLP_OK)
        llp_clear_error(env);
    return LLP_MIN(usual_headroom(env), llp_memory_unused(env)) / 3 * 2;
}

uint32_t llp_workers_with(llp_env *env, uint64_t bytes_each) {
    return (uint32_t)LLP_MAX(LLP_MIN(llp_buffer_room(env) / LLP_MAX(bytes_each, 1), env->threads), 1);
}
