#include "host/core/parallel.h"

#include "host/core/error.h"
#include "host/core/progress.h"
#include "host/core/task_log.h"
#include "host/core/thread_pool.h"

#include <string.h>

/* Beyond this many workers, several start on one share. */
#define MAX_SHARES 128U

typedef struct queue {
    _Alignas(64) uint64_t next;
    uint64_t end;
} queue;

typedef struct loop {
    queue common;
    llp_env *env;
    llp_task_fn *run;
    void *state;
    queue *shares;
    uint32_t share_count;
    uint64_t failed_task; /* the lowest so far */
    llp_status status;
} loop;

static _Thread_local bool inside_task;

bool llp_is_between_loops(const llp_env *env) {
    return !inside_task && !llp_pool_is_running() && pthread_equal(pthread_self(), env->caller);
}

static void run_task(loop *shared, uint64_t task, uint32_t worker) {
    llp_set_error_task(task);
    const llp_status status = llp_is_cancelled(shared->env) ? LLP_CANCELLED : shared->run(shared->state, task, worker);
    if (shared->env->task_log)
        llp_task_log_task(shared->env);
    if (status == LLP_OK)
        return;
    pthread_mutex_lock(&shared->env->error_lock);
    if (task < shared->failed_task) {
        __atomic_store_n(&shared->failed_task, task, __ATOMIC_RELAXED);
        shared->status = status;
    }
    pthread_mutex_unlock(&shared->env->error_lock);
}

static void empty_queue(loop *shared, queue *tasks, uint32_t worker) {
    while (__atomic_load_n(&tasks->next, __ATOMIC_RELAXED) < tasks->end) {
        const uint64_t task = __atomic_fetch_add(&tasks->next, 1, __ATOMIC_RELAXED);
        if (task >= tasks->end || task > __atomic_load_n(&shared->failed_task, __ATOMIC_RELAXED))
            return;
        run_task(shared, task, worker);
    }
}

static void work(void *state, uint32_t worker) {
    loop *shared = state;
    inside_task = true;
    empty_queue(shared, &shared->common, worker);
    for (uint32_t turn = 0; turn < shared->share_count; turn++)
        empty_queue(shared, &shared->shares[(worker + turn) % shared->share_count], worker);
    llp_set_error_task(0);
    inside_task = false;
}

llp_status llp_parallel_shares(llp_env *env, uint32_t workers, uint64_t urgent, uint64_t tasks, llp_task_fn *run,
                               void *state) {
    if (inside_task) {
        for (uint64_t task = 0; task < tasks; task++)
            LLP_TRY(llp_is_cancelled(env) ? LLP_CANCELLED : run(state, task, 0));
        return LLP_OK;
    }
    if (tasks == 0)
        return LLP_OK;
    workers = (uint32_t)LLP_MIN(LLP_MIN(workers, env->threads), tasks);
    if (env->task_log)
        llp_task_log_loop(env, workers, urgent);
    workers = env->task_log ? 1 : llp_pool_reserve(workers);

    queue shares[MAX_SHARES];
    const uint32_t count = urgent < tasks ? LLP_MAX(LLP_MIN(workers, MAX_SHARES), 1) : 0;
    for (uint32_t share = 0; share < count; share++)
        shares[share] =
            (queue){urgent + (tasks - urgent) * share / count, urgent + (tasks - urgent) * (share + 1) / count};
    loop shared = {{0, urgent}, env, run, state, shares, count, UINT64_MAX, LLP_OK};
    const double started = llp_now();
    llp_pool_run(workers, work, &shared);
    env->parallel_seconds += tasks > 1 ? llp_now() - started : 0;
    env->failed_task = 0;
    return shared.status;
}

llp_status llp_parallel_for_limited(llp_env *env, uint32_t workers, uint64_t tasks, llp_task_fn *run, void *state) {
    return llp_parallel_shares(env, workers, tasks, tasks, run, state);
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

static llp_status clear_bytes(void *array, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    memset((char *)array + begin, 0, end - begin);
    return LLP_OK;
}

llp_status llp_parallel_clear(llp_env *env, void *array, uint64_t count, size_t size) {
    return llp_parallel_ranges(env, count * size, 8 * LLP_GRAIN, clear_bytes, array);
}
