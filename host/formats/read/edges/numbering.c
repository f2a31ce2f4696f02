/* Numbers the ids of a file that does not state its nodes, once all of them have been seen. */
#include "host/formats/read/edges/collector.h"

#include "host/core/memory.h"
#include "host/core/ranks.h"

/* A bitmap of the ids, with its ranks, serves up to this many values an arc. Beyond that a dictionary is smaller. */
#define BITMAP_VALUES_PER_ARC 8U
#define BITMAP_FREE_VALUES (1U << 24)

static bool is_dense(uint64_t used, uint64_t highest) {
    return 2 * used > highest;
}

/* The same arcs as a row of their ends. */
static uint32_t *ends_of(llp_arc *arcs) {
    return (uint32_t *)(void *)arcs;
}

typedef struct bitmap {
    uint32_t highest;
    uint64_t used;
    uint64_t *words;
    uint32_t *ranks; /* the ids before each word */
} bitmap;

static llp_status mark_ids(void *state, llp_arc *arcs, size_t count, uint32_t worker) {
    (void)worker;
    bitmap *map = state;
    if (is_dense(__atomic_load_n(&map->used, __ATOMIC_RELAXED), map->highest))
        return LLP_OK;
    const uint32_t *ends = ends_of(arcs);
    uint64_t added = 0;
    for (size_t i = 0; i < 2 * count; i++) {
        uint64_t *word = &map->words[ends[i] / 64];
        const uint64_t bit = UINT64_C(1) << ends[i] % 64;
        if (!(__atomic_load_n(word, __ATOMIC_RELAXED) & bit))
            added += !(__atomic_fetch_or(word, bit, __ATOMIC_RELAXED) & bit);
    }
    __atomic_fetch_add(&map->used, added, __ATOMIC_RELAXED);
    return LLP_OK;
}

static llp_status rank_ids(void *state, llp_arc *arcs, size_t count, uint32_t worker) {
    (void)worker;
    const bitmap *map = state;
    uint32_t *ends = ends_of(arcs);
    for (size_t i = 0; i < 2 * count; i++) {
        const uint64_t lower = map->words[ends[i] / 64] & ((UINT64_C(1) << ends[i] % 64) - 1);
        ends[i] = map->ranks[ends[i] / 64] + (uint32_t)__builtin_popcountll(lower);
    }
    return LLP_OK;
}

/* A rank that stopped marking has shown that the ids are dense, and so will the ranks together. */
static llp_status join_bitmaps(llp_env *env, bitmap *map, uint32_t words) {
    if (!env->ranks)
        return LLP_OK;
    LLP_TRY(llp_ranks_reduce(env, LLP_OR_8, map->words, words * sizeof *map->words));
    map->used = 0;
    for (uint32_t word = 0; word < words; word++)
        map->used += (uint64_t)__builtin_popcountll(map->words[word]);
    return LLP_OK;
}

static llp_status number_by_bitmap(llp_collector *collector, bitmap *map, uint32_t *nodes, llp_ids *ids) {
    const uint32_t words = map->highest / 64 + 1;
    map->words = llp_alloc_bulk(collector->env, words, sizeof *map->words);
    if (!map->words)
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_builder_read(collector->builder, mark_ids, map));
    LLP_TRY(join_bitmaps(collector->env, map, words));
    *nodes = map->highest + 1;
    if (is_dense(map->used, map->highest))
        return LLP_OK;
    map->ranks = llp_alloc_bulk(collector->env, words, sizeof *map->ranks);
    if (!map->ranks)
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_ids_alloc_numbers(collector->env, (uint32_t)map->used, ids));
    *nodes = 0;
    for (uint32_t word = 0; word < words; word++) {
        map->ranks[word] = *nodes;
        for (uint64_t bits = map->words[word]; bits; bits &= bits - 1)
            ids->numbers[(*nodes)++] = (int64_t)word * 64 + __builtin_ctzll(bits);
    }
    return llp_collector_rewrite(collector, rank_ids, map);
}

static llp_status encode_direct_ids(void *state, llp_arc *arcs, size_t count, uint32_t worker) {
    (void)worker;
    llp_lookup lookups[LLP_MAX_LOOKUPS / 4];
    uint32_t *ends = ends_of(arcs);
    for (size_t i = 0; i < 2 * count;) {
        size_t found = 0;
        for (; i < 2 * count && found < LLP_COUNT(lookups); i++)
            if (ends[i] < LLP_DIRECT_CODES)
                lookups[found++] = (llp_lookup){.key = ends[i], .code = &ends[i]};
        LLP_TRY(llp_dictionary_encode(state, lookups, found));
    }
    return LLP_OK;
}

typedef struct decoding {
    const llp_dictionary *dictionary;
    const int64_t *own_numbers; /* when the ids turn out to be the node numbers */
} decoding;

static llp_status decode_ids(void *state, llp_arc *arcs, size_t count, uint32_t worker) {
    (void)worker;
    const decoding *job = state;
    uint32_t *ends = ends_of(arcs);
    llp_dictionary_decode(job->dictionary, ends, 2 * count);
    for (size_t i = 0; job->own_numbers && i < 2 * count; i++)
        ends[i] = (uint32_t)job->own_numbers[ends[i]];
    return LLP_OK;
}

static llp_status number_by_dictionary(llp_collector *collector, uint32_t *nodes, llp_ids *ids) {
    const bool integers = collector->numbering.kind == LLP_NUMBER_INTEGERS;
    if (integers) {
        LLP_TRY(llp_collector_rewrite(collector, encode_direct_ids, collector->dictionary));
        LLP_TRY(llp_dictionary_join_ranks(collector->env, collector->dictionary));
    }
    LLP_TRY(llp_dictionary_number(collector->dictionary, ids));
    const int64_t highest = integers ? ids->numbers[ids->nodes - 1] : 0;
    const bool dense =
        integers && ids->numbers[0] >= 0 && highest < LLP_MAX_NODES && is_dense(ids->nodes, (uint64_t)highest);
    *nodes = dense ? (uint32_t)highest + 1 : ids->nodes;
    decoding job = {collector->dictionary, dense ? ids->numbers : NULL};
    LLP_TRY(llp_collector_rewrite(collector, decode_ids, &job));
    if (dense)
        llp_ids_free(ids);
    return LLP_OK;
}

llp_status llp_number_found_ids(llp_collector *collector, uint32_t highest, uint32_t *nodes, llp_ids *ids) {
    if (llp_dictionary_size(collector->dictionary) ||
        highest > BITMAP_VALUES_PER_ARC * llp_collector_count(collector) + BITMAP_FREE_VALUES)
        return number_by_dictionary(collector, nodes, ids);
    bitmap map = {.highest = highest};
    const llp_status status = number_by_bitmap(collector, &map, nodes, ids);
    llp_free(map.words);
    llp_free(map.ranks);
    return status;
}
