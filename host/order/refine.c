/* The levels' steps. Each starts from the renumbered graph alone, and is kept only if that graph gets smaller. */
#include "host/order/refine.h"

#include "host/core/hash.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/graph/window.h"
#include "host/order/refine/bisect.h"
#include "host/order/refine/plain.h"
#include "host/order/refine/round.h"

typedef struct step {
    bool bisects;
    uint32_t rounds;    /* on a large graph */
    uint32_t sharpness; /* at first; it rises to LLP_SHARP */
    int32_t least_gain;
} step;

#define HIGH_STEPS 2U
static const step steps[] = {
    {.bisects = true, .rounds = 1},
    {.rounds = 2, .sharpness = 0, .least_gain = 3 * LLP_BIT / 2},
    {.rounds = 12, .sharpness = 0, .least_gain = LLP_BIT},
    {.rounds = 8, .sharpness = 8, .least_gain = LLP_BIT / 2},
};

/*
 * The longest run of each round, counted back from a step's last round. Single nodes gain the most; runs carry whole
 * communities, and free single nodes from where they are stuck.
 */
static const uint16_t longest_runs[] = {1, 4, 1, 8, 1, 16, 1, 32, 1, 64, 4, 128, 1, 8, 1, 16, 256, 1, 4, 32, 1, 512};

/* Graphs below this many arcs get more rounds, since theirs are quick: twice as many for an eighth of the arcs. */
#define LARGE_GRAPH (UINT64_C(1) << 24)
#define MOST_EFFORT 16U /* in quarters */

uint32_t llp_refine_steps(llp_level level) {
    return level == LLP_LEVEL_MAX ? LLP_COUNT(steps) : level == LLP_LEVEL_HIGH ? HIGH_STEPS : 0;
}

uint64_t llp_refine_memory(uint32_t nodes, uint64_t arcs) {
    return (uint64_t)nodes * 224 + arcs * 36 + (UINT64_C(32) << 20);
}

static uint32_t rounds_of(const step *plan, uint64_t arcs) {
    uint64_t effort = 4;
    while (effort < MOST_EFFORT &&
           (effort + 1) * (effort + 1) * (effort + 1) * LLP_MIN(arcs, LARGE_GRAPH) <= 64 * LARGE_GRAPH)
        effort++;
    return (uint32_t)(plan->rounds * effort / 4);
}

typedef struct refinement {
    llp_env *env;
    const llp_bv_options *bv;
    uint32_t *permutation;
    llp_csr graph; /* renumbered by the permutation */
    uint64_t bits;
} refinement;

/* Progress counts rounds, and so must not hear of the arcs that operations on graphs report. */
static llp_status count_rounds(llp_env *env, uint32_t rounds) {
    llp_phase_release(env);
    const llp_status status = llp_advance(env, rounds);
    llp_phase_hold(env);
    return status;
}

/* `trial` is the graph renumbered by `position`. If it is smaller, the two graphs are exchanged. */
static llp_status keep_if_smaller(refinement *job, llp_csr *trial, const uint32_t *position) {
    uint64_t bits = 0;
    LLP_TRY(llp_csr_bv_size(job->env, trial, job->bv, &bits));
    if (bits >= job->bits)
        return LLP_OK;
    const llp_csr replaced = job->graph;
    job->graph = *trial;
    *trial = replaced;
    job->bits = bits;
    /* Even a cancelled call must leave a permutation. */
    for (uint32_t node = 0; node < job->graph.nodes; node++)
        job->permutation[node] = position[job->permutation[node]];
    return LLP_OK;
}

static llp_status bisect_once(refinement *job, uint32_t *position) {
    uint64_t work = 0;
    LLP_TRY(llp_bisect(job->env, &job->graph, position, &work));
    llp_csr trial;
    LLP_TRY(llp_csr_permute(job->env, &job->graph, position, &trial));
    const llp_status status = keep_if_smaller(job, &trial, position);
    llp_csr_free(&trial);
    return status;
}

static llp_status bisect(refinement *job, uint32_t rounds) {
    uint32_t *position = llp_alloc(job->env, job->graph.nodes, sizeof *position);
    llp_status status = position ? LLP_OK : LLP_ERROR_MEMORY;
    uint64_t before = UINT64_MAX;
    for (uint32_t round = 0; round < rounds && status == LLP_OK; round++) {
        if (job->bits < before) {
            before = job->bits;
            status = bisect_once(job, position);
        }
        if (status == LLP_OK)
            status = count_rounds(job->env, 1);
    }
    llp_free(position);
    return status;
}

static llp_round plan_round(const step *plan, uint64_t seed, uint32_t nodes, uint32_t rounds, uint32_t left) {
    uint32_t longest = longest_runs[left % LLP_COUNT(longest_runs)];
    while (longest > 1 && longest > nodes / 4)
        longest /= 2;
    return (llp_round){
        .seed = llp_hash(seed, left),
        .shortest = (longest + 1) / 2,
        .longest = longest,
        .sharpness = LLP_SHARP - (LLP_SHARP - plan->sharpness) * left / (rounds - 1),
        .least_gain = plan->least_gain,
    };
}

static llp_status move_runs(refinement *job, const step *plan, uint32_t rounds) {
    llp_env *env = job->env;
    const uint64_t seed = llp_hash(env->options.seed, (uint64_t)(plan - steps));
    llp_search search;
    llp_status status = llp_search_init(env, &job->graph, job->bv, &search);
    for (uint32_t left = rounds; left-- > 0 && status == LLP_OK;) {
        const llp_round round = plan_round(plan, seed, job->graph.nodes, rounds, left);
        status = llp_search_round(env, &search, &round);
        if (status == LLP_OK)
            status = count_rounds(env, 1);
    }
    if (status == LLP_OK)
        status = keep_if_smaller(job, &search.layout.moved, search.layout.position);
    llp_search_free(&search);
    return status;
}

static llp_status take_steps(refinement *job, const llp_lists *graph, uint32_t first, uint32_t end,
                             llp_refine_step_fn *after_step, void *state) {
    LLP_TRY(llp_plain_graph(job->env, graph, job->permutation, &job->graph));
    LLP_TRY(llp_csr_bv_size(job->env, &job->graph, job->bv, &job->bits));
    for (uint32_t number = first; number < end; number++) {
        const step *plan = &steps[number];
        const uint32_t rounds = rounds_of(plan, graph->arcs);
        if (graph->arcs == 0)
            LLP_TRY(count_rounds(job->env, rounds));
        else
            LLP_TRY(plan->bisects ? bisect(job, rounds) : move_runs(job, plan, rounds));
        if (after_step)
            LLP_TRY(after_step(job->env, state, number + 1, job->permutation));
    }
    return LLP_OK;
}

llp_status llp_refine(llp_env *env, const llp_lists *graph, const llp_bv_options *bv, llp_level level,
                      uint32_t steps_done, uint32_t *permutation, llp_refine_step_fn *after_step, void *state) {
    const uint32_t end = llp_refine_steps(level);
    if (steps_done >= end)
        return LLP_OK;
    uint64_t rounds = 0;
    for (uint32_t number = steps_done; number < end; number++)
        rounds += rounds_of(&steps[number], graph->arcs);
    llp_phase(env, "refine", rounds, "rounds");
    llp_phase_hold(env);
    refinement job = {.env = env, .bv = bv, .permutation = permutation};
    const llp_status status = take_steps(&job, graph, steps_done, end, after_step, state);
    llp_csr_free(&job.graph);
    llp_phase_release(env);
    return status;
}
