#include "host/core/env.h"

#include "host/core/cpu_quota.h"
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/core/task_log.h"
#include "host/core/thread_pool.h"

#include <string.h>

bool llp_env_init(llp_env *env) {
    memset(env, 0, sizeof *env);
    env->threads = 1;
    env->caller = pthread_self();
    env->ledger = llp_ledger_new();
    if (!env->ledger)
        return false;
    pthread_mutex_init(&env->error_lock, NULL);
    return true;
}

void llp_env_destroy(llp_env *env) {
    llp_report_reset(env);
    llp_task_log_close(env);
    llp_free(env->inputs);
    llp_ledger_release(env->ledger);
    pthread_mutex_destroy(&env->error_lock);
}

void llp_env_enter(llp_env *env) {
    llp_clear_error(env);
    env->caller = pthread_self();
    env->threads = llp_threads_within_limits(env->options.threads ? env->options.threads : llp_default_threads());
    env->parallel_seconds = 0;
    env->call_started = llp_now();
    llp_memory_begin_call(env);
    llp_task_log_open(env);
}

llp_status llp_env_leave(llp_env *env, llp_status status) {
    env->phase.nesting = 0;
    llp_task_log_close(env);
    llp_phase_end(env);
    llp_memory_end_call(env);
    const double seconds = llp_now() - env->call_started;
    llp_report_add(env, seconds, "seconds.total");
    llp_report_add(env, seconds - env->parallel_seconds, "serial_seconds");
    llp_report_count(env, env->threads, "threads");
    if (status == LLP_CANCELLED) {
        __atomic_store_n(&env->cancel_requested, 0, __ATOMIC_RELAXED);
        llp_record_error(env, status, "cancelled");
    }
    if (status == LLP_OK)
        llp_clear_error(env);
    return status;
}
