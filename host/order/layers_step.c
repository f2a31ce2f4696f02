/*
 * Layers mostly agree with the order so far, so the sort moves whole stretches of nodes. Chunks of positions find their
 * stretches and deal them into buckets by key; then each bucket is counting-sorted on its own.
 */
#include "host/order/layers_step.h"

#include "host/core/dealer.h"
#include "host/core/parallel.h"
#include "host/core/spool.h"
#include "host/graph/permutation.h"

#include <string.h>

/* Enough tasks for many cores, while the table of chunks by buckets stays small. */
#define MOST_CHUNKS 512U
#define SHORTEST_CHUNK 16384U
#define MOST_BUCKETS 512U
#define LEAST_BUCKET_SHIFT 12U

#define DENSITY_CLASSES 32U

/* Nodes or stretches between a prefetch and its use. */
#define AHEAD 16U

/* Nodes that are neighbours in the order and share a label, and so move together. */
typedef struct stretch {
    uint32_t key; /* below the number of nodes */
    uint32_t first;
    uint32_t length;
} stretch;

typedef struct sorting sorting;

/* Lists the stretches that start among some positions, and returns their number. */
typedef uint32_t find_fn(const sorting *job, uint32_t begin, uint32_t end, stretch *found);

struct sorting {
    llp_layering layering;
    find_fn *find;
    const uint32_t *labels;
    const uint8_t *rough_degrees;
    uint32_t chunk_size, shift, buckets;
    llp_dealer *dealer;
    llp_buffer *rooms;                        /* for each worker */
    uint32_t bucket_starts[MOST_BUCKETS + 1]; /* in the new order */
};

llp_status llp_layering_open(llp_env *env, uint32_t nodes, llp_layering *layering) {
    *layering = (llp_layering){env, nodes, llp_alloc(env, nodes, sizeof *layering->position)};
    layering->order = layering->position ? llp_alloc(env, nodes, sizeof *layering->order) : NULL;
    return layering->order ? LLP_OK : LLP_ERROR_MEMORY;
}

void llp_layering_close(llp_layering *layering) {
    llp_free(layering->position);
    llp_free(layering->order);
    *layering = (llp_layering){0};
}

llp_status llp_layering_restart(llp_layering *layering) {
    LLP_TRY(llp_permutation_identity(layering->env, layering->nodes, layering->order));
    return llp_permutation_identity(layering->env, layering->nodes, layering->position);
}

static uint32_t find_by_label(const sorting *job, uint32_t begin, uint32_t end, stretch *found) {
    const uint32_t *labels = job->labels, *order = job->layering.order, *position = job->layering.position;
    uint32_t count = 0, previous = UINT32_MAX;
    for (uint32_t at = begin; at < end; at++) {
        __builtin_prefetch(&labels[order[LLP_MIN(at + (uint64_t)4 * AHEAD, end - 1)]]);
        const uint32_t label = labels[order[at]];
        found[count].key = label;
        found[count].first = at;
        count += label != previous;
        previous = label;
    }
    for (uint32_t i = 0; i < count; i++) {
        __builtin_prefetch(&position[found[count - i > AHEAD ? i + AHEAD : i].key]);
        found[i].key = position[found[i].key];
        found[i].length = (i + 1 < count ? found[i + 1].first : end) - found[i].first;
    }
    return count;
}

/*
 * A bucket must fit in memory, and a graph may have a cluster for each node, all of one density. So neighbours of equal
 * density form one stretch, and a density's keys rise with the position, which spreads it over several buckets.
 */
static uint32_t find_by_density(const sorting *job, uint32_t begin, uint32_t end, stretch *found) {
    const uint32_t *labels = job->labels, *order = job->layering.order, nodes = job->layering.nodes;
    uint32_t first = begin, count = 0;
    uint64_t previous = DENSITY_CLASSES;
    while (first > 0 && first < end && labels[order[first]] == labels[order[first - 1]])
        first++;
    for (uint32_t next = first; first < end; first = next) {
        uint64_t degrees = 0;
        do {
            const uint32_t rough = job->rough_degrees[order[next++]];
            degrees += rough < 16 ? rough : (uint64_t)(8 + rough % 8) << (rough / 8 - 1);
        } while (next < nodes && labels[order[next]] == labels[order[first]]);
        const uint64_t density = 63U - (uint64_t)__builtin_clzll(1 + degrees / (next - first));
        const uint64_t key = density * nodes / DENSITY_CLASSES + first / (2 * DENSITY_CLASSES);
        if (density != previous)
            found[count++] = (stretch){(uint32_t)key, first, 0};
        found[count - 1].length += next - first;
        previous = density;
    }
    return count;
}

static llp_status deal_chunk(void *state, uint64_t chunk, uint32_t worker) {
    sorting *job = state;
    const uint32_t begin = (uint32_t)chunk * job->chunk_size, shift = job->shift;
    const uint32_t length = LLP_MIN(job->chunk_size, job->layering.nodes - begin);
    LLP_TRY(llp_buffer_reserve(job->layering.env, &job->rooms[worker], UINT64_C(2) * length, sizeof(stretch)));
    stretch *found = job->rooms[worker].items;
    const uint32_t count = job->find(job, begin, begin + length, found);
    uint32_t starts[MOST_BUCKETS + 2] = {0}, sizes[MOST_BUCKETS] = {0};
    for (uint32_t i = 0; i < count; i++) {
        starts[(found[i].key >> shift) + 2] += (uint32_t)sizeof *found;
        sizes[found[i].key >> shift] += found[i].length;
    }
    for (uint32_t bucket = 0; bucket < job->buckets; bucket++) {
        starts[bucket + 2] += starts[bucket + 1];
        if (sizes[bucket])
            __atomic_fetch_add(&job->bucket_starts[bucket + 1], sizes[bucket], __ATOMIC_RELAXED);
    }
    uint8_t *pile = (uint8_t *)(found + count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t *next = &starts[(found[i].key >> shift) + 1];
        memcpy(pile + *next, &found[i], sizeof *found);
        *next += (uint32_t)sizeof *found;
    }
    return llp_dealer_add(job->dealer, chunk, pile, starts);
}

/* The positions have served, so the new order goes in their array. */
static llp_status sort_bucket(void *state, uint32_t bucket, const llp_bytes *parts, uint32_t count, uint32_t worker) {
    const sorting *job = state;
    const uint32_t keys = 1U << job->shift, *order = job->layering.order;
    LLP_TRY(llp_buffer_reserve(job->layering.env, &job->rooms[worker], keys, sizeof(uint32_t)));
    uint32_t *starts = memset(job->rooms[worker].items, 0, keys * sizeof *starts), *moved = job->layering.position;
    for (const llp_bytes *part = parts; part < parts + count; part++)
        for (const stretch *each = (const void *)part->at; (const uint8_t *)each < part->at + part->size; each++) {
            starts[each->key & (keys - 1)] += each->length;
            __builtin_prefetch(&order[each->first], 0, 2);
        }
    for (uint32_t key = 0, next = job->bucket_starts[bucket]; key < keys; key++) {
        next += starts[key];
        starts[key] = next - starts[key];
    }
    for (const llp_bytes *part = parts; part < parts + count; part++)
        for (const stretch *each = (const void *)part->at; (const uint8_t *)each < part->at + part->size; each++) {
            const stretch own = *each;
            const uint32_t to = starts[own.key & (keys - 1)];
            starts[own.key & (keys - 1)] = to + own.length;
            for (uint32_t i = 0; i < own.length; i++)
                moved[(size_t)to + i] = order[(size_t)own.first + i];
        }
    return LLP_OK;
}

static llp_status sort_stretches(sorting *job) {
    llp_env *env = job->layering.env;
    const uint32_t nodes = job->layering.nodes;
    job->chunk_size = (uint32_t)LLP_MAX(llp_divide_up(nodes, MOST_CHUNKS), SHORTEST_CHUNK);
    for (job->shift = LEAST_BUCKET_SHIFT; nodes >> job->shift >= MOST_BUCKETS;)
        job->shift++;
    job->buckets = (nodes >> job->shift) + 1;
    if (!(job->rooms = llp_alloc_zeroed(env, env->threads, sizeof *job->rooms)))
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_dealer_new(env, job->buckets, nodes, &job->dealer));
    LLP_TRY(llp_parallel_for_limited(env, llp_workers_with(env, 2 * sizeof(stretch) * job->chunk_size),
                                     llp_divide_up(nodes, job->chunk_size), deal_chunk, job));
    for (uint32_t bucket = 0; bucket < job->buckets; bucket++)
        job->bucket_starts[bucket + 1] += job->bucket_starts[bucket];
    return llp_dealer_drain(job->dealer, 0, sizeof(uint32_t) << job->shift, sort_bucket, job);
}

static llp_status add_layer(llp_layering *layering, sorting job) {
    llp_env *env = layering->env;
    llp_ranks *ranks = llp_work_alone(env);
    const llp_status status = sort_stretches(&job);
    env->ranks = ranks;
    llp_dealer_free(job.dealer);
    for (uint32_t worker = 0; job.rooms && worker < env->threads; worker++)
        llp_buffer_free(&job.rooms[worker]);
    llp_free(job.rooms);
    LLP_TRY(status);
    *layering = (llp_layering){env, layering->nodes, layering->order, layering->position};
    return llp_permutation_invert(env, layering->nodes, layering->order, layering->position);
}

llp_status llp_layering_apply(llp_layering *layering, const uint32_t *labels) {
    return add_layer(layering, (sorting){*layering, find_by_label, labels});
}

llp_status llp_layering_by_density(llp_layering *layering, const uint32_t *labels, const uint8_t *rough_degrees) {
    return add_layer(layering, (sorting){*layering, find_by_density, labels, rough_degrees});
}
