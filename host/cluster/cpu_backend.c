#include "host/cluster/cpu_backend.h"

#include "host/cluster/cpu_lanes.h"
#include "host/core/cpu_quota.h"
#include "host/core/error.h"
#include "host/core/parallel.h"
#include "host/core/ranks.h"
#include "host/core/report.h"
#include "host/core/thread_pool.h"
#include "host/core/topology.h"

/* Below this many nodes and arcs, finding the topology takes longer than placement could save. */
#define PLACE_FROM_WORK 500000U

/* The most of the memory that is left which the threads' own buffers may take. */
#define BUFFER_SHARE 4U

bool llp_cpu_supports(llp_isa isa) {
    return isa == LLP_ISA_AUTO || isa == LLP_ISA_SCALAR || (isa == LLP_ISA_AVX2 && llp_avx2_supported());
}

uint64_t llp_cpu_bytes_per_node(uint32_t gammas_at_once) {
    return (uint64_t)gammas_at_once * 2 * sizeof(uint32_t) + sizeof(llp_lane_set);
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

/* Chooses the workers, and how many of the runs that are left go into the lanes. */
static llp_status plan_lanes(llp_cpu_round *plan, uint32_t runs_left, uint64_t *lanes) {
    const llp_apm_task *task = plan->task;
    const uint64_t nodes = task->graph.nodes, room = llp_excess(llp_memory_room(plan->env), 2 * LLP_MIB);
    const uint64_t per_worker = llp_round_worker_bytes(task);
    plan->workers = (uint32_t)LLP_MAX(LLP_MIN(plan->env->threads, room / BUFFER_SHARE / per_worker), 1);
    for (*lanes = llp_most_lanes(task->graph.nodes); *lanes > 1; --*lanes) {
        /* Between rounds, a labelling that is being saved takes the place of the round's buffers. */
        const uint64_t round = llp_round_window_bytes(task, (uint32_t)*lanes) + plan->workers * per_worker;
        if (llp_cpu_bytes_per_node((uint32_t)*lanes) * nodes + LLP_MAX(round, nodes * (sizeof(uint32_t) + 1)) <= room)
            break;
    }
    LLP_TRY(llp_ranks_agree(plan->env, lanes));
    *lanes = llp_divide_up(runs_left, llp_divide_up(runs_left, *lanes));
    return LLP_OK;
}

/* Similar gammas go together, since they need about as many rounds. */
static llp_status run_all(llp_cpu_round plan) {
    llp_apm_task *task = plan.task;
    for (uint32_t left; (left = llp_pending_runs(task)) != 0;) {
        uint64_t lanes = 0;
        LLP_TRY(plan_lanes(&plan, left, &lanes));
        llp_apm_run *runs[LLP_LANES];
        uint32_t count = 0;
        for (uint32_t i = 0; count < lanes; i++)
            if (!task->runs[i].done)
                runs[count++] = &task->runs[i];
        LLP_TRY(llp_run_lanes(plan, runs, count));
    }
    return LLP_OK;
}

typedef struct placement {
    llp_topology *topology;
    uint32_t threads;
    struct hwloc_bitmap_s **earlier;
} placement;

static void bind_thread(void *state, uint32_t thread) {
    const placement *all = state;
    all->earlier[thread] = llp_topology_bind(all->topology, thread, all->threads);
}

static void unbind_thread(void *state, uint32_t thread) {
    const placement *all = state;
    llp_topology_unbind(all->topology, all->earlier[thread]);
}

/* Bound threads find their slices of a window in their own caches, batch after batch. */
static llp_status run_placed(llp_cpu_round plan) {
    placement all = {.threads = llp_pool_reserve(plan.env->threads)};
    if (!(all.earlier = llp_alloc(plan.env, all.threads, sizeof(struct hwloc_bitmap_s *))))
        return LLP_ERROR_MEMORY;
    all.topology = llp_topology_load();
    llp_pool_run(all.threads, bind_thread, &all);
    const llp_status status = run_all(plan);
    llp_pool_run(all.threads, unbind_thread, &all);
    llp_topology_free(all.topology);
    llp_free(all.earlier);
    return status;
}

static llp_status run(llp_env *env, const llp_device_options *options, llp_apm_task *task) {
    if (!llp_cpu_supports(options->isa))
        return llp_fail(env, LLP_ERROR_ARGUMENT, "this processor lacks the instructions that --isa names; use auto");
    const llp_cpu_round plan = {env, task,
                                .decide = uses_avx2(options->isa, task) ? llp_decide_avx2 : llp_decide_scalar};
    /* Ranks that share a machine are placed by whatever started them. */
    const bool places = env->threads > 1 && !env->ranks && !env->task_log;
    return places && task->graph.nodes + task->graph.arcs >= PLACE_FROM_WORK ? run_placed(plan) : run_all(plan);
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
