/* Runs the main job without writing its files, checks the result, and times access. */
#include "host/api/bench.h"

#include "host/bv/decode.h"
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/formats/bv_files.h"
#include "host/formats/read/read.h"
#include "host/graph/transform.h"
#include "host/job/preflight.h"
#include "host/measure/scan_bound.h"

#include <jansson.h>

/* No part of the job. */
#define BOUND_PHASE "bound"

typedef struct benchmark {
    llp_graph input;
    double scan_bound;
    llp_graph ordered;
    llp_bv_encoded encoded;
    llp_graph decoded;
    char *base;
    llp_store *store;
} benchmark;

static bool are_equal(const llp_csr *first, const llp_csr *second) {
    return first->nodes == second->nodes && first->arcs == second->arcs &&
           memcmp(first->offsets, second->offsets, ((size_t)first->nodes + 1) * sizeof *first->offsets) == 0 &&
           memcmp(first->targets, second->targets, first->arcs * sizeof *first->targets) == 0;
}

/* The bound is measured on the job's own layers, while it has them. */
static llp_status order(llp_env *env, llp_job *job, benchmark *run) {
    LLP_TRY(llp_job_run(env, job, LLP_JOB_START));
    if (job->settings->order.order == LLP_ORDER_LLP && job->started.layers.graph.arcs) {
        llp_phase(env, BOUND_PHASE, 0, "arcs");
        LLP_TRY(llp_measure_scan_bound(env, &job->started.layers, &run->scan_bound));
    }
    LLP_TRY(llp_job_run(env, job, LLP_JOB_NUMBER));
    const llp_lists graph = llp_job_last_use(job);
    llp_phase(env, "permute", 2 * graph.arcs, "arcs");
    return llp_renumber(env, graph, job->order, graph.nodes, &run->ordered.lists);
}

static llp_status run_job(llp_env *env, const llp_settings *settings, const char *path, benchmark *run) {
    LLP_TRY(llp_read_graph(env, &path, 1, &settings->format, &run->input));
    llp_job job = {settings, &run->input, LLP_FROM_SCRATCH};
    const llp_status status = order(env, &job, run);
    llp_job_close(&job, false);
    LLP_TRY(status);
    const llp_lists *graph = &run->ordered.lists;
    llp_phase(env, "encode", graph->arcs, "arcs");
    LLP_TRY(llp_bv_encode(env, graph, &settings->bv, &run->encoded));
    llp_bv_report(env, &run->encoded);
    llp_phase(env, "decode", graph->arcs, "arcs");
    const llp_bv_source source = llp_bv_source_of_encoded(&run->encoded);
    LLP_TRY(
        llp_bv_decode(env, &source, run->encoded.offsets, run->encoded.offsets_bytes, NULL, NULL, &run->decoded.lists));
    llp_phase_end(env);
    LLP_TRY(llp_graph_make_plain(env, &run->ordered));
    LLP_TRY(llp_graph_make_plain(env, &run->decoded));
    if (!are_equal(&run->ordered.plain, &run->decoded.plain))
        return llp_fail(env, LLP_ERROR_MISMATCH, "the encoded graph does not decode to the one that was encoded");
    llp_graph_clear(&run->decoded);
    return LLP_OK;
}

/* The report adds up the seconds of all calls, so those from `before` this one are taken off. */
static void report_rates(llp_env *env, const json_t *before, uint64_t arcs) {
    const char *phase = NULL;
    json_t *total = NULL;
    json_object_foreach(json_object_get(env->report, "seconds"), phase, total) {
        const double seconds = json_number_value(total) - json_number_value(json_object_get(before, phase));
        if (seconds > 0 && strcmp(phase, BOUND_PHASE) != 0)
            llp_report_real(env, (double)arcs / seconds, "arcs_per_second.%s", phase);
    }
}

static void report_apm_rate(llp_env *env, double bound) {
    if (bound <= 0)
        return;
    const double scanned = llp_report_get_number(env, "apm.scanned_arcs");
    llp_report_real(env, scanned / llp_report_get_number(env, "seconds.cluster"), "apm.arcs_per_second");
    llp_report_real(env, bound, "apm.bound_arcs_per_second");
}

/* A BV input is timed as it is stored, so that the figures compare with other readers' on the same file. */
static llp_status time_access(llp_env *env, const llp_format_options *format, const char *path, benchmark *run) {
    llp_phase(env, "access", 0, "arcs");
    if (run->input.input_is_bv && !format->symmetrize && !format->nodes.given)
        LLP_TRY(llp_bv_find_base(env, path, &run->base));
    llp_report_string(env, run->base ? "input" : "result", "access_to");
    if (run->base)
        LLP_TRY(llp_store_open_base(env, run->base, &run->store));
    else
        LLP_TRY(llp_store_of_encoded(env, &run->encoded, &run->store));
    llp_graph *graph = run->base ? &run->input : &run->ordered;
    LLP_TRY(llp_graph_make_plain(env, graph));
    return llp_bench_access(env, run->store, &graph->plain);
}

static llp_status bench(llp_env *env, const llp_settings *settings, const char *path) {
    if (!path || !*path)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "a benchmark needs the path of a graph");
    LLP_TRY(llp_preflight_order(env, settings, LLP_FROM_SCRATCH));
    benchmark run = {0};
    json_t *before = json_deep_copy(json_object_get(env->report, "seconds"));
    llp_status status = run_job(env, settings, path, &run);
    if (status == LLP_OK) {
        report_rates(env, before, run.ordered.lists.arcs);
        report_apm_rate(env, run.scan_bound);
        status = time_access(env, &settings->format, path, &run);
    }
    json_decref(before);
    llp_store_free(run.store);
    llp_free(run.base);
    llp_graph_clear(&run.decoded);
    llp_bv_encoded_free(&run.encoded);
    llp_graph_clear(&run.ordered);
    llp_graph_clear(&run.input);
    return status;
}

llp_status llp_bench(llp_context *context, const char *path) {
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, bench(&context->env, &context->settings, path));
}
