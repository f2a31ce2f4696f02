/* From a graph to its final order: shuffle, order and refine, with checkpoints in the work folder. */
#ifndef LLP_JOB_ORDER_H
#define LLP_JOB_ORDER_H

#include "host/graph/csr.h"
#include "host/job/checkpoints.h"
#include "host/job/plan.h"

/* A job whose order is not stored must leave alone the checkpoints in the work folder, which may be another's. */
typedef enum llp_resuming { LLP_RESUMABLE, LLP_FROM_SCRATCH } llp_resuming;

bool llp_job_keeps_checkpoints(const llp_env *env, const llp_order_options *options, llp_resuming resuming);

/* *permutation maps from the graph's own numbers, and is for llp_free. */
llp_status llp_order_job(llp_env *env, const llp_settings *settings, const llp_csr *graph, llp_resuming resuming,
                         uint32_t **permutation);

/* The same in steps. */
typedef struct llp_job {
    const llp_settings *settings;
    const llp_csr *graph;
    llp_memory_plan plan;
    uint32_t *shuffle;            /* NULL also if a checkpoint has made it needless */
    llp_layers layers;            /* without runs if the order needs none, or a checkpoint already holds it */
    llp_checkpoints *checkpoints; /* NULL without a work folder */
    uint32_t *order;              /* once it is known */
    uint32_t steps_done;          /* of refinement, on that order */
} llp_job;

/* Close the job even if this fails. The settings and the graph must outlive it. */
llp_status llp_job_open(llp_env *env, const llp_settings *settings, const llp_csr *graph, llp_resuming resuming,
                        llp_job *job);

/* Restores or does the missing runs whose number is `part` modulo `parts`. */
llp_status llp_job_cluster(llp_env *env, llp_job *job, uint32_t part, uint32_t parts);

/* Takes a copy of a labelling that another process made. */
llp_status llp_job_put_run(llp_env *env, llp_job *job, uint32_t run, const uint32_t *labels);

/* Does all that is left, and frees the layers. *permutation is for llp_free. */
llp_status llp_job_finish(llp_env *env, llp_job *job, uint32_t **permutation);

/* The checkpoints stay unless the job's result is `safe`. A second call does nothing. */
void llp_job_close(llp_job *job, bool safe);

#endif
