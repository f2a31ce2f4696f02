/* The main job: order a graph and write it. */
#ifndef LLP_JOB_COMPRESS_H
#define LLP_JOB_COMPRESS_H

#include "host/formats/output/output.h"
#include "host/graph/graph.h"
#include "host/job/order.h"

/* Opens an output of that kind, having checked every file that the options say it will have. */
llp_status llp_open_checked_output(llp_env *env, const llp_format_options *format, const char *path,
                                   llp_output_kind kind, llp_output **output);

/* Finishes a job that was opened on `graph`, writes its files and commits them. */
llp_status llp_job_compress(llp_env *env, llp_job *job, const llp_graph *graph, llp_output *output);

#endif
