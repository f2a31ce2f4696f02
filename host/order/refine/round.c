#include "host/order/refine/round.h"

#include "host/core/hash.h"
#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/order/refine/copying.h"
#include "host/order/refine/places.h"

/* See llp_gaps_lift. Beyond this the error is a small fraction of a bit. */
#define HORIZON(length) (12 + 4 * (length))

typedef struct breadth {
    uint32_t places;
    /* Copying is dear to price, and is skipped where it would have to save this much more than at home. */
    int32_t hopeless;
} breadth;

static const breadth quick = {7, 4 * LLP_BIT}, thorough = {LLP_MOST_PLACES, 12 * LLP_BIT};

/* Lets cuts fall in other places from one round to the next. */
#define CUT_NOISE (4U * LLP_BIT)

llp_status llp_search_init(llp_env *env, const llp_range_excerpt *excerpt, const llp_bv_options *bv,
                           llp_search *search) {
    *search = (llp_search){0};
    LLP_TRY(llp_layout_init(env, excerpt, bv, &search->layout));
    LLP_TRY(llp_moves_init(env, excerpt->nodes, &search->moves));
    if (!(search->gaps = llp_alloc(env, search->layout.workers, sizeof *search->gaps)))
        return LLP_ERROR_MEMORY;
    for (uint32_t worker = 0; worker < search->layout.workers; worker++)
        search->gaps[worker].work = 0;
    return LLP_OK;
}

void llp_search_free(llp_search *search) {
    llp_layout_free(&search->layout);
    llp_moves_free(&search->moves);
    llp_free(search->gaps);
    *search = (llp_search){0};
}

uint64_t llp_search_work(const llp_search *search) {
    uint64_t work = 0;
    for (uint32_t worker = 0; worker < search->layout.workers; worker++)
        work += search->gaps[worker].work + search->layout.scratch[worker].matches.work;
    return work;
}

typedef struct choice {
    int64_t cost;
    int64_t slot;
} choice;

/* What staying costs, and the best that a run has found otherwise, forwards and reversed. */
typedef struct choices {
    int64_t home;
    choice best[2];
} choices;

static const choices nothing_found = {.best = {{.cost = INT32_MAX}, {.cost = INT32_MAX}}};

static int64_t lowest_cost(const choices *found) {
    return LLP_MIN(found->best[0].cost, found->best[1].cost);
}

static void keep_best(const llp_gaps *gaps, const llp_slot_costs *slots, choices *found) {
    const llp_run run = gaps->run;
    const int64_t count = LLP_MIN(LLP_SLOTS, gaps->layout->end - run.length + 1 - slots->first_slot);
    for (int way = 0; way < llp_run_ways(run); way++)
        for (int64_t i = 0; i < count; i++)
            if (slots->cost[way][i] < found->best[way].cost && (way || slots->first_slot + i != run.start))
                found->best[way] = (choice){slots->cost[way][i], slots->first_slot + i};
}

static choices price_places(llp_gaps *gaps, const llp_copying *copying, breadth tried, uint64_t random) {
    uint32_t first_slots[LLP_MOST_PLACES];
    const uint32_t count = llp_find_places(gaps, random, tried.places, first_slots);
    choices found = nothing_found;
    for (uint32_t place = 0; place < count; place++) {
        llp_slot_costs slots = {.first_slot = first_slots[place]};
        llp_gaps_price(gaps, &slots);
        if (place > 0) {
            choices by_gaps = nothing_found;
            keep_best(gaps, &slots, &by_gaps);
            if (lowest_cost(&by_gaps) - copying->home_saving - tried.hopeless > LLP_MIN(found.best[0].cost, found.home))
                continue;
        }
        llp_copying_price(copying, &slots);
        if (place == 0)
            found.home = slots.cost[0][gaps->run.start - slots.first_slot];
        keep_best(gaps, &slots, &found);
    }
    return found;
}

typedef struct play {
    llp_env *env;
    llp_search *search;
    const llp_refine_round *round;
} play;

static void propose(const play *job, llp_run run, uint64_t random, uint32_t worker) {
    const llp_layout *layout = &job->search->layout;
    llp_gaps *gaps = &job->search->gaps[worker];
    if (!llp_gaps_lift(gaps, layout, run, HORIZON(run.length)))
        return;
    llp_copying copying;
    llp_copying_lift(&copying, layout, run, &layout->scratch[worker]);
    choices found = price_places(gaps, &copying, job->round->is_thorough ? thorough : quick, random);
    llp_copying_drop(&copying);

    const int64_t limit = found.home - job->round->least_gain;
    bool reversed = found.best[1].cost < LLP_MIN(found.best[0].cost, limit);
    if (reversed) {
        found.best[1].cost += llp_copying_reversal(&copying);
        reversed = found.best[1].cost < found.best[0].cost;
    }
    const choice chosen = found.best[reversed];
    if (chosen.cost >= limit)
        return;
    const llp_run_move move = {.before = (uint32_t)llp_slot_position(run, chosen.slot) - layout->first,
                               .gain = (uint32_t)LLP_MIN(limit - chosen.cost, INT32_MAX),
                               .length = (uint16_t)run.length,
                               .reversed = reversed};
    llp_moves_add(&job->search->moves, run.start - layout->first, move);
}

/* Lists that are almost wholly copied have little left to gain, however long they are, and are tried less often. */
static bool is_worth_trying(const llp_layout *layout, llp_run run, uint64_t random) {
    uint64_t stake = 1;
    uint64_t work = 8 + 2 * (uint64_t)llp_row_at(layout, run.start).length;
    for (uint32_t at = run.start; at < run.start + run.length; at++) {
        stake += 2 * ((uint64_t)llp_residuals_at(layout, at).length + llp_column_at(layout, at).count);
        work += 2 * (uint64_t)llp_column_at(layout, at).count;
    }
    return (random >> 8 & 255) * work < 256 * stake;
}

/* What would be torn by cutting the order before a position: short gaps, and references. */
static int64_t strength(const llp_layout *layout, uint32_t position) {
    int64_t sum = llp_stretch_at(layout, position)[1];
    for (uint32_t after = 0; after < LLP_MIN(LLP_REACH, layout->end - position); after++) {
        const uint32_t back = llp_reference_at(layout, position + after);
        if (back > after)
            sum += llp_savings_at(layout, position + after)[back - 1] - (int32_t)back * LLP_BIT;
    }
    return sum;
}

static uint32_t weakest_cut(const play *job, uint32_t first, uint32_t last) {
    uint32_t cut = first;
    int64_t weakest = INT64_MAX;
    for (uint32_t at = first; at <= last && first < last; at++) {
        const uint32_t noise = llp_hash_below(llp_hash(~job->round->seed, at), CUT_NOISE);
        const int64_t value = strength(&job->search->layout, at) + noise;
        if (value < weakest) {
            weakest = value;
            cut = at;
        }
    }
    return cut;
}

static llp_status propose_moves(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    const play *job = state;
    const llp_refine_round *round = job->round;
    const llp_layout *layout = &job->search->layout;
    begin += layout->first;
    end += layout->first;
    const uint32_t play_room = LLP_MIN(round->longest, (uint32_t)(end - begin + 1) / 2);
    uint32_t start = (uint32_t)begin + llp_hash_below(llp_hash(round->seed + 1, begin), play_room);
    start = weakest_cut(job, start, start + play_room - 1);
    while (end - start >= round->shortest) {
        const uint32_t last = start + LLP_MIN(round->longest, (uint32_t)end - start);
        const llp_run run = {start, weakest_cut(job, start + round->shortest, last) - start};
        const uint64_t random = llp_hash(round->seed, start);
        if (is_worth_trying(layout, run, random))
            propose(job, run, random, worker);
        start += run.length;
    }
    return llp_advance(job->env, 0);
}

llp_status llp_search_round(llp_env *env, llp_search *search, const llp_refine_round *round) {
    llp_layout *layout = &search->layout;
    llp_prices_sharpen(&layout->prices, round->sharpness, round->is_thorough);
    LLP_TRY(llp_layout_survey(env, layout, round->shortest, round->longest, round->is_thorough));
    LLP_TRY(llp_moves_clear(env, &search->moves));
    /* No run crosses from one task to the next, so the tasks' size varies to move their edges. */
    const uint32_t usual_size = 128 + 16 * round->longest;
    play job = {env, search, round};
    LLP_TRY(llp_parallel_ranges(env, layout->end - layout->first, usual_size + llp_hash_below(round->seed, usual_size),
                                propose_moves, &job));
    LLP_TRY(llp_moves_settle(env, &search->moves));
    return llp_layout_rearrange(env, layout, search->moves.destination);
}
