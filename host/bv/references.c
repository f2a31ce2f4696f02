/*
 * Works through the graph in waves, so that only one wave's lists and prices are in memory. Pricing is parallel. Java's
 * greedy choice depends on every earlier one, so each segment's is first guessed in parallel, and then corrected in
 * order, from rank to rank. With short chains and a narrow window, that takes only a few nodes of each. The search then
 * improves the segments in parallel. The graph and the window fix them; the size of a wave does not affect the result.
 */
#include "host/bv/references.h"

#include "host/core/progress.h"
#include "host/core/ranks.h"
#include "host/graph/window.h"

/* The search is held to the greedy depths at each segment's end, which costs a few bits. */
#define SEGMENT_PRICES 32768U
#define SHORTEST_SEGMENT 256U
/* Enough in a wave to balance the threads, and little enough to stay in cache. */
#define SEGMENTS_PER_THREAD 24U
#define WORK_PER_THREAD (UINT64_C(1) << 20)
/* The last waves shrink to this share of the most nodes. Smaller ones would have too few tasks for the threads. */
#define SHRINKING 12U
/* Nodes plus arcs in a pricing task, at the default window. */
#define PRICING_WORK 16384U
/* What a task allocates, apart from the room for a hub. */
#define TASK_BYTES (3 * LLP_MIB / 4)

typedef struct choosing {
    llp_env *env;
    const llp_lists *graph;
    llp_bv_wave_taker taker;
    llp_window window;
    llp_bv_wave wave;
    llp_bv_choice *choices;
    llp_bv_prices prices;
    uint64_t pricing_work;
    uint32_t segment_nodes;
    uint64_t most_nodes, most_work; /* in one rank's wave */
    uint64_t fitting_work;          /* a segment with more is too large for memory */
    uint32_t end;                   /* of the nodes that `prices` is for */
    uint32_t follow_ups;            /* the tasks that the last wave has left */
    uint32_t workers;
    uint32_t *depths;  /* greedy, from `reach` nodes before the wave */
    uint32_t *carried; /* the last `reach` of those, for the next wave */
    bool *blocked;     /* for each segment, whether the chain limit may have ruled out the cheapest choice */
} choosing;

static llp_status price_or_follow_up(void *state, uint64_t task, uint32_t worker) {
    const choosing *job = state;
    if (task < job->follow_ups)
        return job->taker.follow_up(job->taker.state, task, worker);
    const uint64_t work = (task - job->follow_ups) * job->pricing_work;
    const llp_range *lists = &job->wave.lists;
    const llp_range part = llp_subrange(lists, llp_range_node_at_work(lists, work),
                                        llp_range_node_at_work(lists, work + job->pricing_work));
    if (part.first == part.end)
        return LLP_OK;
    LLP_TRY(llp_bv_price(job->env, &job->wave.coder, part.first, part.end, &job->prices));
    return llp_advance(job->env, llp_range_arcs(&part) * llp_rank_count(job->env));
}

bool llp_bv_choose_greedily(const llp_bv_prices *prices, uint32_t begin, uint32_t end, uint32_t max_depth,
                            uint32_t *depths, llp_bv_choice *choices) {
    const llp_bv_prices rows = *prices;
    uint32_t *depth = depths + rows.reach;
    bool blocked = false;
    for (uint32_t node = begin; node < end; node++, depth++) {
        const llp_bv_choice *choice = llp_bv_row(&rows, node);
        /* Reference 0 finds this entry: it passes the limit, and one more makes it 0. */
        *depth = UINT32_MAX;
        for (; *(depth - llp_bv_choice_reference(*choice)) + 1 > max_depth; choice++)
            blocked = true;
        *depth = *(depth - llp_bv_choice_reference(*choice)) + 1;
        choices[node - begin] = *choice;
    }
    return blocked;
}

/* For these places in the wave. */
static bool choose_greedily(const choosing *job, uint32_t begin, uint32_t end) {
    const uint32_t first = job->prices.first_node;
    return llp_bv_choose_greedily(&job->prices, first + begin, first + end, job->wave.coder.options.max_ref_count,
                                  job->depths + begin, job->choices + begin);
}

/* Takes the segment's first nodes to copy nothing, so that the rest need not wait for the segment before. */
static llp_status guess_greedily(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const choosing *job = state;
    const uint32_t skipped = LLP_MIN(job->prices.reach, (uint32_t)(end - begin));
    memset(job->depths + job->prices.reach + begin, 0, skipped * sizeof *job->depths);
    job->blocked[begin / job->segment_nodes] = choose_greedily(job, (uint32_t)begin + skipped, (uint32_t)end);
    return LLP_OK;
}

/* A choice depends only on the depths within reach. Once those are as guessed, so is the rest of the segment. */
static void correct_guesses(const choosing *job, uint32_t begin, uint32_t end) {
    const uint32_t reach = job->prices.reach, *depths = job->depths + reach;
    for (uint32_t place = begin, as_guessed = 0; place < end && as_guessed < reach; place++) {
        const uint32_t guess = depths[place];
        job->blocked[begin / job->segment_nodes] |= choose_greedily(job, place, place + 1);
        as_guessed = depths[place] == guess ? as_guessed + 1 : 0;
    }
}

static llp_status choose_in_turn(const choosing *job, uint32_t nodes) {
    const size_t carried_bytes = job->prices.reach * sizeof *job->depths;
    for (uint32_t rank = 0; rank < llp_rank_count(job->env); rank++) {
        if (rank == llp_rank(job->env)) {
            memcpy(job->depths, job->carried, carried_bytes);
            for (uint64_t at = 0; at < nodes; at += job->segment_nodes)
                correct_guesses(job, (uint32_t)at, (uint32_t)LLP_MIN(at + job->segment_nodes, nodes));
            memcpy(job->carried, job->depths + nodes, carried_bytes);
        }
        LLP_TRY(llp_ranks_broadcast(job->env, rank, job->carried, carried_bytes));
    }
    return LLP_OK;
}

static llp_status search_segment(void *state, uint64_t task, uint32_t worker) {
    (void)worker;
    const choosing *job = state;
    if (!job->blocked[task])
        return LLP_OK;
    const uint32_t place = (uint32_t)task * job->segment_nodes, begin = job->prices.first_node + place;
    const uint32_t end = begin + LLP_MIN(job->segment_nodes, job->end - begin);
    const llp_bv_segment segment = {.prices = &job->prices,
                                    .begin = begin,
                                    .end = end,
                                    .max_depth = job->wave.coder.options.max_ref_count,
                                    .greedy_depths = job->depths + place,
                                    .is_last = end == job->graph->nodes,
                                    .wide = job->wave.coder.wide};
    return llp_bv_search(job->env, &segment, job->choices + place);
}

static llp_status load_lists(choosing *job, uint32_t first, uint32_t end) {
    const uint32_t window_start = first < end ? first - LLP_MIN(first, job->prices.reach) : first;
    LLP_TRY(llp_window_load(job->env, job->graph, window_start, end, &job->window));
    job->wave.coder.lists = job->window.range;
    job->wave.lists = llp_subrange(&job->window.range, first, end);
    llp_memory_reserve(job->env, (uint64_t)job->graph->blocks->max_degree * LLP_BV_RECORD_BYTES_PER_SUCCESSOR);
    job->workers = llp_workers_with(job->env, TASK_BYTES);
    return LLP_OK;
}

static llp_status price_lists(choosing *job) {
    const uint64_t tasks = job->follow_ups + llp_divide_up(llp_range_work(&job->wave.lists), job->pricing_work);
    const llp_status status = llp_parallel_for_limited(job->env, job->workers, tasks, price_or_follow_up, job);
    job->follow_ups = 0;
    return status;
}

static llp_status choose(choosing *job) {
    const uint32_t nodes = job->end - job->prices.first_node;
    LLP_TRY(llp_parallel_ranges(job->env, nodes, job->segment_nodes, guess_greedily, job));
    LLP_TRY(choose_in_turn(job, nodes));
    if (job->wave.coder.options.references != LLP_REFERENCES_BEST)
        return LLP_OK;
    return llp_parallel_for_limited(job->env, job->workers, llp_divide_up(nodes, job->segment_nodes), search_segment,
                                    job);
}

static llp_status follow_up(const choosing *job) {
    return llp_parallel_for(job->env, job->follow_ups, job->taker.follow_up, job->taker.state);
}

/* Shortens the choices by what thinning saves. Thinning every price would gain next to nothing more. */
static llp_status thin_part(void *state, const llp_range *part, uint32_t worker) {
    (void)worker;
    const choosing *job = state;
    const llp_bv_coder *coder = &job->wave.coder;
    llp_bv_record record;
    LLP_TRY(llp_bv_record_alloc(job->env, coder, part->first, part->end, &record));
    for (uint32_t node = part->first; node < part->end; node++) {
        llp_bv_choice *choice = &job->choices[node - job->prices.first_node];
        if (!llp_bv_choice_has_intervals(*choice))
            continue;
        llp_bv_split_list(coder, node, llp_bv_choice_reference(*choice), &record);
        llp_bv_find_intervals(coder->options.min_interval, &record);
        *choice -= llp_bv_choice_of(llp_bv_thin_intervals(coder, coder->options.min_interval, &record), 0, false);
    }
    llp_bv_record_free(&record);
    return LLP_OK;
}

static llp_status give_lists(choosing *job) {
    if (job->wave.coder.options.references == LLP_REFERENCES_BEST)
        LLP_TRY(llp_parallel_range(job->env, &job->wave.lists, thin_part, job));
    job->wave.choices = job->choices + (job->wave.lists.first - job->prices.first_node);
    job->follow_ups = job->taker.follow_up_tasks;
    return job->taker.take(job->taker.state, &job->wave);
}

static llp_status run_wave(choosing *job, uint32_t first, uint32_t end) {
    job->prices.first_node = first;
    job->end = end;
    LLP_TRY(load_lists(job, first, end));
    LLP_TRY(price_lists(job));
    LLP_TRY(choose(job));
    return give_lists(job);
}

/* Loads the piece of a heavy segment that starts at *next, on rank 0 alone, and moves on to the next piece. */
static llp_status load_piece(choosing *job, uint32_t *next, uint32_t end) {
    const uint32_t first = *next;
    *next = LLP_MIN(llp_window_end(job->graph, first, job->most_work), end);
    return llp_rank(job->env) == 0 ? load_lists(job, first, *next) : load_lists(job, end, end);
}

/* Choosing needs only the prices. So lists that do not fit are loaded in pieces twice: to be priced, and to be given.
 */
static llp_status run_heavy_segment(choosing *job, uint32_t first, uint32_t end) {
    job->prices.first_node = llp_rank(job->env) == 0 ? first : end;
    job->end = end;
    for (uint32_t next = first; next < end;) {
        LLP_TRY(load_piece(job, &next, end));
        LLP_TRY(price_lists(job));
    }
    LLP_TRY(choose(job));
    for (uint32_t next = first; next < end;) {
        LLP_TRY(follow_up(job));
        LLP_TRY(load_piece(job, &next, end));
        LLP_TRY(give_lists(job));
    }
    return LLP_OK;
}

/*
 * A wave has whole segments. Its follow-up, such as writing it, runs beside the next wave's pricing. So the last waves
 * shrink by halves: each is long enough to hide the one before, and the last leaves little to wait for.
 */
static uint32_t wave_end(const choosing *job, uint32_t first) {
    if (first == job->graph->nodes)
        return first;
    const uint64_t most = LLP_MIN(llp_window_end(job->graph, first, job->most_work) - first, job->most_nodes);
    const bool shrinks = first > 0 && job->taker.follow_up_tasks && llp_rank_count(job->env) == 1;
    const uint64_t nodes =
        shrinks ? LLP_MIN(most, LLP_MAX((job->graph->nodes - first) / 2, job->most_nodes / SHRINKING)) : most;
    const uint64_t whole = LLP_MAX(nodes / job->segment_nodes, 1) * job->segment_nodes;
    return first + (uint32_t)(first + nodes == job->graph->nodes ? nodes : LLP_MIN(whole, job->graph->nodes - first));
}

static bool is_heavy(const choosing *job, uint32_t first) {
    return first < job->graph->nodes && llp_window_end(job->graph, first, job->fitting_work) < wave_end(job, first);
}

static llp_status run_waves(choosing *job) {
    llp_env *env = job->env;
    for (uint32_t next = 0; next < job->graph->nodes;) {
        uint32_t first = next, end = 0;
        if (is_heavy(job, first)) {
            next = wave_end(job, first);
            LLP_TRY(run_heavy_segment(job, first, next));
            continue;
        }
        for (uint32_t rank = 0; rank < llp_rank_count(env); rank++) {
            first = rank == llp_rank(env) ? next : first;
            next = is_heavy(job, next) ? next : wave_end(job, next);
            end = rank == llp_rank(env) ? next : end;
        }
        LLP_TRY(run_wave(job, first, end));
    }
    return follow_up(job);
}

static llp_status size_waves(choosing *job) {
    llp_env *env = job->env;
    const uint32_t reach = job->prices.reach;
    const uint64_t row_bytes = (reach + 1) * sizeof *job->prices.rows, room = llp_buffer_room(env) / 3;
    job->segment_nodes = LLP_MAX(SEGMENT_PRICES / (reach + 1), SHORTEST_SEGMENT);
    job->pricing_work = LLP_MAX(PRICING_WORK * 8 / LLP_MAX(reach + 1, 8), 1024);
    uint64_t segments = LLP_MIN(room / (job->segment_nodes * row_bytes), (uint64_t)SEGMENTS_PER_THREAD * env->threads);
    job->most_work = LLP_MIN(room / sizeof(uint64_t), WORK_PER_THREAD * env->threads);
    job->fitting_work = LLP_MAX(llp_memory_room(env) / 4 / sizeof(uint64_t), job->most_work);
    LLP_TRY(llp_ranks_agree(env, &segments));
    LLP_TRY(llp_ranks_agree(env, &job->fitting_work));
    LLP_TRY(llp_ranks_agree(env, &job->most_work));
    segments = LLP_MAX(segments, 1);
    job->most_nodes = LLP_MIN(segments * job->segment_nodes, job->graph->nodes);
    const bool allocated = (job->prices.rows = llp_alloc(env, job->most_nodes, row_bytes)) &&
                           (job->choices = llp_alloc(env, job->most_nodes, sizeof *job->choices)) &&
                           (job->depths = llp_alloc(env, reach + job->most_nodes, sizeof *job->depths)) &&
                           (job->carried = llp_alloc_zeroed(env, reach, sizeof *job->carried)) &&
                           (job->blocked = llp_alloc(env, segments, sizeof *job->blocked));
    return allocated ? LLP_OK : LLP_ERROR_MEMORY;
}

llp_status llp_bv_choose_references(llp_env *env, const llp_lists *graph, const llp_bv_options *options,
                                    llp_bv_wave_taker taker) {
    choosing job = {env, graph, taker, .wave.coder = llp_bv_coder_of(options),
                    .prices.reach = options->max_ref_count ? LLP_MIN(options->window, graph->nodes) : 0};
    llp_status status = size_waves(&job);
    if (status == LLP_OK)
        status = run_waves(&job);
    llp_memory_reserve(env, 0);
    llp_window_free(&job.window);
    llp_free(job.prices.rows);
    llp_free(job.choices);
    llp_free(job.depths);
    llp_free(job.carried);
    llp_free(job.blocked);
    return status;
}
