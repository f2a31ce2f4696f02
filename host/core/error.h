/*
 * Failures and notes. A message names the file, the line or node, the cause, and what to do about it. Control
 * characters in it are escaped.
 */
#ifndef LLP_CORE_ERROR_H
#define LLP_CORE_ERROR_H

#include "host/core/env.h"

/* Thread-safe. The first error stands; in a parallel loop, that of the lowest task, so that messages repeat. */
void llp_record_error(llp_env *env, llp_status status, const char *format, ...) LLP_PRINTF(3);

/* Records an error and yields its status. A macro, so that analyzers see that the result is a failure. */
#define llp_fail(env, status, ...) (llp_record_error(env, status, __VA_ARGS__), (status))

/* The same for a failed system call: appends errno's meaning, and yields LLP_ERROR_IO. */
void llp_record_system_error(llp_env *env, const char *format, ...) LLP_PRINTF(2);
#define llp_fail_errno(env, ...) (llp_record_system_error(env, __VA_ARGS__), LLP_ERROR_IO)

/* Puts "prefix: " before the recorded message, for callers that know the file's name. */
void llp_prefix_error(llp_env *env, const char *format, ...) LLP_PRINTF(2);

/* For callers that recover from a failure. */
void llp_clear_error(llp_env *env);

/* Tells llp_record_error which task of a parallel loop this thread is in. */
void llp_set_error_task(uint64_t task);

/* One line for the user, also kept in the report's "notes". Only from the calling thread. */
void llp_note(llp_env *env, const char *format, ...) LLP_PRINTF(2);

/* A note that the result may not be what the user wants. It starts with "warning: ", and is also under "warnings". */
void llp_warn(llp_env *env, const char *format, ...) LLP_PRINTF(2);

#endif
