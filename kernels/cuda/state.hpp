// What lies in device memory.
//
// Runs go in fours. A "quad" is four neighbouring lanes of a warp, one for each of four runs, and a "visit" is one node
// to decide in one such four. A "slot" is a group of the open window in one four: it has one node in each batch.
#pragma once

#include "kernels/cuda/gpu.h"

#include <cuda_runtime.h>

namespace llp_cuda {

constexpr uint32_t WARP = 32;
constexpr uint32_t BLOCK = 256;
constexpr uint32_t QUAD = 4;
constexpr uint32_t NO_LABEL = UINT32_MAX;

static_assert(LLP_GPU_STRAND * (WARP / QUAD) == LLP_PIECE, "a warp takes one piece of a packed list");
static_assert(LLP_GPU_STRAND * (BLOCK / QUAD) == LLP_GPU_HUB_DEGREE, "a block takes any list but a hub's");

// Where a node's pieces start.
struct alignas(16) List {
    const uint8_t *pieces;
    uint32_t degree;
};

struct alignas(16) Visit {
    const uint8_t *pieces;
    uint32_t node;
    uint32_t fields; // bit-fields would be loaded one by one

    __device__ static uint32_t fields_of(uint32_t degree, uint32_t four, uint32_t awake) {
        return degree << 8 | four << 4 | awake;
    }
    __host__ __device__ uint32_t degree() const { return fields >> 8; } // 0 for a hub, whose parts have it
    __host__ __device__ uint32_t four() const { return fields >> 4 & 15; }
    __host__ __device__ uint32_t awake() const { return fields & 15; } // a bit for each of the four runs
};

struct alignas(16) Candidate {
    int64_t score;
    uint32_t tie;
    uint32_t label;
};

// One block's share of a hub: every `parts`th stretch of LLP_GPU_HUB_DEGREE neighbours.
struct HubPart {
    Visit visit;
    uint64_t first_entry; // of the tables, which lie one after another for the runs that are awake
    uint32_t degree;
    uint16_t index;
    uint16_t parts;
};

// A batch's work waits in queues, longest lists first. The first holds the parts of hubs. The next is for lists of up
// to LLP_GPU_HUB_DEGREE, and each later one for half of that, down to 4.
constexpr uint32_t HUB_QUEUE = 0;
constexpr uint32_t QUEUES = 10;

// Two take turns, so that one is emptied while the other is in use.
struct BatchSize {
    unsigned long long hub_entries;
    uint32_t threads; // that all its teams have between them
    uint32_t lengths[QUEUES];
};

struct alignas(16) BlockPlace {
    uint64_t position; // add the window's `shift` for the address of its bytes
    uint32_t first_node;
};

struct Window {
    uint64_t shift;
    uint32_t first_block;
    uint32_t blocks;
    uint32_t first_node;
    uint32_t nodes;
    uint32_t round;
    uint32_t batch_salt;
    uint32_t live_runs; // a bit for each
};

struct alignas(16) RunRule {
    llp_gamma gamma;
    uint32_t salt;             // of the round
    uint16_t denominator_bits; // the least power of two that is not below gamma's denominator, as an exponent
    uint16_t moves_wake;       // in this round
};

// A run's totals are spread over this many rows, because atomics on one counter would wait for each other.
constexpr uint32_t TALLY_ROWS = 32;

struct Tally {
    unsigned long long objective;
    unsigned long long scanned_arcs;
};

// The argument of every kernel. It is fixed for a whole task, so that recorded launches can be replayed.
struct State {
    uint32_t nodes;
    uint32_t runs;
    uint32_t fours;
    uint32_t slots;

    // At [node * runs + run], so that the runs share the memory sectors of a neighbour's labels.
    uint32_t *labels;
    uint32_t *volumes;
    uint32_t *awake; // at [node / 8 * fours + four], with four bits for each of eight nodes

    BlockPlace *block_places;
    Window *window;
    List *lists; // of the open window's nodes
    RunRule *rules;
    Tally *tallies; // at [row * runs + run]

    BatchSize *batch_sizes;
    Visit *queues;   // room for `slots` in each queue but the hubs'
    uint32_t *moves; // at [slot * QUAD + run % QUAD]: the new label, or NO_LABEL

    HubPart *hub_parts;
    Candidate *hub_bests;            // at [part * QUAD + run % QUAD]
    uint32_t *hub_own_counts;        // likewise
    unsigned long long *hub_entries; // a count above a label; all zero between batches
};

__host__ __device__ inline uint32_t divide_up(uint32_t count, uint32_t divisor) {
    return count / divisor + (count % divisor != 0);
}

// Each part reads the results of all, hence the cap.
__host__ __device__ inline uint32_t hub_part_count(uint32_t degree) {
    const uint32_t parts = divide_up(degree, LLP_GPU_HUB_DEGREE);
    return parts < LLP_GPU_MAX_HUB_PARTS ? parts : LLP_GPU_MAX_HUB_PARTS;
}

// About two thirds full at most, which keeps probes short. It is even, since entries are cleared in pairs.
__host__ __device__ inline uint32_t hub_table_size(uint32_t degree) {
    return degree < UINT32_MAX / 3 * 2 ? (degree + degree / 2) / 2 * 2 : UINT32_MAX - 1;
}

struct Stretch {
    uint32_t first;
    uint32_t length;
};

} // namespace llp_cuda
