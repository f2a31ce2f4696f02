// The kernels. A batch takes two launches, `decide` and `turn_batch`, with `settle_hubs` between them where the window
// has a hub. Batches are short, so launches are dear: that is why lists of all lengths share one kernel.
#include "kernels/cuda/kernels.hpp"

#include "kernels/cuda/decide.cuh"
#include "kernels/cuda/hubs.cuh"
#include "kernels/cuda/select.cuh"

#include <algorithm>

namespace llp_cuda {
namespace {

// Allows 64 registers. An A100's shared memory has room for just as many blocks.
[[maybe_unused]] constexpr uint32_t DECIDE_BLOCKS_PER_SM = 4;

__device__ __forceinline__ uint32_t thread_in_grid() {
    return blockIdx.x * BLOCK + threadIdx.x;
}

// The grid's size is a multiple of the runs, so that each thread keeps to one run.
__global__ void __launch_bounds__(BLOCK) give_own_labels(const State state) {
    const uint32_t stride = gridDim.x * BLOCK / state.runs;
    for (uint64_t node = thread_in_grid() / state.runs; node < state.nodes; node += stride) {
        const uint64_t cell = node * state.runs + thread_in_grid() % state.runs;
        state.labels[cell] = static_cast<uint32_t>(node);
        state.volumes[cell] = 1;
    }
}

// A thread for each node finds its list, which keeps that chain of loads out of the batches.
__global__ void __launch_bounds__(BLOCK) open_window(const State state, const Window window) {
    if (thread_in_grid() == 0)
        *state.window = window;
    if (thread_in_grid() >= window.nodes)
        return;
    const uint32_t node = window.first_node + thread_in_grid();
    const BlockPlace *block = state.block_places + window.first_block;
    for (uint32_t count = window.blocks; count > 1; count -= count / 2)
        block += block[count / 2].first_node <= node ? count / 2 : 0;
    const auto *bytes = reinterpret_cast<const uint8_t *>(window.shift + block->position);
    const llp_packed_list list = llp_open_list(llp_block_list(bytes, node - block->first_node));
    state.lists[thread_in_grid()] = {list.pieces, list.degree};
}

// Ends the batch before this one, and selects this one. Selecting reads no label, so it need not wait for the moves.
__global__ void __launch_bounds__(BLOCK) turn_batch(const State state, const uint32_t batch) {
    static_assert(LLP_BATCHES % 2 == 0, "a window's first batch takes the counters that the last one has emptied");
    const Slot slot(state, thread_in_grid());
    if (batch != 0)
        slot.apply_moves(batch - 1);
    if (batch == LLP_BATCHES)
        return;
    if (thread_in_grid() == 0)
        state.batch_sizes[(batch + 1) % 2] = {};
    slot.select(batch);
}

// A task is a visit for each team of a block. The blocks stride over the tasks of all queues, and so go from large
// teams to small ones: by the time that a block's warps part, they have ended their common work at a barrier.
__global__ void __launch_bounds__(BLOCK, DECIDE_BLOCKS_PER_SM) decide(const State state, const uint32_t batch) {
    __shared__ LabelTable::Storage tables;
    __shared__ Team::Storage results;

    const BatchSize &size = state.batch_sizes[batch % 2];
    if (blockIdx.x >= size.threads / BLOCK + QUEUES)
        return;

    uint32_t task = blockIdx.x;
    for (; task < size.lengths[HUB_QUEUE]; task += gridDim.x)
        count_hub_part(state, Team(BLOCK_BITS, results), task, tables);

    // Each of the first lanes looks after one queue.
    const uint32_t length = lane_in_warp() < QUEUES ? size.lengths[lane_in_warp()] : 0;
    const uint32_t tasks = ((length << team_bits(lane_in_warp())) + BLOCK - 1) / BLOCK;
    const uint32_t first_task = sum_before(tasks, WARP_BITS);
    for (uint32_t queue = 0; (queue = __popc(__ballot_sync(ALL_LANES, task >= first_task + tasks))) < QUEUES;
         task += gridDim.x) {
        const Team team(team_bits(queue), results);
        const uint32_t thread = (task - __shfl_sync(ALL_LANES, first_task, queue)) * BLOCK + threadIdx.x;
        const uint32_t place = thread >> team.size_bits();
        const bool idles = place >= __shfl_sync(ALL_LANES, length, queue);
        make_visit(state, team, idles ? Visit{} : state.queues[(queue - 1) * state.slots + place], tables);
    }
}

__global__ void __launch_bounds__(BLOCK) settle_hubs(const State state, const uint32_t batch) {
    __shared__ Team::Storage results;
    __shared__ uint32_t new_labels[QUAD];
    for (uint32_t place = blockIdx.x; place < state.batch_sizes[batch % 2].lengths[HUB_QUEUE]; place += gridDim.x)
        settle_hub_part(state, place, results, new_labels);
}

__global__ void __launch_bounds__(BLOCK)
    extract_labels(const State state, const uint32_t run, const Stretch nodes, uint32_t *labels) {
    if (thread_in_grid() < nodes.length)
        labels[thread_in_grid()] = state.labels[uint64_t{nodes.first + thread_in_grid()} * state.runs + run];
}

template <typename... Parameters, typename... Arguments>
cudaError_t launch(void (*kernel)(Parameters...), uint32_t blocks, cudaStream_t stream, const Arguments &...arguments) {
    cudaLaunchConfig_t config = {};
    config.gridDim = dim3(blocks);
    config.blockDim = dim3(BLOCK);
    config.stream = stream;
    return cudaLaunchKernelEx(&config, kernel, arguments...);
}

} // namespace

cudaError_t resident_blocks(int gpu, uint32_t &blocks) {
    int multiprocessors = 0;
    int each = 0;
    LLP_CUDA_TRY(cudaDeviceGetAttribute(&multiprocessors, cudaDevAttrMultiProcessorCount, gpu));
    LLP_CUDA_TRY(cudaOccupancyMaxActiveBlocksPerMultiprocessor(&each, decide, BLOCK, 0));
    blocks = static_cast<uint32_t>(multiprocessors * each);
    return cudaSuccess;
}

cudaError_t Launcher::give_own_labels(cudaStream_t stream) const {
    return launch(llp_cuda::give_own_labels, divide_up(blocks, state.runs) * state.runs, stream, state);
}

cudaError_t Launcher::open_window(cudaStream_t stream, const Window &window) const {
    return launch(llp_cuda::open_window, divide_up(window.nodes, BLOCK), stream, state, window);
}

cudaError_t Launcher::run_batches(cudaStream_t stream, uint64_t hub_parts) const {
    const uint32_t slot_blocks = divide_up(state.slots, BLOCK);
    const auto hub_blocks = static_cast<uint32_t>(std::min<uint64_t>(hub_parts, divide_up(blocks, 2)));
    for (uint32_t batch = 0; batch < LLP_BATCHES; batch++) {
        LLP_CUDA_TRY(launch(turn_batch, slot_blocks, stream, state, batch));
        LLP_CUDA_TRY(launch(decide, blocks, stream, state, batch));
        if (hub_blocks != 0)
            LLP_CUDA_TRY(launch(settle_hubs, hub_blocks, stream, state, batch));
    }
    return launch(turn_batch, slot_blocks, stream, state, LLP_BATCHES);
}

cudaError_t Launcher::extract_labels(cudaStream_t stream, uint32_t run, Stretch nodes, uint32_t *labels) const {
    return launch(llp_cuda::extract_labels, divide_up(nodes.length, BLOCK), stream, state, run, nodes, labels);
}

} // namespace llp_cuda
