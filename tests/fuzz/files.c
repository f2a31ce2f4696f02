/*
 * The targets that read a file; FUZZ_TARGET names one. The input's first byte chooses options and the rest is the file.
 * Form feeds separate the files of the targets that have several: for Graphalytics .e, .v and .properties.
 */
#include "tests/fuzz/harness.h"

#include "host/core/memory.h"
#include "host/formats/node_files.h"
#include "host/formats/read/read.h"
#include "host/formats/read/stream/text.h"

typedef struct target {
    const char *name;
    llp_format format;
    const char *files[3];
    size_t inputs; /* how many of them are named to the reader, if not just the first */
} target;

static const target targets[] = {{"edges", LLP_FORMAT_EDGES, {"input.txt"}},
                                 {"csv", LLP_FORMAT_CSV, {"input.csv"}},
                                 {"graphalytics", LLP_FORMAT_EDGES, {"input.e", "input.v", "input.properties"}},
                                 {"ogb", LLP_FORMAT_DETECT, {"edge.csv", "num-node-list.csv"}},
                                 {"parts", LLP_FORMAT_DETECT, {"part-0", "part-1", "part-2"}, 3},
                                 {"adjlist", LLP_FORMAT_ADJLIST, {"input.adjlist"}},
                                 {"ligra", LLP_FORMAT_LIGRA, {"input.adj"}},
                                 {"tve", LLP_FORMAT_TVE, {"input.tve"}},
                                 {"npy", LLP_FORMAT_NPY, {"input.npy"}},
                                 {"mtx", LLP_FORMAT_MTX, {"input.mtx"}},
                                 {"dimacs", LLP_FORMAT_DIMACS, {"input.gr"}},
                                 {"metis", LLP_FORMAT_METIS, {"input.graph"}},
                                 {"graph-txt", LLP_FORMAT_GRAPH_TXT, {"input.graph-txt"}},
                                 {"binary", LLP_FORMAT_CSR, {"input.bin"}},
                                 {"detect", LLP_FORMAT_DETECT, {"input"}},
                                 {"permutation", LLP_FORMAT_DETECT, {"input.perm"}}};

static const target *chosen_target(void) {
    const char *name = getenv("FUZZ_TARGET");
    size_t i = 0;
    while (name && i < LLP_COUNT(targets) && strcmp(targets[i].name, name) != 0)
        i++;
    REQUIRE(name && i < LLP_COUNT(targets));
    return &targets[i];
}

/* '0' gives the defaults. */
static llp_format_options options_of(const target *chosen, uint8_t choice) {
    static char numbered[] = "3,2", named[] = "a,b", encoding[] = "CP1252";
    llp_format_options options = {.from = chosen->format};
    choice ^= '0';
    if (chosen->format == LLP_FORMAT_CSR)
        options.from = (llp_format)(LLP_FORMAT_CSR - choice % 3);
    if (chosen->format == LLP_FORMAT_CSV)
        options.separator = ',';
    options.id_kind = (llp_id_reading)((choice & 3) % 3);
    options.header = (llp_answer)((choice >> 2 & 3) % 3);
    options.comments = (choice & 3) == 3 ? LLP_NO : (choice >> 2 & 3) == 3 ? LLP_YES : LLP_DETECT;
    options.nodes = (llp_optional){choice >> 4 & 1, 9};
    options.columns = choice >> 5 == 1 ? numbered : choice >> 5 == 2 ? named : NULL;
    options.symmetrize = choice >> 5 == 3;
    options.skip_lines = choice >> 5 == 4;
    options.encoding = choice >> 5 == 5 ? encoding : NULL;
    options.strict = choice >> 5 == 6;
    return options;
}

static void check_ids(const llp_ids *ids, uint32_t nodes) {
    REQUIRE(ids->kind == LLP_IDS_NONE || ids->nodes == nodes);
    for (uint32_t node = 1; ids->kind == LLP_IDS_NUMBERS && node < nodes; node++)
        REQUIRE(ids->numbers[node - 1] < ids->numbers[node]);
    for (uint32_t node = 0; ids->kind == LLP_IDS_NAMES && node < nodes; node++) {
        const char *name = llp_ids_name(ids, node);
        REQUIRE(*name && !strpbrk(name, "\r\n") && llp_is_utf8(llp_span_of(name)));
        REQUIRE(node == 0 || strcmp(name, llp_ids_name(ids, node - 1)) != 0);
    }
}

static llp_status read_graph(llp_env *env, const target *chosen, uint8_t choice) {
    const llp_format_options options = options_of(chosen, choice);
    llp_graph graph = {0};
    LLP_TRY(llp_read_graph(env, chosen->files, LLP_MAX(chosen->inputs, 1), &options, &graph));
    check_ids(&graph.ids, graph.lists.nodes);
    const llp_status status = llp_graph_make_plain(env, &graph);
    if (status == LLP_OK)
        fuzz_check_graph(&graph.plain);
    llp_graph_clear(&graph);
    return status;
}

static llp_status read_permutation(llp_env *env, const char *path, uint8_t choice) {
    const uint32_t nodes = choice % 16;
    uint32_t *permutation = NULL;
    LLP_TRY(llp_permutation_load(env, path, (llp_perm_format)(choice / 64), nodes, &permutation));
    uint32_t seen = 0;
    for (uint32_t node = 0; node < nodes; node++)
        seen |= 1U << permutation[node];
    REQUIRE(seen == (1U << nodes) - 1);
    llp_free(permutation);
    return LLP_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const target *chosen = chosen_target();
    if (size == 0)
        return 0;
    llp_span rest = {(const char *)data + 1, size - 1};
    if (!chosen->files[1])
        fuzz_write_file(chosen->files[0], rest);
    for (size_t i = 0; chosen->files[1] && i < LLP_COUNT(chosen->files) && chosen->files[i]; i++)
        fuzz_write_part(chosen->files[i], &rest);
    llp_env env;
    fuzz_begin(&env);
    const bool permutation = strcmp(chosen->name, "permutation") == 0;
    fuzz_end(&env, permutation ? read_permutation(&env, chosen->files[0], data[0]) : read_graph(&env, chosen, data[0]));
    return 0;
}
