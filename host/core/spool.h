/*
 * Keeps data that is written once and read in sequence: in memory while there is room, and otherwise in a scratch file.
 *
 * A spool gathers the parcels that it is given into slabs of up to 2 MiB. A slab lies wholly in memory or wholly on
 * disk, and goes as soon as its last parcel is dropped, so a pass that drops what it has read needs little more room
 * than its output. When working memory is wanted, the slabs of spools that are not pinned move to disk. That happens
 * only in allocations on the calling thread, outside any parallel loop.
 */
#ifndef LLP_CORE_SPOOL_H
#define LLP_CORE_SPOOL_H

#include "host/core/buffer.h"

typedef struct llp_spool llp_spool;

typedef struct llp_parcel {
    struct llp_slab *slab; /* NULL if it is empty or was dropped */
    uint64_t offset;
    uint64_t size;
} llp_parcel;

llp_status llp_spool_new(llp_env *env, llp_spool **spool);
/* Drops every parcel. Accepts NULL. */
void llp_spool_free(llp_spool *spool);

/* Between these, the slabs stay put: for reading from another context, or outside a task. Both accept NULL. */
void llp_spool_pin(llp_spool *spool);
void llp_spool_unpin(llp_spool *spool);

/* The rest is thread-safe. Parcels are aligned to 16 bytes, and LLP_BUFFER_SLACK bytes after one may be loaded. */

llp_status llp_spool_put(llp_env *env, llp_spool *spool, const void *bytes, uint64_t size, llp_parcel *parcel);

/* The parcel's bytes if they are in memory, or else NULL. */
const uint8_t *llp_parcel_in_memory(const llp_parcel *parcel);

/* Copies `size` bytes from `offset` on. */
llp_status llp_parcel_read(llp_env *env, const llp_parcel *parcel, uint64_t offset, uint64_t size, void *bytes);

/* The parcel's bytes, which are read into `buffer` if they are on disk. */
llp_status llp_parcel_view(llp_env *env, const llp_parcel *parcel, llp_buffer *buffer, const uint8_t **bytes);

/* Has the system start reading the parcel's whole slab, unless `earlier`, which may be NULL, lies in the same one. */
void llp_parcel_read_ahead(const llp_parcel *parcel, const llp_parcel *earlier);

void llp_parcel_drop(llp_parcel *parcel);

/* An array that can be parked while it is not needed, and may meanwhile go to disk. All zero is no array. */
typedef struct llp_parkable {
    uint32_t *values; /* from llp_alloc; NULL while it is parked */
    uint64_t count;
    llp_spool *spool;
    llp_parcel parcel;
} llp_parkable;

llp_status llp_parkable_new(llp_env *env, uint64_t count, llp_parkable *array);
void llp_parkable_free(llp_parkable *array);

static inline bool llp_parkable_exists(const llp_parkable *array) {
    return array->values || array->spool;
}

/* Each does nothing where there is nothing to do, and copies nothing while the array stays in memory. */
llp_status llp_park(llp_env *env, llp_parkable *array);
llp_status llp_unpark(llp_env *env, llp_parkable *array);

/* For the allocator: moves slabs to disk until that much memory is free, or none can move. */
llp_status llp_spools_make_room(llp_env *env, uint64_t bytes);

/*
 * The memory that a stage may spend on buffers, which slabs leave free. Outside a parallel loop, it first moves slabs
 * to disk if they are in the way; a failure to do so shows again when the buffers are allocated.
 */
uint64_t llp_buffer_room(llp_env *env);

/* How many threads may each take that much of it; at least 1. */
uint32_t llp_workers_with(llp_env *env, uint64_t bytes_each);

#endif
