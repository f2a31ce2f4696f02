/* Translates between a store's nodes and the input's ids. These calls are quick, and so add nothing to the report. */
#include "host/api/store.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/formats/node_files.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

llp_status llp_store_load_ids(llp_env *env, llp_store *store) {
    const uint32_t nodes = llp_store_nodes(store);
    LLP_TRY(llp_ids_load(env, store->graphs[LLP_STORE_MAIN].base, nodes, &store->ids));
    store->has_ids = true;
    return llp_id_index_build(env, &store->ids, nodes, &store->id_index);
}

static bool look_up(const llp_store *store, const char *text, uint32_t *node) {
    if (store->ids.kind == LLP_IDS_NAMES)
        return llp_id_index_find(&store->id_index, (llp_id){text, 0}, node);
    char *end = NULL;
    errno = 0;
    const llp_id id = {NULL, strtoll(text, &end, 10)};
    return end != text && !*end && !errno && llp_id_index_find(&store->id_index, id, node);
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
    const llp_id key = llp_id_of(&store->ids, node);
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
