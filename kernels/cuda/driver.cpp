// Feeds one GPU. A pass takes as many runs as fit through their rounds together. For each window of a round the host
// queues one launch and one replay of a recorded graph, and at the round's end it waits to learn which runs go on.
#include "kernels/cuda/courier.hpp"
#include "kernels/cuda/plan.hpp"

#include <algorithm>
#include <cinttypes>
#include <cstdio>

namespace llp_cuda {
namespace {

class DeviceArrays {
public:
    DeviceArrays() = default;
    DeviceArrays(const DeviceArrays &) = delete;
    DeviceArrays &operator=(const DeviceArrays &) = delete;
    ~DeviceArrays() { release(); }

    void release() {
        for_each_array(Plan{}, state, buffers, [](auto *&array, uint64_t) {
            if (array)
                cudaFree(array);
            array = nullptr;
        });
    }

    cudaError_t create(const Plan &plan) {
        cudaError_t error = cudaSuccess;
        for_each_array(plan, state, buffers, [&](auto *&array, uint64_t count) {
            void *memory = nullptr;
            if (error == cudaSuccess && count != 0 &&
                (error = cudaMalloc(&memory, count * sizeof *array)) == cudaSuccess)
                array = static_cast<decltype(+array)>(memory);
        });
        return error;
    }

    State state = {};
    Buffers buffers = {};
};

class Driver {
public:
    explicit Driver(llp_apm_task &task) : task_(task), windows_(task.graph, task.schedule.window) {}

    cudaError_t run(int gpu, uint64_t memory_limit) {
        const auto pending = static_cast<uint32_t>(
            std::count_if(task_.runs, task_.runs + task_.run_count, [](const llp_apm_run &run) { return !run.done; }));
        if (pending == 0)
            return cudaSuccess;
        LLP_CUDA_TRY(resident_blocks(gpu, launcher_.blocks));
        step_ = "allocating memory";
        LLP_CUDA_TRY(take_memory(pending, memory_limit));
        LLP_CUDA_TRY(allocate());
        step_ = "clustering";
        LLP_CUDA_TRY(prepare());
        for (uint32_t pass = 0; pass < divide_up(pending, plan_.runs) && !stopped_; pass++)
            LLP_CUDA_TRY(run_pass());
        return cudaSuccess;
    }

    llp_gpu_usage usage() const { return {plan_.runs, plan_.bytes(), task_.graph.arcs - plan_.resident_arcs}; }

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
    // What is free may be gone a moment later, as when ranks share a GPU. Each failure shrinks the plan by a quarter.
    cudaError_t take_memory(uint32_t runs, uint64_t memory_limit) {
        size_t free_bytes = 0;
        size_t total_bytes = 0;
        LLP_CUDA_TRY(cudaMemGetInfo(&free_bytes, &total_bytes));
        // The runtime rounds allocations up, and needs room of its own for code and recorded graphs.
        budget_ = free_bytes - free_bytes / 16;
        if (memory_limit != 0)
            budget_ = std::min(budget_, memory_limit);
        LLP_CUDA_TRY(has_hub_.create(size_t{windows_.count()} + 1));
        const HubRoom hubs = survey_hubs(windows_, has_hub_.get());
        for (uint64_t aim = budget_;; aim = plan_.bytes() - plan_.bytes() / 4) {
            plan_ = make_plan(windows_, hubs, runs, aim);
            if (plan_.bytes() > budget_)
                return cudaErrorMemoryAllocation;
            const cudaError_t error = arrays_.create(plan_);
            if (error != cudaErrorMemoryAllocation || plan_.bytes() > aim)
                return error;
            arrays_.release();
        }
    }

    cudaError_t allocate() {
        LLP_CUDA_TRY(run_states_.create(plan_.runs));
        LLP_CUDA_TRY(courier_.create(plan_.chunk_bytes));
        for (Event *event : {&round_closed_, &buffer_used_[0], &buffer_used_[1]})
            LLP_CUDA_TRY(event->create());
        State &state = launcher_.state = arrays_.state;
        state.schedule = task_.schedule;
        state.nodes = plan_.nodes;
        state.runs = plan_.runs;
        state.slots = plan_.slots;
        state.offsets = arrays_.buffers.offsets;
        return stream_.create();
    }

    cudaError_t prepare() {
        const bool *has_hub = has_hub_.get();
        for (const bool with_hubs : {false, true})
            if (std::count(has_hub, has_hub + windows_.count(), with_hubs) != 0)
                LLP_CUDA_TRY(record_batches(with_hubs));
        if (plan_.hubs.entries != 0)
            LLP_CUDA_TRY(cudaMemsetAsync(launcher_.state.hub_entries, 0,
                                         plan_.hubs.entries * plan_.runs * sizeof(LabelCount), stream_));
        return courier_.upload(arrays_.buffers.offsets, task_.graph.offsets,
                               (uint64_t{plan_.nodes} + 1) * sizeof(uint64_t), stream_);
    }

    cudaError_t record_batches(bool with_hubs) {
        LLP_CUDA_TRY(cudaStreamBeginCapture(stream_, cudaStreamCaptureModeThreadLocal));
        const cudaError_t launched = launcher_.run_batches(stream_, with_hubs);
        Graph graph;
        const cudaError_t ended = graph.make([&](cudaGraph_t *made) { return cudaStreamEndCapture(stream_, made); });
        LLP_CUDA_TRY(launched);
        LLP_CUDA_TRY(ended);
        return batches_[with_hubs].make(cudaGraphInstantiateWithFlags, cudaGraph_t{graph}, 0ULL);
    }

    cudaError_t run_pass() {
        llp_apm_run *runs[LLP_GPU_MAX_RUNS] = {};
        LLP_CUDA_TRY(start_runs(runs));
        LLP_CUDA_TRY(queue_round(0));
        uint64_t reported = 0;
        for (uint32_t round = 1, live = 1; live != 0 && !stopped_; round++) {
            LLP_CUDA_TRY(cudaEventSynchronize(round_closed_));
            RunState states[LLP_GPU_MAX_RUNS];
            uint64_t scanned = 0;
            live = 0;
            for (uint32_t run = 0; run < plan_.runs; run++) {
                states[run] = run_states_.get()[run];
                scanned += states[run].scanned_arcs;
                live += states[run].live;
            }
            advance(scanned - reported);
            reported = scanned;
            // The next round goes first, so that the GPU works while the finished labels are fetched.
            if (live != 0)
                LLP_CUDA_TRY(queue_round(round));
            for (uint32_t run = 0; run < plan_.runs && !stopped_; run++)
                if (runs[run] && !runs[run]->done && !states[run].live)
                    LLP_CUDA_TRY(deliver(run, states[run], *runs[run]));
        }
        return cudaSuccess;
    }

    // Takes the next runs that are not done. In the last pass some places may stay empty.
    cudaError_t start_runs(llp_apm_run **runs) {
        RunState *states = run_states_.get();
        std::fill_n(states, plan_.runs, RunState{});
        for (uint32_t place = 0; place < plan_.runs && next_run_ < task_.run_count; next_run_++) {
            llp_apm_run &run = task_.runs[next_run_];
            if (run.done)
                continue;
            states[place] = {run.gamma, llp_rule_run_salt(task_.schedule.seed, run.index, 0), run.index, 0, true, 0, 0};
            runs[place++] = &run;
        }
        LLP_CUDA_TRY(cudaMemcpyAsync(launcher_.state.run_states, states, plan_.runs * sizeof *states,
                                     cudaMemcpyHostToDevice, stream_));
        return launcher_.reset(stream_);
    }

    cudaError_t queue_round(uint32_t round) {
        for (uint32_t window = 0; window < windows_.count() && advance(0); window++)
            LLP_CUDA_TRY(queue_window(round, window));
        LLP_CUDA_TRY(launcher_.close_round(stream_, round));
        LLP_CUDA_TRY(cudaMemcpyAsync(run_states_.get(), launcher_.state.run_states, plan_.runs * sizeof(RunState),
                                     cudaMemcpyDeviceToHost, stream_));
        return cudaEventRecord(round_closed_, stream_);
    }

    // A window's arcs are copied while the one before it is worked on: once if it is resident, else in every round.
    cudaError_t queue_window(uint32_t round, uint32_t window) {
        const bool streamed = window >= plan_.resident_windows;
        const uint64_t first_arc = windows_.first_arc(window);
        uint32_t *targets = streamed ? arrays_.buffers.streamed[turn_] : arrays_.buffers.resident + first_arc;
        if (streamed)
            LLP_CUDA_TRY(courier_.wait_for(buffer_used_[turn_]));
        if (streamed || window >= uploaded_windows_)
            LLP_CUDA_TRY(courier_.upload(targets, task_.graph.targets + first_arc,
                                         windows_.arcs(window) * sizeof *targets, stream_));
        uploaded_windows_ = std::max(uploaded_windows_, window + 1);

        LLP_CUDA_TRY(launcher_.open_window(stream_, {targets, first_arc, windows_.first_node(window) / LLP_BATCHES,
                                                     windows_.groups(window), round,
                                                     llp_rule_batch_salt(task_.schedule.seed, round)}));
        LLP_CUDA_TRY(cudaGraphLaunch(batches_[has_hub_.get()[window]], stream_));
        if (streamed) {
            LLP_CUDA_TRY(cudaEventRecord(buffer_used_[turn_], stream_));
            turn_ ^= 1;
        }
        return cudaSuccess;
    }

    cudaError_t deliver(uint32_t place, const RunState &state, llp_apm_run &run) {
        if (run.pause)
            run.pause->rounds = 0; // Its labels are overwritten even if the download fails.
        LLP_CUDA_TRY(courier_.download_labels(launcher_, place, arrays_.buffers.outbox, run.labels));
        run.rounds = state.rounds;
        run.objective = state.objective;
        run.scanned_arcs = state.scanned_arcs;
        run.done = true;
        stopped_ = !task_.finished(task_.host, &run);
        return cudaSuccess;
    }

    bool advance(uint64_t scanned_arcs) {
        stopped_ = stopped_ || !task_.advance(task_.host, scanned_arcs);
        return !stopped_;
    }

    llp_apm_task &task_;
    const Windows windows_;
    const char *step_ = "starting";
    uint64_t budget_ = 0;
    Plan plan_ = {};
    Launcher launcher_ = {};
    uint32_t next_run_ = 0;
    uint32_t uploaded_windows_ = 0;
    uint32_t turn_ = 0; // the buffer that the next streamed window takes
    bool stopped_ = false;

    DeviceArrays arrays_;
    Pinned<bool> has_hub_;
    Pinned<RunState> run_states_;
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
    llp_cuda::Driver driver(*task);
    const cudaError_t error = driver.run(static_cast<int>(gpu->index), memory_limit);
    *usage = driver.usage();
    if (error != cudaSuccess)
        driver.explain(error, *problem);
    return error == cudaSuccess;
}
