/* The main job: from a graph to its final order, and on to its files. */
#ifndef LLP_JOB_JOB_H
#define LLP_JOB_JOB_H

#include "host/formats/output/output.h"
#include "host/graph/graph.h"
#include "host/job/checkpoints.h"
#include "host/order/start/started.h"

/* In the order in which they run. */
typedef enum llp_job_stage {
    LLP_JOB_PLAN,
    LLP_JOB_START,
    LLP_JOB_CLUSTER,
    LLP_JOB_LAYER,
    LLP_JOB_CHAIN,
    LLP_JOB_REFINE,
    LLP_JOB_NUMBER,
    LLP_JOB_WRITE
} llp_job_stage;

/* A job whose order is not stored must leave alone the checkpoints in the work folder, which may be another's. */
typedef enum llp_resuming { LLP_RESUMABLE, LLP_FROM_SCRATCH } llp_resuming;

/* The caller sets the first fields, and zeroes the rest. The settings and the input must outlive the job. */
typedef struct llp_job {
    const llp_settings *settings;
    const llp_graph *input;
    llp_resuming resuming;
    bool compresses;    /* it will reach LLP_JOB_WRITE */
    llp_output *output; /* by then; NULL on every rank but the first */

    llp_job_stage next;
    llp_checkpoints *checkpoints; /* NULL without a work folder */
    llp_started started;          /* only for an order that clusters, and not if a checkpoint already holds it */
    uint32_t *order;              /* of the started graph's nodes, or else the input's, once it is known */
    bool is_resumed;              /* that order is a checkpoint's */
    uint32_t steps_done;          /* of refinement, on that order */
    uint32_t *permutation;        /* the result, of the input's nodes, after LLP_JOB_NUMBER */
} llp_job;

bool llp_job_keeps_checkpoints(const llp_env *env, const llp_order_options *options, llp_resuming resuming);

/* Runs the stages that are left, up to `last`. Collective. */
llp_status llp_job_run(llp_env *env, llp_job *job, llp_job_stage last);

/* After LLP_JOB_START: restores or does the missing runs whose number is `part` modulo `parts`. */
llp_status llp_job_cluster(llp_env *env, llp_job *job, uint32_t part, uint32_t parts);

/* The directed graph that `order` renumbers, and the same for the scan after which the job no longer needs it. */
llp_lists llp_job_graph(const llp_job *job);
llp_lists llp_job_last_use(const llp_job *job);

/* Frees all that the job has made but its checkpoints. */
void llp_job_free_orders(llp_job *job);

/* The checkpoints stay unless the job's result is `safe`. A second call does nothing. */
void llp_job_close(llp_job *job, bool safe);

/* A whole job that only orders. *permutation is for llp_free. */
llp_status llp_order_job(llp_env *env, const llp_settings *settings, const llp_graph *input, llp_resuming resuming,
                         uint32_t **permutation);

#endif
