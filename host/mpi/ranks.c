#include "host/mpi/ranks.h"

#include <mpi.h>
#include <poll.h>
#include <stdlib.h>

/* MPI counts in ints. */
#define BYTES_PER_MESSAGE (UINT64_C(1) << 30)

int llp_mpi_rank(void) {
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

int llp_mpi_ranks(void) {
    int ranks = 1;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    return ranks;
}

/* MPI's own waits spin. */
static void wait_for_all(void) {
    MPI_Request request;
    int done = 0;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (MPI_Test(&request, &done, MPI_STATUS_IGNORE); !done; MPI_Test(&request, &done, MPI_STATUS_IGNORE))
        poll(NULL, 0, 1);
}

uint64_t llp_mpi_from_root(uint64_t value) {
    wait_for_all();
    MPI_Bcast(&value, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
    return value;
}

/* The length of the message that starts at byte `first` of a transfer, or 0 past its end. */
static int message_length(uint64_t size, uint64_t first) {
    return first >= size ? 0 : (int)(size - first < BYTES_PER_MESSAGE ? size - first : BYTES_PER_MESSAGE);
}

/* Each wave carries at most one message each way between two ranks. Both ends know the sizes, so they cut alike. */
static int all_to_all(void *user, const void *const *out, const uint64_t *out_sizes, void *const *in,
                      const uint64_t *in_sizes) {
    (void)user;
    const int ranks = llp_mpi_ranks(), own = llp_mpi_rank();
    MPI_Request *requests = malloc(2 * (size_t)ranks * sizeof(MPI_Request));
    if (!requests)
        return 1;
    int pending = 1;
    for (uint64_t first = 0; pending; first += BYTES_PER_MESSAGE) {
        pending = 0;
        for (int step = 0; step < ranks; step++) {
            const int from = (own + ranks - step) % ranks, to = (own + step) % ranks;
            if (message_length(in_sizes[from], first))
                MPI_Irecv((char *)in[from] + first, message_length(in_sizes[from], first), MPI_BYTE, from, 0,
                          MPI_COMM_WORLD, &requests[pending++]);
            if (message_length(out_sizes[to], first))
                MPI_Isend((const char *)out[to] + first, message_length(out_sizes[to], first), MPI_BYTE, to, 0,
                          MPI_COMM_WORLD, &requests[pending++]);
        }
        MPI_Waitall(pending, requests, MPI_STATUSES_IGNORE);
    }
    free((void *)requests);
    return 0;
}

static int all_gather(void *user, const void *mine, uint64_t size, void *all) {
    (void)user;
    for (uint64_t first = 0; first < size; first += BYTES_PER_MESSAGE) {
        const int length = message_length(size, first);
        MPI_Datatype piece, spaced;
        MPI_Type_contiguous(length, MPI_BYTE, &piece);
        MPI_Type_create_resized(piece, 0, (MPI_Aint)size, &spaced);
        MPI_Type_commit(&spaced);
        MPI_Allgather((const char *)mine + first, length, MPI_BYTE, (char *)all + first, 1, spaced, MPI_COMM_WORLD);
        MPI_Type_free(&spaced);
        MPI_Type_free(&piece);
    }
    return 0;
}

llp_collectives llp_mpi_collectives(void) {
    return (llp_collectives){.size = sizeof(llp_collectives),
                             .rank = (uint32_t)llp_mpi_rank(),
                             .ranks = (uint32_t)llp_mpi_ranks(),
                             .all_gather = all_gather,
                             .all_to_all = all_to_all};
}
