#include "host/graph/id_index.h"

#include "host/core/hash.h"
#include "host/core/memory.h"
#include "host/core/parallel.h"

#include <string.h>
#include <xxhash.h>

bool llp_same_id(llp_id first, llp_id second) {
    if (first.name || second.name)
        return first.name && second.name && strcmp(first.name, second.name) == 0;
    return first.number == second.number;
}

static uint64_t first_slot(const llp_id_index *index, llp_id id) {
    return (id.name ? XXH3_64bits(id.name, strlen(id.name)) : llp_mix64((uint64_t)id.number)) % index->slots;
}

static uint64_t next_slot(const llp_id_index *index, uint64_t slot) {
    return slot + 1 == index->slots ? 0 : slot + 1;
}

static llp_status insert_nodes(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const llp_id_index *index = state;
    for (uint32_t node = (uint32_t)begin; node < end; node++) {
        const llp_id id = llp_id_of(index->ids, node);
        for (uint64_t slot = first_slot(index, id);;) {
            uint32_t held = __atomic_load_n(&index->table[slot], __ATOMIC_RELAXED);
            if (held && !llp_same_id(llp_id_of(index->ids, held - 1), id))
                slot = next_slot(index, slot);
            else if ((held && held <= node) || __atomic_compare_exchange_n(&index->table[slot], &held, node + 1, false,
                                                                           __ATOMIC_RELAXED, __ATOMIC_RELAXED))
                break;
        }
    }
    return LLP_OK;
}

llp_status llp_id_index_build(llp_env *env, const llp_ids *ids, uint32_t nodes, llp_id_index *index) {
    *index = (llp_id_index){ids, nodes, NULL, 2 * (uint64_t)nodes + 1};
    if (ids->kind == LLP_IDS_NONE)
        return LLP_OK;
    index->table = llp_alloc_zeroed(env, index->slots, sizeof *index->table);
    return index->table ? llp_parallel_ranges(env, nodes, LLP_GRAIN, insert_nodes, index) : LLP_ERROR_MEMORY;
}

void llp_id_index_free(llp_id_index *index) {
    llp_free(index->table);
    *index = (llp_id_index){0};
}

bool llp_id_index_find(const llp_id_index *index, llp_id id, uint32_t *node) {
    if (!index->table) {
        *node = (uint32_t)id.number;
        return !id.name && (uint64_t)id.number < index->nodes;
    }
    for (uint64_t slot = first_slot(index, id); index->table[slot]; slot = next_slot(index, slot)) {
        *node = index->table[slot] - 1;
        if (llp_same_id(llp_id_of(index->ids, *node), id))
            return true;
    }
    return false;
}
