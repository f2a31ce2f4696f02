#include "host/api/measuring.h"

#include "host/job/plan.h"

/* Plans for the most demanding of the orders. Only LLP's is refined. */
static llp_status plan_for(llp_env *env, const llp_order_list *orders, llp_order_options options,
                           const llp_lists *graph) {
    bool has_llp = false;
    for (uint32_t i = 0; i < orders->count; i++)
        has_llp |= orders->kinds[i] == LLP_ORDER_LLP;
    options.order = llp_any_uses_layers(orders) ? LLP_ORDER_LLP : LLP_ORDER_BFS;
    if (!has_llp)
        options.level = LLP_MIN(options.level, LLP_LEVEL_STANDARD);
    return llp_plan_memory(env, &options, graph, 0);
}

llp_status llp_compare_as_set(llp_context *context, const llp_lists *graph, llp_comparison *table) {
    const llp_settings *settings = &context->settings;
    llp_order_list orders;
    LLP_TRY(llp_choose_orders(&context->env, &settings->measure.orders, &settings->order, &orders));
    LLP_TRY(plan_for(&context->env, &orders, settings->order, graph));
    return llp_compare_orders(&context->env, graph, &settings->measure.orders, &settings->order, &settings->bv,
                              &settings->device, table);
}

llp_status llp_compare(llp_context *context, const llp_graph *graph) {
    llp_begin_measuring(&context->env, graph);
    llp_comparison table;
    return llp_env_leave(&context->env, llp_compare_as_set(context, &graph->lists, &table));
}
