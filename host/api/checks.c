/* The calls that refuse a job before its graph is read. */
#include "host/api/measuring.h"

#include "host/core/error.h"
#include "host/formats/node_files.h"
#include "host/job/compress.h"
#include "host/job/preflight.h"

llp_status llp_check_output(llp_context *context, const char *path, llp_output_kind kind) {
    llp_env *env = &context->env;
    const llp_format_options *format = &context->settings.format;
    const llp_node_column column = {.path = path, .asked = format->perm_format, .with_id_column = format->id_column};
    llp_output *output = NULL;
    llp_env_enter(env);
    const llp_status status = kind == LLP_OUTPUT_COLUMN ? llp_node_column_open(env, &column, &output)
                                                        : llp_open_checked_output(env, format, path, kind, &output);
    llp_output_close(output);
    return llp_env_leave(env, status);
}

static llp_status check_input(llp_env *env, const char *path, llp_input_kind kind) {
    if (!path || !*path)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "the input needs a name");
    switch (kind) {
    case LLP_INPUT_FILE:
        return llp_preflight_file(env, path);
    case LLP_INPUT_BV:
        return llp_preflight_bv(env, path);
    }
    return llp_fail(env, LLP_ERROR_ARGUMENT, "there is no kind of input numbered %d", (int)kind);
}

llp_status llp_check_input(llp_context *context, const char *path, llp_input_kind kind) {
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, check_input(&context->env, path, kind));
}

static llp_status check_options(llp_env *env, const llp_settings *settings, llp_work_kind kind) {
    switch (kind) {
    case LLP_WORK_ORDER:
        return llp_preflight_order(env, settings, LLP_RESUMABLE);
    case LLP_WORK_CLUSTER:
        LLP_TRY(llp_check_cluster_rule(env, settings));
        return settings->order.rule == LLP_RULE_MODULARITY ? LLP_OK : llp_preflight_device(env, &settings->device, 1);
    case LLP_WORK_STATS:
        return llp_preflight_hosts(env, &settings->order);
    case LLP_WORK_COMPARE:
        return llp_preflight_comparison(env, settings);
    }
    return llp_fail(env, LLP_ERROR_ARGUMENT, "there is no kind of work numbered %d", (int)kind);
}

llp_status llp_check_options(llp_context *context, llp_work_kind kind) {
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, check_options(&context->env, &context->settings, kind));
}
