/*
 * Sends counts past 2^31 and 2^32 through the library's collectives and MPI's. Most of each buffer is the same few
 * pages, mapped again and again, so it takes little memory. Marks lie in pages of their own, around each GiB.
 */
#include "host/api/context.h"
#include "host/core/ranks.h"
#include "host/mpi/ranks.h"

#include <mpi.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#define RANKS 2U
#define GIB (UINT64_C(1) << 30)
#define TILE (4 * LLP_MIB)
#define MOST_BYTES (4 * GIB + TILE)

static void require(bool holds, const char *what) {
    if (holds)
        return;
    fprintf(stderr, "failed: %s\n", what);
    MPI_Abort(MPI_COMM_WORLD, 1);
}

static uint8_t *map_buffer(void) {
    const int tile = memfd_create("tile", 0), access = PROT_READ | PROT_WRITE;
    uint8_t *bytes = mmap(NULL, MOST_BYTES, access, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    require(tile >= 0 && ftruncate(tile, TILE) == 0 && bytes != MAP_FAILED, "making a buffer");
    for (uint64_t at = 0; at < MOST_BYTES; at += TILE)
        if (at % GIB != 0 && (at + TILE) % GIB != 0)
            require(mmap(bytes + at, TILE, access, MAP_SHARED | MAP_FIXED | MAP_POPULATE, tile, 0) != MAP_FAILED,
                    "mapping a tile");
    close(tile);
    return bytes;
}

/* Writes or checks the marks: the first and last byte of each GiB. Each rank has its own values. */
static bool mark(uint8_t *bytes, uint64_t size, uint32_t rank, bool writes) {
    uint8_t value = (uint8_t)(100 * rank);
    bool matches = true;
    for (uint64_t first = 0; first < size; first += GIB) {
        uint8_t *ends[] = {bytes + first, bytes + LLP_MIN(first + GIB, size) - 1};
        for (size_t i = 0; i < LLP_COUNT(ends); i++) {
            value++;
            if (writes)
                *ends[i] = value;
            matches &= *ends[i] == value;
        }
    }
    return matches;
}

static void check_broadcast(llp_env *env) {
    const uint64_t size = 4 * GIB + 12345;
    uint8_t *bytes = map_buffer();
    if (llp_rank(env) == 1)
        mark(bytes, size, 1, true);
    require(llp_ranks_broadcast(env, 1, bytes, size) == LLP_OK && mark(bytes, size, 1, false), "a broadcast");
    munmap(bytes, MOST_BYTES);
}

static void check_all_gather(const llp_collectives *table) {
    const uint64_t size = 2 * GIB + 12345;
    uint8_t *mine = map_buffer(), *all = map_buffer();
    mark(mine, size, table->rank, true);
    require(table->all_gather(table->user, mine, size, all) == 0, "gathering");
    for (uint32_t rank = 0; rank < RANKS; rank++)
        require(mark(all + rank * size, size, rank, false), "the bytes that were gathered");
    munmap(mine, MOST_BYTES);
    munmap(all, MOST_BYTES);
}

static void check_sum(llp_env *env) {
    uint64_t arcs = 3 * GIB + llp_rank(env);
    require(llp_ranks_reduce(env, LLP_SUM_64, &arcs, sizeof arcs) == LLP_OK && arcs == 6 * GIB + 1, "a sum");
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    const llp_collectives table = llp_mpi_collectives();
    llp_context *context = llp_context_new();
    require(context && table.ranks == RANKS, "a context on each of two ranks");
    uint64_t sizes_out[RANKS], sizes_in[RANKS];
    const void *places_out[RANKS];
    void *places_in[RANKS];
    llp_ranks ranks = {table.rank, RANKS, table, sizes_out, sizes_in, places_out, places_in};
    context->env.ranks = &ranks;
    check_broadcast(&context->env);
    check_all_gather(&table);
    check_sum(&context->env);
    context->env.ranks = NULL;
    llp_context_free(context);
    MPI_Finalize();
    return 0;
}
