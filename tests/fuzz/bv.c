/*
 * The input is .properties, a zero byte, the size of .offsets in one byte, .offsets and .graph. Every reader of records
 * must reach the same verdict and the same graph, and offsets may only add a reason to refuse it.
 */
#include "tests/fuzz/harness.h"

#include "host/bv/decode.h"
#include "host/bv/query.h"
#include "host/core/error.h"
#include "host/graph/window.h"

#include <string.h>

static uint8_t *padded_copy(const uint8_t *bytes, size_t size) {
    uint8_t *copy = calloc(size + LLP_BV_PADDING, 1);
    REQUIRE(copy);
    return memcpy(copy, bytes, size);
}

static llp_status decode_to_arrays(llp_env *env, const llp_bv_source *source, const uint8_t *offsets,
                                   size_t offsets_size, llp_csr *graph) {
    llp_lists lists;
    *graph = (llp_csr){0};
    LLP_TRY(llp_bv_decode(env, source, offsets, offsets_size, NULL, NULL, &lists));
    const llp_status status = llp_lists_expand(env, lists, graph);
    llp_lists_free(&lists);
    return status;
}

static llp_status decode(llp_env *env, const llp_bv_source *source, const uint8_t *offsets, size_t offsets_size,
                         const llp_csr *expected) {
    llp_csr graph;
    llp_clear_error(env);
    const llp_status status = decode_to_arrays(env, source, offsets, offsets_size, &graph);
    if (status == LLP_OK) {
        fuzz_check_graph(&graph);
        REQUIRE(graph.nodes == source->header.nodes && graph.arcs == source->header.arcs);
    }
    if (status == LLP_OK && expected->offsets) {
        REQUIRE(memcmp(graph.offsets, expected->offsets, graph.nodes * sizeof *graph.offsets) == 0);
        REQUIRE(memcmp(graph.targets, expected->targets, graph.arcs * sizeof *graph.targets) == 0);
    }
    llp_csr_free(&graph);
    return status;
}

/* With offsets, single lists can be read from a graph that is damaged elsewhere. */
static void query_lists(llp_env *env, const llp_bv_source *source, const uint8_t *offsets, size_t offsets_size,
                        const llp_csr *expected) {
    llp_bv_indexed graph;
    if (llp_bv_add_index(env, source, offsets, offsets_size, &graph) != LLP_OK)
        return;
    llp_bv_query query = {.env = env, .graph = &graph};
    for (uint32_t node = LLP_MIN(source->header.nodes, 256); node-- > 0;) {
        const uint32_t *list = NULL;
        uint32_t degree = 0;
        const llp_status status = llp_bv_successors(&query, node, &list, &degree);
        REQUIRE(status != LLP_ERROR_INPUT || !expected);
        for (uint32_t i = 0; status == LLP_OK && i < degree; i++)
            REQUIRE(list[i] < source->header.nodes && (!expected || list[i] == llp_list(expected, node)[i]));
    }
    llp_bv_query_free(&query);
    llp_bv_index_free(&graph.index);
}

static llp_status compare_readers(llp_env *env, llp_bv_source source, const uint8_t *offsets, size_t offsets_size) {
    llp_csr plain;
    llp_bv_choose_reader(&source, LLP_BV_ANY_CODES);
    const llp_status verdict = decode_to_arrays(env, &source, NULL, 0, &plain);
    for (llp_bv_path path = LLP_BV_USUAL_CODES; path <= LLP_BV_USUAL_CODES_WIDE; path++) {
        llp_bv_choose_reader(&source, path);
        REQUIRE((decode(env, &source, NULL, 0, &plain) == LLP_OK) == (verdict == LLP_OK));
    }
    const llp_status status = decode(env, &source, offsets, offsets_size, &plain);
    REQUIRE(status != LLP_OK || verdict != LLP_ERROR_INPUT);
    query_lists(env, &source, offsets, offsets_size, status == LLP_OK && verdict == LLP_OK ? &plain : NULL);
    llp_csr_free(&plain);
    return status == LLP_OK ? env->status : status;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const uint8_t *end = data + size;
    const uint8_t *zero = memchr(data, 0, size);
    if (!zero || end - zero < 2 || end - zero < 2 + zero[1])
        return 0;
    llp_env env;
    llp_bv_header header;
    fuzz_begin(&env);
    llp_status status = llp_bv_parse_properties(&env, (const char *)data, (size_t)(zero - data), &header);
    if (status == LLP_OK) {
        const size_t offsets_size = zero[1];
        const size_t graph_size = (size_t)(end - zero) - 2 - offsets_size;
        uint8_t *offsets = padded_copy(zero + 2, offsets_size);
        uint8_t *graph = padded_copy(end - graph_size, graph_size);
        status = compare_readers(&env, llp_bv_source_of(&header, graph, graph_size), offsets, offsets_size);
        free(offsets);
        free(graph);
    }
    fuzz_end(&env, status);
    return 0;
}
