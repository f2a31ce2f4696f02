/*
 * The levels' steps. Each starts from the renumbered graph alone, and is kept only if that graph gets smaller.
 *
 * A step makes passes. For each, the graph is symmetrized in the trial order, which puts the successors and
 * predecessors of every range side by side. The copy that a step is judged by also serves the next step's first pass.
 */
#include "host/order/refine.h"

#include "host/bv/encode.h"
#include "host/core/hash.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/graph/permutation.h"
#include "host/graph/transform.h"
#include "host/order/chain/chain.h"
#include "host/order/refine/across.h"
#include "host/order/refine/bisect.h"
#include "host/order/refine/ranges.h"
#include "host/order/refine/round.h"

#include <string.h>

typedef struct step {
    bool bisects;
    uint32_t seed;
    uint32_t rounds;       /* on a large graph */
    uint32_t extra_rounds; /* for each time that a smaller graph can afford that much again */
    uint32_t sharpness;    /* at first; it rises to LLP_SHARP */
    int32_t least_gain;
    bool is_thorough; /* has longer ranges, and thorough rounds */
} step;

/* Saved orders name the steps that they have been through, so these keep their number and their purpose. */
#define HIGH_STEPS 2U
static const step steps[] = {
    {.bisects = true, .rounds = 1, .extra_rounds = 1},
    {.seed = 1, .rounds = 2, .extra_rounds = 3, .sharpness = 0, .least_gain = 3 * LLP_BIT / 2},
    {.seed = 2, .rounds = 12, .extra_rounds = 12, .sharpness = 0, .least_gain = LLP_BIT, .is_thorough = true},
    {.seed = 3, .rounds = 8, .extra_rounds = 8, .sharpness = 8, .least_gain = LLP_BIT / 2, .is_thorough = true},
};

/*
 * Bisection trades detail, which moves can restore, for a better large scale, which they cannot find. So if the first
 * makes the file larger by less than one bit in this many, it gets a round of moves before it is judged.
 */
#define NEAR_MISS 128U
static const step mending = {.rounds = 1, .least_gain = 3 * LLP_BIT / 2};

/*
 * The longest run of each round, counted back from a step's last round. Single nodes gain the most; runs carry whole
 * communities, and free single nodes from where they are stuck.
 */
static const uint16_t longest_runs[] = {1, 4, 2, 8, 1, 16, 3, 32, 1, 64, 2, 6, 128, 1, 12, 4, 256, 2, 24, 8, 1, 512};

/* Graphs below this many arcs get more rounds, since theirs are quick: twice the effort for an eighth of the arcs. */
#define LARGE_GRAPH (UINT64_C(1) << 24)
#define MOST_EFFORT 16U /* in quarters */

/* Bisection is repeated if it saved one bit in this many. After a lesser gain, moves make better use of the time. */
#define WORTH_REPEATING 12U

/* Shifting the ranges more often lets nodes travel further, but takes a fifth of a round each time. */
#define ROUNDS_PER_PASS 4U

/*
 * A graph that takes fewer bits an arc than this is *tight*: its lists are mostly copied, and it has few long gaps.
 * They would not repay the scans across ranges, and a light bisection does as well as any.
 */
#define TIGHT_BITS 4U

/* Progress is counted in readings of all arcs. Symmetrizing and sizing count themselves; the rest is as long as this.
 */
enum { RENUMBERING = 2, SIZING = 1, CHAINING = 2, BISECTING = 8, MOVING = 12, SCANS_PER_READING = 4 };

uint32_t llp_refine_steps(llp_level level) {
    return level == LLP_LEVEL_MAX ? LLP_COUNT(steps) : level == LLP_LEVEL_HIGH ? HIGH_STEPS : 0;
}

static uint32_t range_work_of(const step *plan, uint32_t usual_work) {
    return plan->is_thorough ? llp_long_range_work(usual_work) : usual_work;
}

uint64_t llp_refine_memory(llp_level level, uint32_t nodes, uint64_t arcs) {
    if (llp_refine_steps(level) == 0)
        return 0;
    const uint32_t usual_work = llp_usual_range_work(nodes, arcs);
    const bool is_whole = usual_work == llp_graph_work(nodes, arcs);
    const uint32_t work = is_whole ? usual_work : range_work_of(&steps[llp_refine_steps(level) - 1], usual_work);
    return sizeof(uint32_t) * nodes + llp_range_bytes(work, is_whole);
}

typedef struct refinement {
    llp_env *env;
    const llp_lists *input;
    const llp_bv_options *bv;
    uint32_t range_work;
    uint32_t *best; /* the order to beat */
    uint64_t bits;  /* and its size */
    uint32_t *trial;
    llp_lists graph; /* symmetrized and in the trial order, or none if that has changed since */
    uint32_t *moved; /* for each position of `graph`, a better one */
    bool is_tight;
    uint32_t levels_across;
} refinement;

/* ---- The plan ---- */

static uint32_t rounds_of(const refinement *job, const step *plan) {
    const uint64_t arcs = LLP_MIN(job->input->arcs, LARGE_GRAPH);
    uint64_t effort = 4;
    while (effort < MOST_EFFORT && (effort + 1) * (effort + 1) * (effort + 1) * arcs <= 64 * LARGE_GRAPH)
        effort++;
    return plan->rounds + (uint32_t)(plan->extra_rounds * (effort - 4) / 4);
}

static uint64_t range_count(const refinement *job, const step *plan) {
    return llp_divide_up(llp_graph_work(job->input->nodes, job->input->arcs), range_work_of(plan, job->range_work));
}

static uint32_t passes_of(const refinement *job, const step *plan) {
    return range_count(job, plan) > 1 ? (uint32_t)llp_divide_up(rounds_of(job, plan), ROUNDS_PER_PASS) : 1;
}

static uint32_t passes_before(const refinement *job, const step *plan) {
    uint32_t passes = 0;
    for (const step *earlier = steps; earlier < plan; earlier++)
        passes += earlier->bisects ? rounds_of(job, earlier) : passes_of(job, earlier);
    return passes;
}

static uint32_t count_levels_across(const refinement *job) {
    uint32_t levels = 0;
    while (!job->is_tight && levels < LLP_MOST_ACROSS_LEVELS && UINT64_C(1) << levels < range_count(job, steps))
        levels++;
    return levels;
}

static uint64_t readings_of(const refinement *job, const step *plan) {
    const uint64_t rounds = rounds_of(job, plan);
    if (!plan->bisects)
        return rounds * MOVING + (uint64_t)passes_of(job, plan) * RENUMBERING + SIZING;
    const uint64_t across =
        job->levels_across ? job->levels_across * LLP_ACROSS_PASSES / SCANS_PER_READING + RENUMBERING : 0;
    return rounds * (across + BISECTING + CHAINING + RENUMBERING + SIZING);
}

/* ---- Trying an order ---- */

static llp_status renumber_graph(refinement *job) {
    return job->graph.blocks ? LLP_OK : llp_symmetrize(job->env, *job->input, job->trial, &job->graph);
}

/* Makes the graph ready for a pass that fills `moved`. */
static llp_status begin_pass(refinement *job) {
    LLP_TRY(renumber_graph(job));
    return (job->moved = llp_alloc(job->env, job->input->nodes, sizeof *job->moved)) ? LLP_OK : LLP_ERROR_MEMORY;
}

static llp_status end_pass(refinement *job) {
    llp_lists_free(&job->graph);
    const llp_status status = llp_permutation_then(job->env, job->input->nodes, job->trial, job->moved);
    llp_free(job->moved);
    job->moved = NULL;
    return status;
}

static llp_status size_trial(refinement *job, uint64_t *bits) {
    LLP_TRY(renumber_graph(job));
    const llp_lists successors = llp_lists_view(job->graph, LLP_SUCCESSORS);
    return llp_bv_size(job->env, &successors, job->bv, bits);
}

/* Keeps the trial order if it gives a smaller file, and otherwise goes back to the best. */
static llp_status keep_or_undo(refinement *job, uint64_t bits) {
    if (bits >= job->bits) {
        llp_lists_free(&job->graph);
        return llp_permutation_copy(job->env, job->input->nodes, job->best, job->trial);
    }
    /* This copy cannot be cancelled, so that even a cancelled call leaves a permutation. */
    memcpy(job->best, job->trial, job->input->nodes * sizeof *job->best);
    job->bits = bits;
    return LLP_OK;
}

static llp_status judge(refinement *job) {
    uint64_t bits = 0;
    LLP_TRY(size_trial(job, &bits));
    return keep_or_undo(job, bits);
}

/* ---- Moves ---- */

typedef struct moving {
    const refinement *job;
    const step *plan;
    uint32_t rounds;     /* in the whole step */
    uint32_t first, end; /* those of this pass */
} moving;

static llp_refine_round plan_round(const moving *pass, uint32_t nodes, uint32_t number) {
    const step *plan = pass->plan;
    const uint32_t left = pass->rounds - 1 - number;
    uint32_t longest = longest_runs[left % LLP_COUNT(longest_runs)];
    while (longest > 1 && longest > nodes / 4)
        longest /= 2;
    return (llp_refine_round){
        .seed = llp_hash(llp_hash(pass->job->env->options.seed, plan->seed), left),
        .shortest = (longest + 1) / 2,
        .longest = longest,
        .sharpness = LLP_SHARP - (LLP_SHARP - plan->sharpness) * left / LLP_MAX(pass->rounds - 1, 1),
        .least_gain = plan->least_gain,
        .is_thorough = plan->is_thorough,
    };
}

static llp_status move_in_range(const void *state, const llp_range_excerpt *excerpt, uint64_t progress,
                                uint32_t *places) {
    const moving *pass = state;
    llp_env *env = pass->job->env;
    llp_search search;
    llp_status status = llp_search_init(env, excerpt, pass->job->bv, &search);
    for (uint32_t number = pass->first; number < pass->end && status == LLP_OK; number++) {
        const llp_refine_round round = plan_round(pass, excerpt->nodes, number);
        status = llp_search_round(env, &search, &round);
        if (status == LLP_OK)
            status = llp_advance(env, progress * MOVING);
    }
    if (status == LLP_OK)
        memcpy(places, search.layout.place, excerpt->nodes * sizeof *places);
    llp_search_free(&search);
    return status;
}

static llp_status move_runs(refinement *job, const step *plan, uint32_t earlier_passes) {
    const uint32_t rounds = rounds_of(job, plan), passes = passes_of(job, plan);
    for (uint32_t number = 0; number < passes; number++) {
        const moving moves = {job, plan, rounds, rounds * number / passes, rounds * (number + 1) / passes};
        const llp_range_pass pass = {earlier_passes + number, range_work_of(plan, job->range_work), job->bv,
                                     move_in_range, &moves};
        LLP_TRY(begin_pass(job));
        LLP_TRY(llp_rearrange_ranges(job->env, &job->graph, &pass, job->moved));
        LLP_TRY(end_pass(job));
    }
    return judge(job);
}

/* ---- Bisection and chaining ---- */

static llp_status bisect_range(const void *state, const llp_range_excerpt *excerpt, uint64_t progress,
                               uint32_t *places) {
    const refinement *job = state;
    uint64_t work = 0;
    LLP_TRY(llp_bisect(job->env, excerpt, job->is_tight, places, &work));
    return llp_advance(job->env, progress * BISECTING);
}

static llp_status chain_and_end_pass(refinement *job) {
    llp_phase_hold(job->env);
    const llp_status status = llp_chain(job->env, &job->graph, job->moved);
    llp_phase_release(job->env);
    LLP_TRY(status);
    LLP_TRY(llp_advance(job->env, job->input->arcs * CHAINING));
    return end_pass(job);
}

static llp_status bisect_once(refinement *job, uint32_t round) {
    if (job->levels_across) {
        LLP_TRY(begin_pass(job));
        LLP_TRY(llp_bisect_across(job->env, &job->graph, job->levels_across, job->input->arcs / SCANS_PER_READING,
                                  job->moved));
        LLP_TRY(end_pass(job));
    }
    const llp_range_pass pass = {round, job->range_work, job->bv, bisect_range, job};
    LLP_TRY(begin_pass(job));
    LLP_TRY(llp_rearrange_ranges(job->env, &job->graph, &pass, job->moved));
    LLP_TRY(chain_and_end_pass(job));
    uint64_t bits = 0;
    LLP_TRY(size_trial(job, &bits));
    const bool is_near_miss = round == 0 && bits > job->bits && bits - job->bits < job->bits / NEAR_MISS;
    return is_near_miss ? move_runs(job, &mending, round + 1) : keep_or_undo(job, bits);
}

/* On some orders bisection loses more detail than it gains. Chaining may then still help by itself. */
static llp_status bisect(refinement *job, uint32_t rounds) {
    const uint64_t at_first = job->bits;
    uint64_t before = UINT64_MAX;
    for (uint32_t round = 0; round < rounds && job->bits < before - before / WORTH_REPEATING; round++) {
        before = job->bits;
        LLP_TRY(bisect_once(job, round));
    }
    if (job->bits < at_first)
        return LLP_OK;
    LLP_TRY(begin_pass(job));
    LLP_TRY(llp_permutation_identity(job->env, job->input->nodes, job->moved));
    LLP_TRY(chain_and_end_pass(job));
    return judge(job);
}

/* ---- The steps ---- */

static llp_status size_first_order(refinement *job) {
    const uint32_t nodes = job->input->nodes;
    llp_phase(job->env, "measure", job->input->arcs * (RENUMBERING + SIZING), "arcs");
    if (!(job->trial = llp_alloc(job->env, nodes, sizeof *job->trial)))
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_permutation_copy(job->env, nodes, job->best, job->trial));
    LLP_TRY(judge(job));
    job->is_tight = job->bits < TIGHT_BITS * job->input->arcs;
    job->levels_across = count_levels_across(job);
    return LLP_OK;
}

static llp_status take_steps(refinement *job, uint32_t first, uint32_t end, llp_refine_step_fn *after_step,
                             void *state) {
    llp_env *env = job->env;
    const uint64_t arcs = job->input->arcs;
    if (arcs)
        LLP_TRY(size_first_order(job));
    uint64_t total = 0, due = 0;
    for (uint32_t number = first; arcs && number < end; number++)
        total += arcs * readings_of(job, &steps[number]);
    llp_phase(env, "refine", total, "arcs");
    for (const step *plan = steps + first; plan < steps + end; plan++) {
        if (arcs) {
            LLP_TRY(plan->bisects ? bisect(job, rounds_of(job, plan)) : move_runs(job, plan, passes_before(job, plan)));
            /* Bisection may have stopped early. */
            due += arcs * readings_of(job, plan);
            LLP_TRY(llp_advance(env, llp_excess(due, env->phase.done)));
        }
        if (after_step)
            LLP_TRY(after_step(env, state, (uint32_t)(plan - steps) + 1, job->best));
    }
    return LLP_OK;
}

llp_status llp_refine_in_ranges(llp_env *env, const llp_lists *graph, const llp_bv_options *bv, uint32_t range_work,
                                llp_level level, uint32_t steps_done, uint32_t *permutation,
                                llp_refine_step_fn *after_step, void *state) {
    const uint32_t end = llp_refine_steps(level);
    if (steps_done >= end)
        return LLP_OK;
    refinement job = {env, graph, bv, range_work, permutation, UINT64_MAX};
    const llp_status status = take_steps(&job, steps_done, end, after_step, state);
    llp_lists_free(&job.graph);
    llp_free(job.trial);
    llp_free(job.moved);
    return status;
}

llp_status llp_refine(llp_env *env, const llp_lists *graph, const llp_bv_options *bv, llp_level level,
                      uint32_t steps_done, uint32_t *permutation, llp_refine_step_fn *after_step, void *state) {
    return llp_refine_in_ranges(env, graph, bv, llp_usual_range_work(graph->nodes, graph->arcs), level, steps_done,
                                permutation, after_step, state);
}
