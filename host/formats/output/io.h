/* System calls that outputs and checkpoints share. Those that return bool leave the cause of a failure in errno. */
#ifndef LLP_FORMATS_OUTPUT_IO_H
#define LLP_FORMATS_OUTPUT_IO_H

#include "host/core/env.h"

/* Writes every byte, or fails naming `name`. A file-size limit is an error like any other, and raises no signal. */
llp_status llp_write_fully(llp_env *env, int descriptor, const void *bytes, uint64_t size, const char *name);

/* Reads `size` bytes, or as many as the file still has. */
bool llp_read_fully(int descriptor, void *bytes, uint64_t size, uint64_t *got);

/* Waits until a file, or a folder's entries, are on the disk. */
bool llp_flush(int descriptor);

/* flock without waiting. Succeeds on a file system that has no locks. */
bool llp_try_lock(int descriptor, bool exclusive);

/* Pauses between attempts at something that another process holds up. */
void llp_wait_briefly(void);

/* Visits each name in an open folder until the visitor returns false, which is then the result. */
typedef bool llp_entry_fn(void *state, const char *name);
bool llp_each_entry(int folder, llp_entry_fn *visit, void *state);

#endif
