/* Lays out a forest: gives each of its members a place within its tree, with every subtree in one piece. */
#ifndef LLP_ORDER_START_TREES_H
#define LLP_ORDER_START_TREES_H

#include "host/core/spool.h"

/* A member is a node, or a tree of the round before. */
typedef struct llp_forest {
    uint32_t members;
    llp_parkable parents; /* a root is its own */
    llp_parkable sizes;   /* in nodes */

    /* Results. Trees are numbered in the order of their roots. */
    uint32_t trees;
    llp_parkable tree_of;
    llp_parkable places; /* of each member's first node within its tree */
    llp_parkable tree_sizes;
} llp_forest;

/* Uses up the parents and the sizes, and leaves the results parked. Each rank does all of it. */
llp_status llp_lay_out_forest(llp_env *env, llp_forest *forest);
void llp_forest_free(llp_forest *forest);

#endif
