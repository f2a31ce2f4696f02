/*
 * A bucket sort through the dealer. One scan counts the arcs in narrow cells of sources, so that runs of cells make
 * buckets of even size, however skewed the degrees are. A second deals the arcs out. Each bucket is then sorted by
 * radix.
 *
 * Repeats of an arc are put in the input's order before they are settled, so no result depends on where the buckets end
 * or on which thread read what. Repeats within one line keep their order, because every step is stable.
 */
#include "host/graph/weights/sort.h"

#include "host/core/dealer.h"
#include "host/core/error.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/graph/weights/repeats.h"

#include <string.h>

#define MOST_CELLS 16384U
/* A bucket of this many arcs is sorted within the cache. Larger graphs get larger buckets, while memory allows. */
#define USUAL_BUCKET_ARCS 16384U
#define USUAL_MOST_BUCKETS 1024U
/* A pile has this many arcs for the average bucket, so that its table of buckets costs little. */
#define PILE_ARCS_PER_BUCKET 32U
#define RADIX_BITS 11U
#define FEWEST_FOR_RADIX 48U

typedef struct workroom {
    llp_buffer arcs, spare, packed, counts;
} workroom;

typedef struct sorting {
    llp_env *env;
    llp_weights *given;
    const llp_weights_order *order;
    llp_weights_rule rule;
    workroom *rooms; /* one for each thread */
    uint32_t cell_shift;
    uint32_t cells;
    uint32_t *bucket_of_cell;
    uint64_t *bucket_sizes;
    uint32_t buckets;
    uint64_t bucket_arcs; /* the most in a bucket, unless one cell has more */
    uint64_t pile_pieces;
    llp_dealer *dealer;
    llp_weights *sorted;
} sorting;

static uint32_t copies_of(const sorting *job) {
    return job->order->turning >= LLP_WITH_REVERSES ? 2 : 1;
}

static uint64_t reverse(uint64_t ends) {
    return ends << 32 | ends >> 32;
}

static uint32_t cell_of(const sorting *job, uint32_t source) {
    return source >> job->cell_shift;
}

static uint32_t new_number(const sorting *job, uint32_t node) {
    return job->order->permutation ? job->order->permutation[node] : node;
}

static void free_rooms(sorting *job) {
    for (uint32_t i = 0; job->rooms && i < job->env->threads; i++) {
        llp_buffer_free(&job->rooms[i].arcs);
        llp_buffer_free(&job->rooms[i].spare);
        llp_buffer_free(&job->rooms[i].packed);
        llp_buffer_free(&job->rooms[i].counts);
    }
}

/* ---- Choosing the buckets ---- */

static llp_status count_cells(void *state, const llp_weighted_arc *arcs, uint32_t count, uint32_t worker) {
    const sorting *job = state;
    uint64_t *counts = job->rooms[worker].counts.items;
    const llp_turning turning = job->order->turning;
    for (uint32_t i = 0; i < count; i++) {
        const llp_arc arc = llp_split_ends(arcs[i].ends);
        counts[cell_of(job, new_number(job, turning == LLP_REVERSED ? arc.target : arc.source))]++;
        if (turning >= LLP_WITH_REVERSES && arc.source != arc.target)
            counts[cell_of(job, new_number(job, arc.target))]++;
    }
    return LLP_OK;
}

static void join_cells(sorting *job, uint32_t workers) {
    job->buckets = 1;
    for (uint32_t cell = 0; cell < job->cells; cell++) {
        uint64_t size = 0;
        for (uint32_t worker = 0; worker < workers; worker++)
            size += ((const uint64_t *)job->rooms[worker].counts.items)[cell];
        const uint64_t held = job->bucket_sizes[job->buckets - 1];
        job->buckets += held && size && held + size > job->bucket_arcs;
        job->bucket_sizes[job->buckets - 1] += size;
        job->bucket_of_cell[cell] = job->buckets - 1;
    }
}

static llp_status choose_buckets(sorting *job) {
    llp_env *env = job->env;
    while (cell_of(job, job->order->nodes) >= MOST_CELLS)
        job->cell_shift++;
    job->cells = cell_of(job, job->order->nodes) + 1;
    if (!(job->bucket_of_cell = llp_alloc(env, job->cells, sizeof *job->bucket_of_cell)) ||
        !(job->bucket_sizes = llp_alloc_zeroed(env, job->cells, sizeof *job->bucket_sizes)))
        return LLP_ERROR_MEMORY;
    const uint32_t workers = llp_workers_with(env, 2 * job->cells * sizeof(uint64_t));
    for (uint32_t worker = 0; worker < workers; worker++) {
        LLP_TRY(llp_buffer_reserve(env, &job->rooms[worker].counts, job->cells, sizeof(uint64_t)));
        memset(job->rooms[worker].counts.items, 0, job->cells * sizeof(uint64_t));
    }
    llp_phase_hold(env);
    const llp_status status = llp_weights_scan(env, job->given, workers, count_cells, job);
    llp_phase_release(env);
    const uint64_t affordable = llp_buffer_room(env) / 8 / sizeof(llp_weighted_arc);
    job->bucket_arcs = LLP_MIN(job->given->count * copies_of(job) / USUAL_MOST_BUCKETS, affordable);
    job->bucket_arcs = LLP_MAX(job->bucket_arcs, USUAL_BUCKET_ARCS);
    join_cells(job, workers);
    free_rooms(job);
    return status;
}

/* ---- Dealing ---- */

/* Renumbers and turns a piece's arcs in place. Any reverses go right after their arcs, and add to the count. */
static llp_status turn_arcs(const sorting *job, llp_weighted_arc *arcs, uint32_t *count) {
    const llp_turning turning = job->order->turning;
    LLP_TRY(llp_unify_weights(&job->rule, arcs, *count));
    uint32_t reverses = 0;
    for (llp_weighted_arc *arc = arcs; arc < arcs + *count; arc++) {
        const llp_arc ends = llp_split_ends(arc->ends);
        arc->ends = llp_join_ends(new_number(job, ends.source), new_number(job, ends.target));
        arc->ends = turning == LLP_REVERSED ? reverse(arc->ends) : arc->ends;
        reverses += turning >= LLP_WITH_REVERSES && ends.source != ends.target;
    }
    uint32_t left = *count;
    for (*count += reverses; reverses;) {
        llp_weighted_arc arc = arcs[--left];
        /* Where no line tells which direction came first, it is the one that leaves the lower node. */
        if (!job->rule.has_origins)
            arc.origin = arc.ends > reverse(arc.ends);
        if (arc.ends != reverse(arc.ends)) {
            llp_weighted_arc *added = &arcs[left + reverses--];
            *added = (llp_weighted_arc){reverse(arc.ends), arc.weight, arc.origin};
            if (turning == LLP_WITH_NEGATED_REVERSES)
                LLP_TRY(llp_negate_weight(&job->rule, added));
        }
        arcs[left + reverses] = arc;
    }
    return LLP_OK;
}

static uint32_t bucket_of(const sorting *job, const llp_weighted_arc *arc) {
    return job->bucket_of_cell[cell_of(job, llp_split_ends(arc->ends).source)];
}

/* The room's `counts` first tell where each bucket's arcs end, and then where its packed bytes start. */
static llp_status add_pile(const sorting *job, const workroom *room, uint32_t count, uint64_t turn) {
    const llp_weighted_arc *arcs = room->arcs.items;
    llp_weighted_arc *dealt = room->spare.items;
    uint32_t *starts = memset(room->counts.items, 0, (job->buckets + (size_t)1) * sizeof *starts);
    for (uint32_t i = 0; i < count; i++)
        starts[bucket_of(job, &arcs[i]) + 1]++;
    for (uint32_t bucket = 0; bucket < job->buckets; bucket++)
        starts[bucket + 1] += starts[bucket];
    for (uint32_t i = 0; i < count; i++)
        dealt[starts[bucket_of(job, &arcs[i])]++] = arcs[i];
    uint8_t *const packed = room->packed.items;
    uint8_t *at = packed;
    for (uint32_t bucket = 0, next = 0; bucket <= job->buckets; bucket++) {
        const uint32_t end = starts[bucket];
        starts[bucket] = (uint32_t)(at - packed);
        for (; next < end; next += LLP_MIN(end - next, LLP_PIECE_ARCS))
            at = llp_pack_weighted(dealt + next, LLP_MIN(end - next, LLP_PIECE_ARCS), at);
    }
    return llp_dealer_add(job->dealer, turn, packed, starts);
}

static llp_status deal_pile(void *state, uint64_t task, uint32_t worker) {
    const sorting *job = state;
    llp_env *env = job->env;
    workroom *room = &job->rooms[worker];
    llp_weights_piece *pieces = llp_weights_pieces(job->given);
    const uint64_t first = task * job->pile_pieces, end = LLP_MIN(first + job->pile_pieces, job->given->piece_count);
    uint64_t given = 0;
    for (uint64_t piece = first; piece < end; piece++)
        given += pieces[piece].count;
    const uint64_t most = given * copies_of(job);
    LLP_TRY(llp_buffer_reserve(env, &room->arcs, most, sizeof(llp_weighted_arc)));
    LLP_TRY(llp_buffer_reserve(env, &room->spare, most, sizeof(llp_weighted_arc)));
    LLP_TRY(
        llp_buffer_reserve(env, &room->packed, LLP_PACKED_WEIGHTS_BOUND(most, job->buckets + 2 * (end - first)), 1));
    LLP_TRY(llp_buffer_reserve(env, &room->counts, job->buckets + UINT64_C(1), sizeof(uint32_t)));
    uint32_t count = 0;
    for (uint64_t piece = first; piece < end; piece++) {
        llp_weighted_arc *arcs = (llp_weighted_arc *)room->arcs.items + count;
        uint32_t added = pieces[piece].count;
        LLP_TRY(llp_weights_load(env, job->given, piece, arcs));
        if (job->order->is_last_use)
            llp_parcel_drop(&pieces[piece].parcel);
        LLP_TRY(turn_arcs(job, arcs, &added));
        count += added;
    }
    LLP_TRY(add_pile(job, room, count, task));
    return llp_advance(env, given);
}

static llp_status deal(sorting *job) {
    llp_env *env = job->env;
    llp_weights *given = job->given;
    const uint64_t piece_arcs = (uint64_t)LLP_PIECE_ARCS * copies_of(job);
    const uint64_t pile_arcs = LLP_MAX((uint64_t)PILE_ARCS_PER_BUCKET * job->buckets, USUAL_BUCKET_ARCS);
    const uint64_t bytes_an_arc = 4 * sizeof(llp_weighted_arc);
    job->pile_pieces = LLP_MAX(LLP_MIN(pile_arcs, llp_buffer_room(env) / bytes_an_arc) / piece_arcs, 1);
    LLP_TRY(llp_dealer_new(env, job->buckets, llp_weights_bytes(given) * copies_of(job), &job->dealer));
    const llp_status status =
        llp_parallel_for_limited(env, llp_workers_with(env, job->pile_pieces * piece_arcs * bytes_an_arc),
                                 llp_divide_up(given->piece_count, job->pile_pieces), deal_pile, job);
    if (job->order->is_last_use)
        given->is_used_up = true;
    free_rooms(job);
    return status;
}

/* ---- Sorting a bucket ---- */

static inline uint64_t key_of(const llp_weighted_arc *arc, bool by_origin) {
    return by_origin ? arc->origin : arc->ends;
}

static void sort_by_insertion(llp_weighted_arc *arcs, uint64_t count, bool by_origin) {
    for (uint64_t i = 1; i < count; i++) {
        const llp_weighted_arc moved = arcs[i];
        uint64_t place = i;
        for (; place && key_of(&arcs[place - 1], by_origin) > key_of(&moved, by_origin); place--)
            arcs[place] = arcs[place - 1];
        arcs[place] = moved;
    }
}

static void sort_by_digit(const llp_weighted_arc *from, llp_weighted_arc *to, uint64_t count, bool by_origin,
                          uint32_t shift) {
    const uint64_t mask = (1U << RADIX_BITS) - 1;
    uint64_t places[(1U << RADIX_BITS) + 1] = {0};
    for (uint64_t i = 0; i < count; i++)
        places[(key_of(&from[i], by_origin) >> shift & mask) + 1]++;
    for (uint64_t digit = 0; digit < mask; digit++)
        places[digit + 1] += places[digit];
    for (uint64_t i = 0; i < count; i++)
        to[places[key_of(&from[i], by_origin) >> shift & mask]++] = from[i];
}

/* Stable. Only the bits in which the keys differ cost a pass. */
static void sort_arcs(llp_weighted_arc *arcs, llp_weighted_arc *spare, uint64_t count, bool by_origin) {
    if (count < FEWEST_FOR_RADIX) {
        sort_by_insertion(arcs, count, by_origin);
        return;
    }
    uint64_t varying = 0;
    bool is_sorted = true;
    for (uint64_t i = 1; i < count; i++) {
        varying |= key_of(&arcs[i], by_origin) ^ key_of(&arcs[0], by_origin);
        is_sorted &= key_of(&arcs[i - 1], by_origin) <= key_of(&arcs[i], by_origin);
    }
    llp_weighted_arc *from = arcs;
    while (!is_sorted && varying) {
        const uint32_t shift = (uint32_t)__builtin_ctzll(varying);
        llp_weighted_arc *to = from == arcs ? spare : arcs;
        sort_by_digit(from, to, count, by_origin, shift);
        varying &= ~(((UINT64_C(1) << RADIX_BITS) - 1) << shift);
        from = to;
    }
    if (from != arcs)
        memcpy(arcs, from, count * sizeof *arcs);
}

static llp_status finish_bucket(const sorting *job, llp_weighted_arc *arcs, uint64_t count) {
    llp_weighted_arc *spare = arcs + count;
    sort_arcs(arcs, spare, count, false);
    uint64_t kept = 0;
    for (uint64_t first = 0, end = 0; first < count; first = end) {
        llp_weight weight = arcs[first].weight;
        for (end = first + 1; end < count && arcs[end].ends == arcs[first].ends;)
            end++;
        if (end - first > 1) {
            sort_arcs(arcs + first, spare, end - first, true);
            LLP_TRY(llp_settle_repeats(&job->rule, arcs + first, end - first, &weight));
        }
        arcs[kept++] = (llp_weighted_arc){arcs[first].ends, weight, 0};
    }
    LLP_TRY(llp_weights_add(job->env, job->sorted, arcs, kept));
    return llp_advance(job->env, count / copies_of(job));
}

/* A hub's bucket may be of any size, so it gets room that can lie on disk. */
static llp_status take_bucket(void *state, uint32_t bucket, const llp_bytes *parts, uint32_t part_count,
                              uint32_t worker) {
    const sorting *job = state;
    const uint64_t count = job->bucket_sizes[bucket];
    const bool is_large = count > 2 * job->bucket_arcs;
    llp_buffer *room = &job->rooms[worker].arcs;
    if (!is_large)
        LLP_TRY(llp_buffer_reserve(job->env, room, 2 * count, sizeof(llp_weighted_arc)));
    llp_weighted_arc *arcs = is_large ? llp_alloc_bulk(job->env, 2 * count, sizeof *arcs) : room->items;
    if (!arcs)
        return LLP_ERROR_MEMORY;
    uint64_t filled = 0;
    for (const llp_bytes *part = parts; part < parts + part_count; part++)
        for (const uint8_t *at = part->at; at < part->at + part->size;) {
            uint32_t unpacked = 0;
            at = llp_unpack_weighted(at, arcs + filled, &unpacked);
            filled += unpacked;
        }
    const llp_status status = finish_bucket(job, arcs, count);
    if (is_large)
        llp_free(arcs);
    return status;
}

llp_status llp_refuse_weights_among_ranks(llp_env *env) {
    return llp_fail(env, LLP_ERROR_ARGUMENT,
                    "several ranks cannot keep weights; run one process, or leave out --weights");
}

static llp_status sort(sorting *job) {
    llp_env *env = job->env;
    if (!(job->rooms = llp_alloc_zeroed(env, env->threads, sizeof *job->rooms)))
        return LLP_ERROR_MEMORY;
    if (llp_rank_count(env) > 1)
        return llp_refuse_weights_among_ranks(env);
    LLP_TRY(llp_weights_new(env, job->given->type, &job->sorted));
    LLP_TRY(choose_buckets(job));
    LLP_TRY(deal(job));
    LLP_TRY(llp_dealer_drain(job->dealer, 0, 2 * job->bucket_arcs * sizeof(llp_weighted_arc), take_bucket, job));
    llp_weights_seal(job->sorted);
    return LLP_OK;
}

llp_status llp_weights_sort(llp_env *env, llp_weights *given, const llp_weights_order *order, llp_weights **sorted) {
    sorting job = {env, given, order, {env, order, given->type, !given->is_sorted}};
    const llp_status status = sort(&job);
    free_rooms(&job);
    llp_free(job.rooms);
    llp_free(job.bucket_of_cell);
    llp_free(job.bucket_sizes);
    llp_dealer_free(job.dealer);
    if (status != LLP_OK)
        llp_weights_free(job.sorted);
    *sorted = status == LLP_OK ? job.sorted : NULL;
    return status;
}
