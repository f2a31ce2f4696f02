/* Tells, before the work starts, how a job will fit in memory, and refuses one that cannot. */
#ifndef LLP_JOB_PLAN_H
#define LLP_JOB_PLAN_H

#include "host/job/settings.h"
#include "host/order/recipe.h"

/* Sizes are in bytes. How well lists pack depends on the graph, so all but the floor are estimates. */
typedef struct llp_memory_plan {
    uint64_t floor;      /* the least budget that will do */
    uint64_t in_memory;  /* the budget with which nothing goes to disk, if lists pack as a social graph's do */
    uint64_t disk;       /* what then goes there under the present budget */
    uint64_t least_disk; /* what goes there however well they pack */
    uint32_t gammas;
    uint32_t gammas_at_once;
} llp_memory_plan;

/* For one of `ranks` ranks. `weight_bytes` is what the packed weights take, if there are any. */
llp_memory_plan llp_make_memory_plan(const llp_order_options *options, uint32_t nodes, uint64_t arcs,
                                     uint64_t weight_bytes, uint32_t ranks, uint64_t budget);

/* Reports the plan under "memory", and refuses a job that the memory or the disk cannot hold. */
llp_status llp_plan_memory(llp_env *env, const llp_order_options *options, const llp_lists *graph,
                           uint64_t weight_bytes);

/* The same for work that clusters as the recipe says and makes no order. */
llp_status llp_plan_clustering(llp_env *env, const llp_recipe *recipe, const llp_lists *graph);

/* Reports the most that has been held so far, in memory and in scratch files. */
void llp_report_memory_peaks(llp_env *env);

#endif
