#include "host/cluster/device_choice.h"

#include "host/cluster/gpu_expected.h"
#include "host/core/parallel.h"

#include <stdio.h>

/*
 * The cost model; docs/internals/gpu.md tells where each figure comes from. A GPU pays for each batch however little is
 * in it, and for each scanned arc. All its figures are estimates.
 */
#define TYPICAL_ROUNDS 5.0
#define TYPICAL_SCANS 3.0 /* of each arc by each run */
#define CPU_SECONDS_A_SCANNED_ARC 5e-9
#define CPU_SECONDS_TO_PREPARE_AN_ARC 20e-9
#define GPU_START_SECONDS 0.5
#define GPU_SECONDS_A_BATCH 35e-6
#define GPU_SECONDS_A_SCANNED_ARC 0.03e-9
#define BUS_SECONDS_A_BYTE 0.2e-9
#define PACKED_BYTES_AN_ARC 2.0

static double cpu_seconds(const llp_env *env, llp_workload work) {
    return (double)work.arcs * work.runs * TYPICAL_SCANS * CPU_SECONDS_A_SCANNED_ARC / env->threads;
}

static double gpu_seconds(llp_workload work, double hidden_seconds) {
    const uint64_t windows = llp_divide_up(work.nodes, llp_rule_window(work.nodes, work.arcs));
    const double batches =
        (double)(windows * LLP_BATCHES * llp_divide_up(work.runs, LLP_GPU_MAX_RUNS)) * TYPICAL_ROUNDS;
    const double bytes = (double)work.arcs * PACKED_BYTES_AN_ARC + (double)work.nodes * work.runs * sizeof(uint32_t);
    return LLP_MAX(GPU_START_SECONDS - hidden_seconds, 0) + bytes * BUS_SECONDS_A_BYTE + batches * GPU_SECONDS_A_BATCH +
           (double)work.arcs * work.runs * TYPICAL_SCANS * GPU_SECONDS_A_SCANNED_ARC;
}

double llp_preparing_seconds(const llp_env *env, llp_workload work) {
    return (double)work.arcs * CPU_SECONDS_TO_PREPARE_AN_ARC / env->threads;
}

bool llp_takes_gpu(const llp_env *env, const llp_device_options *options, llp_workload work, double hidden_seconds) {
    if (options->device.kind != LLP_DEVICE_AUTO)
        return options->device.kind == LLP_DEVICE_CUDA;
    const bool gains = options->gpu_min_arcs.given ? work.arcs >= options->gpu_min_arcs.value
                                                   : gpu_seconds(work, hidden_seconds) < cpu_seconds(env, work);
    return gains && work.runs != 0 && llp_gpu_built() && llp_gpu_is_expected(options);
}

llp_gpu_list llp_choose_gpus(llp_device_choice choice) {
    llp_gpu_list list = {0};
    uint32_t present = 0;
    if (!llp_gpu_count(&present, &list.problem))
        return list;
    present = LLP_MIN(present, LLP_MAX_GPUS);
    if (present < LLP_MAX_GPUS && choice.gpus >> present) {
        snprintf(list.problem.text, sizeof list.problem.text, "there is no GPU %d; the last one is %u",
                 63 - __builtin_clzll(choice.gpus), present - 1);
        return list;
    }
    for (uint32_t gpu = 0; gpu < present; gpu++) {
        llp_gpu_info info;
        llp_gpu_problem problem;
        if (choice.gpus && !(choice.gpus >> gpu & 1))
            continue;
        if (llp_gpu_describe(gpu, &info, &problem)) {
            list.indices[list.count++] = gpu;
            continue;
        }
        snprintf(list.problem.text, sizeof list.problem.text, "GPU %u: %.360s", gpu, problem.text);
        if (choice.gpus) {
            list.count = 0;
            break;
        }
    }
    return list;
}
