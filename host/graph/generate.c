/*
 * The graph is first made in a hidden numbering, in which communities are ranges. Heavy-tailed weights share the arcs
 * out among the nodes, each node draws its own list, and a random permutation then hides the structure.
 */
#include "host/graph/generate.h"

#include "host/core/error.h"
#include "host/core/fixed_log.h"
#include "host/core/hash.h"
#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/core/sums.h"
#include "host/graph/communities.h"
#include "host/graph/permutation.h"
#include "host/graph/sort.h"
#include "host/graph/transform.h"

#include <inttypes.h>

__extension__ typedef unsigned __int128 uint128;

/* Chances are in 256ths. */
typedef struct model {
    uint32_t own_tail;       /* 256 / the Pareto shape of the part of a weight that is the node's own */
    uint32_t community_tail; /* the same for the part that its smallest community shares */
    uint32_t shared;         /* a draw is the same for the whole smallest community, like a site's template */
    uint32_t menu;           /* a draw goes to the next of that community's first members */
    uint32_t global;         /* a draw goes anywhere in the graph */
    uint32_t wider;          /* otherwise, it climbs one or more levels from the nearest community with room */
    uint32_t popular;        /* it prefers the community's popular members */
} model;

static const model models[] = {
    [LLP_KIND_SOCIAL] = {.own_tail = 160, .global = 24, .wider = 112, .popular = 112},
    [LLP_KIND_WEB] =
        {.own_tail = 72, .community_tail = 112, .shared = 228, .menu = 150, .global = 8, .wider = 48, .popular = 144},
};

#define RAREST_BITS 24U   /* the tails end at a chance of one in 2^RAREST_BITS */
#define WEIGHT_SHIFT 896U /* of the least weight, LLP_LOG_ONE, so that some nodes have few arcs or none */
#define DRAW_ROUNDS 4U

enum { SEED_COMMUNITIES, SEED_WEIGHTS, SEED_LISTS, SEED_NUMBERING };

typedef struct generator {
    model model;
    uint64_t seed;
    llp_csr *graph; /* only its offsets */
    uint64_t weight_limit;
    uint64_t total_weight;
    llp_env *env;
    uint32_t *permutation;
    llp_sorter *sorter;
    llp_buffer *lists; /* for each worker */
} generator;

static void start_path(const generator *job, llp_community_path *path) {
    const uint32_t nodes = job->graph->nodes;
    llp_community_path_init(path, nodes, (uint32_t)(job->graph->arcs / nodes), llp_hash(job->seed, SEED_COMMUNITIES));
}

/* LLP_LOG_ONE times the binary logarithm of a Pareto variate. */
static uint32_t pareto_log(uint64_t hash, uint32_t tail) {
    return (RAREST_BITS * LLP_LOG_ONE - llp_fixed_log2((hash >> (64 - RAREST_BITS)) + 1)) * tail / 256;
}

static llp_status draw_weights(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const generator *job = state;
    const uint64_t seed = llp_hash(job->seed, SEED_WEIGHTS);
    llp_community_path path;
    start_path(job, &path);
    for (uint32_t node = (uint32_t)begin; node < end; node++) {
        llp_community_path_seek(&path, node);
        const uint32_t log = pareto_log(llp_hash(seed, node), job->model.own_tail) +
                             pareto_log(llp_mix64(path.levels[path.depth].key), job->model.community_tail);
        const uint64_t weight = ((uint64_t)(LLP_LOG_ONE + log % LLP_LOG_ONE) << (log / LLP_LOG_ONE)) - WEIGHT_SHIFT;
        job->graph->offsets[node + 1] = LLP_MIN(weight, job->weight_limit);
    }
    return LLP_OK;
}

static llp_status scale_offsets(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const generator *job = state;
    uint64_t *ends = job->graph->offsets + 1;
    for (uint64_t node = begin; node < end; node++)
        ends[node] = (uint64_t)((uint128)ends[node] * job->graph->arcs / job->total_weight);
    return LLP_OK;
}

/* Sets the offsets. Weights are capped, ever lower, until no node's share exceeds the other nodes. */
static llp_status share_out_arcs(llp_env *env, generator *job) {
    llp_csr *graph = job->graph;
    job->weight_limit = (uint64_t)LLP_LOG_ONE << 15;
    for (;;) {
        LLP_TRY(llp_parallel_ranges(env, graph->nodes, LLP_GRAIN, draw_weights, job));
        LLP_TRY(llp_sum_through(env, graph->offsets + 1, graph->nodes));
        job->total_weight = graph->offsets[graph->nodes];
        const uint128 allowed = (uint128)job->total_weight * (graph->nodes - 1) / graph->arcs;
        if (job->weight_limit <= allowed)
            return llp_parallel_ranges(env, graph->nodes, LLP_GRAIN, scale_offsets, job);
        job->weight_limit = (uint64_t)allowed - (uint64_t)allowed / 4;
    }
}

/* The rank is a fourth power of a uniform variate, which makes indegrees follow a power law. */
static uint32_t popular_member(const llp_community *community, uint64_t hash) {
    const uint64_t square = (hash >> 32) * (hash >> 32) >> 32;
    const uint32_t rank = llp_hash_below(square * square, community->size);
    return llp_hash_below(llp_mix64(community->key + rank), community->size);
}

static bool happens(uint64_t hash, uint32_t byte, uint32_t chance) {
    return (hash >> (8 * byte) & 255) < chance;
}

/* What one node has drawn so far. */
typedef struct drawing {
    const model *model;
    const llp_community_path *path;
    uint64_t key;
    uint64_t draws;
    uint32_t menu_items;
    uint32_t nearest; /* the smallest level with room for the draws so far */
} drawing;

static uint32_t draw_target(drawing *state) {
    const model *chances = state->model;
    const llp_community *levels = state->path->levels;
    const llp_community *home = &levels[state->path->depth];
    const uint64_t own = llp_mix64(state->key + ++state->draws);
    const uint64_t common = llp_mix64(~home->key + state->draws);
    const bool shared = happens(own, 0, chances->shared);
    const bool menu = happens(common, 0, chances->menu) && state->menu_items < home->size;
    state->menu_items += menu;
    if (shared && menu)
        return home->first + state->menu_items - 1;

    while (state->nearest > 0 && levels[state->nearest].size < state->draws + state->draws / 2)
        state->nearest--;
    const uint64_t choices = shared ? common : own;
    const uint32_t climb = happens(choices, 1, chances->wider) ? 1 + (uint32_t)__builtin_clzll(choices | 1) : 0;
    const bool global = happens(choices, 2, chances->global) || climb > state->nearest;
    const llp_community *community = &levels[global ? 0 : state->nearest - climb];
    const uint64_t hash = llp_mix64(choices);
    return community->first + (happens(choices, 3, chances->popular) ? popular_member(community, hash)
                                                                     : llp_hash_below(hash, community->size));
}

/* Sorts a list, and drops its repeats and the node itself. */
static uint32_t tidy(uint32_t *list, uint32_t count, uint32_t node) {
    llp_sort_nodes(list, count);
    uint32_t kept = 0;
    uint32_t previous = UINT32_MAX;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t target = list[i];
        list[kept] = target;
        kept += (target != previous) & (target != node);
        previous = target;
    }
    return kept;
}

/* Completes a tidy list with the nodes that follow its own, in a circle. */
static void fill_up(uint32_t *list, uint32_t kept, uint32_t degree, uint32_t node, uint32_t nodes) {
    uint32_t at = 0;
    for (uint32_t count = kept, target = node + 1; count < degree; target++) {
        if (target == nodes)
            target = at = 0;
        while (at < kept && list[at] < target)
            at++;
        if (at == kept || list[at] != target)
            list[count++] = target;
    }
}

static void draw_list(const generator *job, const llp_community_path *path, uint32_t node, uint32_t *list) {
    const uint32_t degree = llp_degree(job->graph, node);
    drawing draws = {&job->model, path, llp_hash(llp_hash(job->seed, SEED_LISTS), node), .nearest = path->depth};
    uint32_t kept = 0;
    for (uint32_t round = 0; round < DRAW_ROUNDS && kept < degree; round++) {
        for (uint32_t i = kept; i < degree; i++)
            list[i] = draw_target(&draws);
        kept = tidy(list, degree, node);
    }
    fill_up(list, kept, degree, node, job->graph->nodes);
    for (uint32_t i = 0; i < degree; i++)
        list[i] = job->permutation[list[i]];
    llp_sort_nodes(list, degree);
}

static llp_status draw_lists(void *state, uint64_t task, uint32_t worker) {
    const generator *job = state;
    const uint32_t begin = llp_csr_node_at_work(job->graph, task * LLP_GRAIN);
    const uint32_t end = llp_csr_node_at_work(job->graph, (task + 1) * LLP_GRAIN);
    llp_buffer *list = &job->lists[worker];
    llp_community_path path;
    start_path(job, &path);
    for (uint32_t node = begin; node < end; node++) {
        llp_community_path_seek(&path, node);
        LLP_TRY(llp_buffer_reserve(job->env, list, llp_degree(job->graph, node), sizeof(uint32_t)));
        draw_list(job, &path, node, list->items);
        LLP_TRY(llp_sorter_add_list(job->sorter, worker, job->permutation[node], list->items,
                                    llp_degree(job->graph, node)));
    }
    llp_buffer_trim(list);
    return llp_advance(job->env, job->graph->offsets[end] - job->graph->offsets[begin]);
}

/* Leaves the lists in the sorter. */
static llp_status draw_graph(generator *job) {
    llp_env *env = job->env;
    llp_csr *graph = job->graph;
    LLP_TRY(llp_memory_admit_graph(env, graph->nodes));
    if (!(graph->offsets = llp_alloc_zeroed(env, graph->nodes + UINT64_C(1), sizeof *graph->offsets)) ||
        !(job->permutation = llp_alloc(env, graph->nodes, sizeof *job->permutation)) ||
        !(job->lists = llp_alloc_zeroed(env, env->threads, sizeof *job->lists)))
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_sorter_new(env, graph->nodes, graph->arcs, 1, &job->sorter));
    if (graph->arcs == 0)
        return LLP_OK;
    LLP_TRY(share_out_arcs(env, job));
    LLP_TRY(llp_permutation_random(env, graph->nodes, llp_hash(job->seed, SEED_NUMBERING), job->permutation));
    return llp_parallel_for_limited(env, llp_sorter_workers(job->sorter),
                                    llp_divide_up(graph->nodes + graph->arcs, LLP_GRAIN), draw_lists, job);
}

llp_status llp_generate(llp_env *env, const llp_generate_options *options, llp_lists *graph) {
    *graph = (llp_lists){0};
    if (!options->nodes.given || !options->arcs.given)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "a generated graph needs both --nodes and --arcs");
    const uint32_t nodes = (uint32_t)options->nodes.value;
    const uint64_t arcs = options->arcs.value;
    const uint64_t most = nodes ? (uint64_t)nodes * (nodes - 1) : 0;
    if (arcs > most)
        return llp_fail(env, LLP_ERROR_ARGUMENT,
                        "--arcs %" PRIu64 " is too many: %" PRIu32 " nodes have room for at most %" PRIu64
                        " arcs without loops",
                        arcs, nodes, most);
    llp_csr hidden = {nodes, arcs};
    generator job = {.model = models[options->kind], .seed = env->options.seed, .graph = &hidden, .env = env};
    llp_status status = draw_graph(&job);
    for (uint32_t worker = 0; job.lists && worker < env->threads; worker++)
        llp_buffer_free(&job.lists[worker]);
    llp_free(job.lists);
    llp_free(job.permutation);
    llp_free(hidden.offsets);
    if (status == LLP_OK)
        status = llp_lists_of_sorter(env, job.sorter, nodes, graph);
    llp_sorter_free(job.sorter);
    return status;
}
