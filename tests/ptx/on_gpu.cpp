#include "tests/ptx/cases.hpp"

#include "kernels/cuda/gpu.h"

#include <cstdio>
#include <cstdlib>

std::string llp_test::open_device() {
    uint32_t count = 0;
    llp_gpu_problem problem;
    if (llp_gpu_count(&count, &problem))
        return "cuda";
    const char *demand = std::getenv("LLP_REQUIRE_GPU");
    const bool required = demand && *demand && std::string(demand) != "0";
    std::fprintf(stderr, "%s: this test needs a GPU: %s\n", required ? "FAILED" : "SKIPPED", problem.text);
    std::_Exit(required ? 1 : 77);
}

std::string llp_test::device_complaints() {
    return "";
}
