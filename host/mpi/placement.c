#include "host/mpi/placement.h"

#include <limits.h>
#include <mpi.h>
#include <stdlib.h>
#include <string.h>

/* 4,096 hardware threads. */
#define MASK_WORDS 64

static void read_binding(llp_mpi_placement *placement, unsigned long *mask) {
    if (hwloc_topology_init(&placement->topology) != 0) {
        placement->topology = NULL;
        return;
    }
    placement->cores = hwloc_bitmap_alloc();
    if (placement->cores && hwloc_topology_load(placement->topology) == 0 &&
        hwloc_get_cpubind(placement->topology, placement->cores, HWLOC_CPUBIND_PROCESS) == 0)
        hwloc_bitmap_to_ulongs(placement->cores, MASK_WORDS, mask);
    else
        llp_mpi_placement_free(placement);
}

/* Collective. The ranks on the machine that have exactly this mask, and this one's place among them. */
static void count_sharers(MPI_Comm machine, const unsigned long *mask, int *place, int *sharers) {
    unsigned long hash = 0;
    MPI_Comm same;
    for (int word = 0; word < MASK_WORDS; word++)
        hash = (hash * 31 + mask[word] % INT_MAX) % (INT_MAX - 18);
    MPI_Comm_split(machine, (int)hash, 0, &same);
    MPI_Comm_rank(same, place);
    MPI_Comm_size(same, sharers);
    MPI_Comm_free(&same);
}

/* hwloc keeps sockets, caches and the threads of a core together. */
static void bind_share(hwloc_topology_t topology, hwloc_const_cpuset_t cores, int place, int sharers) {
    hwloc_topology_t allowed = NULL;
    hwloc_cpuset_t *shares = calloc((size_t)sharers, sizeof(hwloc_cpuset_t));
    if (shares && hwloc_topology_dup(&allowed, topology) == 0) {
        if (hwloc_topology_restrict(allowed, cores, 0) == 0) {
            hwloc_obj_t root = hwloc_get_root_obj(allowed);
            if (hwloc_distrib(allowed, &root, 1, shares, (unsigned)sharers, INT_MAX, 0) == 0 && shares[place])
                hwloc_set_cpubind(topology, shares[place], HWLOC_CPUBIND_PROCESS);
        }
        hwloc_topology_destroy(allowed);
    }
    for (int i = 0; shares && i < sharers; i++)
        hwloc_bitmap_free(shares[i]);
    free(shares);
}

void llp_mpi_take_cores(llp_mpi_placement *placement) {
    unsigned long mask[MASK_WORDS] = {0};
    int place = 0;
    int sharers = 1;
    MPI_Comm machine;
    *placement = (llp_mpi_placement){0};
    read_binding(placement, mask);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &placement->local_rank);
    MPI_Comm_size(machine, &placement->local_ranks);
    count_sharers(machine, mask, &place, &sharers);
    MPI_Comm_free(&machine);
    if (placement->topology && sharers > 1)
        bind_share(placement->topology, placement->cores, place, sharers);
}

void llp_mpi_placement_free(llp_mpi_placement *placement) {
    hwloc_bitmap_free(placement->cores);
    if (placement->topology)
        hwloc_topology_destroy(placement->topology);
    placement->cores = NULL;
    placement->topology = NULL;
}

/* The GPUs that a --device value allows: its list, or else all of this machine's that work. */
static int allowed_gpus(const char *device, uint32_t *gpus, int room) {
    int count = 0;
    const char *list = strchr(device, ':');
    if (list) {
        while (list && *list && count < room)
            list = llp_cli_parse_number(list + 1, &gpus[count++]);
        return count;
    }
    /* A context of its own keeps the list out of the job's report. */
    llp_context *probe = llp_context_new();
    const size_t present = probe && llp_devices(probe, 0) == LLP_OK ? llp_report_length(probe, "gpus") : 0;
    for (uint32_t gpu = 0; gpu < present && count < room; gpu++) {
        char key[32];
        snprintf(key, sizeof key, "gpus.%u.problem", gpu);
        if (!llp_report_text(probe, key))
            gpus[count++] = gpu;
    }
    llp_context_free(probe);
    return count;
}

llp_status llp_mpi_take_gpu(llp_cli *cli, const llp_mpi_placement *placement) {
    const char *device = llp_cli_given(cli, "device") ? llp_cli_given(cli, "device") : "auto";
    if (placement->local_ranks == 1 || strcmp(device, "cpu") == 0)
        return LLP_OK;
    uint32_t gpus[64] = {0};
    const int count = allowed_gpus(device, gpus, (int)LLP_CLI_COUNT(gpus));
    if (count < 2)
        return LLP_OK;
    char share[4 * LLP_CLI_COUNT(gpus) + 16];
    int length = snprintf(share, sizeof share, "%.*s", (int)strcspn(device, ":"), device);
    const int first = placement->local_rank % count;
    for (int i = first; i < count; i += placement->local_ranks)
        length += snprintf(share + length, sizeof share - (size_t)length, "%c%u", i == first ? ':' : ',', gpus[i]);
    return llp_set_option(cli->context, "device", share);
}
