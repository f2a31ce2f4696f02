// Thread placement, on machines that hwloc makes up.
#include "tests/support/catch.hpp"

#include <hwloc.h>
#include <memory>
#include <set>

extern "C" {
#include "host/core/topology.h"
}

namespace {

// Two NUMA nodes of 24 CPUs each, of which the process may use those in the list.
class Machine {
public:
    explicit Machine(const char *usable) {
        REQUIRE(hwloc_topology_init(&machine_) == 0);
        REQUIRE(hwloc_topology_set_synthetic(machine_, "pack:2 numa:1 core:24 pu:1") == 0);
        REQUIRE(hwloc_topology_load(machine_) == 0);
        const std::unique_ptr<hwloc_bitmap_s, decltype(&hwloc_bitmap_free)> cpus(hwloc_bitmap_alloc(),
                                                                                 hwloc_bitmap_free);
        REQUIRE(hwloc_bitmap_list_sscanf(cpus.get(), usable) == 0);
        REQUIRE(hwloc_topology_restrict(machine_, cpus.get(), HWLOC_RESTRICT_FLAG_REMOVE_CPULESS) == 0);
    }
    ~Machine() { hwloc_topology_destroy(machine_); }
    Machine(const Machine &) = delete;
    Machine &operator=(const Machine &) = delete;

    // Each thread's CPUs, as a list such as "1-23".
    std::multiset<std::string> places(uint32_t threads) const {
        std::multiset<std::string> all;
        for (uint32_t thread = 0; thread < threads; thread++) {
            char text[64];
            hwloc_bitmap_list_snprintf(text, sizeof text,
                                       llp_topology_cpus(reinterpret_cast<llp_topology *>(machine_), thread, threads));
            all.insert(text);
        }
        return all;
    }

private:
    hwloc_topology_t machine_ = nullptr;
};

} // namespace

TEST_CASE("with 23 CPUs on one NUMA node and 1 on the other, the lone CPU gets only its share of the threads") {
    const Machine machine("1-24");
    for (int cpu = 1; cpu <= 24; cpu++)
        CHECK(machine.places(24).count(std::to_string(cpu)) == 1);
    for (uint32_t threads = 1; threads <= 100; threads += 1 + (threads == 23)) {
        CAPTURE(threads);
        const auto places = machine.places(threads);
        CHECK(places.count("1-23") + places.count("24") == threads);
        CHECK(std::abs(static_cast<double>(places.count("24")) - threads / 24.0) <= 0.5);
    }
}

TEST_CASE("a job that does not fill the machine is spread evenly, and may run anywhere in each NUMA node") {
    const auto places = Machine("0-47").places(24);
    CHECK(places.count("0-23") == 12);
    CHECK(places.count("24-47") == 12);
    CHECK(Machine("30-35").places(4).count("30-35") == 4);
    CHECK(llp_topology_cpus(nullptr, 0, 2) == nullptr);
}
