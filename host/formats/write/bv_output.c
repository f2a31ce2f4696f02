/* Writes a BV graph's files. */
#include "host/formats/bv_files.h"

#include "host/bv/ef.h"
#include "host/bv/parts.h"
#include "host/bv/properties.h"
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/formats/output/stage.h"
#include "host/graph/transform.h"

#include <stdio.h>
#include <string.h>

/* Passes over the arcs for the three parts: two to symmetrize, and up to two to encode them all. */
#define PARTS_PASSES 4U

typedef struct writing {
    llp_env *env;
    const llp_bv_options *bv;
    bool ef;
    llp_output *output;
} writing;

static llp_status add_file(llp_output *output, const char *stem, const char *extension, const void *bytes,
                           uint64_t size, llp_output_file **file) {
    char suffix[LLP_SUFFIX_SIZE];
    snprintf(suffix, sizeof suffix, "%s%s", stem, extension);
    LLP_TRY(llp_output_add(output, suffix, file));
    return llp_output_write(*file, bytes, size);
}

static llp_status add_ef(const writing *job, const char *stem, const llp_bv_encoded *encoded,
                         const uint64_t *positions) {
    uint64_t size = 0;
    uint8_t *bytes = NULL;
    llp_output_file *file = NULL;
    llp_status status = llp_bv_make_ef(job->env, positions, encoded->nodes, encoded->graph_bytes, &bytes, &size);
    if (status == LLP_OK)
        status = add_file(job->output, stem, ".ef", bytes, size, &file);
    llp_free(bytes);
    return status;
}

static llp_status write_stream(void *files, llp_bv_stream stream, const void *bytes, uint64_t size) {
    llp_output_file *file = ((llp_output_file **)files)[stream];
    return file ? llp_output_write(file, bytes, size) : LLP_OK;
}

/*
 * webgraph-rs reads .offsets in whole words, so it gets zeros up to a multiple of 8 bytes, which Java ignores. And .ef
 * comes after .graph, because webgraph-rs takes an older index for a stale one.
 */
static llp_status end_graph(const writing *job, const char *stem, const llp_bv_encoded *encoded, llp_bv_sink sink) {
    static const uint64_t zeros = 0;
    llp_output_file *file = NULL;
    char text[LLP_BV_PROPERTIES_SIZE];
    LLP_TRY(write_stream(sink.state, LLP_BV_OFFSETS_STREAM, &zeros, (0 - encoded->offsets_bytes) % sizeof zeros));
    if (job->ef)
        LLP_TRY(add_ef(job, stem, encoded, sink.positions));
    LLP_TRY(add_file(job->output, stem, ".properties", text, llp_bv_format_properties(encoded, text), &file));
    return llp_output_write_checksums(job->output, file);
}

static llp_status add_graph(const writing *job, const char *stem, const llp_lists *graph, llp_bv_encoded *encoded) {
    llp_output_file *files[LLP_BV_STREAMS] = {NULL};
    llp_bv_sink sink = {write_stream, files};
    if (!job->output)
        return llp_bv_encode_to(job->env, graph, job->bv, sink, encoded);
    LLP_TRY(add_file(job->output, stem, ".graph", "", 0, &files[LLP_BV_GRAPH_STREAM]));
    LLP_TRY(add_file(job->output, stem, ".offsets", "", 0, &files[LLP_BV_OFFSETS_STREAM]));
    if (job->ef && !(sink.positions = llp_alloc(job->env, graph->nodes + UINT64_C(1), sizeof *sink.positions)))
        return LLP_ERROR_MEMORY;
    llp_status status = llp_bv_encode_to(job->env, graph, job->bv, sink, encoded);
    if (status == LLP_OK)
        status = end_graph(job, stem, encoded, sink);
    llp_free(sink.positions);
    return status;
}

static llp_status add_parts(const writing *job, const llp_lists *graph) {
    llp_lists symmetrized;
    uint64_t bits = 0;
    llp_phase(job->env, "predecessors", PARTS_PASSES * graph->arcs, "arcs");
    llp_status status = llp_symmetrize(job->env, *graph, NULL, &symmetrized);
    for (llp_bv_part part = 0; status == LLP_OK && part < LLP_PARTS; part++) {
        const llp_lists arcs = llp_lists_view(symmetrized, llp_bv_part_view(part));
        llp_bv_encoded encoded = {0};
        status = add_graph(job, llp_bv_part_suffix(part), &arcs, &encoded);
        if (part == LLP_PART_SYMMETRIC)
            llp_report_real(job->env, (double)arcs.arcs / (double)graph->arcs, "predecessors.symmetric_arcs");
        bits += encoded.tally.bits;
    }
    llp_lists_free(&symmetrized);
    llp_report_real(job->env, (double)bits / (double)graph->arcs, "predecessors.bits_per_link");
    return status;
}

void llp_bv_report(llp_env *env, const llp_bv_encoded *encoded) {
    const double bits = (double)encoded->tally.bits, arcs = (double)encoded->arcs;
    llp_report_count(env, encoded->nodes, "nodes");
    llp_report_count(env, encoded->arcs, "arcs");
    llp_report_real(env, bits / arcs, "bits_per_link");
    llp_report_real(env, bits / encoded->nodes, "bits_per_node");
    llp_report_real(env, (double)encoded->tally.copied_arcs / arcs, "copied_arcs");
    llp_report_count(env, encoded->graph_bytes, "graph_bytes");
    llp_report_count(env, encoded->options.window, "bv.window");
    llp_report_count(env, encoded->options.max_ref_count, "bv.max_ref_count");
    llp_report_count(env, encoded->options.min_interval, "bv.min_interval");
    llp_report_count(env, encoded->options.zeta_k, "bv.zeta_k");
    llp_report_string(env, encoded->options.references == LLP_REFERENCES_BEST ? "best" : "greedy", "bv.references");
    for (llp_bv_field field = 0; field < LLP_BV_OFFSETS; field++)
        llp_report_string(env, llp_name_code(llp_bv_code_of(&encoded->options, field)).text, "bv.codes.%s",
                          llp_bv_field_name(field));
}

static void warn_of_dotted_name(llp_env *env, const char *base) {
    const char *name = strrchr(base, '/') ? strrchr(base, '/') + 1 : base;
    const char *dot = strrchr(name, '.');
    if (dot && dot != name)
        llp_warn(env,
                 "webgraph-rs drops the '%s' of the base name %s, and so opens another graph or none; choose a name "
                 "without a dot",
                 dot, base);
}

llp_status llp_bv_write(llp_env *env, const llp_lists *graph, const llp_bv_options *bv,
                        const llp_format_options *format, llp_output *output) {
    const writing job = {env, bv, format->ef, output};
    if (format->ef && output)
        warn_of_dotted_name(env, llp_output_path(output));
    if (bv->codes_for != LLP_BOTH_PEERS && bv->codes == LLP_CODES_DEFAULT)
        llp_note(env, "--codes-for has no effect without --codes auto; both readers open the default codes");
    if (format->predecessors)
        LLP_TRY(add_parts(&job, graph));
    llp_bv_encoded encoded;
    llp_phase(env, "encode", graph->arcs, "arcs");
    LLP_TRY(add_graph(&job, "", graph, &encoded));
    llp_phase(env, "write", 0, "bytes");
    llp_bv_report(env, &encoded);
    return LLP_OK;
}
