/*
 * A record is a node, a size, and that many bytes. It holds the node's packed list, or, with ARCS in place of a node, a
 * count of arcs and then their sources and their targets as two columns.
 */
#include "host/graph/sorter.h"

#include "host/core/dealer.h"
#include "host/core/error.h"
#include "host/core/parallel.h"

#include <string.h>

#define ARCS UINT32_MAX

/* Smaller buckets are put in order within a nearer cache, but more of them are slower to fill. */
#define WORK_PER_BUCKET 65536U
#define MOST_BUCKETS 4096U

/* A pile should have this much for each bucket, or its table of starts and its records' heads would weigh. */
#define PILE_BYTES_PER_BUCKET 1024U
#define USUAL_PILE_BYTES (2 * LLP_MIB)
/* A worker holds a pile as it came, grouped, and packed. */
#define PILE_COPIES 4U

typedef struct head {
    uint32_t node;
    uint32_t size;
} head;

/* One worker's buffers. While buckets are taken, `sources` and `targets` hold one record's columns. */
typedef struct hand {
    _Alignas(64) llp_buffer sources;
    llp_buffer targets;
    llp_buffer records; /* of lists */
    uint64_t arc_count;
    uint64_t record_bytes;
    llp_buffer places, grouped, packed;
} hand;

struct llp_sorter {
    llp_env *env;
    const llp_packer *packer;
    uint32_t nodes;
    uint32_t shift; /* from a node to its bucket */
    uint32_t buckets;
    uint32_t workers;
    uint64_t pile_bytes;
    llp_dealer *dealer;
    hand *hands;
    uint32_t hand_count;
    llp_sorted_fn *take;
    void *state;
};

llp_status llp_sorter_new(llp_env *env, uint32_t nodes, uint64_t expected_arcs, uint32_t least_nodes,
                          llp_sorter **sorter) {
    llp_sorter *made = *sorter = llp_alloc(env, 1, sizeof *made);
    if (!made)
        return LLP_ERROR_MEMORY;
    *made = (llp_sorter){env, llp_fastest_packer(), nodes, (uint32_t)__builtin_ctz(least_nodes)};
    const uint64_t room = llp_buffer_room(env);
    uint64_t most = LLP_MIN((expected_arcs + 4 * (uint64_t)nodes) / WORK_PER_BUCKET, MOST_BUCKETS);
    most = LLP_MAX(LLP_MIN(most, room / PILE_COPIES / PILE_BYTES_PER_BUCKET), 1);
    LLP_TRY(llp_ranks_agree(env, &most));
    while (made->shift < 31 && nodes >> made->shift > most)
        made->shift++;
    made->buckets = (uint32_t)llp_divide_up(nodes, UINT64_C(1) << made->shift);

    const uint64_t least_pile = LLP_MAX((uint64_t)made->buckets * PILE_BYTES_PER_BUCKET, USUAL_PILE_BYTES / 8);
    made->workers = llp_workers_with(env, PILE_COPIES * least_pile);
    made->pile_bytes = LLP_MAX(LLP_MIN(room / PILE_COPIES / made->workers, USUAL_PILE_BYTES), least_pile);
    if (!(made->hands = llp_alloc_zeroed(env, env->threads, sizeof *made->hands)))
        return LLP_ERROR_MEMORY;
    made->hand_count = env->threads;
    return llp_dealer_new(env, made->buckets, 3 * (expected_arcs + 4 * (uint64_t)nodes) / llp_rank_count(env),
                          &made->dealer);
}

static void each_buffer(hand *own, void (*act)(llp_buffer *)) {
    llp_buffer *buffers[] = {&own->sources, &own->targets, &own->records, &own->places, &own->grouped, &own->packed};
    for (size_t i = 0; i < LLP_COUNT(buffers); i++)
        act(buffers[i]);
}

void llp_sorter_free(llp_sorter *sorter) {
    if (!sorter)
        return;
    for (uint32_t i = 0; i < sorter->hand_count; i++)
        each_buffer(&sorter->hands[i], llp_buffer_free);
    llp_free(sorter->hands);
    llp_dealer_free(sorter->dealer);
    llp_free(sorter);
}

uint32_t llp_sorter_workers(const llp_sorter *sorter) {
    return sorter->workers;
}

static head head_at(const uint8_t *record) {
    head found;
    memcpy(&found, record, sizeof found);
    return found;
}

static uint8_t *end_record(uint8_t *record, uint32_t node, uint8_t *end) {
    memcpy(record, &(head){node, (uint32_t)((size_t)(end - record) - sizeof(head))}, sizeof(head));
    return end;
}

/* A counting sort into two columns of `grouped`. It leaves in `ends` where each bucket's arcs end. */
static void group_arcs(const llp_sorter *sorter, hand *own, uint32_t *ends) {
    enum { BLOCK = 8 };
    const uint32_t count = (uint32_t)own->arc_count, shift = sorter->shift;
    const uint32_t *sources = own->sources.items, *targets = own->targets.items;
    uint32_t *grouped = own->grouped.items;
    /* Neighbouring arcs often share a bucket, and one counter would make each wait for the one before. */
    for (uint32_t first = 0, next = 0; first < count; first = next) {
        const uint32_t bucket = sources[first] >> shift;
        next = first + 1;
        while (count - next >= BLOCK && sources[next + BLOCK - 1] >> shift == bucket) {
            uint32_t differing = 0;
            for (uint32_t i = 0; i < BLOCK; i++)
                differing |= sources[next + i] ^ sources[first];
            if (differing >> shift)
                break;
            next += BLOCK;
        }
        ends[bucket] += next - first;
    }
    for (uint32_t bucket = 0, total = 0; bucket < sorter->buckets; bucket++) {
        total += ends[bucket];
        ends[bucket] = total - ends[bucket];
    }
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t source = sources[i], target = targets[i], place = ends[source >> shift]++;
        grouped[place] = source;
        grouped[count + place] = target;
    }
}

/* Writes each bucket's arcs, and leaves room after them for its lists: their size in `places` becomes their place. */
static void pack_arcs(const llp_sorter *sorter, hand *own, const uint32_t *ends, uint32_t *places, uint32_t *starts) {
    const uint32_t *sources = own->grouped.items, *targets = sources + own->arc_count;
    uint8_t *pile = own->packed.items, *at = pile;
    for (uint32_t bucket = 0, first = 0; bucket < sorter->buckets; first = ends[bucket++]) {
        const uint32_t count = ends[bucket] - first, list_bytes = places[bucket];
        starts[bucket] = (uint32_t)(at - pile);
        if (count) {
            memcpy(at + sizeof(head), &count, sizeof count);
            uint8_t *second = sorter->packer->pack_column(sources + first, count, at + sizeof(head) + sizeof count);
            at = end_record(at, ARCS, sorter->packer->pack_column(targets + first, count, second));
        }
        places[bucket] = (uint32_t)(at - pile);
        at += list_bytes;
    }
    starts[sorter->buckets] = (uint32_t)(at - pile);
}

static llp_status add_pile(llp_sorter *sorter, hand *own) {
    llp_env *env = sorter->env;
    const uint64_t buckets = sorter->buckets;
    const uint64_t bound = own->record_bytes + llp_packing_bound(2 * own->arc_count) + 2 * sizeof(head) * buckets;
    if (bound > UINT32_MAX)
        return llp_fail(env, LLP_ERROR_INPUT, "a node has more neighbours than fit in 4 GiB once they are packed");
    LLP_TRY(llp_buffer_reserve(env, &own->places, 3 * buckets + 1, sizeof(uint32_t)));
    LLP_TRY(llp_buffer_reserve(env, &own->grouped, 2 * own->arc_count, sizeof(uint32_t)));
    LLP_TRY(llp_buffer_reserve(env, &own->packed, bound, 1));
    uint32_t *ends = memset(own->places.items, 0, 2 * buckets * sizeof *ends), *places = ends + buckets;
    const uint8_t *records = own->records.items;
    for (uint64_t at = 0; at < own->record_bytes; at += sizeof(head) + head_at(records + at).size)
        places[head_at(records + at).node >> sorter->shift] += (uint32_t)sizeof(head) + head_at(records + at).size;
    group_arcs(sorter, own, ends);
    pack_arcs(sorter, own, ends, places, places + buckets);
    for (uint64_t at = 0, size = 0; at < own->record_bytes; at += size) {
        uint32_t *place = &places[head_at(records + at).node >> sorter->shift];
        size = sizeof(head) + head_at(records + at).size;
        memcpy((uint8_t *)own->packed.items + *place, records + at, size);
        *place += (uint32_t)size;
    }
    own->arc_count = own->record_bytes = 0;
    const llp_status status = llp_dealer_add(sorter->dealer, 0, own->packed.items, places + buckets);
    each_buffer(own, llp_buffer_trim);
    return status;
}

static uint64_t room_in_pile(const llp_sorter *sorter, const hand *own) {
    return llp_excess(sorter->pile_bytes, own->record_bytes + 2 * sizeof(uint32_t) * own->arc_count);
}

llp_status llp_sorter_add_list(llp_sorter *sorter, uint32_t worker, uint32_t node, const uint32_t *list,
                               uint32_t count) {
    hand *own = &sorter->hands[worker];
    if (count == 0)
        return LLP_OK;
    LLP_TRY(llp_buffer_reserve(sorter->env, &own->records, own->record_bytes + llp_packing_bound(count), 1));
    uint8_t *record = (uint8_t *)own->records.items + own->record_bytes;
    uint8_t *end = sorter->packer->pack_list(&(llp_plain_list){node, count, list}, record + sizeof(head));
    own->record_bytes += (uint64_t)(end_record(record, node, end) - record);
    return room_in_pile(sorter, own) ? LLP_OK : add_pile(sorter, own);
}

/* Without `targets`, every arc goes to `target`. */
static inline llp_status add_arcs(llp_sorter *sorter, hand *own, const uint32_t *sources, const uint32_t *targets,
                                  uint32_t target, uint64_t count) {
    enum { BLOCK = 8 };
    for (uint64_t done = 0, taken = 0; done < count; done += taken) {
        taken = LLP_MIN(count - done, room_in_pile(sorter, own) / (2 * sizeof(uint32_t)) + 1);
        LLP_TRY(llp_buffer_reserve(sorter->env, &own->sources, own->arc_count + taken, sizeof(uint32_t)));
        LLP_TRY(llp_buffer_reserve(sorter->env, &own->targets, own->arc_count + taken, sizeof(uint32_t)));
        uint32_t *to = (uint32_t *)own->targets.items + own->arc_count;
        memcpy((uint32_t *)own->sources.items + own->arc_count, sources + done, taken * sizeof *sources);
        if (targets)
            memcpy(to, targets + done, taken * sizeof *targets);
        for (uint64_t first = 0; !targets && first < taken; first += BLOCK)
            for (uint32_t i = 0; i < BLOCK; i++)
                to[first + i] = target;
        own->arc_count += taken;
        if (!room_in_pile(sorter, own))
            LLP_TRY(add_pile(sorter, own));
    }
    return LLP_OK;
}

llp_status llp_sorter_add_arcs(llp_sorter *sorter, uint32_t worker, const uint32_t *sources, const uint32_t *targets,
                               uint64_t count) {
    return add_arcs(sorter, &sorter->hands[worker], sources, targets, 0, count);
}

llp_status llp_sorter_add_arcs_to(llp_sorter *sorter, uint32_t worker, const uint32_t *sources, uint32_t target,
                                  uint64_t count) {
    return add_arcs(sorter, &sorter->hands[worker], sources, NULL, target, count);
}

static llp_status add_last_pile(void *state, uint64_t task, uint32_t worker) {
    (void)worker;
    llp_sorter *sorter = state;
    hand *own = &sorter->hands[task];
    const llp_status status = own->arc_count || own->record_bytes ? add_pile(sorter, own) : LLP_OK;
    each_buffer(own, llp_buffer_free);
    return status;
}

/* The first pass notes the lists and counts each node's arcs. The second puts the arcs' targets in their places. */
static llp_status read_records(const llp_sorter *sorter, hand *own, llp_bytes part, uint32_t first, bool is_second) {
    uint64_t *ends = (uint64_t *)own->places.items + 1;
    for (const uint8_t *at = part.at; at < part.at + part.size; at += sizeof(head) + head_at(at).size) {
        const head record = head_at(at);
        if (record.node != ARCS) {
            ((llp_bytes *)own->records.items)[record.node - first] = (llp_bytes){at + sizeof record, record.size};
            continue;
        }
        uint32_t count;
        memcpy(&count, at + sizeof record, sizeof count);
        LLP_TRY(llp_buffer_reserve(sorter->env, &own->sources, count, sizeof(uint32_t)));
        LLP_TRY(llp_buffer_reserve(sorter->env, &own->targets, count, sizeof(uint32_t)));
        uint32_t *sources = own->sources.items, *targets = own->targets.items, *grouped = own->grouped.items;
        const uint8_t *second = sorter->packer->unpack_column(at + sizeof record + sizeof count, count, sources);
        for (uint32_t i = 0; !is_second && i < count; i++)
            ends[sources[i] - first]++;
        if (is_second)
            sorter->packer->unpack_column(second, count, targets);
        for (uint32_t i = 0; is_second && i < count; i++)
            grouped[ends[sources[i] - first]++] = targets[i];
    }
    return LLP_OK;
}

static llp_status take_bucket(void *state, uint32_t number, const llp_bytes *parts, uint32_t count, uint32_t worker) {
    static const uint8_t empty_list[LLP_PACKED_PADDING] = {0};
    const llp_sorter *sorter = state;
    hand *own = &sorter->hands[worker];
    const uint32_t first = number << sorter->shift, nodes = LLP_MIN(sorter->nodes - first, 1U << sorter->shift);
    LLP_TRY(llp_buffer_reserve(sorter->env, &own->records, nodes, sizeof(llp_bytes)));
    LLP_TRY(llp_buffer_reserve(sorter->env, &own->places, nodes + UINT64_C(1), sizeof(uint64_t)));
    uint64_t *starts = memset(own->places.items, 0, (nodes + (size_t)1) * sizeof *starts), arcs = 0;
    for (uint32_t i = 0; i < nodes; i++)
        ((llp_bytes *)own->records.items)[i] = (llp_bytes){empty_list, 1};
    for (uint32_t i = 0; i < count; i++)
        LLP_TRY(read_records(sorter, own, parts[i], first, false));
    for (uint32_t i = 0; i < nodes; i++) {
        arcs += starts[i + 1];
        starts[i + 1] = arcs - starts[i + 1];
    }
    LLP_TRY(llp_buffer_reserve(sorter->env, &own->grouped, arcs, sizeof(uint32_t)));
    for (uint32_t i = 0; arcs && i < count; i++)
        LLP_TRY(read_records(sorter, own, parts[i], first, true));
    const llp_bucket bucket = {first, nodes, own->records.items, starts, own->grouped.items};
    const llp_status status = sorter->take(sorter->state, &bucket, worker);
    each_buffer(own, llp_buffer_trim);
    return status;
}

llp_status llp_sorter_drain(llp_sorter *sorter, uint64_t worker_bytes, llp_sorted_fn *take, void *state) {
    /* An arc takes about 3 bytes packed, and 4 in each of a few plain copies. */
    enum { GROWTH = 3 };
    sorter->take = take;
    sorter->state = state;
    LLP_TRY(llp_parallel_for(sorter->env, sorter->workers, add_last_pile, sorter));
    const uint64_t node_bytes = LLP_MIN(sorter->nodes, UINT64_C(1) << sorter->shift) * (sizeof(llp_bytes) + 8);
    return llp_dealer_drain(sorter->dealer, GROWTH, node_bytes + worker_bytes, take_bucket, sorter);
}
