#include "host/api/context.h"
#include "host/cluster/cpu_backend.h"
#include "host/cluster/cuda_backend.h"
#include "host/cluster/device_check.h"
#include "host/core/error.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/job/job.h"

#include <xxhash.h>

/* The check's graph, unless the options size it: a moment's work for a CPU, or enough to fill a GPU. */
#define CPU_NODES 20000U
#define GPU_NODES 4000000U
#define ARCS_PER_NODE 12U

static llp_status generate_graph(llp_env *env, llp_generate_options generate, bool for_gpu, llp_graph *graph) {
    if (!generate.nodes.given && !generate.arcs.given)
        generate.nodes = (llp_optional){true, for_gpu ? GPU_NODES : CPU_NODES};
    if (!generate.arcs.given)
        generate.arcs = (llp_optional){true, generate.nodes.value * ARCS_PER_NODE};
    if (!generate.nodes.given)
        generate.nodes = (llp_optional){true, LLP_MIN(generate.arcs.value / ARCS_PER_NODE, LLP_MAX_NODES)};
    llp_phase(env, "generate", 0, "arcs");
    return llp_generate(env, &generate, &graph->lists);
}

/* The kernels get the graph as the main job would cluster it. */
static llp_status check_kernels(llp_env *env, const llp_settings *settings, const llp_graph *graph,
                                const llp_gpu_list *gpus) {
    llp_started started = {0};
    llp_phase_hold(env);
    llp_status status = llp_start(env, graph->lists, &(llp_order_options){0}, &started);
    llp_phase_release(env);
    if (status == LLP_OK) {
        const llp_lists neighbours = llp_lists_view(started.symmetrized, LLP_NEIGHBOURS);
        llp_report_count(env, neighbours.nodes, "nodes");
        llp_report_count(env, neighbours.arcs, "arcs");
        status = llp_check_devices(env, &settings->device, &neighbours, gpus);
    }
    llp_started_free(&started);
    return status;
}

typedef struct timed_job {
    double seconds;
    double cluster_seconds;
    uint64_t order_hash;
} timed_job;

/* All that `compress` does but read and write files. Its figures go to a report of their own, which is dropped. */
static llp_status time_job(llp_env *env, const llp_settings *settings, const llp_graph *graph, timed_job *timed) {
    llp_phase_end(env);
    struct json_t *report = env->report;
    env->report = NULL;
    const double start = llp_now();
    llp_job job = {settings, graph, LLP_FROM_SCRATCH};
    llp_status status = llp_job_run(env, &job, LLP_JOB_NUMBER);
    if (status == LLP_OK) {
        timed->order_hash = XXH3_64bits(job.permutation, graph->lists.nodes * sizeof *job.permutation);
        status = llp_job_run(env, &job, LLP_JOB_WRITE);
    }
    llp_job_close(&job, false);
    llp_phase_end(env);
    timed->seconds = llp_now() - start;
    timed->cluster_seconds = llp_report_get_number(env, "seconds.cluster");
    llp_report_reset(env);
    env->report = report;
    return status;
}

/* On the CPU, and then on all the GPUs together, whose start is part of the time. */
static llp_status time_jobs(llp_env *env, llp_settings settings, const llp_graph *graph, const llp_gpu_list *gpus) {
    static const char *const names[] = {"cpu", "cuda"};
    llp_device_choice choices[] = {{LLP_DEVICE_CPU, 0}, {LLP_DEVICE_CUDA, 0}};
    for (uint32_t i = 0; i < gpus->count; i++)
        choices[1].gpus |= UINT64_C(1) << gpus->indices[i];
    timed_job jobs[2] = {0};
    llp_report_list(env, "jobs");
    for (uint32_t i = 0; i < (gpus->count ? 2U : 1U); i++) {
        settings.device.device = choices[i];
        LLP_TRY(time_job(env, &settings, graph, &jobs[i]));
        if (jobs[i].order_hash != jobs[0].order_hash)
            return llp_fail(env, LLP_ERROR_MISMATCH, "a whole job gives another order on the GPU than on the CPU");
        llp_report_string(env, names[i], "jobs.%u.device", i);
        llp_report_real(env, jobs[i].seconds, "jobs.%u.seconds", i);
        llp_report_real(env, jobs[i].cluster_seconds, "jobs.%u.cluster_seconds", i);
    }
    return LLP_OK;
}

static llp_status check_devices(llp_env *env, const llp_settings *settings) {
    const llp_device_choice choice = settings->device.device;
    const llp_gpu_list gpus = choice.kind == LLP_DEVICE_CPU ? (llp_gpu_list){0} : llp_choose_gpus(choice);
    if (gpus.count == 0 && choice.kind == LLP_DEVICE_CUDA)
        return llp_fail(env, LLP_ERROR_DEVICE, "%s", gpus.problem.text);
    llp_graph graph = {0};
    llp_status status = generate_graph(env, settings->generate, gpus.count != 0, &graph);
    if (status == LLP_OK)
        status = check_kernels(env, settings, &graph, &gpus);
    if (status == LLP_OK)
        status = time_jobs(env, *settings, &graph, &gpus);
    llp_graph_clear(&graph);
    return status;
}

static llp_status list_devices(llp_env *env, const llp_settings *settings, bool check) {
    LLP_TRY(llp_cpu_backend.describe(env, &settings->device));
    LLP_TRY(llp_cuda_backend.describe(env, &settings->device));
    return check ? check_devices(env, settings) : LLP_OK;
}

llp_status llp_devices(llp_context *context, int check) {
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, list_devices(&context->env, &context->settings, check != 0));
}
