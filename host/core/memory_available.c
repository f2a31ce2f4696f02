#include "host/core/memory_available.h"

#include "host/core/cgroup.h"
#include "host/core/env.h"
#include "host/core/thread_pool.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

/* One part in this many stays free, for page tables, the cache of mapped files and other libraries. */
#define MARGIN_DIVISOR 16U

/* The number after `key` at the start of a line, in bytes if it is in kB, or else `missing`. */
static uint64_t read_field(const char *folder, const char *name, const char *key, uint64_t missing) {
    char text[PATH_MAX];
    FILE *file = snprintf(text, sizeof text, "%s/%s", folder, name) < (int)sizeof text ? fopen(text, "re") : NULL;
    if (!file)
        return missing;
    uint64_t value = missing;
    while (fgets(text, sizeof text, file))
        if (strncmp(text, key, strlen(key)) == 0) {
            value = strtoull(text + strlen(key), NULL, 10) * (strstr(text, " kB") ? 1024 : 1);
            break;
        }
    fclose(file);
    return value;
}

static void tighten_by_group(void *state, const char *folder) {
    static const struct {
        const char *limit, *usage, *active_cache, *inactive_cache;
    } kinds[] = {
        {"memory.max", "memory.current", "active_file ", "inactive_file "},
        {"memory.high", "memory.current", "active_file ", "inactive_file "},
        {"memory.limit_in_bytes", "memory.usage_in_bytes", "total_active_file ", "total_inactive_file "},
    };
    uint64_t *least = state;
    for (size_t i = 0; i < LLP_COUNT(kinds); i++) {
        uint64_t limit = 0;
        uint64_t usage = 0;
        if (!llp_cgroup_read(folder, kinds[i].limit, &limit, 1))
            continue;
        llp_cgroup_read(folder, kinds[i].usage, &usage, 1);
        const uint64_t cache = read_field(folder, "memory.stat", kinds[i].active_cache, 0) +
                               read_field(folder, "memory.stat", kinds[i].inactive_cache, 0);
        *least = LLP_MIN(*least, llp_excess(limit, llp_excess(usage, cache)));
    }
}

/* What a resource limit leaves. The stacks of threads that have yet to start will count against it. */
static uint64_t left_under(const struct rlimit *limit, const char *root, const char *usage_key, uint32_t threads) {
    if (limit->rlim_cur >= LLP_UNLIMITED)
        return LLP_UNLIMITED;
    const uint64_t unborn = llp_excess(threads, read_field(root, "proc/self/status", "Threads:", 1));
    return llp_excess(limit->rlim_cur,
                      read_field(root, "proc/self/status", usage_key, 0) + unborn * llp_thread_stack_bytes());
}

llp_available llp_memory_available(const char *root, uint32_t threads, uint32_t sharers) {
    struct rlimit data = {RLIM_INFINITY, RLIM_INFINITY};
    struct rlimit space = data;
    getrlimit(RLIMIT_DATA, &data);
    getrlimit(RLIMIT_AS, &space);
    uint64_t memory = read_field(root, "proc/meminfo", "MemAvailable:", LLP_UNLIMITED);
    llp_cgroup_visit(root, "memory", tighten_by_group, &memory);
    const uint64_t data_left = left_under(&data, root, "VmData:", threads);
    const uint64_t space_left = left_under(&space, root, "VmSize:", threads);
    memory = LLP_MIN(memory / sharers, data_left);
    return (llp_available){memory - memory / MARGIN_DIVISOR, space_left - space_left / MARGIN_DIVISOR};
}
