#include "tests/ptx/machines.hpp"

#include "tests/support/catch.hpp"

namespace llp_test {

std::vector<llp_gamma> gammas(uint32_t count) {
    std::vector<llp_gamma> list;
    for (uint32_t i = 0; i < count; i++)
        list.push_back({1, 1U << (2 * i)});
    return list;
}

Lists medium_graph() {
    return with_degrees(simplified(clustered_graph(2200, 3, 1)), {1100}, 1);
}

rig::Setup machine_of(size_t gpus) {
    rig::Setup setup;
    setup.gpus.resize(gpus);
    for (rig::Gpu &gpu : setup.gpus)
        gpu.multiprocessors = 1;
    return setup;
}

std::string text(const Context &context, const std::string &key) {
    const char *value = llp_report_text(context, key.c_str());
    return value ? value : "(none)";
}

void require_right(const Context &context, Clustering &clustering) {
    clustering.restart();
    context.check(clustering.run(context));
    REQUIRE(device_complaints() == std::string());
    REQUIRE(clustering.wrong_runs() == Nodes{});
    REQUIRE(clustering.finished.size() == clustering.runs.size());
    REQUIRE(llp_memory_live_blocks(context.env()) == 0);
}

rig::Counts counts_of(const rig::Setup &setup, Clustering &clustering, Options options) {
    rig::boot(setup);
    require_right(Context(options), clustering);
    return rig::counts();
}

} // namespace llp_test
