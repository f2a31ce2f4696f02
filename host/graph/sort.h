/* Sorts one list of nodes, and searches a sorted one. */
#ifndef LLP_GRAPH_SORT_H
#define LLP_GRAPH_SORT_H

#include <stdint.h>

/* In place, on the calling thread, without allocating. */
void llp_sort_nodes(uint32_t *list, uint64_t count);

/* The same without vector instructions, as on processors that lack them. */
void llp_sort_nodes_scalar(uint32_t *list, uint64_t count);

/* How many entries of a sorted list, which must not be empty, are below the limit. */
static inline __attribute__((always_inline)) uint32_t llp_count_below(const uint32_t *list, uint32_t count,
                                                                      int64_t limit) {
    uint32_t base = 0;
    for (uint32_t rest = count; rest > 1;) {
        const uint32_t half = rest / 2;
        base += list[base + half - 1] < limit ? half : 0;
        rest -= half;
    }
    return base + (list[base] < limit);
}

#define LLP_VECTOR_SORT_LIMIT 4096U
void llp_sort_nodes_avx2(uint32_t *list, uint32_t count);

#endif
