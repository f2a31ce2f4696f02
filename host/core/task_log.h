/*
 * Times every parallel task, so that bench/run can replay a job on more cores than the machine has. When the
 * environment variable LLP_TASK_LOG names a file, work is cut up for "threads" threads but done on one, and lines are
 * appended to that file, with times in nanoseconds:
 *
 *     serial PHASE TIME
 *     loop PHASE WORKERS URGENT TIME TIME ...
 *
 * A loop's line has a time for each task. See llp_parallel_shares for its first two numbers.
 */
#ifndef LLP_CORE_TASK_LOG_H
#define LLP_CORE_TASK_LOG_H

#include "host/core/env.h"

/* A log that cannot be opened is left out. */
void llp_task_log_open(llp_env *env);
void llp_task_log_close(llp_env *env);

/* Ends a stretch of serial work. It does nothing without a log. */
void llp_task_log_serial(llp_env *env);

/* These need a log. The first starts a loop, and the second ends a task. */
void llp_task_log_loop(llp_env *env, uint32_t workers, uint64_t urgent);
void llp_task_log_task(llp_env *env);

#endif
