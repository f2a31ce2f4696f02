/*
 * Boruvka's rounds find the heaviest spanning forest of the links. In a round, each member takes its heaviest link, and
 * the member at the other end becomes its parent. Equal weights go to the higher member, so the only circles are pairs
 * that took the same link, and one of the two becomes a root. The round's trees are the next round's members, and the
 * links within a tree are dropped. Each round at least halves the members that still have a link.
 *
 * Each round also lays its trees out, so a node's number is the sum of the places that its members got, round by round.
 */
#include "host/order/start/start.h"

#include "host/core/parallel.h"
#include "host/core/ranks.h"
#include "host/core/sums.h"
#include "host/order/start/links.h"
#include "host/order/start/trees.h"

#include <string.h>

#define MOST_ROUNDS 32U
/* Links between the prefetch of their ends' entries and their use. */
#define AHEAD 12U

typedef struct growing {
    llp_env *env;
    llp_links links;
    uint64_t link_count;
    llp_spool *next_spool;
    llp_buffer *rooms; /* for each worker's batch of links */
    uint64_t *best;    /* each member's heaviest link: its weight, then its other end */
    llp_forest rounds[MOST_ROUNDS + 1];
    uint32_t round;
    llp_parkable numbers; /* of the present round's members */
} growing;

static llp_status read_batch(const growing *job, uint64_t batch, uint32_t worker, llp_link **links, uint64_t *count) {
    const llp_parcel *parcel = &job->links.batches[batch];
    *count = parcel->size / sizeof **links;
    LLP_TRY(llp_buffer_reserve(job->env, &job->rooms[worker], *count, sizeof **links));
    *links = job->rooms[worker].items;
    return llp_parcel_read(job->env, parcel, 0, parcel->size, *links);
}

static llp_status offer_links(void *state, uint64_t batch, uint32_t worker) {
    const growing *job = state;
    llp_link *links = NULL;
    uint64_t count = 0, *best = job->best;
    LLP_TRY(read_batch(job, batch, worker, &links, &count));
    for (uint64_t i = 0; i < count; i++)
        for (uint32_t end = 0; end < 2; end++) {
            __builtin_prefetch(&best[links[LLP_MIN(i + AHEAD, count - 1)].ends[end]], 1);
            const uint64_t offer = (uint64_t)links[i].weight << 32 | links[i].ends[!end];
            uint64_t *taken = &best[links[i].ends[end]], old = __atomic_load_n(taken, __ATOMIC_RELAXED);
            while (old < offer &&
                   !__atomic_compare_exchange_n(taken, &old, offer, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
                continue;
        }
    return LLP_OK;
}

static llp_status choose_parents(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const growing *job = state;
    const uint64_t *best = job->best;
    uint32_t *parents = job->rounds[job->round].parents.values;
    for (uint64_t member = begin; member < end; member++) {
        __builtin_prefetch(&best[(uint32_t)best[LLP_MIN(member + 2 * AHEAD, end - 1)]]);
        const uint32_t other = (uint32_t)best[member];
        const bool is_root = !best[member] || ((uint32_t)best[other] == member && member < other);
        parents[member] = is_root ? (uint32_t)member : other;
    }
    return LLP_OK;
}

static llp_status contract_links(void *state, uint64_t batch, uint32_t worker) {
    growing *job = state;
    const uint32_t *tree_of = job->rounds[job->round].tree_of.values;
    llp_link *links = NULL;
    uint64_t count = 0, kept = 0;
    LLP_TRY(read_batch(job, batch, worker, &links, &count));
    for (uint64_t i = 0; i < count; i++)
        for (uint32_t end = 0; end < 2; end++) {
            __builtin_prefetch(&tree_of[links[LLP_MIN(i + AHEAD, count - 1)].ends[end]]);
            links[i].ends[end] = tree_of[links[i].ends[end]];
        }
    for (uint64_t i = 0; i < count; i++) {
        const llp_link link = links[i];
        links[kept] = link;
        kept += link.ends[0] != link.ends[1];
    }
    __atomic_fetch_add(&job->link_count, kept, __ATOMIC_RELAXED);
    llp_parcel_drop(&job->links.batches[batch]);
    return llp_spool_put(job->env, job->next_spool, links, kept * sizeof *links, &job->links.batches[batch]);
}

static llp_status each_batch(growing *job, llp_task_fn *run) {
    return llp_parallel_for_limited(job->env, llp_workers_with(job->env, LLP_MIB), job->links.batch_count, run, job);
}

static llp_status run_round(growing *job) {
    llp_env *env = job->env;
    llp_forest *forest = &job->rounds[job->round];
    if (!(job->best = llp_alloc(env, forest->members, sizeof *job->best)))
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_parallel_clear(env, job->best, forest->members, sizeof *job->best));
    LLP_TRY(each_batch(job, offer_links));
    LLP_TRY(llp_ranks_reduce(env, LLP_MAX_64, job->best, forest->members * sizeof *job->best));
    LLP_TRY(llp_parkable_new(env, forest->members, &forest->parents));
    LLP_TRY(llp_parallel_ranges(env, forest->members, LLP_GRAIN / 4, choose_parents, job));
    llp_free(job->best);
    job->best = NULL;
    LLP_TRY(llp_lay_out_forest(env, forest));
    forest[1] = (llp_forest){.members = forest->trees, .sizes = forest->tree_sizes};
    forest->tree_sizes = (llp_parkable){0};

    job->link_count = 0;
    LLP_TRY(llp_unpark(env, &forest->tree_of));
    LLP_TRY(llp_spool_new(env, &job->next_spool));
    LLP_TRY(each_batch(job, contract_links));
    llp_spool_free(job->links.spool);
    job->links.spool = job->next_spool;
    job->next_spool = NULL;
    LLP_TRY(llp_park(env, &forest->tree_of));
    return llp_ranks_reduce(env, LLP_SUM_64, &job->link_count, sizeof job->link_count);
}

static llp_status set_ones(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    for (uint64_t i = begin; i < end; i++)
        ((uint32_t *)state)[i] = 1;
    return LLP_OK;
}

static llp_status add_numbers(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const growing *job = state;
    const llp_forest *forest = &job->rounds[job->round];
    for (uint64_t member = begin; member < end; member++)
        forest->places.values[member] += job->numbers.values[forest->tree_of.values[member]];
    return LLP_OK;
}

/* The last trees lie end to end. From them down, each member's place is counted from its tree's number. */
static llp_status number_nodes(growing *job) {
    llp_env *env = job->env;
    job->numbers = job->rounds[job->round].sizes;
    job->rounds[job->round].sizes = (llp_parkable){0};
    LLP_TRY(llp_unpark(env, &job->numbers));
    LLP_TRY(llp_sum_before(env, job->numbers.values, job->numbers.count));
    while (job->round > 0) {
        llp_forest *forest = &job->rounds[--job->round];
        LLP_TRY(llp_unpark(env, &forest->places));
        LLP_TRY(llp_unpark(env, &forest->tree_of));
        LLP_TRY(llp_parallel_ranges(env, forest->members, LLP_GRAIN / 4, add_numbers, job));
        llp_parkable_free(&job->numbers);
        llp_parkable_free(&forest->tree_of);
        job->numbers = forest->places;
        forest->places = (llp_parkable){0};
    }
    return LLP_OK;
}

static llp_status grow(growing *job, const llp_lists *graph) {
    llp_env *env = job->env;
    llp_forest *first = job->rounds;
    if (!(job->rooms = llp_alloc_zeroed(env, env->threads, sizeof *job->rooms)))
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_find_links(env, graph, &job->links));
    first->members = graph->nodes;
    LLP_TRY(llp_parkable_new(env, graph->nodes, &first->sizes));
    LLP_TRY(llp_parallel_ranges(env, graph->nodes, LLP_GRAIN, set_ones, first->sizes.values));
    LLP_TRY(llp_park(env, &first->sizes));
    for (job->link_count = graph->arcs; job->link_count; job->round++)
        LLP_TRY(run_round(job));
    return number_nodes(job);
}

llp_status llp_start_order(llp_env *env, const llp_lists *graph, llp_parkable *permutation) {
    growing job = {.env = env};
    const llp_status status = grow(&job, graph);
    if (status != LLP_OK)
        llp_parkable_free(&job.numbers);
    *permutation = job.numbers;
    for (uint32_t worker = 0; job.rooms && worker < env->threads; worker++)
        llp_buffer_free(&job.rooms[worker]);
    for (uint32_t round = 0; round <= MOST_ROUNDS; round++)
        llp_forest_free(&job.rounds[round]);
    llp_links_free(&job.links);
    llp_spool_free(job.next_spool);
    llp_free(job.rooms);
    llp_free(job.best);
    return status;
}
