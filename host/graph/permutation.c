#include "host/graph/permutation.h"

#include "host/core/error.h"
#include "host/core/hash.h"
#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"

#include <inttypes.h>
#include <string.h>

#define FEISTEL_ROUNDS 6U

/* Nodes between the prefetch of an entry and its use, and in a task that misses the cache for each. */
#define AHEAD 32U
#define SCATTERED_GRAIN 16384U

typedef struct mapping {
    uint32_t *out;
    const uint32_t *in;
} mapping;

static llp_status write_identity(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    uint32_t *permutation = state;
    for (uint64_t node = begin; node < end; node++)
        permutation[node] = (uint32_t)node;
    return LLP_OK;
}

llp_status llp_permutation_identity(llp_env *env, uint32_t nodes, uint32_t *permutation) {
    return llp_parallel_ranges(env, nodes, LLP_GRAIN, write_identity, permutation);
}

/* A Feistel network permutes the numbers of low_bits + high_bits bits, each on its own, so it needs no shared state. */
typedef struct shuffle {
    uint32_t nodes;
    uint32_t low_bits;
    uint32_t high_bits;
    uint64_t keys[FEISTEL_ROUNDS];
    uint32_t *permutation;
} shuffle;

static uint32_t encipher(const shuffle *cipher, uint32_t value) {
    const uint32_t low_mask = (1U << cipher->low_bits) - 1;
    const uint32_t high_mask = (1U << cipher->high_bits) - 1;
    uint32_t low = value & low_mask;
    uint32_t high = value >> cipher->low_bits;
    for (uint32_t round = 0; round < FEISTEL_ROUNDS; round += 2) {
        high = (high + (uint32_t)llp_mix64(cipher->keys[round] + low)) & high_mask;
        low = (low + (uint32_t)llp_mix64(cipher->keys[round + 1] + high)) & low_mask;
    }
    return high << cipher->low_bits | low;
}

static llp_status write_shuffle(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const shuffle cipher = *(const shuffle *)state;
    for (uint64_t node = begin; node < end; node++)
        cipher.permutation[node] = encipher(&cipher, (uint32_t)node);
    /* An image beyond the graph follows its cycle, which leads back into the graph. */
    for (uint64_t node = begin; node < end; node++)
        while (cipher.permutation[node] >= cipher.nodes)
            cipher.permutation[node] = encipher(&cipher, cipher.permutation[node]);
    return LLP_OK;
}

llp_status llp_permutation_random(llp_env *env, uint32_t nodes, uint64_t seed, uint32_t *permutation) {
    /* Narrower halves would mix badly. */
    const uint32_t bits = nodes > 256 ? 32 - (uint32_t)__builtin_clz(nodes - 1) : 8;
    shuffle cipher = {.nodes = nodes, .low_bits = bits / 2, .high_bits = bits - bits / 2, .permutation = permutation};
    for (uint32_t round = 0; round < FEISTEL_ROUNDS; round++)
        cipher.keys[round] = llp_hash(seed, round);
    return llp_parallel_ranges(env, nodes, LLP_GRAIN, write_shuffle, &cipher);
}

static llp_status write_copy(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const mapping *map = state;
    memcpy(map->out + begin, map->in + begin, (end - begin) * sizeof *map->out);
    return LLP_OK;
}

llp_status llp_permutation_copy(llp_env *env, uint32_t nodes, const uint32_t *permutation, uint32_t *copy) {
    return llp_parallel_ranges(env, nodes, LLP_GRAIN, write_copy, &(mapping){copy, permutation});
}

static llp_status write_inverse(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const mapping map = *(const mapping *)state;
    for (uint64_t node = begin; node < end; node++) {
        __builtin_prefetch(&map.out[map.in[LLP_MIN(node + AHEAD, end - 1)]], 1);
        map.out[map.in[node]] = (uint32_t)node;
    }
    return LLP_OK;
}

llp_status llp_permutation_invert(llp_env *env, uint32_t nodes, const uint32_t *permutation, uint32_t *inverse) {
    return llp_parallel_ranges(env, nodes, SCATTERED_GRAIN, write_inverse, &(mapping){inverse, permutation});
}

static llp_status write_composition(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const mapping map = *(const mapping *)state;
    for (uint64_t node = begin; node < end; node++)
        map.out[node] = map.in[map.out[node]];
    return LLP_OK;
}

llp_status llp_permutation_then(llp_env *env, uint32_t nodes, uint32_t *first, const uint32_t *second) {
    return llp_parallel_ranges(env, nodes, SCATTERED_GRAIN, write_composition, &(mapping){first, second});
}

static llp_status mark_images(llp_env *env, uint32_t nodes, const uint32_t *permutation, uint64_t *taken) {
    for (uint32_t node = 0; node < nodes; node++) {
        const uint32_t image = permutation[node];
        if (image >= nodes)
            return llp_fail(env, LLP_ERROR_INPUT,
                            "not a permutation: entry %" PRIu32 " is %" PRIu32
                            ", which is out of range for a graph of %" PRIu32 " nodes",
                            node, image, nodes);
        const uint64_t bit = UINT64_C(1) << (image % 64);
        if (taken[image / 64] & bit)
            return llp_fail(env, LLP_ERROR_INPUT,
                            "not a permutation: entry %" PRIu32 " is %" PRIu32 ", which is repeated", node, image);
        taken[image / 64] |= bit;
        if (node % LLP_GRAIN == 0 && llp_is_cancelled(env))
            return LLP_CANCELLED;
    }
    return LLP_OK;
}

llp_status llp_permutation_check(llp_env *env, uint32_t nodes, const uint32_t *permutation) {
    uint64_t *taken = llp_alloc_zeroed(env, llp_divide_up(nodes, 64), sizeof *taken);
    if (!taken)
        return LLP_ERROR_MEMORY;
    const llp_status status = mark_images(env, nodes, permutation, taken);
    llp_free(taken);
    return status;
}
