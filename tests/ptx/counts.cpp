// Clusters a real graph on the PTX for an A100, checks the result against the CPU's, and prints what the kernels did.
// Usage: gpu_counts [--races] GRAPH [OPTION=VALUE...], with llp's options, such as level=fast or shuffle=true.
#include "tests/ptx/model.hpp"
#include "tests/support/fixtures.hpp"

#include <cxxabi.h>

#include <algorithm>
#include <cstdio>
#include <regex>

using llp_test::Context;

namespace {

using Arguments = std::vector<std::string>;

std::string short_name(const std::string &mangled) {
    const std::unique_ptr<char, void (*)(void *)> full(abi::__cxa_demangle(mangled.c_str(), nullptr, nullptr, nullptr),
                                                       std::free);
    return std::regex_replace(full.get(), std::regex(R"(.*\)::(\w+)\(.*)"), "$1");
}

std::vector<uint32_t> order_on(const char *device, Context &context, const Arguments &arguments) {
    context.set("device", device);
    for (size_t place = 1; place < arguments.size(); place++) {
        const size_t equals = arguments[place].find('=');
        context.set(arguments[place].substr(0, equals), arguments[place].substr(equals + 1));
    }
    llp_graph *graph = nullptr;
    llp_node_map *order = nullptr;
    context.check(llp_graph_read(context, arguments[0].c_str(), &graph));
    const llp_status status = llp_order(context, graph, &order);
    llp_graph_free(graph);
    for (const std::string &violation : rig::counts().violations)
        std::printf("VIOLATION: %s\n", violation.c_str());
    context.check(status);
    std::vector<uint32_t> values(llp_node_map_values(order), llp_node_map_values(order) + llp_node_map_size(order));
    llp_node_map_free(order);
    return values;
}

void print_row(const std::string &name, const model::Totals &totals, double scanned_arcs) {
    std::printf("%-16s %9llu %13.3f %9.3f %9.3f %13.2f\n", name.c_str(),
                static_cast<unsigned long long>(totals.launches),
                static_cast<double>(totals.warp_instructions) / scanned_arcs,
                static_cast<double>(totals.sectors) / scanned_arcs,
                static_cast<double>(totals.global_atomics) / scanned_arcs, totals.seconds * 1e3);
}

int count(const Arguments &arguments, bool finds_races) {
    std::map<const ptx::Kernel *, model::Totals> by_kernel;
    model::Totals all;
    rig::Setup setup;
    setup.gpus = {model::a100()};
    setup.finds_races = finds_races;
    setup.latencies = &model::A100_LATENCIES;
    setup.on_launch = [&](const ptx::Launch &launch, const ptx::LaunchCounts &counts) {
        by_kernel[launch.kernel].add(counts);
        all.add(counts);
    };
    rig::boot(setup);
    Context on_gpu;
    Context on_cpu;
    const bool same = order_on("cuda", on_gpu, arguments) == order_on("cpu", on_cpu, arguments);

    const double scanned_arcs = llp_report_number(on_gpu, "apm.scanned_arcs");
    std::printf("%.0f scanned arcs in %.0f rounds of %.0f gammas. The self-check is counted too.\n", scanned_arcs,
                llp_report_number(on_gpu, "apm.rounds"), llp_report_number(on_gpu, "gpu_usage.0.gammas"));
    std::printf("%-26s %33s\n", "", "For each scanned arc:");
    std::printf("%-16s %9s %13s %9s %9s %13s\n", "Kernel", "Launches", "instructions", "sectors", "atomics",
                "Modelled ms");
    for (const auto &[kernel, totals] : by_kernel)
        print_row(short_name(kernel->name), totals, scanned_arcs);
    print_row("All", all, scanned_arcs);
    std::printf("Modelled rate on an A100: %.1f G arcs/s\n", scanned_arcs / all.seconds / 1e9);
    std::printf("Device bytes: %.0f in all\n", llp_report_number(on_gpu, "gpu_usage.0.memory_bytes"));
    std::printf("Races: %s\nThe order %s the CPU's.\n", finds_races ? "none" : "not looked for",
                same ? "equals" : "DIFFERS FROM");
    return same ? 0 : 1;
}

} // namespace

int main(int argc, char **argv) {
    const bool finds_races = argc > 1 && std::string(argv[1]) == "--races";
    const Arguments arguments(argv + 1 + finds_races, argv + argc);
    try {
        if (arguments.empty())
            throw std::runtime_error("usage: gpu_counts [--races] GRAPH [OPTION=VALUE...]");
        return count(arguments, finds_races);
    } catch (const std::exception &error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
