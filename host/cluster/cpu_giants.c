/*
 * First each *stint* of the list gathers its neighbours' labels, for all lanes at once, and sorts those that are not
 * the giant's own by a hash. Then each *band* of hashes collects its labels from all stints, counts them and keeps the
 * best. The rule orders any two labels, so the best of the bands' choices is the one that a single count would give.
 */
#include "host/cluster/cpu_giants.h"

#include "host/core/parallel.h"
#include "host/graph/sort.h"
#include "kernels/cpu/packing.h"
#include "kernels/cpu/scalar.h"

#define STINT (32U * LLP_PIECE)

/*
 * A band with more labels than a table takes is counted in parts, and every part searches every stint. While the labels
 * are still distinct, those searches are reckoned to outweigh the rest from 100 million neighbours on.
 */
#define MOST_BANDS 64U

/* The hash is a product. With the table's own factor, a band's labels would crowd into a few of its slots. */
#define MIX LLP_MIX_SECOND
#define UNMIX 0xA5CB9243U
_Static_assert((MIX * UNMIX) == 1, "a label can be had back from its hash");

typedef struct lane_work {
    uint32_t lane;
    uint32_t *hashes; /* STINT entries for each stint */
    uint32_t *counts; /* how many of those each one uses */
    llp_choice own, best;
    uint32_t bands; /* none if the giant's own label cannot lose */
    llp_choice chosen[MOST_BANDS];
} lane_work;

typedef struct giant {
    const llp_cpu_round *plan;
    llp_worker_scratch *workers;
    uint32_t node;
    llp_packed_list list;
    uint32_t stints, lane_count;
    lane_work *lanes;
} giant;

uint64_t llp_giant_bytes(uint32_t degree, uint32_t lanes) {
    return lanes * (sizeof(lane_work) + llp_divide_up(degree, STINT) * (STINT + 1) * sizeof(uint32_t));
}

static uint32_t unpack_stint(const giant *job, uint64_t stint, uint32_t *neighbours) {
    const uint32_t first = (uint32_t)stint * STINT;
    const llp_packed_list part = {.degree = LLP_MIN(job->list.degree - first, STINT),
                                  .pieces = llp_list_piece(&job->list, first / LLP_PIECE)};
    llp_fastest_packer()->unpack_list(&part, job->node, neighbours);
    return part.degree;
}

static llp_status gather_stint(void *state, uint64_t stint, uint32_t worker) {
    const giant *job = state;
    uint32_t *neighbours = job->workers[worker].scratch.lists;
    const uint32_t degree = unpack_stint(job, stint, neighbours);
    for (const lane_work *work = job->lanes; work < job->lanes + job->lane_count; work++) {
        uint32_t *hashes = work->hashes + stint * STINT;
        const uint32_t count =
            llp_list_others(job->plan->lanes, work->lane, neighbours, degree, work->own.label, hashes);
        for (uint32_t i = 0; i < count; i++)
            hashes[i] *= MIX;
        llp_sort_nodes(hashes, count);
        work->counts[stint] = count;
    }
    return LLP_OK;
}

/* Counts the labels with the hashes low ... high-1, and lists them too if they are no more than a table takes. */
static uint32_t collect(const giant *job, const lane_work *work, uint64_t low, uint64_t high, uint32_t *labels) {
    uint32_t total = 0;
    for (uint64_t stint = 0; stint < job->stints; stint++) {
        const uint32_t *hashes = work->hashes + stint * STINT;
        if (work->counts[stint] == 0)
            continue;
        const uint32_t from = llp_count_below(hashes, work->counts[stint], (int64_t)low);
        const uint32_t count = llp_count_below(hashes, work->counts[stint], (int64_t)high) - from;
        for (uint32_t i = 0; total + count <= LLP_TABLE_DEGREE && i < count; i++)
            labels[total + i] = hashes[from + i] * UNMIX;
        total += count;
    }
    return total;
}

static llp_status choose_in_band(void *state, uint64_t task, uint32_t worker) {
    const giant *job = state;
    llp_scratch *scratch = &job->workers[worker].scratch;
    lane_work *work = job->lanes;
    for (; task >= work->bands; work++)
        task -= work->bands;
    llp_choice choice = work->own;
    const uint64_t end = ((task + 1) << 32) / work->bands;
    for (uint64_t low = (task << 32) / work->bands, width = end - low; low < end;) {
        const uint64_t high = LLP_MIN(low + width, end);
        const uint32_t count = collect(job, work, low, high, scratch->others);
        if (count > LLP_TABLE_DEGREE && high - low > 1) {
            width = (high - low) / 2;
            continue;
        }
        if (count > LLP_TABLE_DEGREE)
            llp_consider(&choice, (uint32_t)low * UNMIX, count);
        else if (count && llp_could_win(&choice, count))
            llp_choose_among_others(&choice, count, scratch);
        low = high;
        width *= count > LLP_TABLE_DEGREE / 2 && count <= LLP_TABLE_DEGREE ? 1 : 2;
    }
    work->chosen[task] = choice;
    return LLP_OK;
}

static llp_status wake_stint(void *state, uint64_t stint, uint32_t worker) {
    const giant *job = state;
    uint32_t *neighbours = job->workers[worker].scratch.lists;
    const uint32_t degree = unpack_stint(job, stint, neighbours);
    for (const lane_work *work = job->lanes; work < job->lanes + job->lane_count; work++)
        if (work->best.label != work->own.label)
            llp_wake_neighbours(job->plan->lanes, work->lane, neighbours, degree, work->best.label);
    return LLP_OK;
}

static void lay_out(giant *job, llp_lane_set lanes, void *room) {
    lane_work *work = job->lanes = room;
    uint32_t *next = (uint32_t *)(work + job->lane_count);
    LLP_FOR_LANES(lane, lanes) {
        work->lane = lane;
        work->own = llp_start_choice(job->plan->lanes, &job->plan->round, job->node, lane);
        work->counts = next;
        work->hashes = next + job->stints;
        next += (size_t)job->stints * (STINT + 1);
        work++;
    }
}

/* Scores the giant's own labels, and returns the number of bands in all lanes. */
static uint32_t plan_bands(const giant *job) {
    uint32_t bands = 0;
    for (lane_work *work = job->lanes; work < job->lanes + job->lane_count; work++) {
        uint32_t others = 0;
        for (uint32_t stint = 0; stint < job->stints; stint++)
            others += work->counts[stint];
        work->own.score = llp_own_score(&work->own, job->list.degree - others);
        work->bands =
            llp_could_win(&work->own, others) ? (uint32_t)LLP_MIN(llp_divide_up(others, STINT), MOST_BANDS) : 0;
        bands += work->bands;
    }
    return bands;
}

static void add_moves(const giant *job, llp_scratch *scratch) {
    for (lane_work *work = job->lanes; work < job->lanes + job->lane_count; work++) {
        work->best = work->own;
        for (uint32_t band = 0; band < work->bands; band++)
            llp_keep_better(&work->best, work->chosen[band].label, work->chosen[band].score);
        scratch->scanned_arcs[work->lane] += job->list.degree;
        scratch->gains[work->lane] += (uint64_t)(work->best.score - work->own.score);
        if (work->best.label != work->own.label)
            scratch->moves[scratch->move_count++] = (llp_move){job->node, work->lane, work->best.label};
    }
}

llp_status llp_decide_giant(const llp_cpu_round *plan, const llp_visit *visit, llp_worker_scratch *workers,
                            llp_buffer *room) {
    llp_env *env = plan->env;
    giant job = {plan,
                 workers,
                 visit->node,
                 llp_open_list(visit->packed),
                 (uint32_t)llp_divide_up(visit->degree, STINT),
                 (uint32_t)__builtin_popcount(visit->lanes)};
    LLP_TRY(llp_buffer_reserve(env, room, llp_giant_bytes(visit->degree, job.lane_count), 1));
    lay_out(&job, visit->lanes, room->items);
    LLP_TRY(llp_parallel_shares(env, plan->workers, 0, job.stints, gather_stint, &job));
    LLP_TRY(llp_parallel_shares(env, plan->workers, 0, plan_bands(&job), choose_in_band, &job));
    const uint32_t moves_before = workers->scratch.move_count;
    add_moves(&job, &workers->scratch);
    const bool wakes = plan->round.moves_wake && workers->scratch.move_count > moves_before;
    return llp_parallel_shares(env, plan->workers, 0, wakes ? job.stints : 0, wake_stint, &job);
}
