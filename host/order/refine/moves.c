#include "host/order/refine/moves.h"

#include "host/core/memory.h"
#include "host/core/parallel.h"

llp_status llp_moves_init(llp_env *env, uint32_t nodes, llp_moves *moves) {
    const uint64_t places = (uint64_t)nodes + 1;
    *moves = (llp_moves){
        .nodes = nodes,
        .by_start = llp_alloc(env, places, sizeof *moves->by_start),
        .leaving = llp_alloc(env, places, sizeof *moves->leaving),
        .arriving = llp_alloc(env, places, sizeof *moves->arriving),
        .destination = llp_alloc(env, nodes, sizeof *moves->destination),
    };
    return moves->by_start && moves->leaving && moves->arriving && moves->destination ? LLP_OK : LLP_ERROR_MEMORY;
}

void llp_moves_free(llp_moves *moves) {
    llp_free(moves->by_start);
    llp_free(moves->leaving);
    llp_free(moves->arriving);
    llp_free(moves->destination);
    *moves = (llp_moves){0};
}

llp_status llp_moves_clear(llp_env *env, llp_moves *moves) {
    const uint64_t places = (uint64_t)moves->nodes + 1;
    LLP_TRY(llp_parallel_clear(env, moves->by_start, places, sizeof *moves->by_start));
    LLP_TRY(llp_parallel_clear(env, moves->leaving, places, sizeof *moves->leaving));
    return llp_parallel_clear(env, moves->arriving, places, sizeof *moves->arriving);
}

static uint64_t rank_of(const llp_moves *moves, uint64_t start) {
    return (uint64_t)moves->by_start[start].gain << 32 | start;
}

static void claim(uint64_t *holder, uint64_t rank) {
    uint64_t seen = __atomic_load_n(holder, __ATOMIC_RELAXED);
    while (seen < rank && !__atomic_compare_exchange_n(holder, &seen, rank, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
        continue;
}

void llp_moves_add(llp_moves *moves, uint32_t start, llp_run_move move) {
    moves->by_start[start] = move;
    const uint64_t rank = rank_of(moves, start);
    for (uint32_t at = start; at <= start + move.length; at++)
        claim(&moves->leaving[at], rank);
    claim(&moves->arriving[move.before], rank);
}

/* A move gives way to a better one that comes to the same place, takes away its new neighbour, or splits its run. */
static bool goes_ahead(const llp_moves *moves, uint64_t start) {
    const llp_run_move *move = &moves->by_start[start];
    const uint64_t rank = rank_of(moves, start);
    for (uint64_t at = start + 1; at < start + move->length; at++)
        if (moves->arriving[at] > rank)
            return false;
    return moves->arriving[move->before] == rank && moves->leaving[move->before] <= rank;
}

static llp_status drop_losers(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    llp_moves *moves = state;
    for (uint64_t start = begin; start < end; start++)
        if (moves->by_start[start].length && !goes_ahead(moves, start))
            moves->by_start[start].length = 0;
    return LLP_OK;
}

llp_status llp_moves_settle(llp_env *env, llp_moves *moves) {
    LLP_TRY(llp_parallel_ranges(env, moves->nodes, LLP_GRAIN / 8, drop_losers, moves));
    uint32_t next = 0;
    for (uint64_t at = 0; at <= moves->nodes;) {
        const uint32_t start = (uint32_t)moves->arriving[at];
        const llp_run_move *arrival = &moves->by_start[start];
        for (uint32_t i = 0; moves->arriving[at] && i < arrival->length; i++)
            moves->destination[start + (arrival->reversed ? arrival->length - 1 - i : i)] = next++;
        const uint32_t leaving = moves->by_start[at].length;
        if (!leaving && at < moves->nodes)
            moves->destination[at] = next++;
        at += LLP_MAX(leaving, 1);
    }
    return LLP_OK;
}
