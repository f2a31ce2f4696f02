#include "tests/ptx/cases.hpp"
#include "tests/ptx/rig.hpp"

// Each use gets another order of threads and another size of grid.
std::string llp_test::open_device() {
    static uint64_t uses = 0;
    rig::Setup setup;
    setup.seed = ++uses;
    setup.gpus[0].multiprocessors = static_cast<int>(1 + uses % 3);
    rig::boot(setup);
    return "cuda";
}

std::string llp_test::device_complaints() {
    const rig::Counts counts = rig::counts();
    std::string complaints = counts.live_objects == 0 ? "" : "leak; ";
    for (const std::string &violation : counts.violations)
        complaints += violation + "; ";
    return complaints;
}
