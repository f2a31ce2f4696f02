#include "host/cluster/cpu_giants.h"

#include "host/graph/sort.h"
#include "kernels/cpu/packing.h"
#include "kernels/cpu/scalar.h"

static void choose_among_sorted(llp_choice *choice, const uint32_t *labels, uint32_t count) {
    /* The commonest label goes first, and spares most of the others a look at their volumes. */
    uint32_t most = 0, favourite = 0;
    for (uint32_t i = 0; i < count - most; i++)
        if (labels[i + most] == labels[i])
            for (favourite = labels[i]; i + most < count && labels[i + most] == favourite;)
                most++;
    llp_consider(choice, favourite, most);
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        while (end < count && labels[end] == labels[first])
            end++;
        llp_consider(choice, labels[first], end - first);
    }
}

llp_status llp_decide_giant(llp_env *env, const llp_lanes *lanes, const llp_round *round, const llp_visit *visit,
                            llp_buffer *room, llp_scratch *scratch) {
    LLP_TRY(llp_buffer_reserve(env, room, visit->degree, sizeof(uint32_t)));
    const uint32_t lane = (uint32_t)__builtin_ctz(visit->lanes);
    const llp_packed_list list = llp_open_list(visit->packed);
    uint32_t *values = room->items;
    llp_choice choice = llp_start_choice(lanes, round, visit->node, lane);
    const uint32_t own = choice.label;
    llp_fastest_packer()->unpack_list(&list, visit->node, values);
    const uint32_t others = llp_list_others(lanes, lane, values, list.degree, own, values);
    const int64_t own_score = choice.score = llp_own_score(&choice, list.degree - others);
    if (others && llp_could_win(&choice, others)) {
        llp_sort_nodes(values, others);
        choose_among_sorted(&choice, values, others);
    }
    scratch->scanned_arcs[lane] += list.degree;
    if (choice.label == own)
        return LLP_OK;
    scratch->moves[scratch->move_count++] = (llp_move){visit->node, lane, choice.label};
    scratch->gains[lane] += (uint64_t)(choice.score - own_score);
    if (round->moves_wake) {
        llp_fastest_packer()->unpack_list(&list, visit->node, values);
        llp_wake_neighbours(lanes, lane, values, list.degree, choice.label);
    }
    return LLP_OK;
}
