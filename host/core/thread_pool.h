/*
 * The library's threads. Each thread that calls the library gets a pool of helpers, which wait between jobs and end
 * with it. The child of a fork starts a new pool. OpenMP would hang in that child, end the process when it cannot start
 * a thread, and share its settings with the rest of the program.
 */
#ifndef LLP_CORE_THREAD_POOL_H
#define LLP_CORE_THREAD_POOL_H

#include <stdbool.h>
#include <stdint.h>

uint64_t llp_thread_stack_bytes(void);

/* `wanted`, or fewer if their stacks would take much of what ulimit -d or -v allows. */
uint32_t llp_threads_within_limits(uint32_t wanted);

/*
 * Starts any helpers that are missing, and returns how many threads llp_pool_run may then be given. That is `wanted`,
 * or fewer if the system refuses more, or 1 inside another llp_pool_run.
 */
uint32_t llp_pool_reserve(uint32_t wanted);

/* Runs `job` on that many threads at once, and returns when all have. The calling thread is number 0. */
typedef void llp_thread_fn(void *state, uint32_t thread);
void llp_pool_run(uint32_t threads, llp_thread_fn *job, void *state);

/* Whether this thread is inside llp_pool_run's job. */
bool llp_pool_is_running(void);

#endif
