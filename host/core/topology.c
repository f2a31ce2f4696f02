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

uint32_t llp_topology_domains(const llp_topology *topology) {
    return count_of(topology, HWLOC_OBJ_NUMANODE);
}

void llp_topology_describe(llp_env *env, const llp_topology *topology) {
    hwloc_obj_t package = topology ? hwloc_get_obj_by_type(handle(topology), HWLOC_OBJ_PACKAGE, 0) : NULL;
    const char *model = package ? hwloc_obj_get_info_by_name(package, "CPUModel") : NULL;
    llp_report_string(env, model ? model : "unknown", "cpu.model");
    llp_report_count(env, count_of(topology, HWLOC_OBJ_PACKAGE), "cpu.packages");
    llp_report_count(env, llp_topology_domains(topology), "cpu.numa_nodes");
    llp_report_count(env, count_of(topology, HWLOC_OBJ_CORE), "cpu.cores");
    llp_report_count(env, count_of(topology, HWLOC_OBJ_PU), "cpu.hardware_threads");
}

/*
 * A thread gets one hardware thread only when the job fills its domain. Otherwise it may run anywhere in the domain,
 * so that two small jobs on one machine do not crowd on to the same cores.
 */
static bool find_cpus(const llp_topology *topology, llp_place place, hwloc_bitmap_t cpus) {
    hwloc_topology_t machine = handle(topology);
    const uint32_t numa_nodes = llp_topology_domains(topology);
    for (uint32_t i = 0; i < numa_nodes; i++) {
        hwloc_obj_t numa_node = hwloc_get_obj_by_type(machine, HWLOC_OBJ_NUMANODE, i);
        if (numa_node && i * place.domains / numa_nodes == place.domain &&
            hwloc_bitmap_or(cpus, cpus, numa_node->cpuset) != 0)
            return false;
    }
    if (hwloc_bitmap_weight(cpus) != (int)place.ranks)
        return !hwloc_bitmap_iszero(cpus);
    hwloc_obj_t own = hwloc_get_obj_inside_cpuset_by_type(machine, cpus, HWLOC_OBJ_PU, place.rank);
    return own && hwloc_bitmap_copy(cpus, own->cpuset) == 0;
}

struct hwloc_bitmap_s *llp_topology_bind(const llp_topology *topology, llp_place place) {
    /* A user who sets this places the program's threads in some other way. */
    const char *placement = getenv("OMP_PROC_BIND");
    if (!topology || (placement && strcasecmp(placement, "false") != 0))
        return NULL;
    hwloc_bitmap_t earlier = hwloc_bitmap_alloc();
    hwloc_bitmap_t cpus = hwloc_bitmap_alloc();
    const bool bound = earlier && cpus && find_cpus(topology, place, cpus) &&
                       hwloc_get_cpubind(handle(topology), earlier, HWLOC_CPUBIND_THREAD) == 0 &&
                       hwloc_set_cpubind(handle(topology), cpus, HWLOC_CPUBIND_THREAD) == 0;
    hwloc_bitmap_free(cpus);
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
