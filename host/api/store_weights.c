/* Queries for weights. Only successors have labels, so a predecessor's weight is looked up in that node's list. */
#include "host/api/store.h"

#include "host/core/error.h"

llp_status llp_store_open_weights(llp_env *env, const llp_format_options *options, const char *path, llp_store *store) {
    char *labelled = NULL;
    if (!llp_keeps_weights(options) && !options->stored_weights)
        return LLP_OK;
    LLP_TRY(llp_labels_find(env, options, path, store->graphs[LLP_STORE_MAIN].base, &labelled));
    if (!labelled)
        return LLP_OK;
    llp_status status = llp_labels_open(env, labelled, LLP_LARGEST_CHECKSUMMED, &store->labels);
    if (status == LLP_OK)
        status = llp_labels_index(env, &store->labels, llp_store_nodes(store), &store->label_index);
    llp_bv_unmap(&store->labels.offsets);
    llp_free(labelled);
    return status;
}

llp_weight_type llp_store_weight_type(const llp_store *store) {
    return store->labels.base ? llp_label_type(&store->labels.spec) : LLP_WEIGHTS_NONE;
}

/* Reads `count` of the labels of a node that has `degree`, from number `first` on. */
static llp_status read_labels(llp_cursor *cursor, uint32_t node, uint32_t degree, uint32_t first, uint32_t count,
                              llp_weight *weights) {
    const llp_label_files *files = &cursor->store->labels;
    const llp_bit_stream stream = llp_stream_of(&files->labels);
    const uint64_t end = llp_bv_position(&cursor->store->label_index, node + UINT64_C(1));
    uint64_t position = llp_bv_position(&cursor->store->label_index, node);
    bool is_sound = true;
    if (files->spec.label_class == LLP_FIXED_LABEL) {
        is_sound = end - position == (uint64_t)degree * files->spec.width;
        position += (uint64_t)first * files->spec.width;
    } else {
        for (uint32_t skipped = 0; is_sound && skipped < first; skipped++)
            is_sound = llp_read_label(&stream, &position, &files->spec, &(llp_weight){0});
    }
    for (uint32_t i = 0; is_sound && i < count; i++)
        is_sound = llp_read_label(&stream, &position, &files->spec, &weights[i]);
    if (!is_sound || (first + count == degree ? position != end : position > end))
        return llp_fail_damaged_labels(&cursor->env, files, node);
    return LLP_OK;
}

static llp_status weight_of_arc(llp_cursor *cursor, uint32_t source, uint32_t target, llp_weight *weight) {
    const uint32_t *list = NULL;
    uint32_t degree = 0, place = 0;
    LLP_TRY(llp_cursor_successors(cursor, source, &list, &degree));
    for (uint32_t length = degree; length > 1; length -= length / 2)
        place += list[place + length / 2] <= target ? length / 2 : 0;
    if (!degree || list[place] != target)
        return llp_fail(&cursor->env, LLP_ERROR_INPUT, "%s and its predecessors disagree; 'llp verify' tells more",
                        cursor->store->graphs[LLP_STORE_MAIN].base);
    return read_labels(cursor, source, degree, place, 1, weight);
}

/* The predecessors stay in the cursor's `merged`, which a query for successors leaves alone. */
static llp_status weigh_list(llp_cursor *cursor, llp_list_kind kind, uint32_t node, llp_weight **next, uint64_t *room) {
    const uint32_t *list = NULL;
    uint32_t degree = 0;
    LLP_TRY(kind == LLP_LIST_SUCCESSORS ? llp_cursor_outdegree(cursor, node, &degree)
                                        : llp_cursor_predecessors(cursor, node, &list, &degree));
    if (degree > *room)
        return llp_refuse_room(cursor);
    if (kind == LLP_LIST_SUCCESSORS)
        LLP_TRY(read_labels(cursor, node, degree, 0, degree, *next));
    for (uint32_t i = 0; list && i < degree; i++)
        LLP_TRY(weight_of_arc(cursor, list[i], node, *next + i));
    *next = degree ? *next + degree : *next;
    *room -= degree;
    return LLP_OK;
}

llp_status llp_cursor_weights(llp_cursor *cursor, llp_list_kind kind, uint64_t count, const uint32_t *nodes,
                              uint64_t arcs, llp_weight *weights) {
    LLP_TRY(llp_check_batch(cursor, kind, count, nodes, weights || !arcs));
    if (!cursor->store->labels.base)
        return llp_fail(&cursor->env, LLP_ERROR_ARGUMENT,
                        "the graph was opened without weights; set \"weights\" first");
    for (uint64_t i = 0; i < count; i++)
        LLP_TRY(weigh_list(cursor, kind, nodes[i], &weights, &arcs));
    return arcs ? llp_refuse_room(cursor) : LLP_OK;
}
