/* The weighted links among which the start order's forest is found. */
#ifndef LLP_ORDER_START_LINKS_H
#define LLP_ORDER_START_LINKS_H

#include "host/graph/lists.h"

/* It has no direction. */
typedef struct llp_link {
    uint32_t ends[2];
    uint32_t weight; /* never 0; the heaviest are taken first */
} llp_link;

/* One rank's links, in batches of any size. All zero is empty. */
typedef struct llp_links {
    llp_spool *spool;
    llp_parcel *batches;
    uint32_t batch_count;
} llp_links;

void llp_links_free(llp_links *links);

/*
 * Each node of this rank gives the two heaviest arcs of its list, and the lightest. Heavy arcs stay within a community,
 * so the lightest is there to join communities. Loops are left out. Collective. Advances progress by twice the arcs.
 */
llp_status llp_find_links(llp_env *env, const llp_lists *graph, llp_links *links);

#endif
