#include "host/job/plan.h"

#include "host/bv/references.h"
#include "host/cluster/cpu_backend.h"
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/memory_scratch.h"
#include "host/core/report.h"
#include "host/graph/collect.h"
#include "host/order/classic.h"
#include "host/order/layers.h"
#include "host/order/layers_step.h"
#include "host/order/refine.h"

#include <inttypes.h>

/* Two orders, two arrays of stretches, and the classes of the last layer. */
#define LAYERING_BYTES_PER_NODE (3 * sizeof(uint32_t) + 2 * sizeof(llp_stretch))

/* The bulk memory that a job holds at its peak. */
typedef struct footprint {
    uint64_t in_memory;
    uint64_t through_buckets; /* when renumbering goes through buckets, as it does on disk */
    uint64_t clustering;
} footprint;

static uint64_t graph_bytes(uint64_t nodes, uint64_t arcs) {
    return sizeof(uint64_t) * nodes + sizeof(uint32_t) * arcs;
}

static footprint measure(const llp_order_options *options, uint32_t gammas, uint64_t nodes, uint64_t arcs,
                         uint64_t symmetric_arcs) {
    const uint64_t node_map = sizeof(uint32_t) * nodes;
    const uint64_t input = graph_bytes(nodes, arcs);
    const uint64_t held = input + (options->shuffle.given ? 2 : 1) * node_map;
    if (gammas == 0)
        return (footprint){held + input + node_map, held + input + sizeof(llp_bucket_arc) * arcs, 0};
    const uint64_t symmetric = graph_bytes(nodes, symmetric_arcs);
    const uint64_t symmetrizing =
        held + (options->shuffle.given ? input : 0) + sizeof(llp_bucket_arc) * arcs + graph_bytes(nodes, 2 * arcs);
    const uint64_t clustering = held + symmetric + gammas * node_map;
    const uint64_t others = LLP_MAX(symmetrizing, clustering + LAYERING_BYTES_PER_NODE * nodes);
    const uint64_t renumbering = held + 2 * symmetric;
    return (footprint){LLP_MAX(others, renumbering + node_map),
                       LLP_MAX(others, renumbering + sizeof(llp_bucket_arc) * symmetric_arcs), clustering};
}

/* With a hub as large as can be. It is the peak only for an order that does not cluster. */
static uint64_t encoding_bytes(uint64_t nodes, uint64_t arcs) {
    return 2 * graph_bytes(nodes, arcs) + sizeof(llp_bv_choice) * nodes +
           LLP_BV_RECORD_BYTES_PER_SUCCESSOR * LLP_MIN(nodes, arcs);
}

llp_memory_plan llp_make_memory_plan(const llp_order_options *options, uint32_t nodes, uint64_t arcs, uint64_t budget) {
    const bool clusters = llp_order_uses_layers(options->order);
    llp_memory_plan plan = {.floor = llp_memory_floor(nodes), .gammas = clusters ? llp_level_gammas(options).count : 0};
    const uint64_t refining = llp_refine_steps(options->level) ? plan.floor + llp_refine_memory(nodes, arcs) : 0;
    const footprint most = measure(options, plan.gammas, nodes, arcs, 2 * arcs);
    const footprint least = measure(options, plan.gammas, nodes, arcs, arcs);
    const uint64_t per_gamma = llp_cpu_bytes_per_node(1) * nodes;
    const uint64_t beside_gammas = plan.floor - per_gamma;
    const uint64_t all_gammas = beside_gammas + LLP_MAX(plan.gammas, 1) * per_gamma;
    const uint64_t working_peak = LLP_MAX(most.clustering + all_gammas, 2 * graph_bytes(nodes, arcs) + refining);
    const uint64_t encoding = encoding_bytes(nodes, arcs);

    plan.in_memory = LLP_MAX(LLP_MAX(most.in_memory, encoding) + plan.floor, working_peak);
    plan.gammas_at_once = (uint32_t)LLP_MIN(plan.gammas, llp_excess(budget, beside_gammas) / LLP_MAX(per_gamma, 1));
    /* Gammas side by side gain more than lists in memory do, so bulk arrays get only what they leave. */
    plan.reserve = working_peak <= budget ? plan.floor : LLP_MIN(LLP_MAX(all_gammas, refining), budget);
    plan.floor = LLP_MAX(plan.floor, refining);
    if (plan.in_memory > budget) {
        plan.disk = LLP_MAX(most.through_buckets, encoding);
        plan.least_disk = llp_excess(least.in_memory, llp_excess(budget, plan.reserve));
    }
    if (plan.reserve >= budget)
        plan.least_disk = least.through_buckets;
    return plan;
}

static void show(llp_env *env, const llp_memory_plan *plan, uint64_t budget) {
    llp_report_string(env, plan->disk ? "disk" : "memory", "memory.plan");
    llp_report_count(env, budget, "memory.budget_bytes");
    llp_report_count(env, plan->floor, "memory.floor_bytes");
    llp_report_count(env, plan->in_memory, "memory.estimate_bytes");
    llp_report_count(env, plan->disk, "memory.disk_estimate_bytes");
    llp_report_count(env, plan->gammas_at_once, "memory.gammas_at_once");
    if (!plan->disk)
        return;
    llp_note(env, "memory plan: this job may need %s and has %s, so up to %s of scratch files will go in %s",
             llp_size_text(plan->in_memory).text, llp_size_text(budget).text, llp_size_text(plan->disk).text,
             llp_scratch_folder(env));
    if (plan->gammas_at_once < plan->gammas)
        llp_note(env, "memory plan: room for about %" PRIu32 " of the %" PRIu32 " gammas at once", plan->gammas_at_once,
                 plan->gammas);
}

llp_status llp_plan_memory(llp_env *env, const llp_order_options *options, uint32_t nodes, uint64_t arcs,
                           llp_memory_plan *plan) {
    const uint64_t budget = llp_memory_budget(env);
    *plan = llp_make_memory_plan(options, nodes, arcs, budget);
    if (plan->floor > budget)
        return llp_memory_refuse(env, plan->floor,
                                 llp_refine_steps(options->level)
                                     ? "at this --level (fast and standard need less), this graph"
                                     : "this graph");
    if (plan->least_disk)
        LLP_TRY(llp_scratch_require(env, llp_excess(plan->least_disk, llp_memory_on_disk(env))));
    show(env, plan, budget);
    return llp_memory_reserve(env, plan->reserve);
}

llp_status llp_plan_clustering(llp_env *env, const llp_order_options *options, uint32_t nodes, uint64_t arcs) {
    const llp_order_options unrefined = {.order = LLP_ORDER_LLP,
                                         .level = LLP_LEVEL_STANDARD,
                                         .gammas = llp_level_gammas(options),
                                         .shuffle = options->shuffle};
    llp_memory_plan plan;
    return llp_plan_memory(env, &unrefined, nodes, arcs, &plan);
}

llp_status llp_plan_after_clustering(llp_env *env, const llp_memory_plan *plan) {
    return llp_memory_reserve(env, LLP_MIN(plan->reserve, plan->floor));
}

void llp_report_memory_peaks(llp_env *env) {
    llp_report_count(env, llp_memory_peak(env), "memory.peak_bytes");
    llp_report_count(env, llp_memory_disk_peak(env), "memory.disk_peak_bytes");
}
