/* What can be refused from the options alone, before a graph is read. */
#ifndef LLP_JOB_PREFLIGHT_H
#define LLP_JOB_PREFLIGHT_H

#include "host/job/job.h"

/* Leaves a pipe unopened, because its writer would take the closing for the end. */
llp_status llp_preflight_file(llp_env *env, const char *path);
llp_status llp_preflight_bv(llp_env *env, const char *path);

/* The files of "urls" and "hosts", where they are given. */
llp_status llp_preflight_hosts(llp_env *env, const llp_order_options *options);

/* That the device could cluster. It may then start while the next graph is read, on which `runs` gammas will run. */
llp_status llp_preflight_device(llp_env *env, const llp_device_options *options, uint32_t runs);

/* What llp_order_job needs. Notes the files that its order does not read. */
llp_status llp_preflight_order(llp_env *env, const llp_settings *settings, llp_resuming resuming);

/* What llp_compare_orders needs. */
llp_status llp_preflight_comparison(llp_env *env, const llp_settings *settings);

#endif
