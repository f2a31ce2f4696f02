#include "host/cluster/cuda_backend.h"

#include "host/cluster/cuda_head_start.h"
#include "host/core/error.h"
#include "host/core/report.h"

#include <stdio.h>

static llp_status run(llp_env *env, const llp_device_options *options, llp_apm_task *task) {
    if (llp_pending_runs(task) == 0) {
        const llp_gpu_list gpus = llp_choose_gpus(options->device);
        return gpus.count != 0 ? LLP_OK : llp_fail(env, LLP_ERROR_DEVICE, "%s", gpus.problem.text);
    }
    llp_crew *crew = NULL;
    LLP_TRY(llp_take_crew(env, options, llp_pending_runs(task), &crew));
    const llp_status status = llp_crew_run(crew, task);
    llp_crew_end(crew);
    return status;
}

static void describe_gpu(llp_env *env, uint32_t gpu) {
    llp_gpu_problem problem;
    llp_gpu_info info;
    const bool usable = llp_gpu_describe(gpu, &info, &problem);
    char capability[32];
    snprintf(capability, sizeof capability, "%d.%d", info.major, info.minor);
    llp_report_count(env, gpu, "gpus.%u.index", gpu);
    llp_report_string(env, info.name, "gpus.%u.name", gpu);
    llp_report_string(env, capability, "gpus.%u.compute_capability", gpu);
    llp_report_count(env, info.multiprocessors, "gpus.%u.multiprocessors", gpu);
    llp_report_count(env, info.memory_bytes, "gpus.%u.memory_bytes", gpu);
    if (!usable)
        llp_report_string(env, problem.text, "gpus.%u.problem", gpu);
}

static llp_status describe(llp_env *env, const llp_device_options *options) {
    (void)options;
    llp_gpu_problem problem;
    uint32_t count = 0;
    llp_report_list(env, "gpus");
    if (!llp_gpu_count(&count, &problem))
        llp_report_string(env, problem.text, "no_gpu");
    for (uint32_t gpu = 0; gpu < count; gpu++)
        describe_gpu(env, gpu);
    return LLP_OK;
}

const llp_backend llp_cuda_backend = {"cuda", run, describe};
