/* Reads single lists, or runs of lists, from a compressed graph. Damage gives LLP_ERROR_INPUT, as in locate.h. */
#ifndef LLP_BV_QUERY_H
#define LLP_BV_QUERY_H

#include "host/bv/index.h"
#include "host/bv/locate.h"
#include "host/core/buffer.h"

/* Read-only, so threads may share it. */
typedef struct llp_bv_indexed {
    llp_bv_source source;
    llp_bv_index index;
} llp_bv_indexed;

/* `offsets` is as for llp_bv_locate. Release the result with llp_bv_index_free. */
llp_status llp_bv_add_index(llp_env *env, const llp_bv_source *source, const uint8_t *offsets, uint64_t offsets_size,
                            llp_bv_indexed *graph);

/* One thread's state. Start with all but the first two fields zero. */
typedef struct llp_bv_query {
    llp_env *env;
    const llp_bv_indexed *graph;
    llp_buffer chain;       /* of llp_bv_head */
    llp_buffer list, spare; /* of nodes */
    uint64_t listed;        /* 1 + the node whose successors `list` holds, or 0 */
    uint32_t degree;        /* of that node */
    llp_buffer recent;      /* for scans: the latest lists, end to end */
    llp_buffer starts;      /* and a ring of the places where they start */
} llp_bv_query;

void llp_bv_query_free(llp_bv_query *query);

/* Nodes must be in the graph. A list is valid until the next call of llp_bv_successors or llp_bv_scan. */
llp_status llp_bv_outdegree(const llp_bv_query *query, uint32_t node, uint32_t *degree);
llp_status llp_bv_successors(llp_bv_query *query, uint32_t node, const uint32_t **list, uint32_t *degree);
llp_status llp_bv_scan(llp_bv_query *query, uint32_t first, uint32_t end, llp_visit_fn *visit, void *user);

#endif
