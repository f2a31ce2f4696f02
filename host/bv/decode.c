/*
 * Ranges of nodes are decoded side by side, straight into the graph. A list that copies from an earlier range, directly
 * or not, waits for a later round. The last round takes the ranges in order, so it finishes whatever long chains have
 * left, and no list is decoded twice.
 */
#include "host/bv/decode.h"

#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"

/* Nodes plus arcs in a range. Larger ranges leave fewer lists waiting; smaller ones balance better. */
#define RANGE_WORK 131072U
/* The second round finishes every chain that crosses only one boundary. */
#define ROUNDS 3U
/* Records between fetching a degree and reading it. */
#define LOOK_AHEAD 32U
/* Real graphs stay below this, so a file that claims more is read through before it is believed. */
#define CREDIBLE_ARCS_PER_BIT 16U

typedef struct decoding {
    llp_env *env;
    const llp_bv_source *source;
    uint64_t *positions;
    llp_csr *graph;
    uint8_t *decoded_in; /* each node's round, or 0 while it waits */
    uint8_t round;
} decoding;

static llp_status read_degrees(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const decoding *job = state;
    for (uint32_t node = (uint32_t)begin; node < end; node++) {
        __builtin_prefetch(job->source->stream.bytes + job->positions[LLP_MIN((uint64_t)node + LOOK_AHEAD, end)] / 8);
        llp_bv_head head;
        const llp_bv_fault fault = job->source->read.head(job->source, node, job->positions[node], &head);
        if (fault)
            return llp_bv_fail_record(job->env, node, fault);
        job->graph->offsets[node + 1] = head.degree;
    }
    return LLP_OK;
}

/* The room for the arcs is allocated only once the degrees have confirmed their number. */
static llp_status lay_out_graph(decoding *job) {
    llp_env *env = job->env;
    llp_csr *graph = job->graph;
    graph->offsets = llp_alloc_bulk(env, (uint64_t)graph->nodes + 1, sizeof *graph->offsets);
    if (!graph->offsets)
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_parallel_ranges(env, graph->nodes, LLP_GRAIN, read_degrees, job));
    LLP_TRY(llp_csr_sum_degrees(env, graph));
    LLP_TRY(llp_bv_check_arcs(env, job->source, graph->offsets[graph->nodes]));
    if (graph->arcs / CREDIBLE_ARCS_PER_BIT > job->source->stream.bits) {
        llp_bv_tally unused;
        LLP_TRY(llp_bv_tally_source(env, job->source, &unused));
    }
    graph->targets = llp_alloc_bulk(env, graph->arcs + LLP_CSR_SLACK, sizeof *graph->targets);
    return graph->targets ? LLP_OK : LLP_ERROR_MEMORY;
}

static bool is_ready(const decoding *job, uint32_t copied, uint32_t range_begin) {
    const uint8_t round = __atomic_load_n(&job->decoded_in[copied], __ATOMIC_RELAXED);
    return round && (copied >= range_begin || round < job->round || job->round == ROUNDS);
}

static uint32_t next_waiting(const decoding *job, uint32_t node, uint32_t end) {
    if (job->round == 1)
        return node;
    const uint8_t *found = memchr(job->decoded_in + node, 0, end - node);
    return found ? (uint32_t)(found - job->decoded_in) : end;
}

static llp_status decode_range(void *state, uint64_t first_work, uint64_t end_work, uint32_t worker) {
    (void)worker;
    const decoding *job = state;
    const llp_bv_source *source = job->source;
    const llp_csr *graph = job->graph;
    const uint32_t begin = llp_csr_node_at_work(graph, first_work), end = llp_csr_node_at_work(graph, end_work);
    uint64_t arcs = 0;
    for (uint32_t node = next_waiting(job, begin, end); node < end; node = next_waiting(job, node + 1, end)) {
        llp_bv_head head;
        llp_bv_fault fault = source->read.head(source, node, job->positions[node], &head);
        const uint32_t copied = node - head.reference;
        /* The head was sound before, but another process can change a mapped file. */
        if (!fault && head.degree != llp_degree(graph, node))
            fault = LLP_BV_MISPLACED;
        if (!fault && head.reference && !is_ready(job, copied, begin))
            continue;
        /* In the first round, the rest of the range is still free. */
        const bool roomy = job->round == 1 && graph->offsets[node + 1] + LLP_BV_ROOM <= graph->offsets[end];
        llp_bv_body_fn *read_body = roomy ? source->read.roomy_body : source->read.body;
        if (!fault)
            fault = read_body(source, &head, llp_list(graph, copied), llp_degree(graph, copied),
                              graph->targets + graph->offsets[node]);
        if (fault || head.position != job->positions[node + 1])
            return llp_bv_fail_record(job->env, node, fault ? fault : LLP_BV_MISPLACED);
        __atomic_store_n(&job->decoded_in[node], job->round, __ATOMIC_RELAXED);
        arcs += head.degree;
    }
    return llp_advance(job->env, arcs);
}

static llp_status decode_lists(decoding *job) {
    job->decoded_in = llp_alloc_bulk(job->env, job->graph->nodes, 1);
    if (!job->decoded_in)
        return LLP_ERROR_MEMORY;
    const uint64_t work = job->graph->nodes + job->graph->arcs;
    for (job->round = 1; job->round < ROUNDS; job->round++)
        LLP_TRY(llp_parallel_ranges(job->env, work, RANGE_WORK, decode_range, job));
    for (uint64_t first = 0; first < work; first += RANGE_WORK)
        LLP_TRY(decode_range(job, first, first + RANGE_WORK, 0));
    return LLP_OK;
}

llp_status llp_bv_decode(llp_env *env, const llp_bv_source *source, const uint8_t *offsets, uint64_t offsets_size,
                         llp_csr *graph) {
    *graph = (llp_csr){.nodes = source->header.nodes, .arcs = source->header.arcs};
    decoding job = {.env = env, .source = source, .graph = graph};
    llp_status status = llp_bv_locate(env, source, offsets, offsets_size, &job.positions);
    if (status == LLP_OK)
        status = lay_out_graph(&job);
    if (status == LLP_OK)
        status = decode_lists(&job);
    llp_free(job.positions);
    llp_free(job.decoded_in);
    if (status != LLP_OK)
        llp_csr_free(graph);
    return status;
}
