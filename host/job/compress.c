#include "host/job/compress.h"

#include "host/bv/parts.h"
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/formats/bv_files.h"
#include "host/formats/label_files.h"
#include "host/formats/node_files.h"
#include "host/formats/output/stage.h"
#include "host/formats/write/write.h"
#include "host/graph/transform.h"
#include "host/measure/costs.h"

#include <stdio.h>

static llp_status expect_files(const llp_output *output, const llp_format_options *format) {
    for (int part = 0; format->predecessors && part < LLP_PARTS; part++) {
        char suffix[LLP_SUFFIX_SIZE];
        snprintf(suffix, sizeof suffix, "%s.graph", llp_bv_part_suffix((llp_bv_part)part));
        LLP_TRY(llp_output_expect(output, suffix));
    }
    return llp_output_expect(output, ".perm");
}

llp_status llp_open_checked_output(llp_env *env, const llp_format_options *format, const char *path,
                                   llp_output_kind kind, llp_output **output) {
    *output = NULL;
    if (kind != LLP_OUTPUT_FILE && kind != LLP_OUTPUT_GRAPH && kind != LLP_OUTPUT_COMPRESSED)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "there is no kind of output numbered %d", (int)kind);
    const bool bv = kind == LLP_OUTPUT_COMPRESSED || (kind == LLP_OUTPUT_GRAPH && format->to == LLP_FORMAT_BV);
    if (kind == LLP_OUTPUT_GRAPH)
        LLP_TRY(llp_check_weighted_format(env, format));
    LLP_TRY(llp_output_open(env, path, bv ? LLP_BV_FILES : LLP_SINGLE_FILE, output));
    llp_status status = kind == LLP_OUTPUT_COMPRESSED ? expect_files(*output, format) : LLP_OK;
    if (status == LLP_OK && bv && llp_keeps_weights(format))
        status = llp_output_expect(*output, LLP_LABELLED LLP_PROPERTIES);
    if (status != LLP_OK) {
        llp_output_close(*output);
        *output = NULL;
    }
    return status;
}

static llp_status write_node_files(llp_env *env, const llp_format_options *format, const llp_graph *graph,
                                   const uint32_t *permutation, llp_output *output) {
    llp_output_file *file = NULL;
    llp_phase(env, "write", 0, "nodes");
    LLP_TRY(llp_output_add(output, ".perm", &file));
    LLP_TRY(llp_node_values_save(env, permutation, graph->lists.nodes, format->perm_format, file));
    llp_ids ids = {0};
    llp_status status = llp_ids_permute(env, &graph->ids, permutation, &ids);
    if (status == LLP_OK)
        status = llp_ids_save(env, &ids, output);
    llp_ids_free(&ids);
    return status;
}

static llp_status write_weights(llp_env *env, const llp_job *job) {
    llp_weights *ordered = NULL;
    LLP_TRY(llp_graph_sort_weights(env, job->input, (llp_weights_order){.permutation = job->permutation}, &ordered));
    const llp_status status = ordered ? llp_labels_save(env, ordered, job->input->lists.nodes, job->output) : LLP_OK;
    llp_weights_free(ordered);
    return status;
}

static llp_status write_graph(llp_env *env, const llp_job *job, llp_lists *ordered) {
    llp_costs costs;
    llp_phase(env, "measure", ordered->arcs, "arcs");
    LLP_TRY(llp_measure_costs(env, ordered, &costs));
    llp_report_real(env, costs.gap, "gap_cost");
    llp_report_real(env, costs.distance, "distance_cost");
    LLP_TRY(llp_bv_write(env, ordered, &job->settings->bv, &job->settings->format, job->output));
    return job->output ? llp_output_commit(job->output) : LLP_OK;
}

llp_status llp_job_write(llp_env *env, llp_job *job) {
    const llp_lists graph = llp_job_last_use(job);
    llp_lists ordered = {0};
    if (job->output)
        LLP_TRY(write_node_files(env, &job->settings->format, job->input, job->permutation, job->output));
    if (job->output)
        LLP_TRY(write_weights(env, job));
    llp_free(job->permutation);
    job->permutation = NULL;
    llp_phase(env, "permute", 2 * graph.arcs, "arcs");
    llp_status status = llp_renumber(env, graph, job->order, graph.nodes, &ordered);
    llp_job_free_orders(job);
    if (status == LLP_OK)
        status = write_graph(env, job, &ordered);
    llp_lists_free(&ordered);
    return status;
}
