#include "host/core/error.h"

#include "host/core/escape.h"
#include "host/core/report.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local uint64_t current_task;

#define FORMAT_ARGUMENTS(buffer, format)                                                                               \
    do {                                                                                                               \
        char raw[LLP_MESSAGE_SIZE];                                                                                    \
        va_list arguments;                                                                                             \
        va_start(arguments, format);                                                                                   \
        vsnprintf(raw, sizeof raw, format, arguments);                                                                 \
        va_end(arguments);                                                                                             \
        llp_escape_controls(raw, buffer, sizeof(buffer));                                                              \
    } while (0)

void llp_set_error_task(uint64_t task) {
    current_task = task;
}

void llp_record_error(llp_env *env, llp_status status, const char *format, ...) {
    pthread_mutex_lock(&env->error_lock);
    if (env->status == LLP_OK || current_task < env->failed_task) {
        FORMAT_ARGUMENTS(env->message, format);
        env->status = status;
        env->failed_task = current_task;
    }
    pthread_mutex_unlock(&env->error_lock);
}

void llp_record_system_error(llp_env *env, const char *format, ...) {
    char buffer[128];
    const char *cause = strerror_r(errno, buffer, sizeof buffer);
    char what[LLP_MESSAGE_SIZE];
    FORMAT_ARGUMENTS(what, format);
    llp_record_error(env, LLP_ERROR_IO, "%s: %s", what, cause);
}

void llp_prefix_error(llp_env *env, const char *format, ...) {
    const llp_status status = env->status;
    if (status == LLP_OK)
        return;
    char prefix[LLP_MESSAGE_SIZE];
    char message[LLP_MESSAGE_SIZE];
    FORMAT_ARGUMENTS(prefix, format);
    memcpy(message, env->message, sizeof message);
    llp_clear_error(env);
    llp_record_error(env, status, "%s: %s", prefix, message);
}

void llp_clear_error(llp_env *env) {
    env->status = LLP_OK;
    env->message[0] = '\0';
}

void llp_note(llp_env *env, const char *format, ...) {
    char line[LLP_MESSAGE_SIZE];
    FORMAT_ARGUMENTS(line, format);
    llp_report_string(env, line, "notes.%zu", llp_report_get_length(env, "notes"));
    if (env->on_note)
        env->on_note(env->note_user, line);
}

void llp_warn(llp_env *env, const char *format, ...) {
    char line[LLP_MESSAGE_SIZE];
    FORMAT_ARGUMENTS(line, format);
    llp_report_string(env, line, "warnings.%zu", llp_report_get_length(env, "warnings"));
    llp_note(env, LLP_WARNING_PREFIX "%s", line);
}
