#include "tests/fuzz/harness.h"

#include "host/bv/labels.h"
#include "host/core/memory_ledger.h"
#include "host/graph/weights/text.h"

#include <math.h>

void fuzz_begin(llp_env *env) {
    static char nowhere[] = "/dev/null/none";
    REQUIRE(llp_env_init(env));
    env->options = (llp_general_options){.threads = 1, .memory_limit = 16 << 20, .work_dir = nowhere};
    llp_env_enter(env);
}

void fuzz_end(llp_env *env, llp_status status) {
    REQUIRE(status != LLP_CANCELLED);
    REQUIRE((status == LLP_OK) == (env->message[0] == '\0'));
    REQUIRE(env->ledger->references - 1 == (env->inputs != NULL));
    llp_env_destroy(env);
}

void fuzz_write_file(const char *path, llp_span bytes) {
    FILE *file = fopen(path, "wb");
    REQUIRE(file && fwrite(bytes.at, 1, bytes.size, file) == bytes.size && fclose(file) == 0);
}

void fuzz_write_part(const char *path, llp_span *rest) {
    const char *feed = memchr(rest->at, '\f', rest->size);
    const llp_span part = feed ? llp_span_between(rest->at, feed) : *rest;
    fuzz_write_file(path, part);
    *rest = llp_span_after(*rest, part.size + (feed != NULL));
}

void fuzz_check_graph(const llp_csr *graph) {
    REQUIRE(graph->offsets[0] == 0 && graph->offsets[graph->nodes] == graph->arcs);
    for (uint32_t node = 0; node < graph->nodes; node++) {
        REQUIRE(graph->offsets[node] <= graph->offsets[node + 1]);
        const uint32_t *list = llp_list(graph, node);
        for (uint32_t i = 0; i < llp_degree(graph, node); i++)
            REQUIRE(list[i] < graph->nodes && (i == 0 || list[i - 1] < list[i]));
    }
}

typedef struct weight_check {
    const llp_csr *graph;
    llp_weight_type type;
    llp_label_spec spec;
    uint64_t arc;
} weight_check;

static llp_status check_weights(void *state, const llp_weighted_arc *arcs, uint32_t count, uint32_t worker) {
    (void)worker;
    weight_check *check = state;
    for (const llp_weighted_arc *arc = arcs; arc < arcs + count; arc++, check->arc++) {
        const llp_csr *graph = check->graph;
        REQUIRE(arc->ends == llp_join_ends(llp_csr_node_at_arc(graph, check->arc), graph->targets[check->arc]));
        const bool is_real = check->type == LLP_WEIGHTS_REAL;
        const llp_weight_words words = llp_spell_weight(check->type, arc->weight);
        const char *at = words.text;
        llp_weight back;
        REQUIRE(llp_scan_weight(&at, false, &back) == (is_real ? LLP_REAL_FORM : LLP_INTEGER_FORM) && !*at);
        REQUIRE(back.integer == arc->weight.integer || (is_real && isnan(back.real) && isnan(arc->weight.real)));

        uint64_t label[2 + LLP_BV_PADDING / 8] = {0}, position = 0;
        llp_bit_writer writer = llp_bit_writer_at(label, 0);
        const llp_bit_stream stream = {(const uint8_t *)label, llp_put_label(&writer, &check->spec, arc->weight)};
        llp_bit_writer_flush(&writer);
        REQUIRE(llp_read_label(&stream, &position, &check->spec, &back));
        REQUIRE(back.integer == arc->weight.integer && position == stream.bits);
    }
    return LLP_OK;
}

llp_status fuzz_check_weights(llp_env *env, const llp_csr *graph, const llp_weights *weights) {
    REQUIRE(weights && weights->count == graph->arcs);
    weight_check check = {graph, weights->type};
    LLP_TRY(llp_choose_label_spec(env, weights, &check.spec));
    return llp_weights_scan(env, weights, 1, check_weights, &check);
}
