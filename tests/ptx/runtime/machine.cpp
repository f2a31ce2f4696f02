// The machine, the calls that ask about it, and contexts.
#include "tests/ptx/runtime/machine.hpp"

#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace rig {
namespace {

struct Context {
    int gpu;
};

std::mutex lock;
thread_local Context *current_context;

cudaError_t check_gpu(const Call &call, int gpu) {
    if (call.error != cudaSuccess)
        return call.error;
    return gpu >= 0 && gpu < static_cast<int>(machine().devices.size()) ? cudaSuccess : cudaErrorInvalidDevice;
}

} // namespace

int default_capability() {
    const char *named = std::getenv("LLP_PTX_CAPABILITY");
    return named ? std::stoi(named) : 80;
}

Machine &machine() {
    static Machine only;
    return only;
}

void boot(const Setup &setup) {
    const std::lock_guard<std::mutex> guard(lock);
    if (machine().counts.live_objects != 0)
        throw std::logic_error("objects of the emulated runtime have leaked");
    machine() = {};
    machine().setup = setup;
    machine().counts.kernels_by_gpu.resize(setup.gpus.size());
    machine().random.seed(setup.seed);
    machine().devices.resize(setup.gpus.size(), {ptx::GlobalMemory(setup.finds_races)});
    machine().interpreter = std::make_unique<ptx::Interpreter>();
}

Counts counts() {
    const std::lock_guard<std::mutex> guard(lock);
    return machine().counts;
}

Call::Call(const char *name, Needs needs) : gpu(current_context ? current_context->gpu : -1), guard_(lock) {
    const Setup &setup = machine().setup;
    const int64_t number = machine().counts.calls++;
    if (number == setup.failing_call)
        machine().counts.failed_call = name;
    if (needs == CONTEXT && gpu < 0)
        error = violate(std::string(name) + " would start the primary context, which belongs to the application");
    else if (number == setup.failing_call || (setup.keeps_failing && number > setup.failing_call))
        error = cudaErrorUnknown;
    else if (setup.driver_version < CUDART_VERSION)
        error = cudaErrorInsufficientDriver;
    else if (gpu >= 0 && machine().devices[gpu].faulted)
        error = cudaErrorLaunchFailure;
}

cudaError_t violate(const std::string &rule) {
    machine().counts.violations.push_back(rule);
    return cudaErrorInvalidValue;
}

} // namespace rig

using namespace rig;

// The parameters keep the names that CUDA's headers give them.

const char *cudaGetErrorString(cudaError_t error) {
    return error == cudaErrorMemoryAllocation     ? "out of memory"
           : error == cudaErrorDevicesUnavailable ? "CUDA-capable device(s) is/are busy or unavailable"
                                                  : "emulated error";
}

cudaError_t cudaDriverGetVersion(int *driverVersion) {
    const Call call(__func__, Call::NOTHING);
    if (call.error == cudaErrorUnknown)
        return call.error;
    *driverVersion = machine().setup.driver_version;
    return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int *count) {
    const Call call(__func__, Call::NOTHING);
    if (call.error != cudaSuccess)
        return call.error;
    *count = static_cast<int>(machine().devices.size());
    return *count == 0 ? cudaErrorNoDevice : cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp *prop, int device) {
    const Call call(__func__, Call::NOTHING);
    if (const cudaError_t error = check_gpu(call, device))
        return error;
    const Gpu &model = machine().setup.gpus[device];
    *prop = {};
    std::snprintf(prop->name, sizeof prop->name, "Emulated GPU %d", device);
    prop->totalGlobalMem = model.memory;
    prop->major = model.capability / 10;
    prop->minor = model.capability % 10;
    prop->multiProcessorCount = model.multiprocessors;
    return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int *value, cudaDeviceAttr attr, int device) {
    const Call call(__func__, Call::NOTHING);
    if (const cudaError_t error = check_gpu(call, device))
        return error;
    *value = machine().setup.gpus[device].multiprocessors;
    return attr == cudaDevAttrMultiProcessorCount ? cudaSuccess : violate("that attribute is not emulated");
}

// The driver's own functions, which the product looks up by name. Their error codes are the runtime's.
// NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap sets these two names.
extern "C" {

void *__real_dlopen(const char *file, int flags);

void *__wrap_dlopen(const char *file, int flags) {
    return __real_dlopen(file && std::strcmp(file, "libcuda.so.1") == 0 ? nullptr : file, flags);
}
// NOLINTEND(bugprone-reserved-identifier)

int cuDeviceGet(int *device, int ordinal) {
    const Call call(__func__, Call::NOTHING);
    *device = ordinal;
    return check_gpu(call, ordinal);
}

int cuCtxCreate_v2(Context **context, unsigned /*flags*/, int device) {
    const Call call(__func__, Call::NOTHING);
    if (const cudaError_t error = check_gpu(call, device))
        return error;
    if (current_context)
        return violate("a thread makes a second context");
    if (machine().setup.gpus[device].busy)
        return cudaErrorDevicesUnavailable;
    create(call, context, {device});
    current_context = *context;
    machine().counts.contexts++;
    return cudaSuccess;
}

int cuCtxDestroy_v2(Context *context) {
    const Call call(__func__);
    if (context != current_context)
        return violate("a thread destroys a context that is not its own");
    machine().devices[call.gpu].faulted = false;
    current_context = nullptr;
    return destroy(call, context);
}
}
