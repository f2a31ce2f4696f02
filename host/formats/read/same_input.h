/* Ranks on different machines may find different files under one name, and would then mix two graphs. */
#ifndef LLP_FORMATS_READ_SAME_INPUT_H
#define LLP_FORMATS_READ_SAME_INPUT_H

#include "host/core/env.h"

/*
 * Fails on a rank whose files differ from rank 0's in their sizes or in samples of their bytes. Each path is followed
 * by `suffix`. A file that cannot be read is left for its reader to report. Collective.
 */
llp_status llp_check_same_input(llp_env *env, const char *const *paths, size_t count, const char *suffix);

#endif
