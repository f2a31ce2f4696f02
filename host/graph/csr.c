#include "host/graph/csr.h"

#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"

/* Nodes plus arcs in a task: enough to hide its start-up, few enough to balance many cores. */
#define WORK_PER_TASK 32768U

llp_status llp_csr_alloc(llp_env *env, uint32_t nodes, uint64_t arcs, llp_csr *graph) {
    *graph = (llp_csr){0};
    LLP_TRY(llp_memory_admit_graph(env, nodes));
    *graph = (llp_csr){.nodes = nodes, .arcs = arcs};
    graph->offsets = llp_alloc_bulk(env, (uint64_t)nodes + 1, sizeof *graph->offsets);
    if (graph->offsets)
        graph->targets = llp_alloc_bulk(env, arcs + LLP_CSR_SLACK, sizeof *graph->targets);
    if (graph->targets)
        return LLP_OK;
    llp_csr_free(graph);
    return LLP_ERROR_MEMORY;
}

void llp_csr_free(llp_csr *graph) {
    if (!graph->borrows_offsets)
        llp_free(graph->offsets);
    if (!graph->borrows_targets)
        llp_free(graph->targets);
    *graph = (llp_csr){0};
}

/* The first node before which the arcs, and the nodes at `node_weight` each, add up to at least `amount`. */
static uint32_t first_node_reaching(const llp_csr *graph, uint64_t amount, uint64_t node_weight) {
    uint32_t low = 0;
    uint32_t high = graph->nodes;
    while (low < high) {
        const uint32_t middle = low + (high - low) / 2;
        if (graph->offsets[middle] + middle * node_weight < amount)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

uint32_t llp_csr_node_at_arc(const llp_csr *graph, uint64_t arc) {
    return first_node_reaching(graph, arc + 1, 0) - 1;
}

uint32_t llp_csr_node_at_work(const llp_csr *graph, uint64_t work) {
    return first_node_reaching(graph, work, 1);
}

typedef struct node_loop {
    llp_env *env;
    const llp_csr *graph;
    llp_nodes_fn *run;
    void *state;
} node_loop;

static llp_status run_nodes(void *state, uint64_t first_work, uint64_t end_work, uint32_t worker) {
    const node_loop *loop = state;
    const uint32_t begin = llp_csr_node_at_work(loop->graph, first_work);
    const uint32_t end = llp_csr_node_at_work(loop->graph, end_work);
    if (begin == end)
        return LLP_OK;
    LLP_TRY(loop->run(loop->state, begin, end, worker));
    return llp_advance(loop->env, loop->graph->offsets[end] - loop->graph->offsets[begin]);
}

llp_status llp_parallel_nodes(llp_env *env, const llp_csr *graph, llp_nodes_fn *run, void *state) {
    node_loop loop = {env, graph, run, state};
    return llp_parallel_ranges(env, graph->arcs + graph->nodes, WORK_PER_TASK, run_nodes, &loop);
}
