#include "host/core/task_log.h"

#include "host/core/progress.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct llp_task_log {
    FILE *file;
    double mark; /* set after each write, so that writing is counted nowhere */
} task_log;

static uint64_t nanoseconds_since_mark(const task_log *log) {
    return (uint64_t)((llp_now() - log->mark) * 1e9);
}

static const char *phase_name(const llp_env *env) {
    return env->phase.name ? env->phase.name : "other";
}

void llp_task_log_open(llp_env *env) {
    const char *path = secure_getenv("LLP_TASK_LOG");
    task_log *log = path && !env->task_log ? malloc(sizeof *log) : NULL;
    if (log && (log->file = fopen(path, "ae"))) {
        log->mark = llp_now();
        env->task_log = log;
    } else {
        free(log);
    }
}

void llp_task_log_close(llp_env *env) {
    if (!env->task_log)
        return;
    llp_task_log_serial(env);
    fputc('\n', env->task_log->file);
    fclose(env->task_log->file);
    free(env->task_log);
    env->task_log = NULL;
}

void llp_task_log_serial(llp_env *env) {
    task_log *log = env->task_log;
    if (!log)
        return;
    fprintf(log->file, "\nserial %s %" PRIu64, phase_name(env), nanoseconds_since_mark(log));
    log->mark = llp_now();
}

void llp_task_log_loop(llp_env *env, uint32_t workers, uint64_t urgent) {
    llp_task_log_serial(env);
    fprintf(env->task_log->file, "\nloop %s %" PRIu32 " %" PRIu64, phase_name(env), workers, urgent);
    env->task_log->mark = llp_now();
}

void llp_task_log_task(llp_env *env) {
    task_log *log = env->task_log;
    fprintf(log->file, " %" PRIu64, nanoseconds_since_mark(log));
    log->mark = llp_now();
}
