/* Gives the ranks on one machine their own cores and GPUs. */
#ifndef LLP_MPI_PLACEMENT_H
#define LLP_MPI_PLACEMENT_H

#include "host/cli/cli.h"

#include <hwloc.h>

typedef struct llp_mpi_placement {
    hwloc_topology_t topology; /* NULL if it cannot be read: the rank then stays where the launcher put it */
    hwloc_cpuset_t cores;      /* that the launcher gave this rank */
    int local_rank;
    int local_ranks;
} llp_mpi_placement;

/* Collective. Ranks that the launcher put on the same cores divide them. */
void llp_mpi_take_cores(llp_mpi_placement *placement);

/* Deals the GPUs that --device allows to this machine's ranks in turn. */
llp_status llp_mpi_take_gpu(llp_cli *cli, const llp_mpi_placement *placement);

void llp_mpi_placement_free(llp_mpi_placement *placement);

#endif
