#include "host/job/job_hashes.h"

#include "host/core/parallel.h"
#include "host/core/ranks.h"
#include "host/graph/window.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <xxhash.h>

/* An array's hash is its seed plus the hashes of its blocks, each seeded with that seed plus the block's place. */
#define HASH_BLOCK_BYTES (UINT64_C(1) << 20)

uint64_t llp_hash_text(uint64_t seed, const char *format, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return XXH3_64bits_withSeed(text, strlen(text), seed);
}

/* The texts hold what was asked for, not what a release makes of it. */
uint64_t llp_hash_run_options(const llp_env *env, const llp_settings *settings) {
    const llp_order_options *order = &settings->order;
    uint64_t hash = llp_hash_text(0, "seed=%" PRIu64 " level=%s order=%s", env->options.seed,
                                  llp_level_name(order->level), llp_name_order(order->order).text);
    if (order->shuffle.given)
        hash = llp_hash_text(hash, "shuffle=%" PRIu64, order->shuffle.value);
    for (uint32_t i = 0; i < order->gammas.count; i++)
        hash = llp_hash_text(hash, "gamma=%" PRIu32 "/%" PRIu32, order->gammas.values[i].numerator,
                             order->gammas.values[i].denominator);
    return hash;
}

uint64_t llp_hash_order_options(const llp_env *env, const llp_settings *settings, bool is_format_1) {
    const llp_order_options *order = &settings->order;
    const llp_bv_options *bv = &settings->bv;
    uint64_t hash = llp_hash_run_options(env, settings);
    /* The default keeps the text that it had in format 1, where it meant "ranked". */
    const char *const composing[] = {[LLP_COMPOSE_AUTO] = "ranked",
                                     [LLP_COMPOSE_SWEEP] = "sweep",
                                     [LLP_COMPOSE_RANKED] = is_format_1 ? "ranked" : "always ranked",
                                     [LLP_COMPOSE_PAPER] = "paper"};
    hash = llp_hash_text(hash, "compose=%s", composing[order->compose]);
    if (order->level >= LLP_LEVEL_HIGH)
        hash =
            llp_hash_text(hash, "bv=%" PRIu32 ",%" PRIu32 ",%" PRIu32 ",%" PRIu32 ",%s", bv->window, bv->max_ref_count,
                          bv->min_interval, bv->zeta_k, bv->references == LLP_REFERENCES_GREEDY ? "greedy" : "best");
    if (order->level >= LLP_LEVEL_HIGH && bv->codes == LLP_CODES_AUTO)
        hash = llp_hash_text(hash, "codes-for=%d", (int)bv->codes_for);
    return hash;
}

typedef struct array_hash {
    const char *bytes;
    uint64_t seed;
    uint64_t sum;
} array_hash;

static llp_status hash_block(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    array_hash *array = state;
    const uint64_t hash = XXH3_64bits_withSeed(array->bytes + begin, end - begin, array->seed + begin);
    __atomic_fetch_add(&array->sum, hash, __ATOMIC_RELAXED);
    return LLP_OK;
}

llp_status llp_hash_array(llp_env *env, const void *bytes, uint64_t size, uint64_t seed, uint64_t *hash) {
    array_hash array = {bytes, seed, seed};
    LLP_TRY(llp_parallel_ranges(env, size, HASH_BLOCK_BYTES, hash_block, &array));
    *hash = array.sum;
    return LLP_OK;
}

static llp_status hash_lists(void *state, const llp_range *range, uint32_t worker) {
    (void)worker;
    uint64_t sum = 0;
    for (uint32_t node = range->first; node < range->end; node++)
        sum +=
            XXH3_64bits_withSeed(llp_range_list(range, node), llp_range_degree(range, node) * sizeof(uint32_t), node);
    __atomic_fetch_add((uint64_t *)state, sum, __ATOMIC_RELAXED);
    return LLP_OK;
}

llp_status llp_hash_graph(llp_env *env, const llp_lists *graph, uint64_t *hash) {
    *hash = 0;
    LLP_TRY(llp_scan_lists(env, *graph, LLP_ANY_WORKERS, hash_lists, hash));
    return llp_ranks_reduce(env, LLP_SUM_64, hash, sizeof *hash);
}

/* llp_hash_array, for an array that comes piece by piece. */
typedef struct streamed_hash {
    uint8_t *block;
    uint64_t size;
    uint64_t seed;
    uint64_t sum;
    uint64_t arcs;
} streamed_hash;

static void end_block(streamed_hash *array, uint64_t length) {
    if (length)
        array->sum += XXH3_64bits_withSeed(array->block, length, array->seed + (array->size - length));
}

static void feed(streamed_hash *array, const void *bytes, uint64_t size) {
    for (uint64_t done = 0, taken = 0; done < size; done += taken) {
        taken = LLP_MIN(size - done, HASH_BLOCK_BYTES - array->size % HASH_BLOCK_BYTES);
        memcpy(array->block + array->size % HASH_BLOCK_BYTES, (const uint8_t *)bytes + done, taken);
        array->size += taken;
        end_block(array, array->size % HASH_BLOCK_BYTES ? 0 : HASH_BLOCK_BYTES);
    }
}

static llp_status feed_offsets(void *state, const llp_range *range) {
    streamed_hash *array = state;
    for (uint32_t node = range->first; node < range->end; node++) {
        array->arcs += llp_range_degree(range, node);
        feed(array, &array->arcs, sizeof array->arcs);
    }
    return LLP_OK;
}

static llp_status feed_targets(void *state, const llp_range *range) {
    feed(state, llp_range_list(range, range->first), llp_range_arcs(range) * sizeof(uint32_t));
    return LLP_OK;
}

llp_status llp_hash_graph_as_format_1(llp_env *env, const llp_lists *graph, uint64_t *hash) {
    streamed_hash array = {llp_alloc(env, HASH_BLOCK_BYTES, 1)};
    if (!array.block)
        return LLP_ERROR_MEMORY;
    feed(&array, &array.arcs, sizeof array.arcs);
    llp_status status = llp_each_window(env, graph, feed_offsets, &array);
    end_block(&array, array.size % HASH_BLOCK_BYTES);
    array = (streamed_hash){array.block, .seed = array.sum, .sum = array.sum};
    if (status == LLP_OK)
        status = llp_each_window(env, graph, feed_targets, &array);
    end_block(&array, array.size % HASH_BLOCK_BYTES);
    llp_free(array.block);
    *hash = array.sum;
    return status;
}
