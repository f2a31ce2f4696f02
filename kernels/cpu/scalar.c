/*
 * The portable kernel. It counts the node's own label first, stops if that cannot lose, sifts out the labels that are
 * too rare to win, and counts the others in a hash table sized by their number.
 */
#include "kernels/cpu/scalar.h"

#include <string.h>

llp_choice llp_start_choice(const llp_lanes *lanes, const llp_round *round, uint32_t node, uint32_t lane) {
    return (llp_choice){.gamma = lanes->runs[lane]->gamma,
                        .volumes = llp_lane_volumes(lanes, lane),
                        .node_salt = llp_rule_node_salt(round->run_salts[lane], node),
                        .label = llp_lane_labels(lanes, node)[lane]};
}

/*
 * Frees the slots too. Each volume may be a cache miss, so the label that would win if volumes did not count goes first
 * and rules out most others.
 */
static void choose_among_counted(llp_choice *choice, llp_count_slot *table, uint32_t *slots, uint32_t count) {
    llp_choice best = *choice;
    uint64_t top_rank = 0;
    uint32_t top_label = 0;
    for (uint32_t i = 0; i < count; i++) {
        const llp_count_slot slot = table[slots[i]];
        const uint64_t rank = (uint64_t)slot.count << 32 | llp_rule_tie(best.node_salt, slot.label);
        top_label = rank > top_rank ? slot.label : top_label;
        top_rank = rank > top_rank ? rank : top_rank;
    }
    if (count)
        llp_consider(&best, top_label, (uint32_t)(top_rank >> 32));
    const int64_t top_bound = llp_rule_score(best.gamma, (uint32_t)(top_rank >> 32), (uint32_t)(top_rank >> 32));
    const bool unbeatable =
        !llp_rule_beats(top_bound, (uint32_t)top_rank, best.score, llp_rule_tie(best.node_salt, best.label));
    if (!unbeatable) {
        const int64_t threshold = best.score;
        uint32_t hopeful = 0;
        for (uint32_t i = 0; i < count; i++) {
            llp_count_slot *slot = &table[slots[i]];
            const bool keep = llp_rule_score(best.gamma, slot->count, slot->count) >= threshold;
            __builtin_prefetch(&best.volumes[keep ? slot->label : 0]);
            slot->count = keep ? slot->count : 0;
            slots[hopeful] = slots[i];
            hopeful += keep;
        }
        count = hopeful;
        for (uint32_t i = 0; i < count; i++)
            llp_consider(&best, table[slots[i]].label, table[slots[i]].count);
    }
    for (uint32_t i = 0; i < count; i++)
        table[slots[i]].count = 0;
    *choice = best;
}

static inline uint32_t hash_of(uint32_t label, int shift) {
    return label * LLP_MIX_FIRST >> shift;
}

/*
 * Drops labels that occur fewer than `least` times, which are most of a long list, and returns how many are left. It
 * counts hashes and not labels, so it needs no probing, and errs only by keeping too many.
 */
static uint32_t sift(uint32_t *labels, uint32_t count, uint32_t least, uint16_t *sieve) {
    enum { BLOCK = 4 };
    const uint32_t slots = llp_table_slots(count) >> (least > 8 ? 2 : least > 3 ? 1 : 0);
    const int shift = __builtin_clz(slots - 1);
    const uint32_t whole = count / BLOCK * BLOCK;
    memset(sieve, 0, slots * sizeof *sieve);
    for (uint32_t first = 0; first < whole; first += BLOCK) {
        uint32_t hashes[BLOCK];
        for (uint32_t i = 0; i < BLOCK; i++)
            hashes[i] = hash_of(labels[first + i], shift);
        llp_end_loads();
        for (uint32_t i = 0; i < BLOCK; i++)
            sieve[hashes[i]]++;
    }
    for (uint32_t i = whole; i < count; i++)
        sieve[hash_of(labels[i], shift)]++;

    uint32_t *kept = labels;
    for (uint32_t first = 0; first < whole; first += BLOCK) {
        uint32_t block[BLOCK];
        uint32_t seen[BLOCK];
        for (uint32_t i = 0; i < BLOCK; i++)
            seen[i] = sieve[hash_of(block[i] = labels[first + i], shift)];
        llp_end_loads();
        for (uint32_t i = 0; i < BLOCK; i++) {
            *kept = block[i];
            kept += seen[i] >= least;
        }
    }
    for (uint32_t i = whole; i < count; i++) {
        *kept = labels[i];
        kept += sieve[hash_of(*kept, shift)] >= least;
    }
    return (uint32_t)(kept - labels);
}

void llp_choose_among_others(llp_choice *choice, uint32_t count, llp_scratch *scratch) {
    const int64_t each = llp_rule_score(choice->gamma, 1, 1);
    if (choice->score > each && count <= UINT16_MAX)
        count = sift(scratch->others, count, (uint32_t)((choice->score + each - 1) / each), scratch->sieve);
    llp_count_slot *table = scratch->table;
    uint32_t *used_slots = scratch->used_slots;
    const uint32_t *others = scratch->others;
    const uint32_t last_slot = llp_table_slots(count) - 1;
    const int shift = __builtin_clz(last_slot);
    uint32_t used = 0;
    uint32_t next = others[0];
    uint32_t after_next = others[1];
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t label = next;
        next = after_next;
        after_next = others[i + 2];
        uint32_t slot = hash_of(label, shift);
        /* One branch, rarely taken, serves both a new label and a repeated one. */
        while ((uint64_t)table[slot].count * (table[slot].label ^ label) != 0)
            slot = (slot + 1) & last_slot;
        const uint32_t seen = table[slot].count;
        used_slots[used] = slot;
        used += seen == 0;
        table[slot] = (llp_count_slot){label, seen + 1};
    }
    choose_among_counted(choice, table, used_slots, used);
}

int64_t llp_own_score(const llp_choice *choice, uint32_t count) {
    return llp_rule_score(choice->gamma, count, choice->volumes[choice->label] - 1);
}

uint32_t llp_list_others(const llp_lanes *lanes, uint32_t lane, const uint32_t *neighbours, uint32_t count,
                         uint32_t own, uint32_t *others) {
    const uint32_t *labels = lanes->labels + lane;
    const size_t stride = lanes->count;
    for (uint32_t i = 0; i < count; i++)
        others[i] = labels[neighbours[i] * stride];
    return llp_keep_labels(others, 1, count, own, others);
}

/* Returns the score of the node's own label. */
static int64_t choose_by_table(const llp_lanes *lanes, const llp_visit *visit, uint32_t lane, llp_choice *choice,
                               llp_scratch *scratch) {
    const uint32_t others =
        llp_list_others(lanes, lane, visit->neighbours, visit->degree, choice->label, scratch->others);
    const int64_t score = choice->score = llp_own_score(choice, visit->degree - others);
    if (others && llp_could_win(choice, others))
        llp_choose_among_others(choice, others, scratch);
    return score;
}

void llp_wake_neighbours(const llp_lanes *lanes, uint32_t lane, const uint32_t *neighbours, uint32_t count,
                         uint32_t label) {
    for (uint32_t i = 0; i < count; i++) {
        const bool wakes = llp_rule_wakes(llp_lane_labels(lanes, neighbours[i])[lane], label);
        llp_wake(&lanes->awake[neighbours[i]], (llp_lane_set)(wakes << lane), lanes->shared);
    }
}

void llp_decide_visit(const llp_lanes *lanes, const llp_round *round, const llp_visit *visit, llp_scratch *scratch) {
    LLP_FOR_LANES(lane, visit->lanes) {
        llp_choice choice = llp_start_choice(lanes, round, visit->node, lane);
        const uint32_t own = choice.label;
        const int64_t old_score = choose_by_table(lanes, visit, lane, &choice, scratch);
        scratch->scanned_arcs[lane] += visit->degree;
        if (choice.label == own)
            continue;
        scratch->moves[scratch->move_count++] = (llp_move){visit->node, lane, choice.label};
        scratch->gains[lane] += (uint64_t)(choice.score - old_score);
        if (round->moves_wake)
            llp_wake_neighbours(lanes, lane, visit->neighbours, visit->degree, choice.label);
    }
}

void llp_decide_scalar(const llp_lanes *lanes, const llp_round *round, const llp_visit *visit, const llp_visit *end,
                       llp_scratch *scratch) {
    for (; visit < end; visit++) {
        llp_prefetch_visits(lanes, visit, end);
        llp_decide_visit(lanes, round, visit, scratch);
    }
}
