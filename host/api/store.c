/* Opens a compressed graph for queries. */
#include "host/api/store.h"

#include "host/bv/parts.h"
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/formats/bv_files.h"
#include "host/formats/output/checksums.h"

#include <stdio.h>

/* The checksum comes from the main graph's .properties, which also proves that a part belongs to it. */
static llp_status check_file(llp_env *env, const char *main_base, const char *stem, const char *extension,
                             const llp_bv_mapping *file) {
    char suffix[LLP_SUFFIX_SIZE];
    snprintf(suffix, sizeof suffix, "%s%s", stem, extension);
    if (!file->bytes || file->size > LLP_LARGEST_CHECKSUMMED)
        return LLP_OK;
    return llp_checksums_check(env, main_base, suffix, file->bytes, file->size);
}

static llp_status index_input(llp_env *env, const char *main_base, const char *stem, const llp_bv_input *input,
                              llp_stored_graph *graph) {
    LLP_TRY(check_file(env, main_base, stem, ".graph", &input->graph));
    LLP_TRY(check_file(env, main_base, stem, ".offsets", &input->offsets));
    const llp_status status =
        llp_bv_add_index(env, &input->source, input->offsets.bytes, input->offsets.size, &graph->lists);
    return status == LLP_ERROR_INPUT ? llp_bv_explain_damage(env, graph->base, input) : status;
}

static llp_status open_graph(llp_env *env, const char *main_base, const char *stem, llp_stored_graph *graph) {
    graph->base = llp_format_string(env, "%s%s", main_base, stem);
    if (!graph->base)
        return LLP_ERROR_MEMORY;
    llp_bv_input input;
    llp_status status = llp_bv_input_open(env, graph->base, &input);
    if (status == LLP_OK)
        status = index_input(env, main_base, stem, &input, graph);
    graph->file = input.graph;
    llp_bv_unmap(&input.offsets);
    return status;
}

static llp_status open_part(llp_env *env, llp_store *store, llp_bv_part part, llp_stored_graph *graph) {
    const char *base = store->graphs[LLP_STORE_MAIN].base, *stem = llp_bv_part_suffix(part);
    char suffix[LLP_SUFFIX_SIZE];
    snprintf(suffix, sizeof suffix, "%s.graph", stem);
    llp_checksums listed;
    LLP_TRY(llp_checksums_read(env, base, &listed));
    if (llp_suffixes_find(&listed.files, suffix) < 0)
        return llp_fail(env, LLP_ERROR_INPUT, "%s was stored without predecessors; compress it with --predecessors",
                        base);
    LLP_TRY(open_graph(env, base, stem, graph));
    if (graph->lists.source.header.nodes != llp_store_nodes(store))
        return llp_fail(env, LLP_ERROR_INPUT, "%s has other nodes than %s; compress again with --predecessors",
                        graph->base, base);
    return LLP_OK;
}

/* Frees the store after a failure. */
static llp_status hand_over(llp_status status, llp_store **store) {
    if (status != LLP_OK) {
        llp_store_free(*store);
        *store = NULL;
    }
    return status;
}

llp_status llp_store_open_base(llp_env *env, const char *base, llp_store **store) {
    *store = llp_alloc_zeroed(env, 1, sizeof **store);
    if (!*store)
        return LLP_ERROR_MEMORY;
    return hand_over(open_graph(env, base, "", &(*store)->graphs[LLP_STORE_MAIN]), store);
}

llp_status llp_store_of_encoded(llp_env *env, const llp_bv_encoded *encoded, llp_store **store) {
    *store = llp_alloc_zeroed(env, 1, sizeof **store);
    if (!*store)
        return LLP_ERROR_MEMORY;
    llp_stored_graph *graph = &(*store)->graphs[LLP_STORE_MAIN];
    const llp_bv_source source = llp_bv_source_of_encoded(encoded);
    graph->base = llp_copy_string(env, "the encoded graph");
    if (!graph->base)
        return hand_over(LLP_ERROR_MEMORY, store);
    return hand_over(llp_bv_add_index(env, &source, encoded->offsets, encoded->offsets_bytes, &graph->lists), store);
}

static llp_status open_store(llp_env *env, const llp_format_options *options, const char *path, llp_store **store) {
    if (!path || !*path)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "opening a compressed graph needs a path");
    char *base = NULL;
    LLP_TRY(llp_bv_find_base(env, path, &base));
    if (!base)
        return llp_fail(env, LLP_ERROR_INPUT,
                        "%s is not a BV graph: there is no .properties file for it; 'llp compress' makes one", path);
    llp_phase(env, "open", 0, "nodes");
    const llp_status status = llp_store_open_base(env, base, store);
    llp_free(base);
    LLP_TRY(status);
    llp_stored_graph *graphs = (*store)->graphs;
    if (options->predecessors) {
        LLP_TRY(open_part(env, *store, LLP_PART_SYMMETRIC, &graphs[LLP_STORE_SYMMETRIC]));
        LLP_TRY(open_part(env, *store, LLP_PART_REST_TRANSPOSED, &graphs[LLP_STORE_REST_TRANSPOSED]));
    }
    LLP_TRY(llp_store_open_weights(env, options, path, *store));
    llp_report_count(env, llp_store_nodes(*store), "nodes");
    llp_report_count(env, llp_store_arcs(*store), "arcs");
    return options->original_ids ? llp_store_load_ids(env, *store) : LLP_OK;
}

llp_status llp_store_open(llp_context *context, const char *path, llp_store **store) {
    llp_env *env = &context->env;
    *store = NULL;
    llp_env_enter(env);
    return llp_env_leave(env, hand_over(open_store(env, &context->settings.format, path, store), store));
}

void llp_store_free(llp_store *store) {
    if (!store)
        return;
    for (int graph = 0; graph < LLP_STORE_GRAPHS; graph++) {
        llp_free(store->graphs[graph].base);
        llp_bv_unmap(&store->graphs[graph].file);
        llp_bv_index_free(&store->graphs[graph].lists.index);
    }
    llp_labels_close(&store->labels);
    llp_bv_index_free(&store->label_index);
    llp_ids_free(&store->ids);
    llp_id_index_free(&store->id_index);
    llp_free(store);
}

uint32_t llp_store_nodes(const llp_store *store) {
    return store->graphs[LLP_STORE_MAIN].lists.source.header.nodes;
}

uint64_t llp_store_arcs(const llp_store *store) {
    return store->graphs[LLP_STORE_MAIN].lists.source.header.arcs;
}
