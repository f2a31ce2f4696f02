/* How many CPUs the process may keep busy. */
#ifndef LLP_CORE_CPU_QUOTA_H
#define LLP_CORE_CPU_QUOTA_H

#include <stdint.h>

#define LLP_MAX_THREADS 4096U

/* The first number in OMP_NUM_THREADS, as job schedulers set it, or else the usable CPUs. */
uint32_t llp_default_threads(void);

/* The CPUs in the affinity mask, capped by the container's quota. At least 1. */
uint32_t llp_usable_cpus(void);

/* The tightest quota, in CPUs rounded up, of this process's cgroup and its parents, under `root`; 0 if there is none.
 */
uint32_t llp_cgroup_cpu_quota(const char *root);

#endif
