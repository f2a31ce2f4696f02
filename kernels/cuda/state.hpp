// What lies in device memory. A "slot" is a group of the open window in one run: it has one node in each batch.
#pragma once

#include "kernels/cuda/gpu.h"

#include <cuda_runtime.h>

namespace llp_cuda {

constexpr uint32_t WARP = 32;
constexpr uint32_t BLOCK = 256;
constexpr uint32_t NO_LABEL = UINT32_MAX;

// A node to decide in one run, with its list or, for a hub, a stretch of it.
struct alignas(16) Visit {
    uint64_t first_arc : 56; // in the window's targets
    uint64_t run : 8;
    uint32_t node;
    uint32_t length;
};

struct alignas(16) Candidate {
    int64_t score;
    uint32_t tie;
    uint32_t label;
};

// An entry of a hash table. All zero when empty.
struct alignas(8) LabelCount {
    uint32_t key; // the label plus one
    uint32_t count;
};

// One block's share of a hub.
struct HubPart {
    Visit visit;
    uint64_t table_start;
    uint32_t table_size;
    uint16_t index;
    uint16_t parts;
};

struct HubResult {
    Candidate best;
    uint32_t own_count;
};

enum Queue : uint8_t { THREAD_QUEUE, WARP_QUEUE, BLOCK_QUEUE, QUEUES };

// How much work a batch has. Two take turns, so that one is emptied while the other is in use.
struct BatchSize {
    unsigned long long hub_entries;
    uint32_t hub_parts;
    uint32_t visits[QUEUES];
};

struct Window {
    const uint32_t *targets;
    uint64_t first_arc; // the graph's arc that targets[0] holds
    uint32_t first_group;
    uint32_t groups;
    uint32_t round;
    uint32_t batch_salt;
};

struct RunState {
    llp_gamma gamma;
    uint32_t salt; // of the coming round
    uint32_t index;
    uint32_t rounds;
    bool live;
    uint64_t objective;
    uint64_t scanned_arcs;
};

// The argument of every kernel. It is fixed for a whole task, so that recorded launches can be replayed.
struct State {
    llp_schedule schedule;
    uint32_t nodes;
    uint32_t runs;
    uint32_t slots;
    const uint64_t *offsets;

    // At [node * runs + run], so that the runs share the memory sectors of a neighbour's labels.
    uint32_t *labels;
    uint32_t *volumes;
    uint32_t *awake; // a bit each

    // By slot. Sums are kept apart until the round ends, because one counter for each run would be contended.
    uint32_t *moves;
    uint64_t *gains;
    uint64_t *scanned;
    Visit *queues; // QUEUES times `slots`

    HubPart *hub_parts;
    HubResult *hub_results;
    LabelCount *hub_entries; // empty between batches

    BatchSize *batch_sizes;
    Window *window;
    RunState *run_states;
};

// One thread for each part gathers a hub's results, hence the cap.
__host__ __device__ inline uint32_t hub_part_count(uint32_t degree) {
    const uint32_t parts = (degree - 1) / (LLP_GPU_BLOCK_DEGREE / 2) + 1;
    return parts < BLOCK ? parts : BLOCK;
}

// At most two thirds full, which keeps probes short.
__host__ __device__ constexpr uint32_t table_size(uint32_t degree) {
    return degree < UINT32_MAX / 3 * 2 ? degree + degree / 2 : UINT32_MAX;
}

__host__ __device__ inline uint32_t divide_up(uint32_t count, uint32_t divisor) {
    return count / divisor + (count % divisor != 0);
}

struct Stretch {
    uint32_t first;
    uint32_t length;
};

// One of `parts` nearly equal pieces of 0 ... count-1.
__host__ __device__ inline Stretch stretch_of(uint32_t count, uint32_t index, uint32_t parts) {
    const uint32_t longer = count % parts;
    return {count / parts * index + (index < longer ? index : longer), count / parts + (index < longer)};
}

} // namespace llp_cuda
