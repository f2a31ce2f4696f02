/* The folder that holds checkpoints. Processes with the same job share it, and keep any other job out. */
#ifndef LLP_JOB_WORK_FOLDER_H
#define LLP_JOB_WORK_FOLDER_H

#include "host/core/env.h"

/* Our files are PREFIX NAME SUFFIX, or while they are written PREFIX NAME, a number and LLP_PARTIAL_SUFFIX. */
#define LLP_CHECKPOINT_PREFIX "llp-"
#define LLP_CHECKPOINT_SUFFIX ".checkpoint"
#define LLP_PARTIAL_SUFFIX ".checkpoint-partial"

typedef struct llp_work_folder {
    char *path;
    int descriptor;
    int lock;
} llp_work_folder;

/* Makes the folder if need be, and fails unless it can be written in. */
llp_status llp_work_folder_make(llp_env *env, const char *path);

/* Whether it holds any, of whichever job. */
bool llp_work_folder_has_checkpoints(const char *path);

/* Makes the folder if need be. `job` tells jobs apart. Close it even if this fails. */
llp_status llp_work_folder_open(llp_env *env, const char *path, uint64_t job, llp_work_folder *folder);

/* Fails unless the disk has room for checkpoints of that size in all, those that are there included. */
llp_status llp_work_folder_require(llp_env *env, const llp_work_folder *folder, uint64_t bytes);

/* With `clear`, removes every checkpoint, unless another process is still at work there. */
void llp_work_folder_close(llp_work_folder *folder, bool clear);

#endif
