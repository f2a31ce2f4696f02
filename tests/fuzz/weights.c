/* Reads weights from text. The input's first byte chooses the format, the second the options, and the rest is the file.
 */
#include "tests/fuzz/harness.h"

#include "host/formats/read/read.h"

static llp_status read_graph(llp_env *env, const char *path, uint8_t format, uint8_t choice) {
    static const llp_format formats[] = {LLP_FORMAT_EDGES,  LLP_FORMAT_CSV,   LLP_FORMAT_MTX,
                                         LLP_FORMAT_DIMACS, LLP_FORMAT_METIS, LLP_FORMAT_LIGRA};
    static char named[] = "km", numbered[] = "4";
    const llp_format_options options = {.from = formats[format % LLP_COUNT(formats)],
                                        .weights = true,
                                        .repeats = (llp_repeats)(choice % 8 % (LLP_REPEATS_COUNT + 1)),
                                        .symmetrize = choice >> 3 & 1,
                                        .weight_column = choice >> 4 == 1   ? named
                                                         : choice >> 4 == 2 ? numbered
                                                                            : NULL};
    llp_graph graph = {0};
    LLP_TRY(llp_read_graph(env, &path, 1, &options, &graph));
    llp_status status = llp_graph_make_plain(env, &graph);
    if (status == LLP_OK)
        status = fuzz_check_weights(env, &graph.plain, graph.weights);
    llp_graph_clear(&graph);
    return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < 2)
        return 0;
    fuzz_write_file("input", (llp_span){(const char *)data + 2, size - 2});
    llp_env env;
    fuzz_begin(&env);
    fuzz_end(&env, read_graph(&env, "input", data[0], data[1]));
    return 0;
}
