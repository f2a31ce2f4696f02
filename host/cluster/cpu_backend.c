#include "host/cluster/cpu_backend.h"

#include "host/cluster/cpu_wave.h"
#include "host/cluster/gammas.h"
#include "host/core/cpu_quota.h"
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/report.h"
#include "kernels/cpu/team.h"

/* Below this many nodes and arcs, finding the topology takes longer than placement could save. */
#define PLACE_FROM_WORK 500000U

/* The most of the memory that is left which the threads' own buffers may take. */
#define BUFFER_SHARE 4U

bool llp_cpu_supports(llp_isa isa) {
    return isa == LLP_ISA_AUTO || isa == LLP_ISA_SCALAR || (isa == LLP_ISA_AVX2 && llp_avx2_supported());
}

uint64_t llp_cpu_bytes_per_node(uint32_t gammas_at_once) {
    return (uint64_t)gammas_at_once * (2 * sizeof(uint32_t) + sizeof(llp_lane_set));
}

static bool prefers_avx2(llp_isa isa) {
    return isa != LLP_ISA_SCALAR && llp_avx2_supported();
}

static bool uses_avx2(llp_isa isa, const llp_apm_task *task) {
    for (uint32_t i = 0; i < task->run_count; i++)
        if (!llp_avx2_fits(task->runs[i].gamma, task->graph.nodes))
            return false;
    return prefers_avx2(isa);
}

static llp_status find_max_degree(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    llp_cpu_job *job = state;
    const uint64_t *offsets = job->task->graph.offsets;
    uint32_t most = 0;
    for (uint64_t node = begin; node < end; node++)
        most = LLP_MAX(most, (uint32_t)(offsets[node + 1] - offsets[node]));
    pthread_mutex_lock(&job->hub.lock);
    job->max_degree = LLP_MAX(job->max_degree, most);
    pthread_mutex_unlock(&job->hub.lock);
    return LLP_OK;
}

static llp_wave_plan plan_next_wave(const llp_cpu_job *job, uint32_t runs_left, uint32_t threads) {
    const llp_apm_task *task = job->task;
    const uint64_t room = llp_memory_room(job->env);
    const uint64_t per_thread =
        llp_member_bytes(task->schedule.window, job->max_degree) + sizeof(llp_member) + sizeof(llp_team);
    threads = (uint32_t)LLP_MAX(LLP_MIN(threads, room / BUFFER_SHARE / per_thread), 1);
    const uint64_t per_run = llp_cpu_bytes_per_node(1) * task->graph.nodes + 16384;
    const uint64_t runs_that_fit = (room - LLP_MIN(room, threads * per_thread)) / per_run;
    return llp_plan_wave(
        (llp_team_needs){.runs_left = runs_left,
                         .runs_that_fit = (uint32_t)LLP_MIN(runs_that_fit, runs_left),
                         .lanes = llp_most_lanes(task->graph.nodes),
                         .threads = threads,
                         .numa_nodes = llp_topology_domains(job->topology),
                         .batch_nodes = LLP_MIN(task->schedule.window, task->graph.nodes) / LLP_BATCHES});
}

static llp_status run_waves(llp_cpu_job *job) {
    llp_apm_task *task = job->task;
    uint32_t threads = job->env->threads;
    for (;;) {
        llp_apm_run *left[LLP_MAX_GAMMAS];
        uint32_t count = 0;
        for (uint32_t i = 0; i < task->run_count && count < LLP_MAX_GAMMAS; i++)
            if (!task->runs[i].done)
                left[count++] = &task->runs[i];
        if (count == 0)
            return LLP_OK;
        const llp_wave_plan plan = plan_next_wave(job, count, threads);
        /* Runs from all over the list, so that the waves take about as long as each other. */
        for (uint32_t i = 0; i < plan.runs; i++)
            left[i] = left[i * count / plan.runs];
        LLP_TRY(llp_run_wave(job, &plan, left, &threads));
        for (uint32_t i = 0; threads >= plan.threads && i < plan.runs; i++) {
            left[i]->done = true;
            if (!task->finished(task->host, left[i]))
                return LLP_CANCELLED;
        }
    }
}

static llp_status prepare_and_run(llp_cpu_job *job) {
    const llp_apm_graph *graph = &job->task->graph;
    LLP_TRY(llp_parallel_ranges(job->env, graph->nodes, LLP_GRAIN, find_max_degree, job));
    if (job->max_degree > LLP_TABLE_DEGREE &&
        !(job->hub.counts = llp_alloc_zeroed(job->env, graph->nodes, sizeof *job->hub.counts)))
        return LLP_ERROR_MEMORY;
    if (job->env->threads > 1 && graph->nodes + graph->arcs >= PLACE_FROM_WORK)
        job->topology = llp_topology_load();
    return run_waves(job);
}

static llp_status run(llp_env *env, const llp_device_options *options, llp_apm_task *task) {
    if (!llp_cpu_supports(options->isa))
        return llp_fail(env, LLP_ERROR_ARGUMENT, "this processor lacks the instructions that --isa names; use auto");
    llp_cpu_job job = {.env = env,
                       .task = task,
                       .decide = uses_avx2(options->isa, task) ? llp_decide_avx2 : llp_decide_scalar,
                       .hub = {.lock = PTHREAD_MUTEX_INITIALIZER}};
    const llp_status status = prepare_and_run(&job);
    llp_topology_free(job.topology);
    llp_free(job.hub.counts);
    return status;
}

static llp_status describe(llp_env *env, const llp_device_options *options) {
    llp_topology *topology = llp_topology_load();
    llp_topology_describe(env, topology);
    llp_topology_free(topology);
    llp_report_count(env, llp_usable_cpus(), "cpu.usable_threads");
    llp_report_string(env, "scalar", "cpu.isas.0");
    if (llp_avx2_supported())
        llp_report_string(env, "avx2", "cpu.isas.1");
    llp_report_string(env, prefers_avx2(options->isa) ? "avx2" : "scalar", "cpu.isa");
    return LLP_OK;
}

const llp_backend llp_cpu_backend = {"cpu", run, describe};
