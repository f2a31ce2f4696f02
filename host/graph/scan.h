/* Reads all of a graph's lists, in parallel. */
#ifndef LLP_GRAPH_SCAN_H
#define LLP_GRAPH_SCAN_H

#include "host/graph/lists.h"

/* The plain lists of the nodes first ... end-1. LLP_CSR_SLACK words after the last list may be read. */
typedef struct llp_range {
    uint32_t first;
    uint32_t end;
    const uint64_t *offsets; /* into `targets`, for each node from `first` to `end` */
    const uint32_t *targets;
} llp_range;

static inline uint64_t llp_range_offset(const llp_range *range, uint32_t node) {
    return range->offsets[node - range->first];
}

static inline uint32_t llp_range_degree(const llp_range *range, uint32_t node) {
    return (uint32_t)(llp_range_offset(range, node + 1) - llp_range_offset(range, node));
}

static inline const uint32_t *llp_range_list(const llp_range *range, uint32_t node) {
    return range->targets + llp_range_offset(range, node);
}

static inline uint64_t llp_range_arcs(const llp_range *range) {
    return llp_range_offset(range, range->end) - range->offsets[0];
}

/* Work is counted in nodes plus arcs. */
static inline uint64_t llp_range_work(const llp_range *range) {
    return llp_range_arcs(range) + (range->end - range->first);
}

static inline llp_range llp_range_of_csr(const llp_csr *graph) {
    const llp_range whole = {0, graph->nodes, graph->offsets, graph->targets};
    return whole;
}

/* The nodes first ... end-1 of a range. */
static inline llp_range llp_subrange(const llp_range *range, uint32_t first, uint32_t end) {
    const llp_range part = {first, end, range->offsets + (first - range->first), range->targets};
    return part;
}

/* The first node at which the range's nodes and arcs before it add up to at least `work`, or else its end. */
uint32_t llp_range_node_at_work(const llp_range *range, uint64_t work);

/* The node whose list holds an arc, counted from the range's first. */
uint32_t llp_range_node_at_arc(const llp_range *range, uint64_t arc);

/* For `workers`, where only the scan's own needs limit them. */
#define LLP_ANY_WORKERS UINT32_MAX

/*
 * A parallel loop over this rank's blocks, with each decoded. Where the blocks end depends on the machine, so a result
 * must not. It advances progress by the arcs.
 */
typedef llp_status llp_range_visit_fn(void *state, const llp_range *range, uint32_t worker);
llp_status llp_scan_lists(llp_env *env, llp_lists lists, uint32_t workers, llp_range_visit_fn *visit, void *state);

/* A parallel loop over the parts of one range. It advances nothing. */
llp_status llp_parallel_range(llp_env *env, const llp_range *range, llp_range_visit_fn *visit, void *state);

/* As llp_scan_lists, for lists that are packed, without decoding them. */
typedef llp_status llp_block_visit_fn(void *state, const llp_packed_block *block, const uint8_t *bytes,
                                      uint32_t worker);
llp_status llp_scan_blocks(llp_env *env, llp_lists lists, uint32_t workers, llp_block_visit_fn *visit, void *state);

/*
 * Visits the blocks first ... end-1 in the same way, whichever rank has them, and advances nothing. Collective: each
 * rank asks for its own blocks, or for none. The lists must be packed.
 */
llp_status llp_scan_fetched(llp_env *env, llp_lists lists, uint32_t first, uint32_t end, llp_range_visit_fn *visit,
                            void *state);

/* Has the system start reading those of the blocks first ... end-1 that are on disk. */
void llp_read_blocks_ahead(const llp_lists *lists, uint32_t first, uint32_t end);

#endif
