#include "host/cluster/apm.h"

#include "host/cluster/cpu_backend.h"
#include "host/cluster/cuda_backend.h"
#include "host/cluster/cuda_head_start.h"
#include "host/cluster/dealt_runs.h"
#include "host/core/error.h"
#include "host/core/notes.h"
#include "host/core/progress.h"
#include "host/core/ranks.h"
#include "host/core/report.h"

/* Turns the caller's statuses into the task's booleans and back. */
typedef struct apm_host {
    llp_env *env;
    llp_run_hooks hooks;
    llp_status stopped_by;
    bool on_gpu;
} apm_host;

static bool advance(void *state, uint64_t scanned_arcs) {
    const apm_host *host = state;
    return llp_advance(host->env, scanned_arcs) == LLP_OK;
}

static bool goes_on_after(apm_host *host, llp_status status) {
    if (status != LLP_OK)
        __atomic_store_n(&host->stopped_by, status, __ATOMIC_RELAXED);
    return status == LLP_OK;
}

static bool finish(void *state, llp_apm_run *run) {
    apm_host *host = state;
    return host->stopped_by == LLP_OK &&
           (!host->hooks.finished || goes_on_after(host, host->hooks.finished(host->hooks.state, run, host->on_gpu)));
}

static bool save(void *state, const llp_apm_run *run) {
    apm_host *host = state;
    return goes_on_after(host, host->hooks.save(host->hooks.state, run));
}

static bool hold(void *state, llp_apm_run *run) {
    apm_host *host = state;
    return goes_on_after(host, host->hooks.hold(host->hooks.state, run));
}

static void release(void *state, llp_apm_run *run) {
    const apm_host *host = state;
    host->hooks.release(host->hooks.state, run);
}

static bool read_block(const llp_apm_graph *graph, uint32_t block, void *bytes) {
    const llp_parcel *parcel = &((const llp_lists *)graph->lists)->blocks->homes[block].parcel;
    return llp_parcel_read(graph->reader, parcel, 0, parcel->size, bytes) == LLP_OK;
}

llp_apm_graph llp_apm_graph_of(llp_env *env, const llp_lists *graph) {
    const llp_blocks *blocks = graph->blocks;
    return (llp_apm_graph){graph->nodes, graph->arcs, blocks->max_degree, blocks->count, blocks->table, read_block,
                           env,          graph};
}

static llp_status run_on(const llp_backend *backend, llp_env *env, const llp_device_options *options,
                         llp_apm_task *task) {
    apm_host *host = task->host;
    host->on_gpu = backend == &llp_cuda_backend;
    llp_report_string(env, backend->name, "device");
    const llp_status status = backend->run(env, options, task);
    return host->stopped_by != LLP_OK ? host->stopped_by : status;
}

/* A GPU hands its runs back from threads of its own, so it is given only as many at a time as there is room for. */
static llp_status run_on_gpus(llp_env *env, const llp_device_options *options, const llp_apm_task *task) {
    const apm_host *host = task->host;
    llp_spool *spool = ((const llp_lists *)task->graph.lists)->blocks->spool;
    llp_apm_task part = *task;
    do {
        const uint64_t fitting = llp_runs_that_fit(env, task->graph.nodes);
        part.run_count = (uint32_t)LLP_MIN(fitting, (uint64_t)(task->runs + task->run_count - part.runs));
        for (llp_apm_run *run = part.runs; run < part.runs + part.run_count; run++)
            if (!run->done && task->hold && !task->hold(task->host, run))
                return host->stopped_by;
        llp_spool_pin(spool);
        const llp_status status = run_on(&llp_cuda_backend, env, options, &part);
        llp_spool_unpin(spool);
        /* A block that cannot be read stops the back end as a callback would. */
        LLP_TRY(status == LLP_CANCELLED && env->status != LLP_OK ? env->status : status);
        part.runs += part.run_count;
    } while (part.runs != task->runs + task->run_count);
    return LLP_OK;
}

llp_status llp_apm(llp_env *env, const llp_device_options *options, const llp_lists *graph,
                   const llp_schedule *schedule, llp_apm_run *runs, uint32_t run_count, llp_run_hooks hooks) {
    apm_host host = {env, hooks, LLP_OK};
    llp_apm_task task = {.graph = llp_apm_graph_of(env, graph),
                         .schedule = *schedule,
                         .runs = runs,
                         .run_count = run_count,
                         .host = &host,
                         .advance = advance,
                         .finished = finish,
                         .save = hooks.save ? save : NULL,
                         .hold = hooks.hold ? hold : NULL,
                         .release = hooks.release ? release : NULL};
    const llp_device_kind kind = options->device.kind;
    const llp_workload work = {graph->nodes, graph->arcs, llp_pending_runs(&task)};
    uint64_t takes_gpu = llp_takes_gpu(env, options, work, llp_head_start_seconds(env));
    if (graph->blocks->ranks > 1) {
        LLP_TRY(llp_ranks_agree(env, &takes_gpu));
        if (takes_gpu)
            return llp_deal_runs(env, options, graph, schedule, runs, run_count, hooks, llp_apm);
    }
    if (takes_gpu) {
        const llp_status status = run_on_gpus(env, options, &task);
        if (status != LLP_ERROR_DEVICE)
            return status;
        if (kind == LLP_DEVICE_CUDA) {
            llp_prefix_error(env, "cannot use --device cuda (--device cpu gives the same result)");
            return status;
        }
        llp_note_once(env, "clustering on the CPU: %s", env->message);
        llp_clear_error(env);
    }
    const llp_status status = run_on(&llp_cpu_backend, env, options, &task);
    llp_release_gpus(env);
    return status;
}
