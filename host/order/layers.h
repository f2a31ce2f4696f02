/*
 * Layered Label Propagation: cluster at each gamma, then layer the labellings into one order. Nodes and labels are
 * those of the symmetrized graph, in its start order. Every function that takes an environment is collective.
 */
#ifndef LLP_ORDER_LAYERS_H
#define LLP_ORDER_LAYERS_H

#include "host/cluster/apm.h"
#include "host/order/layers_step.h"
#include "host/order/recipe.h"

typedef struct llp_layers {
    llp_lists graph; /* borrowed: the neighbours of a symmetrized graph */
    llp_schedule schedule;
    llp_compose compose;
    uint32_t run_count;
    llp_apm_run *runs;
    llp_parkable *labels; /* of each run that is done or paused. It is in `runs` too, while it is held */
    llp_apm_pause *pauses;
    uint64_t *costs;  /* the sampled gap cost of the order that each run gives alone; LLP_UNRANKED until known */
    llp_lists sample; /* the lists that those costs count, once they are drawn */
} llp_layers;

#define LLP_UNRANKED UINT64_MAX

/* Sets up one run a gamma. Free the layers even after a failure. */
llp_status llp_layers_open(llp_env *env, const llp_lists *symmetrized, const llp_recipe *recipe, llp_layers *layers);
void llp_layers_free(llp_layers *layers);

/* Between these, the run's `labels` are in memory, with room for its pause. A run that has none yet gets garbage. */
llp_status llp_layers_hold(llp_env *env, llp_layers *layers, uint32_t run);
llp_status llp_layers_park(llp_env *env, llp_layers *layers, uint32_t run);

/* Frees the labels of a run that is not done, and so ends its pause. */
void llp_layers_drop(llp_layers *layers, uint32_t run);

/* `save` is as llp_apm_task's, or NULL. */
typedef struct llp_run_saver {
    llp_status (*save)(llp_env *env, void *state, const llp_apm_run *run);
    void *state;
} llp_run_saver;

/* Does the missing runs whose number is `part` modulo `parts`. Phase "cluster". */
llp_status llp_layers_cluster(llp_env *env, llp_layers *layers, const llp_device_options *device, uint32_t part,
                              uint32_t parts, llp_run_saver saver);

/* The rest needs every run done. A position is for llp_free. */

/* Adds one run's labelling as a layer. Advances progress by the nodes. */
llp_status llp_layers_add(llp_layering *layering, llp_layers *layers, uint32_t run);

/* The position of each node under one labelling alone. Phase "layer". */
llp_status llp_layers_single(llp_env *env, llp_layers *layers, uint32_t run, uint32_t **position);

/* The LLP order: picks the runs' sequence and layers them. Phases "rank" and "layer". */
llp_status llp_layers_compose(llp_env *env, llp_layers *layers, uint32_t **position);

#endif
