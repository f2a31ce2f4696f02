#include "host/order/refine/bisect.h"

#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"

#include <string.h>

typedef struct effort {
    uint32_t smallest_part; /* parts of up to this many nodes are left to the moves, which know the real cost */
    int32_t most_passes;
} effort;

static const effort full = {16, 16}, light = {128, 4};

/* Each pass asks more of a change of sides, up to this, which stops pairs of nodes from swapping for ever. */
#define MOST_INERTIA (2 * (int32_t)LLP_LOG_ONE)
#define STRONGEST_PULL ((int64_t)1 << 29)
#define NODES_PER_TASK 2048U

/* The sixteenths of its lean that a node keeps in the half that it leans towards, and in the other. */
#define NEAR_HALF_LEAN 10
#define FAR_HALF_LEAN 6
/* A lean counts for this many times less than a pull, since the part may yet be turned round. */
#define LEAN_DISCOUNT 4

/* Some consecutive positions, with the terms that hold at least two of their nodes, numbered afresh. */
typedef struct part {
    uint32_t first, nodes, terms;
    uint32_t *offsets; /* one block with the other three */
    uint32_t *node;
    int32_t *lean; /* how much the nodes outside the part draw each node towards its end, rather than its start */
    uint32_t *entries;
} part;

typedef struct term {
    uint32_t count[2];
    union {
        int32_t pull[2];    /* towards side 1, on a node of each side */
        uint32_t number[2]; /* in each half */
    };
} term;

typedef struct split {
    const part *whole;
    term *terms;
    int32_t *pull;
    uint8_t *side;
    int32_t inertia;
    bool is_turned; /* whether side 1 comes first, and each side is reversed */
} split;

static int32_t bounded(int64_t pull) {
    return (int32_t)LLP_MIN(LLP_MAX(pull, -STRONGEST_PULL), STRONGEST_PULL);
}

static llp_status part_alloc(llp_env *env, part *made, uint64_t entries) {
    made->offsets = llp_alloc(env, 3 * (uint64_t)made->nodes + 1 + entries, sizeof(uint32_t));
    if (!made->offsets)
        return LLP_ERROR_MEMORY;
    made->node = made->offsets + made->nodes + 1;
    made->lean = (int32_t *)(made->node + made->nodes);
    made->entries = (uint32_t *)(made->lean + made->nodes);
    made->offsets[0] = 0;
    return LLP_OK;
}

static llp_status find_term_pulls(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    for (term *at = ((split *)state)->terms + begin; begin < end; begin++, at++) {
        at->pull[0] = llp_closeness(at->count[1] + 1) - llp_closeness(at->count[0]);
        at->pull[1] = llp_closeness(at->count[1]) - llp_closeness(at->count[0] + 1);
    }
    return LLP_OK;
}

static llp_status find_node_pulls(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const split *job = state;
    const part *whole = job->whole;
    for (uint64_t i = begin; i < end; i++) {
        const uint8_t side = job->side[i];
        int64_t pull = (side ? job->inertia : -job->inertia) + whole->lean[i] / LEAN_DISCOUNT;
        for (uint32_t entry = whole->offsets[i]; entry < whole->offsets[i + 1]; entry++)
            pull += job->terms[whole->entries[entry]].pull[side];
        job->pull[i] = bounded(pull);
    }
    return LLP_OK;
}

static uint32_t count_below(const int32_t *values, uint32_t count, int32_t limit) {
    uint32_t below = 0;
    for (uint32_t i = 0; i < count; i++)
        below += values[i] < limit;
    return below;
}

/* A limit with half the values below it or, if there is none, the highest with fewer. */
static int32_t median(const int32_t *values, uint32_t count) {
    int32_t low = 0;
    int32_t high = 0;
    for (uint32_t i = 0; i < count; i++) {
        low = LLP_MIN(low, values[i]);
        high = LLP_MAX(high, values[i]);
    }
    while (low < high) {
        const int32_t middle = low + (high - low + 1) / 2;
        const uint32_t below = count_below(values, count, middle);
        if (below == count / 2)
            return middle;
        if (below < count / 2)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

/* Sends the half with the stronger pull to side 1. Returns how many nodes changed sides. */
static uint32_t choose_sides(const split *job) {
    const part *whole = job->whole;
    const int32_t limit = median(job->pull, whole->nodes);
    uint32_t spare = whole->nodes / 2 - count_below(job->pull, whole->nodes, limit);
    uint32_t changed = 0;
    for (uint32_t i = 0; i < whole->nodes; i++) {
        const bool fills_up = job->pull[i] == limit && spare > 0;
        const uint8_t side = job->pull[i] >= limit && !fills_up;
        spare -= fills_up;
        if (side == job->side[i])
            continue;
        job->side[i] = side;
        changed++;
        for (uint32_t entry = whole->offsets[i]; entry < whole->offsets[i + 1]; entry++) {
            job->terms[whole->entries[entry]].count[side]++;
            job->terms[whole->entries[entry]].count[!side]--;
        }
    }
    return changed;
}

static llp_status improve_sides(llp_env *env, split *job, int32_t most_passes, uint64_t *work) {
    const part *whole = job->whole;
    for (uint32_t i = 0; i < whole->nodes; i++) {
        const uint8_t side = job->side[i] = i >= whole->nodes / 2;
        for (uint32_t entry = whole->offsets[i]; entry < whole->offsets[i + 1]; entry++)
            job->terms[whole->entries[entry]].count[side]++;
    }
    for (int32_t pass = 0; pass < most_passes; pass++) {
        job->inertia = 1 + pass * MOST_INERTIA / most_passes;
        LLP_TRY(llp_parallel_ranges(env, whole->terms, 8 * NODES_PER_TASK, find_term_pulls, job));
        LLP_TRY(llp_parallel_ranges(env, whole->nodes, NODES_PER_TASK, find_node_pulls, job));
        __atomic_fetch_add(work, whole->nodes + whole->offsets[whole->nodes], __ATOMIC_RELAXED);
        if (choose_sides(job) <= whole->nodes / 1024)
            break;
    }
    return llp_advance(env, 0);
}

static bool is_better_turned(const split *job) {
    int64_t agreement = 0;
    for (uint32_t i = 0; i < job->whole->nodes; i++)
        agreement += job->side[i] ? job->whole->lean[i] : -job->whole->lean[i];
    return agreement < 0;
}

/* A term that both halves hold draws its nodes towards the cut. Only the nearest of them has the gap across it. */
static int32_t lean_in_half(const split *job, uint32_t i, bool is_second) {
    const part *whole = job->whole;
    const uint8_t side = job->side[i];
    int64_t to_cut = 0;
    for (uint32_t entry = whole->offsets[i]; entry < whole->offsets[i + 1]; entry++) {
        const uint32_t *count = job->terms[whole->entries[entry]].count;
        to_cut += count[!side] ? LLP_LOG_ONE / count[side] : 0;
    }
    const int64_t lean = whole->lean[i], kept = (lean > 0) == is_second ? NEAR_HALF_LEAN : FAR_HALF_LEAN;
    return bounded(lean * kept / 16 + (is_second ? -to_cut : to_cut));
}

static llp_status make_half(llp_env *env, const split *job, bool is_second, part *half) {
    const part *whole = job->whole;
    const uint8_t side = is_second != job->is_turned;
    const uint32_t nodes = (whole->nodes + side) / 2;
    *half = (part){.first = whole->first + (is_second ? whole->nodes - nodes : 0), .nodes = nodes};
    uint32_t entries = 0;
    for (term *at = job->terms; at < job->terms + whole->terms; at++) {
        const bool kept = at->count[side] > 1;
        at->number[side] = half->terms;
        half->terms += kept;
        entries += kept ? at->count[side] : 0;
    }
    LLP_TRY(part_alloc(env, half, entries + 1));
    uint32_t count = 0;
    entries = 0;
    for (uint32_t turn = 0; turn < whole->nodes; turn++) {
        const uint32_t i = job->is_turned ? whole->nodes - 1 - turn : turn;
        if (job->side[i] != side)
            continue;
        for (uint32_t entry = whole->offsets[i]; entry < whole->offsets[i + 1]; entry++) {
            const term *at = &job->terms[whole->entries[entry]];
            half->entries[entries] = at->number[side];
            entries += at->count[side] > 1;
        }
        half->lean[count] = lean_in_half(job, i, is_second);
        half->node[count++] = whole->node[i];
        half->offsets[count] = entries;
    }
    return LLP_OK;
}

typedef struct level {
    llp_env *env;
    effort effort;
    part *parts;
    uint64_t stride; /* a part's halves take its own place and the one half a stride on */
    uint64_t work;
} level;

static llp_status split_part(void *state, uint64_t task, uint32_t worker) {
    (void)worker;
    level *all = state;
    part *place = &all->parts[task * all->stride];
    const part whole = *place;
    *place = (part){0};
    const uint64_t bytes = whole.terms * sizeof(term) + whole.nodes * (sizeof(int32_t) + 1);
    split job = {.whole = &whole, .terms = llp_alloc_zeroed(all->env, bytes, 1)};
    llp_status status = LLP_ERROR_MEMORY;
    if (job.terms) {
        job.pull = (int32_t *)(job.terms + whole.terms);
        job.side = (uint8_t *)(job.pull + whole.nodes);
        status = improve_sides(all->env, &job, all->effort.most_passes, &all->work);
        job.is_turned = is_better_turned(&job);
    }
    for (uint64_t half = 0; half < 2 && status == LLP_OK; half++)
        status = make_half(all->env, &job, half == 1, place + half * all->stride / 2);
    llp_free(job.terms);
    llp_free(whole.offsets);
    return status;
}

/* Each row's owner and successors, as far as they lie in the range, and each set of siblings. */
static llp_status list_terms(llp_env *env, const llp_range_excerpt *excerpt, llp_sets *terms) {
    const llp_sets *rows = &excerpt->rows, *siblings = &excerpt->siblings;
    LLP_TRY(llp_sets_alloc(env, rows->count + siblings->count,
                           excerpt->nodes + llp_sets_size(rows) + llp_sets_size(siblings), terms));
    for (uint32_t index = 0; index < rows->count; index++) {
        const llp_list_view row = llp_set_at(rows, index);
        uint32_t *nodes = llp_next_set(terms), count = index < excerpt->nodes;
        nodes[0] = index;
        for (uint32_t i = 0; i < row.length; i++) {
            nodes[count] = row.list[i] - excerpt->first;
            count += nodes[count] < excerpt->nodes;
        }
        if (count > 1)
            llp_end_set(terms, count);
    }
    for (uint32_t index = 0; index < siblings->count; index++) {
        const llp_list_view nodes = llp_set_at(siblings, index);
        memcpy(llp_next_set(terms), nodes.list, nodes.length * sizeof *nodes.list);
        llp_end_set(terms, nodes.length);
    }
    return LLP_OK;
}

static llp_status make_whole(llp_env *env, const llp_range_excerpt *excerpt, part *whole) {
    llp_sets terms = {0}, held = {0};
    llp_status status = list_terms(env, excerpt, &terms);
    if (status == LLP_OK)
        status = llp_sets_invert(env, &terms, excerpt->nodes, &held);
    *whole = (part){.nodes = excerpt->nodes, .terms = terms.count};
    llp_sets_free(&terms);
    if (status == LLP_OK)
        status = part_alloc(env, whole, llp_sets_size(&held));
    if (status == LLP_OK) {
        memcpy(whole->offsets, held.starts, (held.count + (size_t)1) * sizeof *held.starts);
        memcpy(whole->entries, held.members, llp_sets_size(&held) * sizeof *held.members);
        memset(whole->lean, 0, whole->nodes * sizeof *whole->lean);
        for (uint32_t node = 0; node < whole->nodes; node++)
            whole->node[node] = node;
    }
    llp_sets_free(&held);
    return status;
}

static llp_status split_levels(level *all, uint64_t leaves) {
    for (all->stride = leaves; all->stride > 1; all->stride /= 2) {
        /* Few parts share the threads inside each one, many have a thread each. The result is the same. */
        const uint64_t parts = leaves / all->stride;
        if (parts * parts >= all->env->threads)
            LLP_TRY(llp_parallel_for(all->env, parts, split_part, all));
        else
            for (uint64_t task = 0; task < parts; task++)
                LLP_TRY(split_part(all, task, 0));
    }
    return LLP_OK;
}

llp_status llp_bisect(llp_env *env, const llp_range_excerpt *excerpt, bool is_light, uint32_t *places, uint64_t *work) {
    const effort chosen = is_light ? light : full;
    uint64_t leaves = 1;
    while (leaves * chosen.smallest_part < excerpt->nodes)
        leaves *= 2;
    level all = {.env = env, .effort = chosen, .parts = llp_alloc_zeroed(env, leaves, sizeof(part))};
    if (!all.parts)
        return LLP_ERROR_MEMORY;
    llp_status status = make_whole(env, excerpt, all.parts);
    if (status == LLP_OK)
        status = split_levels(&all, leaves);
    for (const part *leaf = all.parts; leaf < all.parts + leaves; leaf++) {
        for (uint32_t i = 0; status == LLP_OK && i < leaf->nodes; i++)
            places[leaf->node[i]] = leaf->first + i;
        llp_free(leaf->offsets);
    }
    llp_free(all.parts);
    *work += all.work;
    return status;
}
