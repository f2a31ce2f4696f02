/* The hashes by which a checkpoint is known to belong to a job. They are part of the checkpoints' formats. */
#ifndef LLP_JOB_JOB_HASHES_H
#define LLP_JOB_JOB_HASHES_H

#include "host/job/settings.h"

uint64_t llp_hash_text(uint64_t seed, const char *format, ...) LLP_PRINTF(2);

/* Of the options that shape the start and the runs, and of those that shape the order. */
uint64_t llp_hash_run_options(const llp_env *env, const llp_settings *settings);
uint64_t llp_hash_order_options(const llp_env *env, const llp_settings *settings, bool is_format_1);

/* On all cores, to the same value on any number of them. */
llp_status llp_hash_array(llp_env *env, const void *bytes, uint64_t size, uint64_t seed, uint64_t *hash);

/* Both are collective. Format 1 hashed the arrays of a CSR graph, which takes two serial passes over the lists. */
llp_status llp_hash_graph(llp_env *env, const llp_lists *graph, uint64_t *hash);
llp_status llp_hash_graph_as_format_1(llp_env *env, const llp_lists *graph, uint64_t *hash);

#endif
