/* The cores and NUMA nodes that the process may use, and placing threads on them, through hwloc. */
#ifndef LLP_CORE_TOPOLOGY_H
#define LLP_CORE_TOPOLOGY_H

#include "host/core/env.h"

typedef struct llp_topology llp_topology;

/* Placement only helps speed, so where hwloc cannot see the machine this gives NULL, which every function accepts. */
llp_topology *llp_topology_load(void);
void llp_topology_free(llp_topology *topology);

/* Adds the processor's model and counts to the report's "cpu". */
void llp_topology_describe(llp_env *env, const llp_topology *topology);

/*
 * The CPUs on which one of `threads` threads should run. Threads are spread evenly over the CPUs, so each NUMA node
 * gets them in proportion to its usable ones. A thread gets one CPU only when the job fills them all. Otherwise it may
 * run anywhere in its NUMA node, so that two small jobs on one machine do not crowd on to the same cores.
 */
const struct hwloc_bitmap_s *llp_topology_cpus(const llp_topology *topology, uint32_t thread, uint32_t threads);

/* Binds the calling thread to those, and returns what llp_topology_unbind needs to put its affinity back. */
struct hwloc_bitmap_s *llp_topology_bind(const llp_topology *topology, uint32_t thread, uint32_t threads);
void llp_topology_unbind(const llp_topology *topology, struct hwloc_bitmap_s *earlier);

#endif
