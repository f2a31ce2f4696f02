/* What the ranks say to each other. MPI's default error handler ends the job, so no call's result needs checking. */
#ifndef LLP_MPI_RANKS_H
#define LLP_MPI_RANKS_H

#include "llp.h"

int llp_mpi_rank(void);
int llp_mpi_ranks(void);

/* Rank 0's value, on every rank. Those that wait for it sleep, and leave their cores to the ones that work. */
uint64_t llp_mpi_from_root(uint64_t value);

/* The library's collective operations, among all the ranks of the job. */
llp_collectives llp_mpi_collectives(void);

#endif
