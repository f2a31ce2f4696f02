#include "host/formats/metis.h"

#include "host/core/progress.h"
#include "host/formats/read/stream/text.h"
#include "host/graph/transform.h"
#include "host/graph/window.h"

bool llp_parse_metis_header(llp_span line, llp_list_shape *shape) {
    uint64_t numbers[4] = {0};
    if (llp_parse_counts(line, numbers, LLP_COUNT(numbers)) < 2)
        return false;
    /* The format's three digits say whether there are node sizes, node weights and edge weights. */
    const uint64_t sizes = numbers[2] / 100;
    const uint64_t node_weights = numbers[2] / 10 % 10;
    const uint64_t edge_weights = numbers[2] % 10;
    *shape = (llp_list_shape){numbers[0], numbers[1], sizes + node_weights * LLP_MAX(numbers[3], 1), edge_weights == 1};
    return sizes <= 1 && node_weights <= 1 && edge_weights <= 1 && numbers[3] <= (node_weights ? UINT32_MAX : 1);
}

llp_status llp_find_one_way_arc(llp_env *env, const llp_lists *graph, bool loops, llp_arc *arc, uint64_t *loop_count) {
    llp_lists symmetrized;
    llp_phase_hold(env);
    const llp_status status = llp_symmetrize(env, *graph, NULL, &symmetrized);
    llp_phase_release(env);
    LLP_TRY(status);
    *loop_count = llp_lists_view(symmetrized, LLP_ONLY_LOOPS).arcs;
    const llp_lists one_way = llp_lists_view(symmetrized, loops ? LLP_ONLY_LEAVING_AND_LOOPS : LLP_ONLY_LEAVING);
    const llp_status searched = llp_first_arc(env, &one_way, arc);
    llp_lists_free(&symmetrized);
    return searched;
}
