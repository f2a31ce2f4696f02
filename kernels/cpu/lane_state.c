#include "kernels/cpu/lane_state.h"

#include <string.h>

/* Few enough nodes that their rows stay in the cache from one lane to the next. */
#define NODES_AT_ONCE 1024U

static bool counts_volumes(const llp_apm_run *run) {
    return llp_paused_rounds(run) > 0 && run->gamma.numerator != 0;
}

void llp_clear_lanes(const llp_lanes *lanes, uint32_t begin, uint32_t end) {
    for (uint32_t node = begin; node < end; node++)
        for (uint32_t lane = 0; lane < lanes->count; lane++)
            llp_lane_labels(lanes, node)[lane] = node;
    for (uint32_t lane = 0; lane < lanes->count; lane++) {
        uint32_t *volumes = llp_lane_volumes(lanes, lane);
        const uint32_t volume = !counts_volumes(lanes->runs[lane]);
        for (uint32_t label = begin; label < end; label++)
            volumes[label] = volume;
    }
    memset(lanes->awake + begin, 0, end - begin);
}

void llp_load_pause(const llp_lanes *lanes, uint32_t lane, uint32_t begin, uint32_t end) {
    enum { AHEAD = 16 };
    const uint32_t *labels = lanes->runs[lane]->labels, *awake = labels + lanes->nodes;
    for (uint32_t node = begin; node < end; node++) {
        llp_lane_labels(lanes, node)[lane] = labels[node];
        lanes->awake[node] |= (llp_lane_set)((awake[node / 32] >> node % 32 & 1) << lane);
    }
    uint32_t *volumes = llp_lane_volumes(lanes, lane);
    for (uint32_t node = begin; counts_volumes(lanes->runs[lane]) && node < end; node++) {
        __builtin_prefetch(&volumes[labels[end - node > AHEAD ? node + AHEAD : node]], 1);
        __atomic_fetch_add(&volumes[labels[node]], 1, __ATOMIC_RELAXED);
    }
}

void llp_store_labels(const llp_lanes *lanes, llp_lane_set wanted, uint32_t begin, uint32_t end) {
    const size_t stride = lanes->count;
    for (uint32_t first = begin, last = 0; first < end; first = last) {
        last = end - first < NODES_AT_ONCE ? end : first + NODES_AT_ONCE;
        LLP_FOR_LANES(lane, wanted) {
            uint32_t *labels = lanes->runs[lane]->labels;
            for (size_t node = first; node < last; node++)
                labels[node] = lanes->labels[node * stride + lane];
        }
    }
}

void llp_store_awake(const llp_lanes *lanes, llp_lane_set wanted, uint32_t begin, uint32_t end) {
    LLP_FOR_LANES(lane, wanted) {
        uint32_t *words = lanes->runs[lane]->labels + lanes->nodes;
        for (uint32_t first = begin, count = 0; first < end; first += count) {
            count = end - first < 32 ? end - first : 32;
            uint32_t word = 0;
            for (uint32_t i = 0; i < count; i++)
                word |= ((uint32_t)lanes->awake[first + i] >> lane & 1U) << i;
            words[first / 32] = word;
        }
    }
}
