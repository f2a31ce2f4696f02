#include "host/cluster/device_check.h"

#include "host/cluster/cpu_backend.h"
#include "host/cluster/device_trial.h"
#include "host/core/error.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "kernels/cuda/gpu.h"

#include <stdio.h>

#define MAX_ROUNDS 100U
#define STOP_DIVISOR 1000U

/* Enough windows for some to be streamed. */
#define PROBE_WINDOW 128U
#define PROBE_RUNS 3U
#define MEMORY_STEP 1024U

typedef struct bench {
    llp_env *env;
    const llp_device_options *options;
    llp_probe probe;
    llp_trial expected; /* the scalar kernel's result on the timed graph */
    uint32_t checked;
    llp_status verdict; /* of the first device that failed */
    char reason[LLP_MESSAGE_SIZE];
} bench;

typedef struct device {
    char name[16];
    llp_isa isa; /* LLP_ISA_AUTO for a GPU */
    uint32_t index;
    llp_gpu *gpu;
    uint64_t memory_limit;
    llp_gpu_usage usage;
    double arcs_per_second; /* of the latest trial */
} device;

static llp_status run_trial(llp_env *env, device *tested, llp_trial *trial) {
    const double start = llp_now();
    llp_gpu_problem problem;
    if (tested->isa != LLP_ISA_AUTO)
        LLP_TRY(llp_cpu_backend.run(env, &(llp_device_options){.isa = tested->isa}, &trial->task));
    else if (!llp_gpu_run(tested->gpu, tested->memory_limit, &trial->task, &tested->usage, &problem))
        return llp_fail(env, LLP_ERROR_DEVICE, "%s", problem.text);
    uint64_t scanned_arcs = 0;
    for (uint32_t run = 0; run < trial->task.run_count; run++)
        scanned_arcs += trial->runs[run].scanned_arcs;
    tested->arcs_per_second = (double)scanned_arcs / (llp_now() - start);
    return llp_advance(env, 0);
}

static llp_status compare(llp_env *env, device *tested, const llp_trial *expected, const char *what) {
    llp_trial trial;
    llp_status status = llp_trial_open_like(env, expected, &trial);
    if (status == LLP_OK)
        status = run_trial(env, tested, &trial);
    if (status == LLP_OK && !llp_trials_agree(&trial, expected))
        status = llp_fail(env, LLP_ERROR_MISMATCH, "its result differs from the scalar kernel's on %s", what);
    llp_trial_close(&trial);
    return status;
}

/* Takes memory away until the GPU, having tried fewer gammas at once, has to stream. */
static llp_status compare_in_less_memory(const bench *self, device tested) {
    while (tested.usage.streamed_arcs == 0) {
        tested.memory_limit = tested.usage.device_bytes - MEMORY_STEP;
        LLP_TRY(compare(self->env, &tested, &self->probe.expected, "the test graph in little memory"));
    }
    return LLP_OK;
}

static llp_status compare_all(bench *self, device *tested) {
    LLP_TRY(compare(self->env, tested, &self->probe.expected, "the test graph"));
    if (tested->isa == LLP_ISA_AUTO)
        LLP_TRY(compare_in_less_memory(self, *tested));
    tested->memory_limit = self->options->gpu_memory;
    if (tested->isa == LLP_ISA_SCALAR)
        return run_trial(self->env, tested, &self->expected);
    return compare(self->env, tested, &self->expected, "the generated graph");
}

static llp_status open_and_compare(bench *self, device *tested) {
    if (tested->isa != LLP_ISA_AUTO)
        return compare_all(self, tested);
    llp_gpu gpu;
    llp_gpu_problem problem;
    if (!llp_gpu_open(tested->index, &gpu, &problem))
        return llp_fail(self->env, LLP_ERROR_DEVICE, "%s", problem.text);
    tested->gpu = &gpu;
    const llp_status status = compare_all(self, tested);
    tested->gpu = NULL;
    llp_gpu_close(&gpu);
    return status;
}

/* A device that fails is reported, and the next one is still checked. */
static llp_status check(bench *self, device tested) {
    llp_env *env = self->env;
    const llp_status status = open_and_compare(self, &tested);
    if (status != LLP_OK && status != LLP_ERROR_DEVICE && status != LLP_ERROR_MISMATCH)
        return status;
    const uint32_t place = self->checked++;
    llp_report_string(env, tested.name, "checks.%u.device", place);
    llp_report_flag(env, status == LLP_OK, "checks.%u.identical", place);
    if (status == LLP_OK) {
        llp_report_real(env, tested.arcs_per_second, "checks.%u.arcs_per_second", place);
    } else {
        llp_report_string(env, env->message, "checks.%u.problem", place);
        if (self->verdict == LLP_OK) {
            self->verdict = status;
            snprintf(self->reason, sizeof self->reason, "%s: %.900s", tested.name, env->message);
        }
        llp_clear_error(env);
    }
    return llp_advance(env, 1);
}

static llp_status prepare(bench *self, const llp_lists *timed) {
    const llp_apm_graph graph = llp_apm_graph_of(self->env, timed);
    const llp_schedule schedule = {self->env->options.seed, llp_rule_window(graph.nodes, graph.arcs), MAX_ROUNDS,
                                   STOP_DIVISOR};
    LLP_TRY(llp_trial_open(self->env, &graph, &schedule, LLP_TRIAL_MAX_RUNS, &self->expected));
    return llp_probe_open(self->env, PROBE_WINDOW, PROBE_RUNS, &self->probe);
}

static llp_status check_all(bench *self, const llp_gpu_list *gpus) {
    static const device kernels[] = {{"cpu:scalar", LLP_ISA_SCALAR}, {"cpu:avx2", LLP_ISA_AVX2}};
    llp_phase(self->env, "check", 0, "devices");
    llp_report_list(self->env, "checks");
    for (size_t i = 0; i < LLP_COUNT(kernels); i++)
        if (llp_cpu_supports(kernels[i].isa))
            LLP_TRY(check(self, kernels[i]));
    for (uint32_t i = 0; i < gpus->count; i++) {
        device tested = {.index = gpus->indices[i]};
        snprintf(tested.name, sizeof tested.name, "cuda:%u", gpus->indices[i]);
        LLP_TRY(check(self, tested));
    }
    return self->verdict == LLP_OK ? LLP_OK : llp_fail(self->env, self->verdict, "%s", self->reason);
}

llp_status llp_check_devices(llp_env *env, const llp_device_options *options, const llp_lists *graph,
                             const llp_gpu_list *gpus) {
    bench self = {.env = env, .options = options};
    llp_status status = prepare(&self, graph);
    if (status == LLP_OK)
        status = check_all(&self, gpus);
    llp_trial_close(&self.expected);
    llp_probe_close(&self.probe);
    return status;
}
