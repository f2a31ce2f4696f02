#include "host/api/context.h"

#include "host/cluster/cuda_head_start.h"
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/report.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    const llp_option *options;
    size_t offset;
} tables[] = {
    {llp_order_option_table, offsetof(llp_context, settings.order)},
    {llp_bv_option_table, offsetof(llp_context, settings.bv)},
    {llp_format_option_table, offsetof(llp_context, settings.format)},
    {llp_generate_option_table, offsetof(llp_context, settings.generate)},
    {llp_measure_option_table, offsetof(llp_context, settings.measure)},
    {llp_device_option_table, offsetof(llp_context, settings.device)},
    {llp_general_option_table, offsetof(llp_context, env.options)},
};

/* The option at `index` over all tables, and where its field lies in a context; NULL past the last. */
static const llp_option *option_at(size_t index, size_t *offset) {
    for (size_t table = 0; table < LLP_COUNT(tables); table++)
        for (const llp_option *option = tables[table].options; option->name; option++)
            if (index-- == 0) {
                *offset = tables[table].offset + option->offset;
                return option;
            }
    return NULL;
}

const char *llp_version(void) {
    return LLP_VERSION_STRING;
}

const char *llp_status_name(llp_status status) {
    static const char *const names[] = {"ok",     "argument", "input",    "io",       "memory",
                                        "exists", "device",   "mismatch", "cancelled"};
    return (size_t)status < LLP_COUNT(names) ? names[status] : "unknown";
}

llp_context *llp_context_new(void) {
    llp_context *context = calloc(1, sizeof *context);
    if (!context || !llp_env_init(&context->env)) {
        free(context);
        return NULL;
    }
    size_t offset = 0;
    const llp_option *option = NULL;
    for (size_t i = 0; (option = option_at(i, &offset)); i++)
        if (option->parse(&context->env, option, option->preset, (char *)context + offset) != LLP_OK) {
            llp_context_free(context);
            return NULL;
        }
    return context;
}

void llp_context_free(llp_context *context) {
    if (!context)
        return;
    llp_release_gpus(&context->env);
    size_t offset = 0;
    const llp_option *option = NULL;
    for (size_t i = 0; (option = option_at(i, &offset)); i++)
        option->parse(&context->env, option, NULL, (char *)context + offset);
    free(context->report_text);
    llp_free(context->id_text);
    llp_env_destroy(&context->env);
    free(context);
}

const char *llp_error_message(const llp_context *context) {
    return context ? context->env.message : "out of memory: there is no context";
}

llp_status llp_set_option(llp_context *context, const char *name, const char *value) {
    llp_env *env = &context->env;
    llp_clear_error(env);
    bool known = false;
    size_t offset = 0;
    const llp_option *option = NULL;
    for (size_t i = 0; name && (option = option_at(i, &offset)); i++)
        if (strcmp(option->name, name) == 0) {
            LLP_TRY(option->parse(env, option, value ? value : option->preset, (char *)context + offset));
            known = true;
        }
    return known ? LLP_OK : llp_fail(env, LLP_ERROR_ARGUMENT, "there is no option '%s'", name ? name : "");
}

const char *llp_option_describe(size_t index, llp_option_field field) {
    size_t offset = 0;
    const llp_option *option = option_at(index, &offset);
    if (!option)
        return NULL;
    const char *const fields[] = {option->name,   option->group,   option->value,
                                  option->preset, option->choices, option->help};
    return (size_t)field < LLP_COUNT(fields) ? fields[field] : NULL;
}

void llp_set_progress_callback(llp_context *context, llp_progress_fn *callback, void *user) {
    context->env.on_progress = callback;
    context->env.progress_user = user;
}

void llp_set_note_callback(llp_context *context, llp_note_fn *callback, void *user) {
    context->env.on_note = callback;
    context->env.note_user = user;
}

void llp_cancel(llp_context *context) {
    __atomic_store_n(&context->env.cancel_requested, 1, __ATOMIC_RELAXED);
}

const char *llp_report_json(llp_context *context) {
    free(context->report_text);
    context->report_text = llp_report_dump(&context->env);
    return context->report_text;
}

double llp_report_number(const llp_context *context, const char *key) {
    return llp_report_get_number(&context->env, key);
}

const char *llp_report_text(const llp_context *context, const char *key) {
    return llp_report_get_string(&context->env, key);
}

size_t llp_report_length(const llp_context *context, const char *key) {
    return llp_report_get_length(&context->env, key);
}

void llp_report_clear(llp_context *context) {
    llp_report_reset(&context->env);
}
