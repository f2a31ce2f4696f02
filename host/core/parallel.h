/* The parallel loop. Callers cut work into tasks by the data, never by the machine, or make the cut irrelevant. */
#ifndef LLP_CORE_PARALLEL_H
#define LLP_CORE_PARALLEL_H

#include "host/core/env.h"

/* `worker` is below the loop's worker limit, and no two running tasks share one, so it can index scratch space. */
typedef llp_status llp_task_fn(void *state, uint64_t task, uint32_t worker);

/*
 * Runs tasks 0 ... tasks-1 on env->threads threads, started in increasing order. After a failure or a cancellation no
 * later task starts, and the lowest failed task gives the result. A loop inside a task runs on that task's thread.
 */
llp_status llp_parallel_for(llp_env *env, uint64_t tasks, llp_task_fn *run, void *state);

/* The same on at most `workers` threads, for when each needs much memory. */
llp_status llp_parallel_for_limited(llp_env *env, uint32_t workers, uint64_t tasks, llp_task_fn *run, void *state);

/*
 * The same, but each worker starts on its own consecutive share of the tasks, and only then helps with the others'.
 * When loops over the same data follow each other, a worker so finds most of it in its own cache and on its own NUMA
 * node. The first `urgent` tasks belong to no share, and start before the rest. Which failure is reported may vary.
 */
llp_status llp_parallel_shares(llp_env *env, uint32_t workers, uint64_t urgent, uint64_t tasks, llp_task_fn *run,
                               void *state);

/* Whether this is the thread that called the library, outside any task. */
bool llp_is_between_loops(const llp_env *env);

/* A loop over 0 ... count-1 in pieces of `grain`. Piece number begin / grain is the same on every machine. */
typedef llp_status llp_range_fn(void *state, uint64_t begin, uint64_t end, uint32_t worker);
llp_status llp_parallel_ranges(llp_env *env, uint64_t count, uint64_t grain, llp_range_fn *run, void *state);

/* Zeroes an array. It also shares out the cost of first touching its pages, which a serial or random pass would not. */
llp_status llp_parallel_clear(llp_env *env, void *array, uint64_t count, size_t size);

/* A grain for loops that do a few operations an item. */
#define LLP_GRAIN 65536U

static inline uint64_t llp_divide_up(uint64_t count, uint64_t divisor) {
    return count / divisor + (count % divisor != 0);
}

#endif
