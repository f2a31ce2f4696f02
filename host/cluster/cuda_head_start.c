#include "host/cluster/cuda_head_start.h"

#include "host/core/ranks.h"

#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>

/* Guesses from a file's size. They are low, since a GPU that is started in vain delays the end of a short job. */
#define TEXT_BYTES_AN_ARC 14U
#define BV_BYTES_AN_ARC 1U
#define ARCS_A_NODE 16U

static llp_status start_for(llp_env *env, const llp_device_options *options, uint32_t nodes, uint64_t arcs,
                            uint32_t runs) {
    /* Symmetrizing multiplies the arcs by 1 to 2. */
    const llp_workload work = {nodes, arcs + arcs / 2, runs};
    if (env->gpu_crew || llp_rank_count(env) > 1 ||
        !llp_takes_gpu(env, options, work, llp_preparing_seconds(env, work)))
        return LLP_OK;
    return llp_crew_start(env, options, runs, &env->gpu_crew);
}

static uint64_t file_bytes(const char *path, const char *suffix) {
    char name[PATH_MAX];
    struct stat file;
    snprintf(name, sizeof name, "%s%s", path, suffix);
    return stat(name, &file) == 0 && S_ISREG(file.st_mode) ? (uint64_t)file.st_size : 0;
}

llp_status llp_start_gpus_for_files(llp_env *env, const llp_device_options *options, const char *const *paths,
                                    size_t count) {
    const uint32_t runs = env->expected_runs;
    env->expected_runs = 0;
    if (runs == 0)
        return LLP_OK;
    uint64_t arcs = 0;
    for (const char *const *path = paths; path < paths + count; path++)
        arcs += LLP_MAX(file_bytes(*path, "") / TEXT_BYTES_AN_ARC, file_bytes(*path, ".graph") / BV_BYTES_AN_ARC);
    return start_for(env, options, (uint32_t)LLP_MIN(arcs / ARCS_A_NODE, LLP_MAX_NODES), arcs, runs);
}

llp_status llp_start_gpus(llp_env *env, const llp_device_options *options, const llp_lists *graph, uint32_t runs) {
    env->expected_runs = 0;
    return start_for(env, options, graph->nodes, graph->arcs, runs);
}

/* The child of a fork has none of the crew's threads, so it can only forget the crew. */
static llp_crew *waiting_crew(llp_env *env) {
    if (env->gpu_crew && llp_crew_is_inherited(env->gpu_crew))
        env->gpu_crew = NULL;
    return env->gpu_crew;
}

static void offer_block(llp_env *env, const llp_packed_block *block, const void *bytes) {
    llp_crew_offer_block(env->gpu_crew, block, bytes);
}

void llp_begin_early_upload(llp_env *env) {
    if (waiting_crew(env) && llp_crew_begin_graph(env->gpu_crew))
        env->on_block = offer_block;
}

void llp_end_early_upload(llp_env *env, const llp_lists *built) {
    if (env->on_block)
        llp_crew_end_graph(env->gpu_crew, built->blocks ? built->blocks->table : NULL);
    env->on_block = NULL;
}

double llp_head_start_seconds(const llp_env *env) {
    return env->gpu_crew ? llp_crew_age(env->gpu_crew) : 0;
}

llp_status llp_take_crew(llp_env *env, const llp_device_options *options, uint32_t runs, llp_crew **crew) {
    if (waiting_crew(env) && llp_crew_suits(env->gpu_crew, options)) {
        *crew = env->gpu_crew;
        env->gpu_crew = NULL;
        return LLP_OK;
    }
    llp_release_gpus(env);
    return llp_crew_start(env, options, runs, crew);
}

void llp_release_gpus(llp_env *env) {
    llp_crew_end(waiting_crew(env));
    env->gpu_crew = NULL;
}
