/* A job's files. */
#ifndef LLP_JOB_COMPRESS_H
#define LLP_JOB_COMPRESS_H

#include "host/job/job.h"

/* Opens an output of that kind, having checked every file that the options say it will have. */
llp_status llp_open_checked_output(llp_env *env, const llp_format_options *format, const char *path,
                                   llp_output_kind kind, llp_output **output);

/* The last stage: renumbers the lists, encodes them, and commits the files. */
llp_status llp_job_write(llp_env *env, llp_job *job);

#endif
