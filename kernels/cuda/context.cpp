// Opens a GPU in a context of llp's own. The runtime would otherwise use the primary context, which the application may
// share: it could then never be released, and an error in a kernel would spoil it for the application too.
#include "kernels/cuda/gpu.h"

#include <cuda_runtime.h>
#include <dlfcn.h>

#include <cstdio>

namespace {

// The runtime has no calls for this. The driver's are looked up by name, so that the program starts without a driver.
// They report errors with the runtime's numbers.
struct DriverCalls {
    int (*get_device)(int *device, int ordinal) = nullptr;
    int (*create_context)(void **context, unsigned flags, int device) = nullptr;
    int (*destroy_context)(void *context) = nullptr;

    DriverCalls() {
        if (void *library = dlopen("libcuda.so.1", RTLD_NOW)) {
            get_device = reinterpret_cast<decltype(get_device)>(dlsym(library, "cuDeviceGet"));
            create_context = reinterpret_cast<decltype(create_context)>(dlsym(library, "cuCtxCreate_v2"));
            destroy_context = reinterpret_cast<decltype(destroy_context)>(dlsym(library, "cuCtxDestroy_v2"));
        }
    }
};

const DriverCalls &driver() {
    static const DriverCalls calls;
    return calls;
}

int create_context(llp_gpu &gpu) {
    if (!driver().get_device || !driver().create_context || !driver().destroy_context)
        return cudaErrorInsufficientDriver;
    int count = 0;
    int device = 0;
    int error = cudaGetDeviceCount(&count); // which starts the driver
    if (error == cudaSuccess)
        error = driver().get_device(&device, static_cast<int>(gpu.index));
    // Every wait sleeps, which leaves the core to the host's own work.
    return error == cudaSuccess ? driver().create_context(&gpu.context, cudaDeviceScheduleBlockingSync, device) : error;
}

} // namespace

bool llp_gpu_open(uint32_t index, llp_gpu *gpu, llp_gpu_problem *problem) {
    *gpu = {};
    gpu->index = index;
    const int error = create_context(*gpu);
    if (error == cudaSuccess)
        return true;
    gpu->context = nullptr;
    std::snprintf(problem->text, sizeof problem->text, "%s (CUDA error %d while opening it)",
                  cudaGetErrorString(static_cast<cudaError_t>(error)), error);
    return false;
}

void llp_gpu_close(llp_gpu *gpu) {
    llp_gpu_clear_shelf(gpu);
    if (gpu->context && driver().destroy_context)
        driver().destroy_context(gpu->context);
    gpu->context = nullptr;
}
