/* Brings packed blocks from the ranks that own them. */
#ifndef LLP_GRAPH_FETCH_H
#define LLP_GRAPH_FETCH_H

#include "host/graph/lists.h"

typedef struct llp_fetched {
    const uint8_t **bytes; /* of each block that was asked for; NULL for this rank's own */
    llp_buffer room;
} llp_fetched;

/* Collective: each rank asks for its own blocks first ... end-1. Free the result even after a failure. */
llp_status llp_fetch_blocks(llp_env *env, const llp_lists *lists, uint32_t first, uint32_t end, llp_fetched *fetched);
void llp_fetched_free(llp_fetched *fetched);

/* Gives every rank the whole graph, in blocks of its own. Collective. Free the result even after a failure. */
llp_status llp_fetch_all_blocks(llp_env *env, const llp_lists *lists, llp_lists *whole);

#endif
