/* Layered Label Propagation: cluster at each gamma, then layer the labellings into one order. */
#ifndef LLP_ORDER_LAYERS_H
#define LLP_ORDER_LAYERS_H

#include "host/cluster/apm.h"
#include "host/order/options.h"

typedef struct llp_layers {
    uint32_t nodes;
    uint32_t *start; /* bulk: the depth-first number of each input node */
    llp_csr graph;   /* symmetrized, loop-free and in that numbering, as are all labellings; lists are not sorted */
    llp_schedule schedule;
    uint32_t run_count;
    llp_apm_run *runs; /* their labels are bulk. To restore a run, fill in its labels, and `done` or its pause */
    llp_apm_pause *pauses;
    uint64_t *costs; /* the sampled gap cost of the order that each run gives alone; LLP_UNRANKED until known */
} llp_layers;

#define LLP_UNRANKED UINT64_MAX

/* The "gammas" option, or else the level's own list. */
llp_gammas llp_level_gammas(const llp_order_options *options);

/*
 * Symmetrizes and renumbers the graph, and sets up one run a gamma. With a `shuffle` permutation the result is that for
 * the shuffled graph, but `start` still maps from `graph`'s numbers. Phases "symmetrize" and "start".
 */
llp_status llp_layers_open(llp_env *env, const llp_csr *graph, const uint32_t *shuffle,
                           const llp_order_options *options, llp_layers *layers);
/* The same, with the `start` that an earlier call gave. The layers take it over, even if this fails. */
llp_status llp_layers_reopen(llp_env *env, const llp_csr *graph, uint32_t *start, const llp_order_options *options,
                             llp_layers *layers);
void llp_layers_free(llp_layers *layers);

/* Replaces the runs by new ones, which are not done. */
llp_status llp_layers_set_gammas(llp_env *env, llp_layers *layers, const llp_gammas *gammas);

/* As llp_apm_task.save. */
typedef llp_status llp_run_save_fn(void *state, const llp_apm_run *run);

/* Does the missing runs whose number is `part` modulo `parts`. `save` may be NULL. Phase "cluster". */
llp_status llp_layers_cluster(llp_env *env, llp_layers *layers, const llp_device_options *device, uint32_t part,
                              uint32_t parts, llp_run_save_fn *save, void *state);

/* Fills in the missing costs. Every run must be done. Phase "rank". */
llp_status llp_layers_rank(llp_env *env, llp_layers *layers);

/* Applies these runs' labellings in turn. *permutation maps input nodes, and is for llp_free. Phase "layer". */
llp_status llp_layers_apply(llp_env *env, const llp_layers *layers, const uint32_t *runs, uint32_t length,
                            uint32_t **permutation);

/* The LLP order: ranks the runs, picks the sequence and applies it. */
llp_status llp_layers_compose(llp_env *env, llp_layers *layers, llp_compose compose, uint32_t **permutation);

#endif
