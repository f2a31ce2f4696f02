/*
 * A graph as the stages see it: sorted lists in blocks of consecutive nodes, which can only be scanned. A block is
 * packed (kernels/packed.h) and lies in memory, in the scratch file or on another rank; or it is a part of a CSR graph.
 *
 * A symmetrized graph knows which way each of its arcs went, so the graph that it was made from, that graph's transpose
 * and its mutual arcs are all views of the same blocks.
 */
#ifndef LLP_GRAPH_LISTS_H
#define LLP_GRAPH_LISTS_H

#include "host/core/spool.h"
#include "host/graph/csr.h"
#include "kernels/cpu/packing.h"

typedef struct llp_arc {
    uint32_t source;
    uint32_t target;
} llp_arc;

/* A bit for each llp_direction that a view shows. */
typedef enum llp_view {
    LLP_SUCCESSORS = 1 << LLP_LOOP | 1 << LLP_LEAVING | 1 << LLP_MUTUAL,
    LLP_PREDECESSORS = 1 << LLP_LOOP | 1 << LLP_ENTERING | 1 << LLP_MUTUAL,
    LLP_NEIGHBOURS = 1 << LLP_LEAVING | 1 << LLP_ENTERING | 1 << LLP_MUTUAL,
    LLP_NEIGHBOURS_AND_LOOPS = LLP_NEIGHBOURS | 1 << LLP_LOOP,
    LLP_BOTH_WAYS = 1 << LLP_LOOP | 1 << LLP_MUTUAL,
    LLP_ONLY_LOOPS = 1 << LLP_LOOP,
    LLP_ONLY_LEAVING = 1 << LLP_LEAVING,
    LLP_ONLY_LEAVING_AND_LOOPS = LLP_ONLY_LEAVING | 1 << LLP_LOOP,
    LLP_ONLY_ENTERING = 1 << LLP_ENTERING
} llp_view;

typedef struct llp_block_home {
    llp_parcel parcel; /* empty on the other ranks */
    uint32_t rank;
} llp_block_home;

typedef struct llp_blocks {
    uint32_t count;
    uint32_t max_degree;
    uint32_t ranks; /* between which the blocks are divided; 1 if this process has them all */
    llp_packed_block *table;
    llp_block_home *homes;
    llp_spool *spool; /* NULL if the lists are those of `plain` */
    llp_csr plain;    /* borrowed */
    bool is_used_up;
} llp_blocks;

/* Copies of this share the blocks, which one of them frees. All zero is no graph. */
typedef struct llp_lists {
    uint32_t nodes;
    uint64_t arcs;
    llp_view view;
    bool is_last_use; /* a scan frees each block that it has read, and leaves a graph that can only be freed */
    llp_blocks *blocks;
} llp_lists;

void llp_lists_free(llp_lists *lists);

/* Room for `count` blocks, which the caller fills in and counts. */
llp_status llp_lists_alloc(llp_env *env, uint32_t nodes, uint64_t count, llp_lists *lists);

/* Copies nothing, so the CSR graph must outlive the lists. */
llp_status llp_lists_of_csr(llp_env *env, const llp_csr *graph, llp_lists *lists);

/* Another view of a symmetrized graph. */
llp_lists llp_lists_view(llp_lists symmetrized, llp_view view);

static inline llp_lists llp_last_use(llp_lists lists) {
    lists.is_last_use = true;
    return lists;
}

uint64_t llp_block_arcs(const llp_lists *lists, uint32_t block);
bool llp_owns_block(const llp_env *env, const llp_lists *lists, uint32_t block);

/* The block that holds a node of the graph. */
uint32_t llp_block_of(const llp_lists *lists, uint32_t node);

/* The packed bytes of all ranks. */
uint64_t llp_lists_bytes(const llp_lists *lists);

/* ---- Making packed lists ---- */

/* Takes blocks in any order and from any thread. Free the builder even after a failure. */
typedef struct llp_lists_builder llp_lists_builder;
llp_status llp_lists_builder_new(llp_env *env, llp_lists_builder **builder);
void llp_lists_builder_free(llp_lists_builder *builder);

/*
 * Worker number `worker` gives the lists of consecutive nodes, one by one, and then ends that stretch. Neighbours and
 * directions need LLP_PACKING_SLACK entries after them.
 */
llp_status llp_add_list(llp_lists_builder *builder, uint32_t worker, const llp_plain_list *list);
/* For a packed list without directions or a loop in its header. */
llp_status llp_add_packed_list(llp_lists_builder *builder, uint32_t worker, uint32_t node, const uint8_t *bytes,
                               uint64_t size);
llp_status llp_end_stretch(llp_lists_builder *builder, uint32_t worker);

/* The ranks together must have given every node once. Collective. The lists show LLP_NEIGHBOURS_AND_LOOPS. */
llp_status llp_lists_builder_finish(llp_lists_builder *builder, uint32_t nodes, llp_lists *lists);

#endif
