#include "host/job/preflight.h"

#include "host/cluster/cuda_head_start.h"
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/formats/bv_files.h"
#include "host/formats/read/bv_input.h"
#include "host/formats/read/stream/source.h"
#include "host/job/work_folder.h"
#include "host/measure/compare.h"
#include "host/order/classic.h"

#include <string.h>
#include <sys/stat.h>

llp_status llp_preflight_file(llp_env *env, const char *path) {
    struct stat file;
    if (strcmp(path, "-") == 0 || (stat(path, &file) == 0 && !S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode)))
        return LLP_OK;
    llp_source *source = NULL;
    const llp_status status = llp_source_open(env, path, &source);
    llp_source_close(source);
    if (status != LLP_OK)
        llp_prefix_error(env, "%s", path);
    return status;
}

llp_status llp_preflight_bv(llp_env *env, const char *path) {
    char *base = NULL;
    LLP_TRY(llp_bv_find_base(env, path, &base));
    llp_bv_input input;
    const llp_status status = llp_bv_input_open(env, base ? base : path, &input);
    llp_bv_input_close(&input);
    llp_free(base);
    return status;
}

llp_status llp_preflight_hosts(llp_env *env, const llp_order_options *options) {
    if (options->urls)
        LLP_TRY(llp_preflight_file(env, options->urls));
    return options->hosts ? llp_preflight_file(env, options->hosts) : LLP_OK;
}

/* Given no runs, a back end only checks that it could do some. */
llp_status llp_preflight_device(llp_env *env, const llp_device_options *options, uint32_t runs) {
    llp_expect_clustering(env, runs);
    llp_blocks none = {0};
    const llp_lists empty = {.blocks = &none};
    return llp_apm(env, options, &empty, &(llp_schedule){0}, NULL, 0, (llp_run_hooks){0});
}

static void note_unread(llp_env *env, llp_order_kind order, const char *option, const char *path) {
    if (path)
        llp_note(env, "--%s is ignored: the order '%s' does not use it", option, llp_name_order(order).text);
}

llp_status llp_preflight_order(llp_env *env, const llp_settings *settings, llp_resuming resuming) {
    const llp_order_options *options = &settings->order;
    LLP_TRY(llp_order_check_inputs(env, options->order, options));
    if (llp_order_reads_node_file(options->order)) {
        LLP_TRY(llp_preflight_hosts(env, options));
    } else {
        note_unread(env, options->order, "urls", options->urls);
        note_unread(env, options->order, "hosts", options->hosts);
    }
    const bool resumable = llp_job_keeps_checkpoints(env, options, resuming);
    /* With the clustering done elsewhere, a machine without the device can finish the job. */
    if (llp_order_uses_layers(options->order) && !(resumable && llp_work_folder_has_checkpoints(env->options.work_dir)))
        LLP_TRY(llp_preflight_device(env, &settings->device, llp_recipe_of(options).gammas.count));
    return resumable ? llp_work_folder_make(env, env->options.work_dir) : LLP_OK;
}

llp_status llp_preflight_comparison(llp_env *env, const llp_settings *settings) {
    llp_order_list orders;
    LLP_TRY(llp_choose_orders(env, &settings->measure.orders, &settings->order, &orders));
    LLP_TRY(llp_preflight_hosts(env, &settings->order));
    const uint32_t runs = llp_recipe_of(&settings->order).gammas.count;
    return llp_any_uses_layers(&orders) ? llp_preflight_device(env, &settings->device, runs) : LLP_OK;
}
