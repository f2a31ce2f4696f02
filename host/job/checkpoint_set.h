/* What the checkpoints of runs and of orders share. Only their own files include it. */
#ifndef LLP_JOB_CHECKPOINT_SET_H
#define LLP_JOB_CHECKPOINT_SET_H

#include "host/job/checkpoint_file.h"
#include "host/job/checkpoints.h"

struct llp_checkpoints {
    llp_work_folder folder;
    llp_checkpoint_header common; /* its release is another's from the moment that one's work is used */
    uint64_t run_options;
    uint64_t order_options;
    uint64_t numbering; /* the hash of the layers' start */
    uint32_t noted;     /* a bit for each state that has been explained */
    uint32_t restored_runs, restored_rounds;
    uint32_t announced_runs, announced_rounds;
};

llp_checkpoint_header llp_checkpoint_header_for(const llp_checkpoints *checkpoints, const char *role, uint64_t options);

/* Each damaged file is named; of those that belong elsewhere, only the first. */
void llp_checkpoint_note_unusable(llp_env *env, llp_checkpoints *checkpoints, const char *name,
                                  llp_checkpoint_state state);

/* llp_checkpoint_read, with a note unless the checkpoint is good or missing. */
bool llp_checkpoint_load(llp_env *env, llp_checkpoints *checkpoints, const char *name, llp_checkpoint_header *header,
                         uint32_t *values);

/* *values is NULL unless the checkpoint holds a permutation. */
llp_status llp_checkpoint_load_permutation(llp_env *env, llp_checkpoints *checkpoints, const char *name,
                                           llp_checkpoint_header *header, bool bulk, uint32_t **values);

/* To be called when a checkpoint is used. Notes once that it is another release's. */
void llp_checkpoint_adopt_release(llp_env *env, llp_checkpoints *checkpoints, const llp_checkpoint_header *header);

#endif
