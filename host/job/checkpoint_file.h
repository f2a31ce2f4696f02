/* One checkpoint on disk: a header, then one 32-bit value a node. docs/internals/checkpoints.md fixes the layout. */
#ifndef LLP_JOB_CHECKPOINT_FILE_H
#define LLP_JOB_CHECKPOINT_FILE_H

#include "host/job/work_folder.h"

/* Format 1 differs only in how the graph is hashed, and in the recipe by which its runs are numbered. */
#define LLP_CHECKPOINT_FORMAT 2U

typedef struct llp_checkpoint_header {
    char magic[8];
    uint32_t format;
    uint32_t nodes;
    uint64_t input;     /* a hash of the graph */
    uint64_t options;   /* a hash of the options that shape this checkpoint, and of its role */
    char release[16];   /* the version that computed it, padded with zeros */
    uint64_t numbering; /* a run's: the hash of the start order, in which its labels are given */
    uint64_t objective; /* a run's */
    uint64_t scanned_arcs;
    uint32_t steps;       /* a run's rounds, or the steps of refinement behind an order */
    uint32_t awake_words; /* that follow the values of a paused run */
    uint64_t values_hash;
    uint64_t header_hash; /* of all that is above */
} llp_checkpoint_header;

typedef enum llp_checkpoint_state {
    LLP_CHECKPOINT_GOOD,
    LLP_CHECKPOINT_MISSING,
    LLP_CHECKPOINT_DAMAGED,
    LLP_CHECKPOINT_LATER_FORMAT,
    LLP_CHECKPOINT_OTHER_INPUT,
    LLP_CHECKPOINT_OTHER_OPTIONS,
    LLP_CHECKPOINT_OTHER_START
} llp_checkpoint_state;

/* Completes the header, and replaces the checkpoint of that name in one step. */
llp_status llp_checkpoint_write(llp_env *env, const llp_work_folder *folder, const char *name,
                                llp_checkpoint_header header, const uint32_t *values);

/*
 * Reads a checkpoint whose format, nodes, awake words, input and options must be those in *header, and fills in the
 * rest. With NULL for `values` it checks only the header. Good values are all below the node count; any others are
 * garbage.
 */
llp_checkpoint_state llp_checkpoint_read(const llp_work_folder *folder, const char *name, llp_checkpoint_header *header,
                                         uint32_t *values);

/* The format of a file in the folder, by its whole name; 0 if it is no checkpoint. */
uint32_t llp_checkpoint_format(const llp_work_folder *folder, const char *file);

void llp_checkpoint_remove(const llp_work_folder *folder, const char *name);

#endif
