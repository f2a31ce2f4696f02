#include "host/core/topology.h"

#include "host/core/report.h"

#include <hwloc.h>
#include <stdlib.h>
#include <strings.h>

/* The handle is hwloc's own, cut down to the affinity mask. */
static hwloc_topology_t handle(const llp_topology *topology) {
    return (hwloc_topology_t)(uintptr_t)topology; // NOLINT(performance-no-int-to-ptr): hwloc's queries take no const
}

static bool restrict_to_affinity(hwloc_topology_t machine) {
    if (!hwloc_topology_is_thissystem(machine))
        return true;
    hwloc_bitmap_t allowed = hwloc_bitmap_alloc();
    const bool restricted = allowed && hwloc_get_cpubind(machine, allowed, HWLOC_CPUBIND_THREAD) == 0 &&
                            hwloc_topology_restrict(machine, allowed, HWLOC_RESTRICT_FLAG_REMOVE_CPULESS) == 0;
    hwloc_bitmap_free(allowed);
    return restricted;
}

llp_topology *llp_topology_load(void) {
    hwloc_topology_t machine = NULL;
    if (hwloc_topology_init(&machine) != 0)
        return NULL;
    hwloc_topology_set_flags(machine, HWLOC_TOPOLOGY_FLAG_DONT_CHANGE_BINDING);
    if (hwloc_topology_load(machine) == 0 && restrict_to_affinity(machine))
        return (llp_topology *)machine;
    hwloc_topology_destroy(machine);
    return NULL;
}

void llp_topology_free(llp_topology *topology) {
    if (topology)
        hwloc_topology_destroy(handle(topology));
}

static uint32_t count_of(const llp_topology *topology, hwloc_obj_type_t type) {
    const int count = topology ? hwloc_get_nbobjs_by_type(handle(topology), type) : 0;
    return count > 0 ? (uint32_t)count : 1;
}

void llp_topology_describe(llp_env *env, const llp_topology *topology) {
    hwloc_obj_t package = topology ? hwloc_get_obj_by_type(handle(topology), HWLOC_OBJ_PACKAGE, 0) : NULL;
    const char *model = package ? hwloc_obj_get_info_by_name(package, "CPUModel") : NULL;
    llp_report_string(env, model ? model : "unknown", "cpu.model");
    llp_report_count(env, count_of(topology, HWLOC_OBJ_PACKAGE), "cpu.packages");
    llp_report_count(env, count_of(topology, HWLOC_OBJ_NUMANODE), "cpu.numa_nodes");
    llp_report_count(env, count_of(topology, HWLOC_OBJ_CORE), "cpu.cores");
    llp_report_count(env, count_of(topology, HWLOC_OBJ_PU), "cpu.hardware_threads");
}

const struct hwloc_bitmap_s *llp_topology_cpus(const llp_topology *topology, uint32_t thread, uint32_t threads) {
    const uint64_t cpus = count_of(topology, HWLOC_OBJ_PU);
    const unsigned middle = (unsigned)((2 * (uint64_t)thread + 1) * cpus / (2 * (uint64_t)threads));
    hwloc_obj_t place = topology ? hwloc_get_obj_by_type(handle(topology), HWLOC_OBJ_PU, middle) : NULL;
    /* A NUMA node hangs from the object whose CPUs are nearest to it. */
    while (place && threads != cpus && !place->memory_arity && place->parent)
        place = place->parent;
    return place ? place->cpuset : NULL;
}

struct hwloc_bitmap_s *llp_topology_bind(const llp_topology *topology, uint32_t thread, uint32_t threads) {
    /* A user who sets this places the program's threads in some other way. */
    const char *placement = getenv("OMP_PROC_BIND");
    if (!topology || (placement && strcasecmp(placement, "false") != 0))
        return NULL;
    hwloc_bitmap_t earlier = hwloc_bitmap_alloc();
    hwloc_const_bitmap_t cpus = llp_topology_cpus(topology, thread, threads);
    const bool bound = earlier && cpus && hwloc_get_cpubind(handle(topology), earlier, HWLOC_CPUBIND_THREAD) == 0 &&
                       hwloc_set_cpubind(handle(topology), cpus, HWLOC_CPUBIND_THREAD) == 0;
    if (bound)
        return earlier;
    hwloc_bitmap_free(earlier);
    return NULL;
}

void llp_topology_unbind(const llp_topology *topology, struct hwloc_bitmap_s *earlier) {
    if (earlier)
        hwloc_set_cpubind(handle(topology), earlier, HWLOC_CPUBIND_THREAD);
    hwloc_bitmap_free(earlier);
}
