// Clusters a real graph on the PTX for an A100, checks the result against the CPU's, and prints what the kernels did.
//
// Usage: gpu_counts GRAPH [OPTION=VALUE...], with llp's options, such as level=fast or shuffle=1, and two of its own:
//   sample=N    interprets only one batch in N, and scales their counts by the arcs that all batches scan
//   races=true  also looks for races, which takes longer and eight times the memory
#include "tests/ptx/model.hpp"
#include "tests/ptx/shortcut.hpp"
#include "tests/support/fixtures.hpp"

#include <cxxabi.h>

#include <cstdio>
#include <regex>

using llp_test::Context;

namespace {

using Options = std::map<std::string, std::string>;

class Meter {
public:
    explicit Meter(uint64_t sample) : sample_(sample) {}

    // Whether the launch is left out of the sample. Its work is then done here.
    bool passes_over(const ptx::Launch &launch) {
        const std::string &name = name_of(launch);
        totals_[name].launches++;
        if (name == "decide") {
            const auto arcs = static_cast<double>(shortcut_.scanned_arcs(launch));
            batch_is_sampled_ = totals_[name].launches % sample_ == 0;
            all_arcs_ += arcs;
            sampled_arcs_ += batch_is_sampled_ ? arcs : 0;
            if (!batch_is_sampled_)
                shortcut_.decide(launch);
        }
        return is_sampled_kernel(name) && !batch_is_sampled_;
    }

    void add(const ptx::Launch &launch, const ptx::LaunchCounts &counts) { totals_[name_of(launch)].add(counts); }

    void print(double scanned_arcs) const {
        model::Totals all;
        std::printf("%59s\n%-16s %9s %13s %9s %9s %13s\n", "For each scanned arc:", "Kernel", "Launches",
                    "instructions", "sectors", "atomics", "Modelled ms");
        for (const auto &[name, counted] : totals_) {
            model::Totals scaled;
            scaled.add(counted, is_sampled_kernel(name) ? all_arcs_ / sampled_arcs_ : 1);
            all.add(scaled, 1);
            print_row(name, scaled, scanned_arcs);
        }
        print_row("All", all, scanned_arcs);
        std::printf("Modelled rate on an A100: %.1f G arcs/s\n", scanned_arcs / all.seconds() / 1e9);
    }

private:
    static bool is_sampled_kernel(const std::string &name) { return name == "decide" || name == "settle_hubs"; }

    static void print_row(const std::string &name, const model::Totals &totals, double arcs) {
        std::printf("%-16s %9.0f %13.3f %9.3f %9.3f %13.2f\n", name.c_str(), static_cast<double>(totals.launches),
                    totals.warp_instructions / arcs, totals.sectors / arcs, totals.global_atomics / arcs,
                    totals.seconds() * 1e3);
    }

    const std::string &name_of(const ptx::Launch &launch) {
        std::string &name = names_[launch.kernel];
        if (name.empty()) {
            char *full = abi::__cxa_demangle(launch.kernel->name.c_str(), nullptr, nullptr, nullptr);
            name = std::regex_replace(full, std::regex(R"(.*\)::(\w+)\(.*)"), "$1");
            std::free(full);
        }
        return name;
    }

    uint64_t sample_;
    bool batch_is_sampled_ = true;
    double all_arcs_ = 0;
    double sampled_arcs_ = 0;
    Shortcut shortcut_;
    std::map<const ptx::Kernel *, std::string> names_;
    std::map<std::string, model::Totals> totals_;
};

std::vector<uint32_t> order_on(const char *device, Context &context, const char *path, const Options &options) {
    context.set("device", device);
    for (const auto &[name, value] : options)
        if (name != "sample" && name != "races")
            context.set(name, value);
    llp_graph *graph = nullptr;
    llp_node_map *order = nullptr;
    context.check(llp_graph_read(context, path, &graph));
    const llp_status status = llp_order(context, graph, &order);
    llp_graph_free(graph);
    for (const std::string &violation : rig::counts().violations)
        std::printf("VIOLATION: %s\n", violation.c_str());
    context.check(status);
    std::vector<uint32_t> values(llp_node_map_values(order), llp_node_map_values(order) + llp_node_map_size(order));
    llp_node_map_free(order);
    return values;
}

bool count(const char *path, const Options &options) {
    Meter meter(std::max(1, std::stoi(options.at("sample"))));
    rig::Setup setup;
    setup.gpus = {model::a100()};
    setup.finds_races = options.at("races") == "true";
    setup.latencies = &model::A100_LATENCIES;
    setup.passes_over = [&](const ptx::Launch &launch) { return meter.passes_over(launch); };
    setup.on_launch = [&](const ptx::Launch &launch, const ptx::LaunchCounts &counts) { meter.add(launch, counts); };
    rig::boot(setup);
    Context on_gpu;
    Context on_cpu;
    const bool same = order_on("cuda", on_gpu, path, options) == order_on("cpu", on_cpu, path, options);

    const auto figure = [&](const char *key) { return llp_report_number(on_gpu, key); };
    std::printf("%.0f scanned arcs in %.0f rounds of %.0f gammas. The self-check's launches are counted too.\n",
                figure("apm.scanned_arcs"), figure("apm.rounds"), figure("gpu_usage.0.gammas"));
    meter.print(figure("apm.scanned_arcs"));
    std::printf("Device bytes for each of %.0f symmetrized arcs: %.2f for the lists, %.2f in all\n",
                figure("gpu_usage.0.arcs"), figure("gpu_usage.0.list_bytes") / figure("gpu_usage.0.arcs"),
                figure("gpu_usage.0.memory_bytes") / figure("gpu_usage.0.arcs"));
    std::printf("Races: %s\nThe order %s the CPU's.\n", setup.finds_races ? "none" : "not looked for",
                same ? "equals" : "DIFFERS FROM");
    return same;
}

} // namespace

int main(int argc, char **argv) {
    Options options = {{"sample", "1"}, {"races", "false"}};
    for (int place = 2; place < argc; place++) {
        const std::string argument = argv[place];
        options[argument.substr(0, argument.find('='))] = argument.substr(argument.find('=') + 1);
    }
    try {
        if (argc < 2)
            throw std::runtime_error("usage: gpu_counts GRAPH [sample=N] [races=true] [OPTION=VALUE...]");
        return count(argv[1], options) ? 0 : 1;
    } catch (const std::exception &error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
