/* Where scratch files go, and mapping them. They have no name, so they vanish however the process ends. */
#ifndef LLP_CORE_MEMORY_SCRATCH_H
#define LLP_CORE_MEMORY_SCRATCH_H

#include "host/core/env.h"

/* The "work-dir" option, or else TMPDIR, or else /tmp, or /var/tmp where /tmp is itself kept in memory. */
const char *llp_scratch_folder(const llp_env *env);

/* Makes the folder if it is missing, and fails unless its disk has that much room. */
llp_status llp_scratch_require(llp_env *env, uint64_t bytes);

/* A new file without a name, or -1 with errno set. */
int llp_scratch_open(const char *folder);

/* Whether a file may grow that large. Writing past `ulimit -f` would end the process with a signal. Sets errno. */
bool llp_file_size_allowed(uint64_t bytes);

/* Maps a new file of zeros, whose disk blocks are set aside. Records the error and returns NULL if it cannot. */
void *llp_scratch_map(llp_env *env, uint64_t bytes);

/* Moves an anonymous mapping into such a file, at the same address. Nothing may write to it meanwhile. */
bool llp_scratch_move(llp_env *env, void *start, uint64_t bytes);

#endif
