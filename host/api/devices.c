#include "host/api/context.h"
#include "host/cluster/cpu_backend.h"
#include "host/cluster/cuda_backend.h"
#include "host/cluster/device_check.h"
#include "host/cluster/device_choice.h"
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/order/layers.h"

/* The check's graph, unless the options size it: a moment's work for a CPU, or enough to fill a GPU. */
#define CPU_NODES 20000U
#define GPU_NODES 4000000U
#define ARCS_PER_NODE 12U

/* The layers hold the graph as the main job would cluster it. */
static llp_status make_layers(llp_env *env, const llp_generate_options *generate, llp_layers *layers) {
    const llp_order_options one_gamma = {.gammas = {1, {{0, 1}}}};
    llp_csr directed = {0};
    LLP_TRY(llp_generate(env, generate, &directed));
    llp_phase_hold(env);
    const llp_status status = llp_layers_open(env, &directed, NULL, &one_gamma, layers);
    llp_phase_release(env);
    llp_csr_free(&directed);
    return status;
}

static llp_status check_devices(llp_env *env, const llp_settings *settings) {
    const llp_device_choice choice = settings->device.device;
    const llp_gpu_list gpus = choice.kind == LLP_DEVICE_CPU ? (llp_gpu_list){0} : llp_choose_gpus(choice);
    if (gpus.count == 0 && choice.kind == LLP_DEVICE_CUDA)
        return llp_fail(env, LLP_ERROR_DEVICE, "%s", gpus.problem.text);
    llp_generate_options generate = settings->generate;
    if (!generate.nodes.given && !generate.arcs.given)
        generate.nodes = (llp_optional){true, gpus.count ? GPU_NODES : CPU_NODES};
    if (!generate.arcs.given)
        generate.arcs = (llp_optional){true, generate.nodes.value * ARCS_PER_NODE};
    if (!generate.nodes.given)
        generate.nodes = (llp_optional){true, LLP_MIN(generate.arcs.value / ARCS_PER_NODE, LLP_MAX_NODES)};

    llp_layers layers = {0};
    llp_phase(env, "generate", 0, "arcs");
    LLP_TRY(make_layers(env, &generate, &layers));
    llp_report_count(env, layers.nodes, "nodes");
    llp_report_count(env, layers.graph.arcs, "arcs");
    const llp_status status = llp_check_devices(env, &settings->device, &layers.graph, gpus.indices, gpus.count);
    llp_layers_free(&layers);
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
