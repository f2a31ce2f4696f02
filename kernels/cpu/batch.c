#include "kernels/cpu/batch.h"

#include "kernels/cpu/packing.h"
#include "kernels/cpu/scalar.h"

/* Visits are sorted by degree up to here. */
#define DEGREE_CLASSES 32U

/* Neighbours that are decoded at a time: enough that the kernels can look ahead, few enough to stay in cache. */
#define DECODED_AT_ONCE 8192U

#define VISITS_AHEAD 8U
#define MOVES_AHEAD 16

static void *carve(char *bytes, size_t *used, size_t count, size_t size) {
    char *start = bytes ? bytes + *used : NULL;
    *used += (count * size + 63) / 64 * 64;
    return start;
}

static size_t lay_out(llp_scratch *scratch, uint32_t max_degree, char *bytes) {
    const uint32_t degree = max_degree < LLP_TABLE_DEGREE ? max_degree : LLP_TABLE_DEGREE;
    size_t used = 0;
    *scratch = (llp_scratch){0};
    scratch->table = carve(bytes, &used, llp_table_slots(degree), sizeof(llp_count_slot));
    scratch->used_slots = carve(bytes, &used, degree + 1, sizeof(uint32_t));
    scratch->sieve = carve(bytes, &used, llp_table_slots(degree), sizeof(uint16_t));
    scratch->others = carve(bytes, &used, degree + 2, sizeof(uint32_t));
    scratch->rows = carve(bytes, &used, degree + 4, LLP_LANES * sizeof(uint32_t));
    scratch->lists = carve(bytes, &used, DECODED_AT_ONCE + degree + LLP_PACKING_SLACK, sizeof(uint32_t));
    return used;
}

size_t llp_scratch_bytes(uint32_t max_degree) {
    llp_scratch scratch;
    return lay_out(&scratch, max_degree, NULL);
}

void llp_scratch_init(llp_scratch *scratch, uint32_t max_degree, char *bytes) {
    lay_out(scratch, max_degree, bytes);
}

void llp_take_awake(const llp_lanes *lanes, const llp_round *shared_round, uint32_t batch, uint32_t first, uint32_t end,
                    uint32_t first_group, llp_lane_set *wanted) {
    const llp_round round = *shared_round;
    const llp_lane_set always = round.visits_all ? round.running : 0;
    llp_lane_set *awake = lanes->awake;
    for (uint32_t group = first / LLP_BATCHES; group <= (end - 1) / LLP_BATCHES; group++) {
        const uint32_t node = llp_rule_batch_node(round.batch_salt, group, batch);
        if (node < first || node >= end)
            continue;
        wanted[group - first_group] = (awake[node] & round.running) | always;
        awake[node] &= (llp_lane_set)~round.running;
    }
}

llp_visit *llp_find_visits(const llp_round *round, uint32_t batch, uint32_t first, uint32_t end, uint32_t first_group,
                           const llp_lane_set *wanted, const llp_packed_block *block, const uint8_t *block_bytes,
                           llp_visit *visits) {
    const uint32_t salt = round->batch_salt, block_first = block->first_node;
    llp_visit *found = visits;
    for (uint32_t group = first / LLP_BATCHES; group <= (end - 1) / LLP_BATCHES; group++) {
        const uint32_t node = llp_rule_batch_node(salt, group, batch);
        if (node < first || node >= end)
            continue;
        const llp_lane_set lanes = wanted[group - first_group];
        found->node = node;
        found->lanes = lanes;
        found += lanes != 0;
    }
    for (; visits < found; visits++) {
        visits->packed = llp_block_list(block_bytes, visits->node - block_first);
        __builtin_prefetch(visits->packed);
    }
    return found;
}

static uint32_t class_of(uint32_t degree, uint32_t hub_degree) {
    return degree < DEGREE_CLASSES ? DEGREE_CLASSES + 1 - degree : degree <= hub_degree;
}

uint32_t llp_sort_visits(llp_visit *found, uint32_t count, uint32_t hub_degree, llp_visit *sorted, uint32_t *hubs) {
    uint32_t starts[DEGREE_CLASSES + 3] = {0};
    for (uint32_t i = 0; i < count; i++)
        found[i].degree = llp_open_list(found[i].packed).degree;
    for (uint32_t i = 0; i < count; i++)
        starts[class_of(found[i].degree, hub_degree) + 1]++;
    for (uint32_t i = 1; i <= DEGREE_CLASSES + 1; i++)
        starts[i] += starts[i - 1];
    *hubs = starts[1];
    const uint32_t kept = starts[class_of(0, hub_degree)];
    for (uint32_t i = 0; i < count; i++)
        sorted[starts[class_of(found[i].degree, hub_degree)]++] = found[i];
    return kept;
}

void llp_decide_packed(const llp_lanes *lanes, const llp_round *round, llp_decide_fn *decide, llp_visit *visits,
                       uint32_t count, llp_scratch *scratch) {
    const llp_packer *packer = llp_fastest_packer();
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        for (uint32_t used = 0; end < count && used < DECODED_AT_ONCE; used += visits[end++].degree) {
            if (count - end > VISITS_AHEAD) {
                __builtin_prefetch(visits[end + VISITS_AHEAD].packed);
                __builtin_prefetch(visits[end + VISITS_AHEAD].packed + 64);
            }
            const llp_packed_list list = llp_open_list(visits[end].packed);
            packer->unpack_list(&list, visits[end].node, scratch->lists + used);
            visits[end].neighbours = scratch->lists + used;
        }
        decide(lanes, round, visits + first, visits + end, scratch);
    }
}

void llp_apply_moves(const llp_lanes *shared_lanes, const llp_move *moves, uint64_t count) {
    const llp_lanes lanes = *shared_lanes;
    const llp_move *end = moves + count;
    for (const llp_move *move = moves; move < end; move++) {
        if (end - move > 2 * MOVES_AHEAD) {
            const llp_move near = move[MOVES_AHEAD];
            __builtin_prefetch(llp_lane_labels(&lanes, move[2 * MOVES_AHEAD].node) + move[2 * MOVES_AHEAD].lane, 1);
            __builtin_prefetch(&llp_lane_volumes(&lanes, near.lane)[near.label], 1);
            __builtin_prefetch(&llp_lane_volumes(&lanes, near.lane)[llp_lane_labels(&lanes, near.node)[near.lane]], 1);
        }
        uint32_t *label = &llp_lane_labels(&lanes, move->node)[move->lane];
        uint32_t *volumes = llp_lane_volumes(&lanes, move->lane);
        const uint32_t step = lanes.runs[move->lane]->gamma.numerator != 0;
        if (!lanes.shared) {
            volumes[*label] -= step;
            volumes[move->label] += step;
        } else if (step) {
            __atomic_fetch_sub(&volumes[*label], 1, __ATOMIC_RELAXED);
            __atomic_fetch_add(&volumes[move->label], 1, __ATOMIC_RELAXED);
        }
        *label = move->label;
    }
}
