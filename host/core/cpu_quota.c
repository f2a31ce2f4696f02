#include "host/core/cpu_quota.h"

#include "host/core/cgroup.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>

/* The kernel refuses a mask that is narrower than its own, which has at most this many bits. */
#define MOST_CPUS 8192

static void tighten(void *state, const char *folder) {
    uint32_t *tightest = state;
    uint64_t quota_and_period[2];
    if (!llp_cgroup_read(folder, "cpu.max", quota_and_period, 2) &&
        !(llp_cgroup_read(folder, "cpu.cfs_quota_us", &quota_and_period[0], 1) &&
          llp_cgroup_read(folder, "cpu.cfs_period_us", &quota_and_period[1], 1)))
        return;
    if (quota_and_period[0] == 0 || quota_and_period[1] == 0)
        return;
    const uint64_t cpus = (quota_and_period[0] - 1) / quota_and_period[1] + 1;
    if (cpus <= UINT32_MAX && (*tightest == 0 || cpus < *tightest))
        *tightest = (uint32_t)cpus;
}

uint32_t llp_cgroup_cpu_quota(const char *root) {
    uint32_t tightest = 0;
    llp_cgroup_visit(root, "cpu", tighten, &tightest);
    return tightest;
}

uint32_t llp_usable_cpus(void) {
    cpu_set_t mask[MOST_CPUS / CPU_SETSIZE];
    const uint32_t allowed =
        sched_getaffinity(0, sizeof mask, mask) == 0 ? (uint32_t)CPU_COUNT_S(sizeof mask, mask) : 1;
    const uint32_t quota = llp_cgroup_cpu_quota("");
    return quota && quota < allowed ? quota : allowed;
}

/* The variable may hold a list, for nested loops. Anything else that is not a positive number is ignored. */
uint32_t llp_default_threads(void) {
    const char *text = getenv("OMP_NUM_THREADS");
    char *end = NULL;
    const long asked = text ? strtol(text, &end, 10) : 0;
    if (asked < 1 || !strchr(", \t", *end))
        return llp_usable_cpus();
    return asked < LLP_MAX_THREADS ? (uint32_t)asked : LLP_MAX_THREADS;
}
