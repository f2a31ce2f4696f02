/*
 * Layers mostly agree with the order so far, so the sort moves whole stretches of nodes. Chunks of positions find their
 * stretches and deal them into buckets by key; then each bucket is counting-sorted on its own.
 */
#include "host/order/layers_step.h"

#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/graph/permutation.h"

#include <string.h>

/* Enough tasks for many cores, while the table of chunks by buckets stays small. */
#define MAX_CHUNKS 128U
#define MIN_CHUNK_SIZE 8192U
#define MAX_BUCKETS 512U
#define MIN_BUCKET_SHIFT 12U

/* So that the workers' counters never exceed half a byte a node. */
#define MAX_WORKERS 32U

/* Nodes or stretches between a prefetch and its use. */
#define AHEAD 16U

llp_status llp_layering_open(llp_env *env, uint32_t nodes, llp_layering *layering) {
    llp_layering new = {.env = env, .nodes = nodes, .bucket_shift = MIN_BUCKET_SHIFT};
    new.chunk_size = (uint32_t)LLP_MAX(llp_divide_up(nodes, MAX_CHUNKS), MIN_CHUNK_SIZE);
    new.chunks = (uint32_t)llp_divide_up(nodes, new.chunk_size);
    while (nodes >> new.bucket_shift >= MAX_BUCKETS)
        new.bucket_shift++;
    new.buckets = (nodes >> new.bucket_shift) + 1;
    new.workers = LLP_MIN(LLP_MIN(env->threads, MAX_WORKERS), new.buckets);
    const bool allocated =
        (new.position = llp_alloc(env, nodes, sizeof(uint32_t))) &&
        (new.found_counts = llp_alloc(env, new.chunks, sizeof(uint32_t))) &&
        (new.slots = llp_alloc(env, (uint64_t) new.chunks *new.buckets, sizeof(uint32_t))) &&
        (new.bucket_slots = llp_alloc(env, new.buckets + 1, sizeof(uint32_t))) &&
        (new.bucket_starts = llp_alloc(env, new.buckets + 1, sizeof(uint32_t))) &&
        (new.key_starts = llp_alloc(env, (uint64_t) new.workers << new.bucket_shift, sizeof(uint32_t))) &&
        (new.order = llp_alloc_bulk(env, nodes, sizeof(uint32_t))) &&
        (new.next_order = llp_alloc_bulk(env, nodes, sizeof(uint32_t))) &&
        (new.found = llp_alloc_bulk(env, nodes, sizeof(llp_stretch))) &&
        (new.sorted = llp_alloc_bulk(env, nodes, sizeof(llp_stretch)));
    *layering = new;
    if (allocated)
        return LLP_OK;
    llp_layering_close(layering);
    return LLP_ERROR_MEMORY;
}

void llp_layering_close(llp_layering *layering) {
    void *blocks[] = {layering->position,      layering->order,        layering->next_order, layering->found,
                      layering->sorted,        layering->found_counts, layering->slots,      layering->bucket_slots,
                      layering->bucket_starts, layering->key_starts};
    for (size_t i = 0; i < LLP_COUNT(blocks); i++)
        llp_free(blocks[i]);
    *layering = (llp_layering){0};
}

llp_status llp_layering_restart(llp_layering *layering) {
    LLP_TRY(llp_permutation_identity(layering->env, layering->nodes, layering->order));
    return llp_permutation_identity(layering->env, layering->nodes, layering->position);
}

static llp_status find_stretches(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const llp_layering all = *(const llp_layering *)state;
    llp_stretch *found = all.found + begin;
    uint32_t count = 0;
    uint32_t previous = UINT32_MAX;
    for (uint32_t at = (uint32_t)begin; at < end; at++) {
        __builtin_prefetch(&all.labels[all.order[LLP_MIN(at + (uint64_t)4 * AHEAD, end - 1)]]);
        const uint32_t label = all.labels[all.order[at]];
        found[count].key = label;
        found[count].first = at;
        count += label != previous;
        previous = label;
    }
    uint32_t *slots = all.slots + begin / all.chunk_size * all.buckets;
    uint32_t sizes[MAX_BUCKETS] = {0};
    memset(slots, 0, all.buckets * sizeof *slots);
    for (uint32_t i = 0; i < count; i++) {
        __builtin_prefetch(&all.position[found[count - i > AHEAD ? i + AHEAD : i].key]);
        const uint32_t key = all.position[found[i].key];
        const uint32_t length = (i + 1 < count ? found[i + 1].first : (uint32_t)end) - found[i].first;
        found[i].key = key;
        found[i].length = length;
        slots[key >> all.bucket_shift]++;
        sizes[key >> all.bucket_shift] += length;
    }
    all.found_counts[begin / all.chunk_size] = count;
    for (uint32_t bucket = 0; bucket < all.buckets; bucket++)
        if (sizes[bucket])
            __atomic_fetch_add(&all.bucket_starts[bucket + 1], sizes[bucket], __ATOMIC_RELAXED);
    return LLP_OK;
}

static void place_buckets(const llp_layering *all) {
    uint32_t next = 0;
    for (uint32_t bucket = 0; bucket < all->buckets; bucket++) {
        all->bucket_slots[bucket] = next;
        all->bucket_starts[bucket + 1] += all->bucket_starts[bucket];
        for (uint32_t chunk = 0; chunk < all->chunks; chunk++) {
            uint32_t *slot = &all->slots[chunk * all->buckets + bucket];
            const uint32_t count = *slot;
            *slot = next;
            next += count;
        }
    }
    all->bucket_slots[all->buckets] = next;
}

static llp_status deal_stretches(void *state, uint64_t chunk, uint32_t worker) {
    (void)worker;
    const llp_layering all = *(const llp_layering *)state;
    const llp_stretch *found = all.found + chunk * all.chunk_size;
    const llp_stretch *end = found + all.found_counts[chunk];
    uint32_t *slots = all.slots + chunk * all.buckets;
    for (; found < end; found++)
        all.sorted[slots[found->key >> all.bucket_shift]++] = *found;
    return LLP_OK;
}

static llp_status sort_bucket(void *state, uint64_t bucket, uint32_t worker) {
    const llp_layering all = *(const llp_layering *)state;
    const llp_stretch *begin = all.sorted + all.bucket_slots[bucket];
    const llp_stretch *end = all.sorted + all.bucket_slots[bucket + 1];
    const uint32_t keys = 1U << all.bucket_shift;
    uint32_t *starts = all.key_starts + (size_t)worker * keys;
    memset(starts, 0, keys * sizeof *starts);
    for (const llp_stretch *stretch = begin; stretch < end; stretch++)
        starts[stretch->key & (keys - 1)] += stretch->length;
    uint32_t next = all.bucket_starts[bucket];
    for (uint32_t key = 0; key < keys; key++) {
        const uint32_t size = starts[key];
        starts[key] = next;
        next += size;
    }
    for (const llp_stretch *stretch = begin; stretch < end; stretch++) {
        if (end - stretch > AHEAD)
            __builtin_prefetch(&all.order[stretch[AHEAD].first]);
        const uint32_t length = stretch->length;
        const uint32_t *nodes = all.order + stretch->first;
        const uint32_t to = starts[stretch->key & (keys - 1)];
        starts[stretch->key & (keys - 1)] = to + length;
        uint32_t *moved = all.next_order + to;
        for (uint32_t i = 0; i < length; i++)
            moved[i] = nodes[i];
    }
    const uint32_t last = all.bucket_starts[bucket + 1];
    for (uint32_t at = all.bucket_starts[bucket]; at < last; at++) {
        __builtin_prefetch(&all.position[all.next_order[last - at > 2 * AHEAD ? at + 2 * AHEAD : at]], 1);
        all.position[all.next_order[at]] = at;
    }
    return LLP_OK;
}

llp_status llp_layering_apply(llp_layering *layering, const uint32_t *labels) {
    llp_env *env = layering->env;
    layering->labels = labels;
    memset(layering->bucket_starts, 0, (layering->buckets + 1) * sizeof *layering->bucket_starts);
    LLP_TRY(llp_parallel_ranges(env, layering->nodes, layering->chunk_size, find_stretches, layering));
    place_buckets(layering);
    LLP_TRY(llp_parallel_for(env, layering->chunks, deal_stretches, layering));
    LLP_TRY(llp_parallel_for_limited(env, layering->workers, layering->buckets, sort_bucket, layering));
    uint32_t *old_order = layering->order;
    layering->order = layering->next_order;
    layering->next_order = old_order;
    return LLP_OK;
}
