/*
 * The stage is a hidden folder beside an output, where its new files are written and its old ones are set aside. What
 * it holds tells a later run how to undo an interrupted swap; see docs/internals/safe-output.md.
 */
#ifndef LLP_FORMATS_OUTPUT_STAGE_H
#define LLP_FORMATS_OUTPUT_STAGE_H

#include "host/core/env.h"

#define LLP_PROPERTIES ".properties"
#define LLP_SUFFIX_SIZE 32
#define LLP_MAX_OUTPUT_FILES 48

/* Files of one output, each named by what follows the output's path. */
typedef struct llp_suffixes {
    uint32_t count;
    char names[LLP_MAX_OUTPUT_FILES][LLP_SUFFIX_SIZE];
} llp_suffixes;

/* The place of a suffix, or -1. */
int llp_suffixes_find(const llp_suffixes *set, const char *suffix);
/* False if it is too long or the set is full. */
bool llp_suffixes_add(llp_suffixes *set, const char *suffix);
bool llp_is_properties(const char *suffix);

typedef struct llp_stage llp_stage;

/* Makes the stage and missing folders, locks it, and undoes what a killed run left. `path` must outlive it. */
llp_status llp_stage_open(llp_env *env, const char *path, llp_stage **stage);

/* Starts a new file, with the permissions of the one that it will replace. */
llp_status llp_stage_create(llp_stage *stage, const char *suffix, int *descriptor);

/*
 * Takes the `old` files away and puts the flushed `fresh` ones in place, or else changes nothing. `key` is the file
 * without which no reader opens the set.
 */
llp_status llp_stage_swap(llp_stage *stage, const llp_suffixes *old, const llp_suffixes *fresh, const char *key);

/* Removes the stage, unless it holds files that a later run must put back. Accepts NULL. */
void llp_stage_close(llp_stage *stage);

/* Undoes an interrupted swap at `path`, if there is one. */
llp_status llp_stage_recover(llp_env *env, const char *path);

#endif
