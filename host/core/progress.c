#include "host/core/progress.h"

#include "host/core/report.h"
#include "host/core/task_log.h"

#include <time.h>

#define SECONDS_BETWEEN_CALLBACKS 0.05

double llp_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void show(llp_env *env, double now) {
    llp_phase_state *phase = &env->phase;
    const uint64_t done = __atomic_load_n(&phase->done, __ATOMIC_RELAXED);
    phase->last_shown = now;
    env->on_progress(env->progress_user, phase->name, done, phase->total ? LLP_MAX(phase->total, done) : 0,
                     phase->unit);
}

void llp_phase_end(llp_env *env) {
    if (env->phase.nesting || !env->phase.name)
        return;
    llp_task_log_serial(env);
    llp_report_add(env, llp_now() - env->phase.started, "seconds.%s", env->phase.name);
    env->phase.name = NULL;
}

void llp_phase(llp_env *env, const char *name, uint64_t total, const char *unit) {
    if (env->phase.nesting)
        return;
    llp_phase_end(env);
    env->phase = (llp_phase_state){.name = name, .unit = unit, .total = total, .started = llp_now()};
    if (env->on_progress)
        show(env, env->phase.started);
}

void llp_phase_hold(llp_env *env) {
    env->phase.nesting++;
}

void llp_phase_release(llp_env *env) {
    env->phase.nesting--;
}

llp_status llp_advance(llp_env *env, uint64_t amount) {
    if (env->on_progress && env->phase.name) {
        if (!env->phase.nesting)
            __atomic_fetch_add(&env->phase.done, amount, __ATOMIC_RELAXED);
        if (pthread_equal(pthread_self(), env->caller)) {
            const double now = llp_now();
            if (now - env->phase.last_shown >= SECONDS_BETWEEN_CALLBACKS)
                show(env, now);
        }
    }
    return llp_is_cancelled(env) ? LLP_CANCELLED : LLP_OK;
}
