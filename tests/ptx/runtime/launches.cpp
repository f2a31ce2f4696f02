// Finds a kernel's PTX from its address on the host, and launches it.
#include "tests/ptx/runtime/machine.hpp"

#include <fatbinary_section.h>

#include <cstring>
#include <numeric>
#include <string_view>

using namespace rig;

namespace {

constexpr unsigned MAX_GRID_BLOCKS = 0x7FFFFFFF;
constexpr size_t MAX_SHARED_BYTES = 48 << 10;
constexpr size_t MAX_PARAMETER_BYTES = 4 << 10;

// The PTX texts of one object file, by the compute capability that each is for.
using Module = std::map<int, const char *>;

struct Function {
    const Module *module;
    std::string name;
};

// Object files register themselves before main, in no fixed order.
std::map<const void *, Function> &functions() {
    static std::map<const void *, Function> all;
    return all;
}

// The binary's header gives its length. The build tells nvcc not to compress it, so the texts can be searched for.
Module texts_in(const unsigned long long *binary) {
    const std::string_view bytes(reinterpret_cast<const char *>(binary + 2), binary[1]);
    const std::string_view target = "\n.target sm_";
    Module texts;
    for (size_t place = 0; (place = bytes.find(target, place)) != std::string_view::npos; place += target.size())
        texts[std::stoi(std::string(bytes.substr(place + target.size(), 3)))] = bytes.data() + place;
    return texts;
}

// As the driver does, it takes the newest PTX that is not newer than the GPU.
const ptx::Kernel &kernel_for(const void *address, int gpu) {
    static std::map<const char *, Kernels> unedited;
    const Function &function = functions().at(address);
    const auto newer = function.module->upper_bound(machine().setup.gpus[gpu].capability);
    if (newer == function.module->begin())
        throw ptx::Violation("there is no PTX for this GPU");
    const char *text = std::prev(newer)->second;
    const auto &edit = machine().setup.edit_ptx;
    Kernels &kernels = (edit ? machine().edited : unedited)[text];
    if (kernels.empty())
        kernels = ptx::parse_kernels(edit ? edit(text) : text);
    return kernels.at(function.name);
}

void check_limits(const cudaLaunchConfig_t &config, const ptx::Kernel &kernel) {
    const dim3 grid = config.gridDim;
    const dim3 block = config.blockDim;
    const size_t shared = std::accumulate(kernel.shared_variables.begin(), kernel.shared_variables.end(), size_t{0});
    if (grid.x < 1 || grid.x > MAX_GRID_BLOCKS || block.x < 1 || block.x > kernel.max_threads ||
        shared + config.dynamicSmemBytes > MAX_SHARED_BYTES || kernel.parameter_bytes() > MAX_PARAMETER_BYTES)
        throw ptx::Violation("a launch beyond the hardware's limits");
    if (grid.y != 1 || grid.z != 1 || block.y != 1 || block.z != 1 || config.numAttrs != 0)
        throw ptx::Violation("only plain launches in one dimension are emulated");
}

ptx::Launch launch_of(const cudaLaunchConfig_t &config, const ptx::Kernel &kernel, void **arguments, int gpu) {
    std::vector<uint8_t> parameters(kernel.parameter_bytes());
    for (const ptx::Parameter &parameter : kernel.parameters)
        std::memcpy(&parameters[parameter.offset], *arguments++, parameter.bytes);
    return {&kernel,
            config.gridDim.x,
            config.blockDim.x,
            parameters,
            &machine().devices[gpu].memory,
            &machine().random,
            machine().setup.latencies,
            machine().setup.most_instructions};
}

void execute(const ptx::Launch &launch, int gpu) {
    Device &device = machine().devices[gpu];
    if (device.faulted)
        return;
    machine().counts.kernels++;
    machine().counts.kernels_by_gpu[gpu]++;
    if (machine().setup.passes_over && machine().setup.passes_over(launch))
        return;
    try {
        const ptx::LaunchCounts counts = machine().interpreter->run(launch);
        if (machine().setup.on_launch)
            machine().setup.on_launch(launch, counts);
    } catch (const ptx::Violation &violation) {
        device.faulted = true;
        violate(violation.what());
    }
}

} // namespace

cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t *config, const void *func, void **args) {
    const Call call(__func__);
    if (call.gpu < 0)
        return call.error;
    try {
        const ptx::Kernel &kernel = kernel_for(func, call.gpu);
        check_limits(*config, kernel);
        const auto run = [launch = launch_of(*config, kernel, args, call.gpu), gpu = call.gpu] {
            execute(launch, gpu);
        };
        return enqueue(call, config->stream, {Operation::KERNEL, run, nullptr});
    } catch (const ptx::Violation &violation) {
        return violate(violation.what());
    }
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int *numBlocks, const void *, int, size_t,
                                                                   unsigned) {
    const Call call(__func__);
    if (call.error == cudaSuccess)
        *numBlocks = machine().setup.gpus[call.gpu].blocks_per_multiprocessor;
    return call.error;
}

// What nvcc's generated host code calls. The last four serve only the <<<...>>> syntax, which the product does not use.
// NOLINTBEGIN(bugprone-reserved-identifier)
// clang-format off
extern "C" {

void *__cudaRegisterFatBinary(const __fatBinC_Wrapper_t *wrapper) { return new Module(texts_in(wrapper->data)); }
void __cudaRegisterFunction(const Module *module, const void *address, const char *name) {
    functions()[address] = {module, name};
}
void __cudaUnregisterFatBinary(const Module *module) { delete module; }
void __cudaRegisterFatBinaryEnd() {}
void __cudaRegisterVar() {}
char __cudaInitModule() { return 1; }

cudaError_t __cudaPopCallConfiguration() { return cudaErrorNotSupported; }
cudaError_t __cudaGetKernel() { return cudaErrorNotSupported; }
cudaError_t __cudaLaunchKernel() { return cudaErrorNotSupported; }
cudaError_t cudaLaunchKernel(const void *, dim3, dim3, void **, size_t, cudaStream_t) { return cudaErrorNotSupported; }
}
// clang-format on
// NOLINTEND(bugprone-reserved-identifier)
