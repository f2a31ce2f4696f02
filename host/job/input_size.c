#include "host/job/input_size.h"

#include "host/bv/encode.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/core/ranks.h"
#include "host/core/report.h"
#include "host/graph/scan.h"

/*
 * The sample is ranges of equal work (nodes plus arcs) at equal distances. Ranges of equally many nodes would be far
 * off on web graphs, where a few places have most of the arcs and few of the bits.
 */
#define SAMPLE_WORK 524288U
#define RANGE_WORK 4096U
#define MAX_STRIDE 64U

typedef struct sampling {
    const llp_lists *graph;
    uint64_t stride;
    uint64_t *work_before; /* each block */
    llp_lists_builder *builder;
    uint64_t nodes; /* in the sample */
} sampling;

/* Nodes keep their numbers, on which the first gaps depend; those outside the sample lose their lists. */
static llp_status sample_range(void *state, const llp_range *range, uint32_t worker) {
    sampling *job = state;
    uint64_t work = job->work_before[llp_block_of(job->graph, range->first)], nodes = 0;
    for (uint32_t node = range->first; node < range->end; node++) {
        const uint32_t degree = llp_range_degree(range, node);
        const bool is_drawn = work / RANGE_WORK % job->stride == 0;
        LLP_TRY(llp_add_list(job->builder, worker,
                             &(llp_plain_list){node, is_drawn ? degree : 0, llp_range_list(range, node)}));
        nodes += is_drawn;
        work += degree + UINT64_C(1);
    }
    __atomic_fetch_add(&job->nodes, nodes, __ATOMIC_RELAXED);
    return llp_end_stretch(job->builder, worker);
}

static llp_status draw_sample(llp_env *env, sampling *job, llp_lists *sample) {
    const llp_blocks *blocks = job->graph->blocks;
    if (!(job->work_before = llp_alloc_zeroed(env, blocks->count + UINT64_C(1), sizeof *job->work_before)))
        return LLP_ERROR_MEMORY;
    for (uint32_t block = 0; block < blocks->count; block++)
        job->work_before[block + 1] =
            job->work_before[block] + blocks->table[block].nodes + llp_block_arcs(job->graph, block);
    LLP_TRY(llp_lists_builder_new(env, &job->builder));
    LLP_TRY(llp_scan_lists(env, *job->graph, LLP_ANY_WORKERS, sample_range, job));
    LLP_TRY(llp_ranks_reduce(env, LLP_SUM_64, &job->nodes, sizeof job->nodes));
    return llp_lists_builder_finish(job->builder, job->graph->nodes, sample);
}

static llp_status greedy_bits(llp_env *env, const llp_lists *graph, llp_bv_options bv, double *bits, bool *estimated) {
    const uint64_t work = graph->nodes + graph->arcs;
    sampling job = {graph, LLP_MIN(llp_divide_up(work, SAMPLE_WORK), MAX_STRIDE)};
    llp_lists sample = {0};
    llp_status status = job.stride > 1 ? draw_sample(env, &job, &sample) : LLP_OK;
    llp_lists_builder_free(job.builder);
    llp_free(job.work_before);
    /* A sample that is far from its share has hit or missed a huge list, and says little. */
    const double scale = (double)work / (double)LLP_MAX(job.nodes + sample.arcs, 1);
    *estimated = job.stride > 1 && scale > 0.8 * (double)job.stride && scale < 1.25 * (double)job.stride;

    uint64_t measured = 0;
    bv.references = LLP_REFERENCES_GREEDY;
    if (status == LLP_OK)
        status = llp_bv_size(env, *estimated ? &sample : graph, &bv, &measured);
    /* An empty list takes one bit. */
    *bits = *estimated ? scale * (double)(measured - (graph->nodes - job.nodes)) : (double)measured;
    llp_lists_free(&sample);
    return status;
}

llp_status llp_report_input_size(llp_env *env, const llp_graph *graph, const llp_bv_options *bv) {
    if (!graph->lists.arcs || (graph->input_is_bv && llp_report_get_number(env, "input.bits_per_link") > 0))
        return LLP_OK;
    double bits = 0;
    bool estimated = false;
    llp_phase(env, "measure", 0, "arcs");
    LLP_TRY(greedy_bits(env, &graph->lists, *bv, &bits, &estimated));
    llp_report_real(env, bits / (double)graph->lists.arcs, "input.bits_per_link");
    llp_report_flag(env, estimated, "input.bits_per_link_estimated");
    return LLP_OK;
}
