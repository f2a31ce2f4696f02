/*
 * Brings lists and single arcs, given in any order, to the nodes that they belong to. They wait packed, in a dealer
 * whose buckets are ranges of nodes, so that each range is then put in order within the cache.
 */
#ifndef LLP_GRAPH_SORTER_H
#define LLP_GRAPH_SORTER_H

#include "host/core/ranks.h"
#include "host/graph/lists.h"

typedef struct llp_sorter llp_sorter;

/*
 * `expected_arcs` is a guess at what all ranks will add. A bucket has a multiple of `least_nodes`, a power of two.
 * Collective. Free the sorter even after a failure.
 */
llp_status llp_sorter_new(llp_env *env, uint32_t nodes, uint64_t expected_arcs, uint32_t least_nodes,
                          llp_sorter **sorter);
void llp_sorter_free(llp_sorter *sorter);

/* How many workers may add at once. */
uint32_t llp_sorter_workers(const llp_sorter *sorter);

/* A node gets at most one whole list, which LLP_PACKING_SLACK entries must follow. It packs best if it is sorted. */
llp_status llp_sorter_add_list(llp_sorter *sorter, uint32_t worker, uint32_t node, const uint32_t *list,
                               uint32_t count);

/* Adds an arc from each source to its target, or to the one target. */
llp_status llp_sorter_add_arcs(llp_sorter *sorter, uint32_t worker, const uint32_t *sources, const uint32_t *targets,
                               uint64_t count);
llp_status llp_sorter_add_arcs_to(llp_sorter *sorter, uint32_t worker, const uint32_t *sources, uint32_t target,
                                  uint64_t count);

/* All that came for some consecutive nodes. The arrays count those from 0, and the task may change them. */
typedef struct llp_bucket {
    uint32_t first;
    uint32_t nodes;
    const llp_bytes *lists; /* packed; an empty list for a node that got none */
    const uint64_t *starts; /* where each node's single arcs start in `targets`, and the last one's end */
    uint32_t *targets;      /* in any order */
} llp_bucket;

/* A parallel loop over this rank's buckets. Collective. A task may allocate about `worker_bytes` for itself. */
typedef llp_status llp_sorted_fn(void *state, const llp_bucket *bucket, uint32_t worker);
llp_status llp_sorter_drain(llp_sorter *sorter, uint64_t worker_bytes, llp_sorted_fn *take, void *state);

#endif
