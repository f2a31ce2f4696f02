#include "host/core/parallel.h"

#include "host/core/error.h"
#include "host/core/progress.h"
#include "host/core/thread_pool.h"

typedef struct loop {
    llp_env *env;
    llp_task_fn *run;
    void *state;
    uint64_t next;
    uint64_t end; /* falls to the lowest failed task */
    llp_status status;
} loop;

static _Thread_local bool inside_task;

static void work(void *state, uint32_t worker) {
    loop *shared = state;
    inside_task = true;
    for (;;) {
        const uint64_t task = __atomic_fetch_add(&shared->next, 1, __ATOMIC_RELAXED);
        if (task >= __atomic_load_n(&shared->end, __ATOMIC_RELAXED))
            break;
        llp_set_error_task(task);
        const llp_status status =
            llp_is_cancelled(shared->env) ? LLP_CANCELLED : shared->run(shared->state, task, worker);
        if (status == LLP_OK)
            continue;
        pthread_mutex_lock(&shared->env->error_lock);
        if (task < shared->end) {
            __atomic_store_n(&shared->end, task, __ATOMIC_RELAXED);
            shared->status = status;
        }
        pthread_mutex_unlock(&shared->env->error_lock);
    }
    llp_set_error_task(0);
    inside_task = false;
}

llp_status llp_parallel_for_limited(llp_env *env, uint32_t workers, uint64_t tasks, llp_task_fn *run, void *state) {
    if (inside_task || tasks < 2) {
        for (uint64_t task = 0; task < tasks; task++)
            LLP_TRY(llp_is_cancelled(env) ? LLP_CANCELLED : run(state, task, 0));
        return LLP_OK;
    }
    loop shared = {.env = env, .run = run, .state = state, .end = tasks, .status = LLP_OK};
    const double started = llp_now();
    llp_pool_run(llp_pool_reserve((uint32_t)LLP_MIN(LLP_MIN(workers, env->threads), tasks)), work, &shared);
    env->parallel_seconds += llp_now() - started;
    env->failed_task = 0;
    return shared.status;
}

llp_status llp_parallel_for(llp_env *env, uint64_t tasks, llp_task_fn *run, void *state) {
    return llp_parallel_for_limited(env, env->threads, tasks, run, state);
}

typedef struct range_loop {
    llp_range_fn *run;
    void *state;
    uint64_t count;
    uint64_t grain;
} range_loop;

static llp_status run_range(void *state, uint64_t task, uint32_t worker) {
    const range_loop *ranges = state;
    const uint64_t begin = task * ranges->grain;
    return ranges->run(ranges->state, begin, LLP_MIN(begin + ranges->grain, ranges->count), worker);
}

llp_status llp_parallel_ranges(llp_env *env, uint64_t count, uint64_t grain, llp_range_fn *run, void *state) {
    range_loop ranges = {run, state, count, grain};
    return llp_parallel_for(env, llp_divide_up(count, grain), run_range, &ranges);
}
