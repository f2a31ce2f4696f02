#include "host/api/measuring.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/report.h"
#include "host/formats/bv_files.h"
#include "host/order/classic.h"

#include <inttypes.h>

void llp_begin_measuring(llp_env *env, const llp_graph *graph) {
    llp_env_enter(env);
    llp_report_count(env, graph->lists.nodes, "nodes");
    llp_report_count(env, graph->lists.arcs, "arcs");
}

static bool has_default_encoding(llp_env *env, const llp_bv_options *options) {
    llp_bv_options defaults = {0};
    for (const llp_option *option = llp_bv_option_table; option->name; option++)
        option->parse(env, option, option->preset, (char *)&defaults + option->offset);
    return options->window == defaults.window && options->max_ref_count == defaults.max_ref_count &&
           options->min_interval == defaults.min_interval && options->zeta_k == defaults.zeta_k &&
           options->references == defaults.references && options->codes == defaults.codes;
}

static llp_status report_stats(llp_context *context, const llp_graph *graph, const uint32_t *permutation,
                               const llp_hosts *hosts) {
    llp_env *env = &context->env;
    llp_measures measures;
    LLP_TRY(llp_measure_order(env, &graph->lists, permutation, &context->settings.bv, hosts, &measures));
    const bool stored = graph->bv_base && !permutation && has_default_encoding(env, &context->settings.bv);
    llp_report_string(env, stored ? "stored" : "computed", "encoding");
    if (stored) {
        llp_report_real(env, llp_per_arc(&measures, measures.tally.bits), "reencoded_bits_per_link");
        LLP_TRY(llp_bv_read_tally(env, graph->bv_base, &measures.tally));
    }
    llp_report_measures(env, &measures, "");
    if (hosts->of_node)
        llp_report_count(env, hosts->count, "hosts");
    return LLP_OK;
}

static llp_status stats(llp_context *context, const llp_graph *graph, const llp_node_map *permutation) {
    llp_env *env = &context->env;
    const llp_order_options *options = &context->settings.order;
    LLP_TRY(llp_check_given_permutation(env, graph, permutation));
    llp_hosts hosts;
    uint32_t *shuffle = NULL;
    llp_status status = llp_hosts_load(env, options, graph->lists.nodes, &hosts);
    /* A permutation starts from the input's numbering, so after it a shuffle has left no trace. */
    if (status == LLP_OK && !permutation)
        status = llp_make_shuffle(env, options, graph->lists.nodes, &shuffle);
    if (status == LLP_OK)
        status = report_stats(context, graph, permutation ? permutation->values : shuffle, &hosts);
    llp_free(shuffle);
    llp_hosts_free(&hosts);
    return status;
}

llp_status llp_stats(llp_context *context, const llp_graph *graph, const llp_node_map *permutation_or_null) {
    llp_begin_measuring(&context->env, graph);
    return llp_env_leave(&context->env, stats(context, graph, permutation_or_null));
}
