#include "host/job/plan.h"

#include "host/cluster/cpu_backend.h"
#include "host/core/error.h"
#include "host/core/memory_scratch.h"
#include "host/core/ranks.h"
#include "host/core/report.h"
#include "host/order/classic.h"
#include "host/order/refine.h"
#include "kernels/cpu/lanes.h"

#include <inttypes.h>

/*
 * Bytes for each arc. The symmetrized graph is held throughout, and the peak comes when a second copy of the lists is
 * being dealt. At best, every value takes a byte and a quarter in each copy.
 */
#define SYMMETRIZED_BYTES 4U
#define DEALING_BYTES 9U
#define LEAST_BYTES 2U

/* Bytes for each node while the start order is found, and while the lists are dealt. */
#define NODE_BYTES 64U

static uint64_t packed_bytes(uint64_t nodes, uint64_t arcs, uint32_t gammas) {
    const uint64_t labellings = llp_cpu_bytes_per_node(LLP_MIN(gammas, LLP_LANES)) + sizeof(uint32_t) * (gammas + 3);
    return LLP_MAX(DEALING_BYTES * arcs + NODE_BYTES * nodes, SYMMETRIZED_BYTES * arcs + labellings * nodes);
}

llp_memory_plan llp_make_memory_plan(const llp_order_options *options, uint32_t nodes, uint64_t arcs,
                                     uint64_t weight_bytes, uint32_t ranks, uint64_t budget) {
    const bool clusters = llp_order_uses_layers(options->order);
    llp_memory_plan plan = {.floor = llp_memory_floor(nodes),
                            .gammas = clusters ? llp_recipe_of(options).gammas.count : 0};
    const uint64_t per_gamma = (llp_cpu_bytes_per_node(1) - llp_cpu_bytes_per_node(0)) * nodes;
    const uint64_t fitting = llp_excess(budget, plan.floor - per_gamma) / LLP_MAX(per_gamma, 1);
    plan.gammas_at_once = (uint32_t)LLP_MIN(LLP_MIN(plan.gammas, LLP_LANES), fitting);
    const uint64_t plain = llp_order_follows_arcs(options->order) ? sizeof(uint32_t) * (arcs + UINT64_C(2) * nodes) : 0;
    /* Refinement deals a symmetrized copy, and keeps the graph meanwhile. */
    const uint64_t copy = llp_refine_steps(options->level) ? SYMMETRIZED_BYTES * arcs / ranks : 0;
    /* Weights are held throughout, and pack less well while they are dealt into the new order. */
    const uint64_t weights = weight_bytes + weight_bytes / 2;
    const uint64_t held = packed_bytes(nodes, arcs / ranks, plan.gammas) + plain + copy + weights;
    const uint64_t refining = llp_refine_memory(options->level, nodes, arcs);
    /* Spools leave an eighth of the budget to buffers. */
    plan.in_memory = held + LLP_MAX(held / 7, llp_memory_floor(0)) + refining;
    plan.floor += refining;
    plan.disk = plan.in_memory > budget ? held : 0;
    plan.least_disk = llp_excess(LEAST_BYTES * arcs / ranks + plain + weight_bytes, budget);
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
    if (plan->gammas_at_once < LLP_MIN(plan->gammas, LLP_LANES))
        llp_note(env, "memory plan: room for about %" PRIu32 " of the %" PRIu32 " gammas at once", plan->gammas_at_once,
                 plan->gammas);
}

llp_status llp_plan_memory(llp_env *env, const llp_order_options *options, const llp_lists *graph,
                           uint64_t weight_bytes) {
    const uint64_t budget = llp_memory_budget(env);
    const llp_memory_plan plan =
        llp_make_memory_plan(options, graph->nodes, graph->arcs, weight_bytes, llp_rank_count(env), budget);
    if (plan.floor > budget)
        return llp_memory_refuse(env, plan.floor,
                                 llp_refine_steps(options->level)
                                     ? "at this --level (fast and standard need less), this graph"
                                     : "this graph");
    if (plan.least_disk)
        LLP_TRY(llp_scratch_require(env, llp_excess(plan.least_disk, llp_memory_on_disk(env))));
    show(env, &plan, budget);
    return LLP_OK;
}

llp_status llp_plan_clustering(llp_env *env, const llp_recipe *recipe, const llp_lists *graph) {
    const llp_order_options unrefined = {.order = LLP_ORDER_LLP, .level = LLP_LEVEL_STANDARD, .gammas = recipe->gammas};
    return llp_plan_memory(env, &unrefined, graph, 0);
}

void llp_report_memory_peaks(llp_env *env) {
    llp_report_count(env, llp_memory_peak(env), "memory.peak_bytes");
    llp_report_count(env, llp_memory_disk_peak(env), "memory.disk_peak_bytes");
}
