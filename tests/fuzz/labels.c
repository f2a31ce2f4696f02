/* Reads labels over one small graph. Form feeds separate .properties, .labels and .labeloffsets, which may be left out.
 */
#include "tests/fuzz/harness.h"

#include "host/core/error.h"
#include "host/formats/label_files.h"

static llp_status index_labels(llp_env *env, uint32_t nodes) {
    llp_label_files files;
    llp_bv_index index = {0};
    llp_status status = llp_labels_open(env, "input", UINT64_MAX, &files);
    if (status == LLP_OK)
        status = llp_labels_index(env, &files, nodes, &index);
    for (uint32_t node = 0; status == LLP_OK && node <= nodes; node++) {
        const llp_bit_stream stream = llp_stream_of(&files.labels);
        uint64_t position = llp_bv_position(&index, node);
        REQUIRE(position <= stream.bits);
        REQUIRE(!llp_read_label(&stream, &position, &files.spec, &(llp_weight){0}) || position <= stream.bits);
    }
    llp_bv_index_free(&index);
    llp_labels_close(&files);
    return status;
}

static llp_status load_labels(llp_env *env, const llp_csr *graph) {
    llp_lists lists;
    llp_weights *weights = NULL;
    LLP_TRY(llp_lists_of_csr(env, graph, &lists));
    llp_status status = llp_labels_load(env, "input", &lists, &weights);
    if (status == LLP_OK)
        status = fuzz_check_weights(env, graph, weights);
    llp_weights_free(weights);
    llp_lists_free(&lists);
    return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static uint64_t offsets[] = {0, 2, 2, 3, 4};
    static uint32_t targets[4 + LLP_CSR_SLACK] = {1, 2, 2, 0};
    const llp_csr graph = {4, 4, offsets, targets};
    llp_span rest = {(const char *)data, size};
    fuzz_write_part("input.properties", &rest);
    fuzz_write_part("input" LLP_LABELS, &rest);
    if (rest.size)
        fuzz_write_file("input" LLP_LABEL_OFFSETS, rest);
    else
        remove("input" LLP_LABEL_OFFSETS);
    llp_env env;
    fuzz_begin(&env);
    fuzz_end(&env, index_labels(&env, graph.nodes));
    fuzz_begin(&env);
    fuzz_end(&env, load_labels(&env, &graph));
    return 0;
}
