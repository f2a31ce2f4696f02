/* Translates between a store's nodes and the input's ids. These calls are quick, and so add nothing to the report. */
#include "host/api/store.h"

#include "host/core/error.h"
#include "host/core/hash.h"
#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/formats/node_files.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <xxhash.h>

/* An id is a name, or a number if the name is NULL. */
typedef struct id_key {
    const char *name;
    int64_t number;
} id_key;

static id_key key_of(const llp_ids *ids, uint32_t node) {
    if (ids->kind == LLP_IDS_NAMES)
        return (id_key){llp_ids_name(ids, node), 0};
    return (id_key){NULL, ids->kind == LLP_IDS_NUMBERS ? ids->numbers[node] : node};
}

static uint64_t first_slot(const llp_store *store, id_key key) {
    return (key.name ? XXH3_64bits(key.name, strlen(key.name)) : llp_mix64((uint64_t)key.number)) % store->id_slots;
}

static uint64_t next_slot(const llp_store *store, uint64_t slot) {
    return slot + 1 == store->id_slots ? 0 : slot + 1;
}

static bool has_key(const llp_store *store, uint32_t node, id_key key) {
    const id_key own = key_of(&store->ids, node);
    return key.name ? own.name && strcmp(own.name, key.name) == 0 : own.number == key.number;
}

/* Of the nodes that share an id, which only a foreign file can have, the lowest stays. */
static llp_status insert_nodes(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const llp_store *store = state;
    for (uint32_t node = (uint32_t)begin; node < end; node++) {
        const id_key key = key_of(&store->ids, node);
        for (uint64_t slot = first_slot(store, key);;) {
            uint32_t held = __atomic_load_n(&store->id_table[slot], __ATOMIC_RELAXED);
            if (held && !has_key(store, held - 1, key))
                slot = next_slot(store, slot);
            else if ((held && held <= node) || __atomic_compare_exchange_n(&store->id_table[slot], &held, node + 1,
                                                                           false, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
                break;
        }
    }
    return LLP_OK;
}

llp_status llp_store_load_ids(llp_env *env, llp_store *store) {
    const uint32_t nodes = llp_store_nodes(store);
    LLP_TRY(llp_ids_load(env, store->graphs[LLP_STORE_MAIN].base, nodes, &store->ids));
    store->has_ids = true;
    if (store->ids.kind == LLP_IDS_NONE)
        return LLP_OK;
    store->id_slots = 2 * (uint64_t)nodes + 1;
    store->id_table = llp_alloc_zeroed(env, store->id_slots, sizeof *store->id_table);
    return store->id_table ? llp_parallel_ranges(env, nodes, LLP_GRAIN, insert_nodes, store) : LLP_ERROR_MEMORY;
}

static bool look_up(const llp_store *store, const char *text, uint32_t *node) {
    id_key key = {text, 0};
    if (store->ids.kind != LLP_IDS_NAMES) {
        char *end = NULL;
        errno = 0;
        key = (id_key){NULL, strtoll(text, &end, 10)};
        if (end == text || *end || errno)
            return false;
    }
    if (store->ids.kind == LLP_IDS_NONE) {
        *node = (uint32_t)key.number;
        return (uint64_t)key.number < llp_store_nodes(store);
    }
    for (uint64_t slot = first_slot(store, key); store->id_table[slot]; slot = next_slot(store, slot)) {
        *node = store->id_table[slot] - 1;
        if (has_key(store, *node, key))
            return true;
    }
    return false;
}

static llp_status begin_translation(llp_env *env, const llp_store *store) {
    llp_clear_error(env);
    if (store->has_ids)
        return LLP_OK;
    return llp_fail(env, LLP_ERROR_ARGUMENT, "the graph was opened without its ids; set \"original-ids\" first");
}

llp_status llp_store_find_id(llp_context *context, const llp_store *store, const char *id, uint32_t *node) {
    llp_env *env = &context->env;
    *node = 0;
    LLP_TRY(begin_translation(env, store));
    uint32_t found = 0;
    if (!id || !look_up(store, id, &found))
        return llp_fail(env, LLP_ERROR_INPUT, "%s has no node whose original id is '%s'",
                        store->graphs[LLP_STORE_MAIN].base, id ? id : "");
    *node = found;
    return LLP_OK;
}

llp_status llp_store_original_id(llp_context *context, const llp_store *store, uint32_t node, const char **id) {
    llp_env *env = &context->env;
    *id = NULL;
    LLP_TRY(begin_translation(env, store));
    if (node >= llp_store_nodes(store))
        return llp_fail(env, LLP_ERROR_ARGUMENT, "there is no node %" PRIu32 ": the graph has %" PRIu32, node,
                        llp_store_nodes(store));
    const id_key key = key_of(&store->ids, node);
    llp_free(context->id_text);
    context->id_text = key.name ? llp_copy_string(env, key.name) : llp_format_string(env, "%" PRId64, key.number);
    *id = context->id_text;
    return *id ? LLP_OK : LLP_ERROR_MEMORY;
}

const int64_t *llp_store_id_numbers(const llp_store *store) {
    return store->ids.numbers;
}

const char *llp_store_id_name(const llp_store *store, uint32_t node) {
    return store->ids.kind == LLP_IDS_NAMES && node < llp_store_nodes(store) ? llp_ids_name(&store->ids, node) : NULL;
}
