#include "host/formats/metis.h"

#include "host/formats/read/stream/text.h"

bool llp_parse_metis_header(llp_span line, llp_list_shape *shape) {
    uint64_t numbers[4] = {0};
    if (llp_parse_counts(line, numbers, LLP_COUNT(numbers)) < 2)
        return false;
    /* The format's three digits say whether there are node sizes, node weights and edge weights. */
    const uint64_t sizes = numbers[2] / 100;
    const uint64_t node_weights = numbers[2] / 10 % 10;
    const uint64_t edge_weights = numbers[2] % 10;
    *shape = (llp_list_shape){numbers[0], numbers[1], sizes + node_weights * LLP_MAX(numbers[3], 1), edge_weights == 1};
    return sizes <= 1 && node_weights <= 1 && edge_weights <= 1 && numbers[3] <= (node_weights ? UINT32_MAX : 1);
}

typedef struct search {
    const llp_csr *graph;
    bool loops;
    uint64_t first; /* the source in the high half */
} search;

static bool has_arc(const llp_csr *graph, uint32_t source, uint32_t target) {
    const uint32_t *list = llp_list(graph, source);
    uint32_t count = llp_degree(graph, source);
    for (; count > 1; count -= count / 2)
        list += list[count / 2] <= target ? count / 2 : 0;
    return count && *list == target;
}

static llp_status search_nodes(void *state, uint32_t begin, uint32_t end, uint32_t worker) {
    (void)worker;
    search *job = state;
    for (uint32_t node = begin; node < end; node++)
        for (uint32_t i = 0; i < llp_degree(job->graph, node); i++) {
            const uint32_t target = llp_list(job->graph, node)[i];
            if (target == node ? !job->loops : has_arc(job->graph, target, node))
                continue;
            const uint64_t found = (uint64_t)node << 32 | target;
            uint64_t first = __atomic_load_n(&job->first, __ATOMIC_RELAXED);
            while (found < first &&
                   !__atomic_compare_exchange_n(&job->first, &first, found, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
                continue;
            return LLP_OK;
        }
    return LLP_OK;
}

llp_status llp_find_one_way_arc(llp_env *env, const llp_csr *graph, bool loops, llp_arc *arc) {
    search job = {graph, loops, UINT64_MAX};
    const llp_status status = llp_parallel_nodes(env, graph, search_nodes, &job);
    *arc = (llp_arc){(uint32_t)(job.first >> 32), (uint32_t)job.first};
    return status;
}
