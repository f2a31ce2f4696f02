/* Decides, before the work starts, how a job will fit in memory. */
#ifndef LLP_JOB_PLAN_H
#define LLP_JOB_PLAN_H

#include "host/job/settings.h"

/* Sizes are in bytes, and assume that no arc has its reverse in the graph, which costs most. */
typedef struct llp_memory_plan {
    uint64_t floor;     /* the least budget that will do */
    uint64_t in_memory; /* the budget with which nothing goes to disk */
    uint64_t reserve;   /* kept for working memory */
    uint64_t disk;
    uint64_t least_disk; /* if the graph proves to be symmetric */
    uint32_t gammas;
    uint32_t gammas_at_once;
} llp_memory_plan;

llp_memory_plan llp_make_memory_plan(const llp_order_options *options, uint32_t nodes, uint64_t arcs, uint64_t budget);

/* Reports the plan under "memory", sets the reserve, and refuses a job that the memory or the disk cannot hold. */
llp_status llp_plan_memory(llp_env *env, const llp_order_options *options, uint32_t nodes, uint64_t arcs,
                           llp_memory_plan *plan);

/* The same for work that clusters at the options' gammas and makes no order. */
llp_status llp_plan_clustering(llp_env *env, const llp_order_options *options, uint32_t nodes, uint64_t arcs);

/* Gives the bulk arrays what was reserved for the gammas. */
llp_status llp_plan_after_clustering(llp_env *env, const llp_memory_plan *plan);

/* Reports the most that has been held so far, in memory and in scratch files. */
void llp_report_memory_peaks(llp_env *env);

#endif
