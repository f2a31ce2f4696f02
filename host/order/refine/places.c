#include "host/order/refine/places.h"

#include "host/core/hash.h"
#include "host/graph/sort.h"

/* A vote costs about a fiftieth of pricing a place. More than these found no better places. */
#define VOTES_PER_ARC 2U
#define EXTRA_VOTES 5U
#define MOST_VOTES_OF_A_KIND 100U
#define BALLOT_SIZE 1024U

typedef struct ballot {
    uint32_t count;
    uint32_t positions[BALLOT_SIZE];
} ballot;

static uint32_t votes_for(uint32_t arcs) {
    return (uint32_t)LLP_MIN(EXTRA_VOTES + VOTES_PER_ARC * (uint64_t)arcs, MOST_VOTES_OF_A_KIND);
}

/* Being next to another residual of the same list shortens a gap. The lists' order must not affect the result. */
static void ask_lists(const llp_gaps *gaps, uint64_t random, ballot *votes) {
    const uint32_t votes_in_256 = votes_for(gaps->list_count) * 256 / LLP_MAX(gaps->list_count, 1);
    for (uint32_t i = 0; i < gaps->list_count; i++) {
        const llp_touched *list = &gaps->lists[i];
        uint64_t draw = llp_mix64(random + list->owner);
        const uint32_t count = LLP_MIN((votes_in_256 + (uint32_t)(draw & 255)) / 256, list->row.length);
        if (votes->count + count >= BALLOT_SIZE / 2) {
            votes->count = 0;
            return;
        }
        if (count && (draw >> 8) % 4 == 0)
            votes->positions[votes->count++] = list->owner;
        for (uint32_t vote = 0; vote < count; vote++, draw += UINT64_C(0x9E3779B97F4A7C15))
            votes->positions[votes->count++] = list->row.list[llp_hash_below(draw, list->row.length)];
    }
}

/* Being next to a row with the same successors lets one copy from the other. */
static void ask_successors(const llp_layout *layout, uint32_t at, uint32_t sharing, uint64_t random, ballot *votes) {
    const llp_list_view shared = llp_set_at(&layout->shared, layout->node_at[at - layout->first]);
    const uint32_t count = shared.length ? votes_for(shared.length) / sharing : 0;
    for (uint32_t vote = 0; vote < count; vote++) {
        const uint64_t draw = llp_mix64(random + vote);
        const llp_list_view siblings =
            llp_set_at(&layout->excerpt->siblings, shared.list[llp_hash_below(draw, shared.length)]);
        votes->positions[votes->count++] =
            layout->first + layout->place[siblings.list[llp_hash_below(draw << 32, siblings.length)]];
    }
}

/* Turns the positions into slots, counted from the range's first and in order, without those around home or outside. */
static void sort_votes(const llp_gaps *gaps, uint32_t home, ballot *votes) {
    const uint32_t first = gaps->layout->first, nodes = gaps->layout->end - first;
    const llp_run run = gaps->run;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < votes->count; i++) {
        const uint32_t position = votes->positions[i];
        votes->positions[kept] = (uint32_t)llp_without_run(run, position) - first;
        kept +=
            (position - first < nodes) & !llp_run_holds(run, position) & (votes->positions[kept] - home >= LLP_SLOTS);
    }
    votes->count = kept;
    llp_sort_nodes(votes->positions, kept);
}

static uint32_t count_votes(ballot *votes, uint64_t random, uint32_t most, uint32_t *first_slots) {
    uint32_t *slots = votes->positions;
    uint32_t ranks[BALLOT_SIZE];
    uint32_t groups = 0;
    for (uint32_t begin = 0, end = 0; begin < votes->count; begin = end, groups++) {
        while (end < votes->count && slots[end] - slots[begin] < LLP_SLOTS - 2)
            end++;
        const uint32_t middle = slots[begin] + (slots[end - 1] - slots[begin] + 1) / 2;
        const uint32_t lot = (uint32_t)(llp_mix64(random + begin) & 255);
        slots[groups] = middle - LLP_MIN(middle, LLP_SLOTS / 2);
        ranks[groups] = ((end - begin) * 256 + lot) * BALLOT_SIZE + groups;
    }
    llp_sort_nodes(ranks, groups);
    const uint32_t chosen = LLP_MIN(groups, most);
    for (uint32_t i = 0; i < chosen; i++)
        first_slots[i] = slots[ranks[groups - 1 - i] % BALLOT_SIZE];
    return chosen;
}

uint32_t llp_find_places(const llp_gaps *gaps, uint64_t random, uint32_t most, uint32_t *first_slots) {
    const llp_run run = gaps->run;
    const int ways = llp_run_ways(run);
    const uint32_t first = gaps->layout->first;
    ballot votes;
    votes.count = 0;
    ask_lists(gaps, llp_hash(random, 2), &votes);
    for (int way = 0; way < ways; way++)
        ask_successors(gaps->layout, llp_run_head(run, way), (uint32_t)ways, llp_hash(random, (uint64_t)way), &votes);
    /* A node that only stretches the gaps around it is better off almost anywhere. */
    if (random % 4 == 0)
        votes.positions[votes.count++] = first + llp_hash_below(random, gaps->layout->end - first);
    first_slots[0] = (uint32_t)llp_excess(run.start - first, LLP_SLOTS / 2);
    sort_votes(gaps, first_slots[0], &votes);
    const uint32_t count = 1 + count_votes(&votes, llp_hash(random, 3), most - 1, first_slots + 1);
    for (uint32_t i = 0; i < count; i++)
        first_slots[i] += first;
    return count;
}
