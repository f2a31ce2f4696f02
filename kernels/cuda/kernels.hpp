// Launches of the kernels. Each returns at once.
#pragma once

#include "kernels/cuda/handles.hpp"
#include "kernels/cuda/state.hpp"

namespace llp_cuda {

// How many blocks of the deciding kernel the device holds at once. Fails if it has no code for this device.
cudaError_t resident_blocks(int gpu, uint32_t &blocks);

struct Launcher {
    State state;
    uint32_t blocks; // the cap on grids that stride over their work

    // To every node, in all runs.
    cudaError_t give_own_labels(cudaStream_t stream) const;
    cudaError_t open_window(cudaStream_t stream, const Window &window) const;
    // All batches of the open window, of which none has more than `hub_parts`. The arguments never change, so these
    // launches can be recorded once.
    cudaError_t run_batches(cudaStream_t stream, uint64_t hub_parts) const;
    // Copies one run's labels of some consecutive nodes into a plain array.
    cudaError_t extract_labels(cudaStream_t stream, uint32_t run, Stretch nodes, uint32_t *labels) const;
};

} // namespace llp_cuda
