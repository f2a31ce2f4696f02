#include "host/measure/compare.h"

#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/order/chain/chain.h"
#include "host/order/classic.h"
#include "host/order/refine.h"
#include "host/order/single_gamma.h"
#include "host/order/start/started.h"

#include <stdio.h>

typedef struct comparer {
    llp_env *env;
    const llp_lists *graph;
    const llp_order_options *options;
    const llp_bv_options *bv;
    const llp_device_options *device;
    llp_comparison *table;
    bool wanted[LLP_ORDER_KINDS];

    llp_hosts hosts;
    uint32_t *shuffle;
    llp_started started;
} comparer;

static bool uses_one_gamma(llp_order_kind kind) {
    return kind != LLP_ORDER_LLP && kind != LLP_ORDER_PAPER_LLP && llp_order_uses_layers(kind);
}

llp_status llp_choose_orders(llp_env *env, const llp_order_list *asked, const llp_order_options *options,
                             llp_order_list *orders) {
    *orders = *asked;
    for (llp_order_kind kind = 0; !asked->count && kind < LLP_ORDER_KINDS; kind++)
        if ((kind != LLP_ORDER_URL || options->urls) && (kind != LLP_ORDER_HOST_GRAY || llp_hosts_given(options)))
            orders->kinds[orders->count++] = kind;
    for (uint32_t i = 0; i < orders->count; i++)
        LLP_TRY(llp_order_check_inputs(env, orders->kinds[i], options));
    return LLP_OK;
}

bool llp_any_uses_layers(const llp_order_list *orders) {
    for (uint32_t i = 0; i < orders->count; i++)
        if (llp_order_uses_layers(orders->kinds[i]))
            return true;
    return false;
}

static llp_status place_by_layers(comparer *job, llp_order_kind kind, uint32_t run, uint32_t **position) {
    llp_env *env = job->env;
    const llp_order_options *options = job->options;
    llp_layers *layers = &job->started.layers;
    if (kind == LLP_ORDER_FIXED_LLP)
        return llp_fixed_llp_order(env, layers, run, job->device, position);
    if (uses_one_gamma(kind))
        return llp_run_order(env, layers, run, kind == LLP_ORDER_APM_GRAY, position);
    LLP_TRY(llp_layers_compose(env, layers, position));
    if (kind == LLP_ORDER_PAPER_LLP)
        return LLP_OK;
    const llp_lists graph = llp_lists_view(layers->graph, LLP_SUCCESSORS);
    LLP_TRY(llp_chain(env, &job->started.symmetrized, *position));
    return llp_refine(env, &graph, job->bv, options->level, 0, *position, NULL, NULL);
}

static llp_status make_order(comparer *job, llp_order_kind kind, uint32_t run, uint32_t **permutation) {
    /* As in the paper's tables, the natural order stays the input's: shuffled, it would only repeat the random row. */
    if (kind == LLP_ORDER_NATURAL)
        return LLP_OK;
    if (!llp_order_uses_layers(kind))
        return llp_plain_order(job->env, kind, job->graph, job->shuffle, &job->hosts, permutation);
    uint32_t *position = NULL;
    llp_status status = place_by_layers(job, kind, run, &position);
    if (status == LLP_OK)
        status = llp_for_input_nodes(job->env, &job->started.numbering, position, permutation);
    llp_free(position);
    return status;
}

/* `run` is the best one, for the orders that use one gamma. */
static llp_status fill_row(comparer *job, llp_order_kind kind, uint32_t run, double shared_seconds) {
    if (!job->wanted[kind])
        return LLP_OK;
    llp_comparison_row *row = &job->table->rows[kind];
    if (uses_one_gamma(kind))
        row->gamma = llp_gamma_value(job->started.layers.runs[run].gamma);
    uint32_t *permutation = NULL;
    const double started = llp_now();
    llp_status status = make_order(job, kind, run, &permutation);
    row->seconds = shared_seconds + llp_now() - started;
    if (status == LLP_OK)
        status = llp_measure_order(job->env, job->graph, permutation, job->bv, &job->hosts, &row->measures);
    llp_free(permutation);
    return status;
}

/* Fixed LLP replaces the runs, so it comes last. */
static llp_status fill_single_gamma_rows(comparer *job, bool gray, double cluster_seconds) {
    if (gray ? !job->wanted[LLP_ORDER_APM_GRAY] : !job->wanted[LLP_ORDER_APM] && !job->wanted[LLP_ORDER_FIXED_LLP])
        return LLP_OK;
    uint32_t run = 0;
    const double started = llp_now();
    LLP_TRY(llp_best_run(job->env, &job->started.layers, gray, &run));
    const double seconds = cluster_seconds + llp_now() - started;
    LLP_TRY(fill_row(job, gray ? LLP_ORDER_APM_GRAY : LLP_ORDER_APM, run, seconds));
    return gray ? LLP_OK : fill_row(job, LLP_ORDER_FIXED_LLP, run, seconds);
}

static bool wants_paper_recipe(const comparer *job) {
    for (llp_order_kind kind = 0; kind < LLP_ORDER_KINDS; kind++)
        if (job->wanted[kind] && kind != LLP_ORDER_LLP && llp_order_uses_layers(kind))
            return true;
    return false;
}

/* Adds the time that it takes to *seconds. */
static llp_status cluster_for(comparer *job, llp_order_kind kind, double *seconds) {
    llp_order_options options = *job->options;
    options.order = kind;
    const llp_recipe recipe = llp_recipe_of(&options);
    const double started = llp_now();
    LLP_TRY(llp_start_and_cluster(job->env, *job->graph, &options, &recipe, job->device, &job->started));
    *seconds += llp_now() - started;
    return LLP_OK;
}

static llp_status fill_rows(comparer *job) {
    llp_env *env = job->env;
    LLP_TRY(llp_hosts_load(env, job->options, job->graph->nodes, &job->hosts));
    LLP_TRY(llp_make_shuffle(env, job->options, job->graph->nodes, &job->shuffle));
    for (llp_order_kind kind = 0; kind < LLP_ORDER_KINDS; kind++)
        if (!llp_order_uses_layers(kind))
            LLP_TRY(fill_row(job, kind, 0, 0));
    if (!llp_any_uses_layers(&job->table->orders))
        return LLP_OK;
    const double started = llp_now();
    LLP_TRY(llp_start(env, *job->graph, job->options, &job->started));
    const double start_seconds = llp_now() - started;
    double seconds = start_seconds;
    if (job->wanted[LLP_ORDER_LLP]) {
        LLP_TRY(cluster_for(job, LLP_ORDER_LLP, &seconds));
        LLP_TRY(fill_row(job, LLP_ORDER_LLP, 0, seconds));
    }
    if (!wants_paper_recipe(job))
        return LLP_OK;
    seconds = start_seconds;
    LLP_TRY(cluster_for(job, LLP_ORDER_PAPER_LLP, &seconds));
    LLP_TRY(fill_row(job, LLP_ORDER_PAPER_LLP, 0, seconds));
    LLP_TRY(fill_single_gamma_rows(job, true, seconds));
    return fill_single_gamma_rows(job, false, seconds);
}

static void report_rows(llp_env *env, const llp_comparison *table) {
    const double bfs_bits = (double)table->rows[LLP_ORDER_BFS].measures.tally.bits;
    llp_report_list(env, "orders");
    for (uint32_t i = 0; i < table->orders.count; i++) {
        const llp_order_kind kind = table->orders.kinds[i];
        const llp_comparison_row *row = &table->rows[kind];
        char prefix[32];
        snprintf(prefix, sizeof prefix, "orders.%u.", i);
        llp_report_string(env, llp_name_order(kind).text, "%sorder", prefix);
        llp_report_measures(env, &row->measures, prefix);
        llp_report_real(env, row->seconds, "%sseconds", prefix);
        const double gain = bfs_bits > 0 ? 1 - (double)row->measures.tally.bits / bfs_bits : 0;
        llp_report_real(env, gain, "%sgain_over_bfs", prefix);
        if (uses_one_gamma(kind))
            llp_report_real(env, row->gamma, "%sgamma", prefix);
    }
}

llp_status llp_compare_orders(llp_env *env, const llp_lists *graph, const llp_order_list *orders,
                              const llp_order_options *options, const llp_bv_options *bv,
                              const llp_device_options *device, llp_comparison *table) {
    comparer job = {env, graph, options, bv, device, table};
    *table = (llp_comparison){0};
    LLP_TRY(llp_choose_orders(env, orders, options, &table->orders));
    for (uint32_t i = 0; i < table->orders.count; i++)
        job.wanted[table->orders.kinds[i]] = true;
    job.wanted[LLP_ORDER_BFS] = true;
    llp_report_string(env, "cpu", "device");
    const llp_status status = fill_rows(&job);
    if (status == LLP_OK)
        report_rows(env, table);
    if (job.hosts.of_node)
        llp_report_count(env, job.hosts.count, "hosts");
    llp_started_free(&job.started);
    llp_free(job.shuffle);
    llp_hosts_free(&job.hosts);
    return status;
}
