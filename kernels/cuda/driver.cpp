// Feeds one GPU. A pass takes as many runs as fit through their rounds together. For each window of a round the host
// queues one launch and one replay of a recorded graph, and at the round's end it waits to learn which runs go on.
#include "kernels/cuda/plan.hpp"
#include "kernels/cuda/shelf.hpp"

#include <algorithm>
#include <cinttypes>
#include <cstdio>

namespace llp_cuda {
namespace {

// The runs of one pass, by their places on the device. In the last pass some places may stay empty.
struct Pass {
    llp_apm_run *runs[LLP_GPU_MAX_RUNS] = {};
    Tally totals[LLP_GPU_MAX_RUNS] = {};
    uint32_t live = 0; // a bit for each place
};

class Driver {
public:
    Driver(llp_gpu &gpu, llp_apm_task &task) : gpu_(gpu), task_(task), windows_(task.graph, task.schedule.window) {}

    cudaError_t run(uint64_t memory_limit) {
        const auto pending = static_cast<uint32_t>(
            std::count_if(task_.runs, task_.runs + task_.run_count, [](const llp_apm_run &run) { return !run.done; }));
        if (pending == 0)
            return cudaSuccess;
        LLP_CUDA_TRY(resident_blocks(static_cast<int>(gpu_.index), launcher_.blocks));
        LLP_CUDA_TRY(windows_.survey(goes_on_));
        step_ = "allocating memory";
        LLP_CUDA_TRY(take_memory(pending, memory_limit));
        LLP_CUDA_TRY(create_handles());
        step_ = "clustering";
        LLP_CUDA_TRY(record_batches());
        LLP_CUDA_TRY(place_blocks());
        for (uint32_t pass = 0; pass < divide_up(pending, plan_.runs) && goes_on_; pass++)
            LLP_CUDA_TRY(run_pass());
        return cudaSuccess;
    }

    llp_gpu_usage usage() const {
        const uint64_t shelf_bytes = gpu_.shelf ? gpu_.shelf->device_bytes() : 0;
        llp_gpu_usage usage = {};
        usage.runs_at_once = plan_.runs;
        usage.device_bytes = plan_.bytes() + shelf_bytes;
        usage.list_bytes = plan_.resident_bytes + 2 * plan_.buffer_bytes + shelf_bytes;
        usage.early_bytes = gpu_.shelf ? gpu_.shelf->block_bytes() : 0;
        if (plan_.buffer_bytes != 0)
            for (uint32_t block = windows_.blocks(plan_.resident_windows).first; block < plan_.blocks; block++)
                usage.streamed_arcs += llp_block_neighbours(&task_.graph.blocks[block]);
        return usage;
    }

    void explain(cudaError_t error, llp_gpu_problem &problem) const {
        if (plan_.runs != 0 && plan_.bytes() > budget_)
            std::snprintf(problem.text, sizeof problem.text,
                          "too little GPU memory: this graph needs %" PRIu64 " KiB, and %" PRIu64 " KiB can be used",
                          (plan_.bytes() + 1023) / 1024, budget_ / 1024);
        else
            std::snprintf(problem.text, sizeof problem.text, "%s (CUDA error %d while %s)", cudaGetErrorString(error),
                          static_cast<int>(error), step_);
    }

private:
    // The shelf is kept only if all the rest fits beside it, with as many runs at once as there can be.
    cudaError_t take_memory_beside_shelf(uint32_t runs, uint64_t memory_limit) {
        LLP_CUDA_TRY(gpu_.shelf->close());
        LLP_CUDA_TRY(memory_budget(0, budget_));
        if (memory_limit != 0)
            budget_ = std::min(budget_, memory_limit - std::min(memory_limit, gpu_.shelf->device_bytes()));
        plan_ = make_plan(windows_, runs, UINT64_MAX);
        plan_.resident_bytes -= gpu_.shelf->block_bytes();
        return plan_.bytes() <= budget_ ? arrays_.create(plan_) : cudaErrorMemoryAllocation;
    }

    // What is free may be gone a moment later, as when ranks share a GPU. Each failure shrinks the plan by a quarter.
    cudaError_t take_memory(uint32_t runs, uint64_t memory_limit) {
        if (gpu_.shelf && take_memory_beside_shelf(runs, memory_limit) == cudaSuccess)
            return cudaSuccess;
        llp_gpu_clear_shelf(&gpu_);
        plan_ = {};
        LLP_CUDA_TRY(memory_budget(memory_limit, budget_));
        for (uint64_t aim = budget_;; aim = plan_.bytes() - plan_.bytes() / 4) {
            plan_ = make_plan(windows_, runs, aim);
            if (plan_.bytes() > budget_)
                return cudaErrorMemoryAllocation;
            const cudaError_t error = arrays_.create(plan_);
            if (error != cudaErrorMemoryAllocation || plan_.bytes() > aim)
                return error;
        }
    }

    cudaError_t create_handles() {
        launcher_.state = arrays_.state;
        const uint64_t chunk_bytes = std::min(Courier::CHUNK_BYTES, windows_.offset(plan_.blocks));
        LLP_CUDA_TRY(courier_.create(std::max({chunk_bytes, windows_.largest_block(), uint64_t{sizeof(BlockPlace)},
                                               uint64_t{plan_.outbox_labels} * sizeof(uint32_t)})));
        LLP_CUDA_TRY(rules_.create(plan_.runs));
        LLP_CUDA_TRY(tallies_.create(TALLY_ROWS * plan_.runs));
        for (Event *event : {&round_closed_, &buffer_used_[0], &buffer_used_[1]})
            LLP_CUDA_TRY(event->create());
        return stream_.create();
    }

    cudaError_t record_batches() {
        for (uint32_t window = 0; window < windows_.count(); window++) {
            const bool with_hubs = windows_.has_hub(window);
            if (batches_[with_hubs])
                continue;
            LLP_CUDA_TRY(cudaStreamBeginCapture(stream_, cudaStreamCaptureModeThreadLocal));
            const cudaError_t launched =
                launcher_.run_batches(stream_, with_hubs ? plan_.hubs.parts * plan_.fours() : 0);
            Graph graph;
            const cudaError_t ended =
                graph.make([&](cudaGraph_t *made) { return cudaStreamEndCapture(stream_, made); });
            LLP_CUDA_TRY(launched);
            LLP_CUDA_TRY(ended);
            LLP_CUDA_TRY(batches_[with_hubs].make(cudaGraphInstantiateWithFlags, cudaGraph_t{graph}, 0ULL));
        }
        return cudaSuccess;
    }

    const uint8_t *on_shelf(uint32_t block) const {
        return gpu_.shelf ? gpu_.shelf->find(task_.graph.blocks[block]) : nullptr;
    }

    // The blocks that are not on the shelf lie end to end from `resident` on. A streamed one only seems to lie there,
    // and its window's shift leads to the buffer instead.
    cudaError_t place_blocks() {
        auto next = reinterpret_cast<uintptr_t>(arrays_.buffers.resident);
        for (uint32_t index = 0; index < plan_.blocks; index++) {
            const auto shelved = reinterpret_cast<uintptr_t>(on_shelf(index));
            void *room = nullptr;
            LLP_CUDA_TRY(courier_.load(launcher_.state.block_places + index, sizeof(BlockPlace), &room));
            *static_cast<BlockPlace *>(room) = {shelved ? shelved : next, task_.graph.blocks[index].first_node};
            next += shelved ? 0 : task_.graph.blocks[index].size;
        }
        return courier_.deliver(stream_);
    }

    cudaError_t run_pass() {
        Pass pass = next_pass();
        LLP_CUDA_TRY(arrays_.clear(plan_, stream_));
        LLP_CUDA_TRY(launcher_.give_own_labels(stream_));
        LLP_CUDA_TRY(queue_round(pass, 0));
        for (uint32_t round = 0; pass.live != 0 && goes_on_; round++) {
            LLP_CUDA_TRY(cudaEventSynchronize(round_closed_));
            const uint32_t stopped = close_round(pass, round);
            // The next round goes first, so that the GPU works while the finished labels are fetched.
            if (pass.live != 0)
                LLP_CUDA_TRY(queue_round(pass, round + 1));
            for (uint32_t place = 0; place < plan_.runs && goes_on_; place++)
                if (stopped >> place & 1)
                    LLP_CUDA_TRY(hand_over(pass, place, round + 1));
        }
        return cudaSuccess;
    }

    Pass next_pass() {
        Pass pass;
        for (uint32_t place = 0; place < plan_.runs && next_run_ < task_.run_count; next_run_++)
            if (!task_.runs[next_run_].done) {
                pass.live |= 1U << place;
                pass.runs[place++] = &task_.runs[next_run_];
            }
        return pass;
    }

    cudaError_t queue_round(const Pass &pass, uint32_t round) {
        for (uint32_t place = 0; place < plan_.runs; place++) {
            const llp_apm_run &run = *pass.runs[pass.runs[place] ? place : 0];
            const auto bits = static_cast<uint16_t>(31 - __builtin_clz(2 * run.gamma.denominator - 1));
            rules_.get()[place] = {run.gamma, llp_rule_run_salt(task_.schedule.seed, run.index, round), bits,
                                   llp_rule_moves_wake(round)};
        }
        LLP_CUDA_TRY(cudaMemcpyAsync(launcher_.state.rules, rules_.get(), plan_.runs * sizeof(RunRule),
                                     cudaMemcpyHostToDevice, stream_));
        for (uint32_t window = 0; window < windows_.count() && advance(0); window++)
            LLP_CUDA_TRY(queue_window(window, round, pass.live));
        LLP_CUDA_TRY(cudaMemcpyAsync(tallies_.get(), launcher_.state.tallies, TALLY_ROWS * plan_.runs * sizeof(Tally),
                                     cudaMemcpyDeviceToHost, stream_));
        return cudaEventRecord(round_closed_, stream_);
    }

    // A window's blocks are copied while the one before it is worked on: once if it is resident, else in every round.
    cudaError_t queue_window(uint32_t window, uint32_t round, uint32_t live_runs) {
        const BlockRange blocks = windows_.blocks(window);
        const bool streamed = window >= plan_.resident_windows;
        uint64_t shift = 0;
        if (streamed) {
            uint8_t *buffer = arrays_.buffers.streamed[turn_];
            shift = reinterpret_cast<uintptr_t>(buffer) - reinterpret_cast<uintptr_t>(arrays_.buffers.resident) -
                    windows_.offset(blocks.first);
            LLP_CUDA_TRY(courier_.wait_for(buffer_used_[turn_]));
            LLP_CUDA_TRY(upload(blocks, buffer));
        } else if (blocks.end > resident_blocks_) {
            uint8_t *next = arrays_.buffers.resident + resident_bytes_;
            LLP_CUDA_TRY(upload({resident_blocks_, blocks.end}, next));
            resident_blocks_ = blocks.end;
            resident_bytes_ = static_cast<uint64_t>(next - arrays_.buffers.resident);
        }
        if (!goes_on_)
            return cudaSuccess;
        LLP_CUDA_TRY(launcher_.open_window(stream_, {shift, blocks.first, blocks.end - blocks.first,
                                                     windows_.first_node(window), windows_.nodes(window), round,
                                                     llp_rule_batch_salt(task_.schedule.seed, round), live_runs}));
        LLP_CUDA_TRY(cudaGraphLaunch(batches_[windows_.has_hub(window)], stream_));
        if (streamed) {
            LLP_CUDA_TRY(cudaEventRecord(buffer_used_[turn_], stream_));
            turn_ ^= 1;
        }
        return cudaSuccess;
    }

    // Lays those of the blocks that are not on the shelf end to end, and moves `next` past them.
    cudaError_t upload(BlockRange blocks, uint8_t *&next) {
        for (uint32_t block = blocks.first; block < blocks.end && goes_on_; block++) {
            if (on_shelf(block))
                continue;
            void *room = nullptr;
            LLP_CUDA_TRY(courier_.load(next, task_.graph.blocks[block].size, &room));
            goes_on_ = task_.graph.read(&task_.graph, block, room);
            next += task_.graph.blocks[block].size;
        }
        return courier_.deliver(stream_);
    }

    // Adds up the tallies, and returns the runs that the rule stops.
    uint32_t close_round(Pass &pass, uint32_t round) {
        uint32_t stopped = 0;
        uint64_t scanned_arcs = 0;
        for (uint32_t place = 0; place < plan_.runs; place++) {
            const Tally before = pass.totals[place];
            Tally &total = pass.totals[place] = {};
            for (uint32_t row = 0; row < TALLY_ROWS; row++) {
                total.objective += tallies_.get()[row * plan_.runs + place].objective;
                total.scanned_arcs += tallies_.get()[row * plan_.runs + place].scanned_arcs;
            }
            scanned_arcs += total.scanned_arcs - before.scanned_arcs;
            if (llp_rule_stops(&task_.schedule, round, total.objective - before.objective, total.objective))
                stopped |= pass.live & 1U << place;
        }
        pass.live ^= stopped;
        advance(scanned_arcs);
        return stopped;
    }

    cudaError_t hand_over(const Pass &pass, uint32_t place, uint32_t rounds) {
        llp_apm_run &run = *pass.runs[place];
        if (run.pause)
            run.pause->rounds = 0; // Its labels are overwritten even if the download fails.
        LLP_CUDA_TRY(
            courier_.download_labels(launcher_, place, arrays_.buffers.outbox, plan_.outbox_labels, run.labels));
        run.rounds = rounds;
        run.objective = pass.totals[place].objective;
        run.scanned_arcs = pass.totals[place].scanned_arcs;
        run.done = true;
        goes_on_ = task_.finished(task_.host, &run);
        return cudaSuccess;
    }

    bool advance(uint64_t scanned_arcs) { return goes_on_ = goes_on_ && task_.advance(task_.host, scanned_arcs); }

    llp_gpu &gpu_;
    llp_apm_task &task_;
    Windows windows_;
    const char *step_ = "starting";
    uint64_t budget_ = 0;
    Plan plan_ = {};
    Launcher launcher_ = {};
    uint32_t next_run_ = 0;
    uint32_t resident_blocks_ = 0; // that have been uploaded, and their bytes
    uint64_t resident_bytes_ = 0;
    uint32_t turn_ = 0; // the buffer that the next streamed window takes
    bool goes_on_ = true;

    DeviceArrays arrays_;
    Pinned<RunRule> rules_;
    Pinned<Tally> tallies_;
    Replay batches_[2]; // without and with hubs
    Event round_closed_;
    Event buffer_used_[2];
    Courier courier_;
    Stream stream_;
};

} // namespace
} // namespace llp_cuda

bool llp_gpu_run(llp_gpu *gpu, uint64_t memory_limit, llp_apm_task *task, llp_gpu_usage *usage,
                 llp_gpu_problem *problem) {
    llp_cuda::Driver driver(*gpu, *task);
    const cudaError_t error = driver.run(memory_limit);
    *usage = driver.usage();
    if (error != cudaSuccess)
        driver.explain(error, *problem);
    return error == cudaSuccess;
}
