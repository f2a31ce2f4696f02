// The kernels. A batch takes two launches, `decide` and `commit`, with `settle_hubs` between them where the window has
// a hub. Batches are short, so launches are dear: that is why all classes of degree share one kernel.
#include "kernels/cuda/kernels.hpp"

#include "kernels/cuda/decide.cuh"
#include "kernels/cuda/select.cuh"

namespace llp_cuda {
namespace {

constexpr uint32_t WARPS = BLOCK / WARP;

// Allows 64 registers, which the unrolled lists of the threads need.
[[maybe_unused]] constexpr uint32_t DECIDE_BLOCKS_PER_SM = 4;

static_assert(LLP_GPU_MATCH_DEGREE == WARP, "matching gives each neighbour a lane");
static_assert(WARPS * table_size(LLP_GPU_WARP_DEGREE) <= table_size(LLP_GPU_BLOCK_DEGREE),
              "the warps' tables share the block's");

__device__ __forceinline__ uint32_t thread_in_grid() {
    return blockIdx.x * BLOCK + threadIdx.x;
}

__global__ void __launch_bounds__(BLOCK) reset(const State state) {
    const uint64_t stride = uint64_t{gridDim.x} * BLOCK;
    for (uint64_t place = thread_in_grid(); place < cell(state, state.nodes, 0); place += stride) {
        state.labels[place] = static_cast<uint32_t>(place / state.runs);
        state.volumes[place] = 1;
        if (place % 32 == 0)
            state.awake[place / 32] = 0;
    }
    for (uint64_t slot = thread_in_grid(); slot < state.slots; slot += stride) {
        state.moves[slot] = NO_LABEL;
        state.gains[slot] = 0;
        state.scanned[slot] = 0;
    }
    if (thread_in_grid() == 0)
        state.batch_sizes[0] = {};
}

__global__ void __launch_bounds__(BLOCK) open_window(const State state, const Window window) {
    __shared__ SelectStorage storage;
    if (thread_in_grid() == 0)
        *state.window = window;
    select_batch(state, window, thread_in_grid(), 0, storage);
}

// The blocks stride over one list of tasks, longest first: parts of hubs, nodes for a block, nodes for its warps, nodes
// for its threads. In that order a block's own use of the table has ended, at a barrier, before its warps divide it.
__global__ void __launch_bounds__(BLOCK, DECIDE_BLOCKS_PER_SM) decide(const State state, const uint32_t batch) {
    __shared__ LabelCount entries[table_size(LLP_GPU_BLOCK_DEGREE)];
    __shared__ BlockTeam::Storage block_storage;
    __shared__ WarpTeam::Storage warp_storage[WARPS];

    static_assert(LLP_BATCHES % 2 == 0, "a window's last batch empties the counters of the next one's first");
    if (thread_in_grid() == 0)
        state.batch_sizes[(batch + 1) % 2] = {};
    const BatchSize &size = state.batch_sizes[batch % 2];
    const auto visit = [&](Queue queue, uint32_t place) { return state.queues[uint64_t{queue} * state.slots + place]; };

    uint32_t task = blockIdx.x;
    for (; task < size.hub_parts; task += gridDim.x)
        count_hub_part(state, task, {block_storage});

    for (task -= size.hub_parts; task < size.visits[BLOCK_QUEUE]; task += gridDim.x)
        decide_in_shared_table(Voter(state, visit(BLOCK_QUEUE, task)), BlockTeam{block_storage}, entries);

    const uint32_t warp = threadIdx.x / WARP;
    for (task -= size.visits[BLOCK_QUEUE]; task * WARPS < size.visits[WARP_QUEUE]; task += gridDim.x) {
        if (task * WARPS + warp >= size.visits[WARP_QUEUE])
            continue;
        const Voter voter(state, visit(WARP_QUEUE, task * WARPS + warp));
        const WarpTeam team = {warp_storage[warp]};
        if (voter.length() <= LLP_GPU_MATCH_DEGREE)
            decide_by_matching(voter, team);
        else
            decide_in_shared_table(voter, team, entries + warp * table_size(LLP_GPU_WARP_DEGREE));
    }

    task -= divide_up(size.visits[WARP_QUEUE], WARPS);
    for (uint32_t place = task * BLOCK + threadIdx.x; place < size.visits[THREAD_QUEUE]; place += gridDim.x * BLOCK)
        decide_in_thread(Voter(state, visit(THREAD_QUEUE, place)));
}

__global__ void __launch_bounds__(BLOCK) settle_hubs(const State state, const uint32_t batch) {
    __shared__ BlockTeam::Storage storage;
    for (uint32_t place = blockIdx.x; place < state.batch_sizes[batch % 2].hub_parts; place += gridDim.x)
        settle_hub_part(state, place, {storage});
}

// Selecting reads no label or volume, so it need not wait for the other slots' moves.
__global__ void __launch_bounds__(BLOCK) commit(const State state, const uint32_t batch) {
    __shared__ SelectStorage storage;
    const Window window = *state.window;
    apply_move(state, window, thread_in_grid(), batch);
    if (batch + 1 < LLP_BATCHES)
        select_batch(state, window, thread_in_grid(), batch + 1, storage);
}

// A block for each run.
__global__ void __launch_bounds__(BLOCK) close_round(const State state, const uint32_t round) {
    using Reduce = cub::BlockReduce<uint64_t, BLOCK>;
    __shared__ Reduce::TempStorage gain_storage;
    __shared__ Reduce::TempStorage scanned_storage;
    uint64_t gain = 0;
    uint64_t scanned = 0;
    for (uint32_t slot = threadIdx.x * state.runs + blockIdx.x; slot < state.slots; slot += BLOCK * state.runs) {
        gain += state.gains[slot];
        scanned += state.scanned[slot];
        state.gains[slot] = 0;
        state.scanned[slot] = 0;
    }
    gain = Reduce(gain_storage).Sum(gain);
    scanned = Reduce(scanned_storage).Sum(scanned);

    RunState &run = state.run_states[blockIdx.x];
    if (threadIdx.x != 0 || !run.live)
        return;
    const llp_schedule schedule = state.schedule;
    run.rounds = round + 1;
    run.objective += gain;
    run.scanned_arcs += scanned;
    run.live = !llp_rule_stops(&schedule, round, gain, run.objective);
    run.salt = llp_rule_run_salt(schedule.seed, run.index, round + 1);
}

__global__ void __launch_bounds__(BLOCK)
    extract_labels(const State state, const uint32_t run, const Stretch nodes, uint32_t *labels) {
    if (thread_in_grid() < nodes.length)
        labels[thread_in_grid()] = state.labels[cell(state, nodes.first + thread_in_grid(), run)];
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

cudaError_t Launcher::reset(cudaStream_t stream) const {
    return launch(llp_cuda::reset, blocks, stream, state);
}

cudaError_t Launcher::open_window(cudaStream_t stream, const Window &window) const {
    return launch(llp_cuda::open_window, divide_up(state.slots, BLOCK), stream, state, window);
}

cudaError_t Launcher::run_batches(cudaStream_t stream, bool with_hubs) const {
    for (uint32_t batch = 0; batch < LLP_BATCHES; batch++) {
        LLP_CUDA_TRY(launch(decide, blocks, stream, state, batch));
        if (with_hubs)
            LLP_CUDA_TRY(launch(settle_hubs, blocks, stream, state, batch));
        LLP_CUDA_TRY(launch(commit, divide_up(state.slots, BLOCK), stream, state, batch));
    }
    return cudaSuccess;
}

cudaError_t Launcher::close_round(cudaStream_t stream, uint32_t round) const {
    return launch(llp_cuda::close_round, state.runs, stream, state, round);
}

cudaError_t Launcher::extract_labels(cudaStream_t stream, uint32_t run, Stretch nodes, uint32_t *labels) const {
    return launch(llp_cuda::extract_labels, divide_up(nodes.length, BLOCK), stream, state, run, nodes, labels);
}

} // namespace llp_cuda
