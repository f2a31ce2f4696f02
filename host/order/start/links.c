/*
 * Each node gets a sketch of its neighbours, in either direction, and of itself: the least value that each of 8 hashes
 * takes on them. Two nodes agree in a hash about as often as they share neighbours. Each least value is kept in a byte,
 * as a small floating-point number, so that sketches merge by taking the lesser of each byte, in any order and from any
 * rank. A node with few neighbours has large bytes, so their sum also tells its degree, roughly.
 *
 * An arc's weight is the number of bytes in which its ends agree; then how few neighbours they have; then a hash.
 */
#include "host/order/start/links.h"

#include "host/core/hash.h"
#include "host/core/parallel.h"
#include "host/core/ranks.h"
#include "host/graph/scan.h"

#include <string.h>

#define INLINE static inline __attribute__((always_inline))

#ifdef __x86_64__
#define FOR_ANY_PROCESSOR __attribute__((target_clones("avx2", "default")))
#else
#define FOR_ANY_PROCESSOR
#endif

/* Arcs between the prefetch of a sketch and its use. */
#define AHEAD 24U

typedef uint32_t hashes __attribute__((vector_size(32)));
typedef int32_t signed_hashes __attribute__((vector_size(32)));
typedef float floats __attribute__((vector_size(32)));
typedef uint8_t bytes __attribute__((vector_size(8)));

#define EACH_BYTE UINT64_C(0x0101010101010101)

typedef struct linking {
    llp_env *env;
    const llp_lists *graph;
    uint32_t salt;
    uint64_t *sketches;
    llp_links *links;
    llp_buffer *found; /* for each worker */
} linking;

void llp_links_free(llp_links *links) {
    llp_spool_free(links->spool);
    llp_free(links->batches);
    *links = (llp_links){0};
}

/* The least hashes of some nodes and of one more. */
INLINE uint64_t sketch_of(uint32_t salt, const uint32_t *nodes, uint32_t count, uint32_t last) {
    const hashes factors = {0x9E3779B1, 0x85EBCA77, 0xC2B2AE3D, 0x27D4EB2F,
                            0x165667B1, 0xD3A2646D, 0xFD7046C5, 0xB55A4F09};
    hashes least = factors * llp_rule_mix(last ^ salt);
    for (uint32_t i = 0; i < count; i++) {
        const hashes next = factors * llp_rule_mix(nodes[i] ^ salt);
        for (uint32_t lane = 0; lane < 8; lane++)
            least[lane] = LLP_MIN(least[lane], next[lane]);
    }
    /* The top 19 bits convert exactly. Four bits of exponent and four of mantissa are then kept. */
    const floats converted = __builtin_convertvector((signed_hashes)(least >> 13 | 8), floats);
    return (uint64_t) __builtin_convertvector(((hashes)converted >> 19) - ((127 + 3) << 4), bytes);
}

INLINE void merge_into(uint64_t *sketch, uint64_t added) {
    for (uint64_t old = __atomic_load_n(sketch, __ATOMIC_RELAXED);;) {
        const bytes is_less = (bytes)((bytes)added < (bytes)old);
        const uint64_t merged = (uint64_t)(((bytes)added & is_less) | ((bytes)old & ~is_less));
        if (merged == old ||
            __atomic_compare_exchange_n(sketch, &old, merged, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
            return;
    }
}

static llp_status clear_sketches(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    memset(((const linking *)state)->sketches + begin, 0xFF, (end - begin) * sizeof(uint64_t));
    return LLP_OK;
}

static FOR_ANY_PROCESSOR llp_status sketch_range(void *state, const llp_range *range, uint32_t worker) {
    (void)worker;
    const linking job = *(const linking *)state;
    const uint32_t *target = llp_range_list(range, range->first), *last = llp_range_list(range, range->end);
    for (uint32_t node = range->first; node < range->end; node++) {
        const uint32_t degree = llp_range_degree(range, node);
        const uint64_t own = sketch_of(job.salt, NULL, 0, node);
        merge_into(&job.sketches[node], sketch_of(job.salt, target, degree, node));
        for (const uint32_t *end = target + degree; target < end; target++) {
            __builtin_prefetch(&job.sketches[target[last - target > AHEAD ? AHEAD : 0]]);
            merge_into(&job.sketches[*target], own);
        }
    }
    return LLP_OK;
}

INLINE uint32_t sum_of_bytes(uint64_t sketch) {
    const uint64_t pairs = (sketch & UINT64_C(0x00FF00FF00FF00FF)) + (sketch >> 8 & UINT64_C(0x00FF00FF00FF00FF));
    return (uint32_t)(pairs * UINT64_C(0x0001000100010001) >> 48);
}

INLINE uint32_t weight_of(uint32_t node, uint64_t sketch, uint32_t other, uint64_t other_sketch) {
    const uint64_t equal = (uint64_t)((bytes)sketch == (bytes)other_sketch) & EACH_BYTE;
    const uint32_t smallness = LLP_MIN(sum_of_bytes(sketch), sum_of_bytes(other_sketch));
    return (uint32_t)(equal * EACH_BYTE >> 56) << 28 | smallness << 17 | (node + other) * LLP_MIX_FIRST >> 15 | 1;
}

static FOR_ANY_PROCESSOR llp_status link_range(void *state, const llp_range *range, uint32_t worker) {
    const linking job = *(const linking *)state;
    LLP_TRY(
        llp_buffer_reserve(job.env, &job.found[worker], UINT64_C(3) * (range->end - range->first), sizeof(llp_link)));
    llp_link *found = job.found[worker].items, *next = found;
    const uint32_t *target = llp_range_list(range, range->first), *last = llp_range_list(range, range->end);
    for (uint32_t node = range->first; node < range->end; node++) {
        const uint64_t sketch = job.sketches[node];
        uint64_t best = 0, second = 0, worst = UINT64_MAX;
        for (const uint32_t *end = target + llp_range_degree(range, node); target < end; target++) {
            __builtin_prefetch(&job.sketches[target[last - target > AHEAD ? AHEAD : 0]]);
            if (*target == node)
                continue;
            const uint64_t key = (uint64_t)weight_of(node, sketch, *target, job.sketches[*target]) << 32 | *target;
            second = LLP_MAX(second, LLP_MIN(best, key));
            best = LLP_MAX(best, key);
            worst = LLP_MIN(worst, key);
        }
        const uint64_t keys[] = {best, second, worst < second ? worst : 0};
        for (int i = 0; i < 3; i++)
            if (keys[i])
                *next++ = (llp_link){{node, (uint32_t)keys[i]}, (uint32_t)(keys[i] >> 32)};
    }
    return llp_spool_put(job.env, job.links->spool, found, (uint64_t)(next - found) * sizeof *found,
                         &job.links->batches[llp_block_of(job.graph, range->first)]);
}

static llp_status find_links(linking *job) {
    llp_env *env = job->env;
    llp_links *links = job->links;
    const uint32_t nodes = job->graph->nodes;
    links->batch_count = job->graph->blocks->count;
    if (!(links->batches = llp_alloc_zeroed(env, links->batch_count, sizeof *links->batches)) ||
        !(job->found = llp_alloc_zeroed(env, env->threads, sizeof *job->found)) ||
        !(job->sketches = llp_alloc(env, nodes, sizeof *job->sketches)))
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_spool_new(env, &links->spool));
    LLP_TRY(llp_parallel_ranges(env, nodes, LLP_GRAIN, clear_sketches, job));
    LLP_TRY(llp_scan_lists(env, *job->graph, LLP_ANY_WORKERS, sketch_range, job));
    LLP_TRY(llp_ranks_reduce(env, LLP_MIN_8, job->sketches, nodes * sizeof *job->sketches));
    return llp_scan_lists(env, *job->graph, LLP_ANY_WORKERS, link_range, job);
}

llp_status llp_find_links(llp_env *env, const llp_lists *graph, llp_links *links) {
    *links = (llp_links){0};
    linking job = {env, graph, (uint32_t)llp_mix64(env->options.seed + 1), .links = links};
    const llp_status status = find_links(&job);
    for (uint32_t worker = 0; job.found && worker < env->threads; worker++)
        llp_buffer_free(&job.found[worker]);
    llp_free(job.found);
    llp_free(job.sketches);
    return status;
}
