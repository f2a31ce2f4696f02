/*
 * Hash tables with linear probing, one for each shard of the hash values. A thread groups its lookups by shard, so it
 * takes a lock once for a hundred of them, and can prefetch their slots.
 */
#include "host/formats/read/edges/dictionary.h"

#include "host/core/hash.h"
#include "host/core/memory.h"
#include "host/formats/read/stream/text.h"
#include "host/graph/node_sort.h"

#include <xxhash.h>

#define SHARD_BITS 6U
#define SHARDS LLP_DICTIONARY_SHARDS
#define FIRST_SLOTS 64U
#define PREFETCH_DISTANCE 8U
#define SIGN_BIT (UINT64_C(1) << 63)

_Static_assert(SHARDS == 1U << SHARD_BITS, "the top bits of a hash choose its shard");

typedef struct slot {
    uint64_t key;   /* the id, or the name's hash */
    uint64_t value; /* 0 when free; else 1 + the id's place in the shard, or 1 + the word where the record starts */
} slot;

typedef struct record {
    int64_t first_seen;
    uint32_t place;
    uint32_t size;
    char name[];
} record;

typedef struct shard {
    _Alignas(64) pthread_mutex_t lock;
    slot *slots;
    uint64_t capacity; /* 0 or a power of two */
    uint32_t count;
    uint64_t *records;
    uint64_t words;
    uint64_t word_room;
} shard;

struct llp_dictionary {
    shard shards[SHARDS];
    llp_env *env;
    llp_id_kind kind;
    uint32_t first_code;
    uint32_t starts[SHARDS]; /* of each shard's entries in the two arrays below */
    uint64_t *sort_keys;
    uint32_t *numbers;
    llp_ids *ids;
};

llp_status llp_dictionary_new(llp_env *env, llp_id_kind kind, uint32_t first_code, llp_dictionary **dictionary) {
    llp_dictionary *self = *dictionary = llp_alloc_zeroed(env, 1, sizeof *self);
    if (!self)
        return LLP_ERROR_MEMORY;
    self->env = env;
    self->kind = kind;
    self->first_code = first_code;
    for (size_t i = 0; i < SHARDS; i++)
        pthread_mutex_init(&self->shards[i].lock, NULL);
    return LLP_OK;
}

void llp_dictionary_free(llp_dictionary *dictionary) {
    if (!dictionary)
        return;
    for (size_t i = 0; i < SHARDS; i++) {
        pthread_mutex_destroy(&dictionary->shards[i].lock);
        llp_free(dictionary->shards[i].slots);
        llp_free(dictionary->shards[i].records);
    }
    llp_free(dictionary->sort_keys);
    llp_free(dictionary->numbers);
    llp_free(dictionary);
}

static uint32_t shard_of(uint64_t key) {
    return (uint32_t)(llp_mix64(key) >> (64 - SHARD_BITS));
}

static slot *home_of(const shard *part, uint64_t key) {
    return &part->slots[llp_mix64(key) & (part->capacity - 1)];
}

static slot *next_slot(const shard *part, slot *at) {
    return at + 1 < part->slots + part->capacity ? at + 1 : part->slots;
}

static record *record_at(const shard *part, const slot *at) {
    return (record *)(part->records + (at->value - 1));
}

static llp_status grow_table(llp_env *env, shard *part) {
    const uint64_t old_capacity = part->capacity;
    const uint64_t capacity = LLP_MAX(FIRST_SLOTS, 2 * old_capacity);
    slot *old = part->slots;
    slot *slots = llp_alloc_bulk(env, capacity, sizeof *slots);
    if (!slots)
        return LLP_ERROR_MEMORY;
    part->slots = slots;
    part->capacity = capacity;
    for (uint64_t i = 0; i < old_capacity; i++) {
        if (!old[i].value)
            continue;
        slot *at = home_of(part, old[i].key);
        while (at->value)
            at = next_slot(part, at);
        *at = old[i];
    }
    llp_free(old);
    return LLP_OK;
}

static llp_status add_record(llp_env *env, shard *part, const llp_lookup *lookup, slot *at) {
    const uint64_t words = llp_divide_up(sizeof(record) + lookup->name.size, sizeof *part->records);
    if (part->words + words > part->word_room) {
        const uint64_t room = (part->words + words) * 3 / 2 + FIRST_SLOTS;
        uint64_t *grown = part->records ? llp_resize(env, part->records, room, sizeof *grown)
                                        : llp_alloc_bulk(env, room, sizeof *grown);
        if (!grown)
            return LLP_ERROR_MEMORY;
        part->records = grown;
        part->word_room = room;
    }
    at->value = part->words + 1;
    part->words += words;
    record *added = record_at(part, at);
    *added = (record){lookup->key, part->count, (uint32_t)lookup->name.size};
    memcpy(added->name, lookup->name.at, lookup->name.size);
    return LLP_OK;
}

static llp_status find_or_add(const llp_dictionary *self, shard *part, const llp_lookup *lookup, uint64_t key,
                              uint32_t *place) {
    slot *at = home_of(part, key);
    for (; at->value; at = next_slot(part, at)) {
        if (at->key != key)
            continue;
        if (self->kind == LLP_IDS_NUMBERS) {
            *place = (uint32_t)(at->value - 1);
            return LLP_OK;
        }
        record *found = record_at(part, at);
        if (llp_span_equal((llp_span){found->name, found->size}, lookup->name)) {
            if (lookup->key < found->first_seen)
                found->first_seen = lookup->key;
            *place = found->place;
            return LLP_OK;
        }
    }
    if (part->count == (UINT32_MAX - self->first_code) / SHARDS)
        return llp_fail(self->env, LLP_ERROR_INPUT,
                        "it has more different ids than the limit of about %" PRIu32
                        "; if they are node numbers, give --nodes",
                        UINT32_MAX - self->first_code);
    if (self->kind == LLP_IDS_NAMES)
        LLP_TRY(add_record(self->env, part, lookup, at));
    else
        at->value = part->count + UINT64_C(1);
    at->key = key;
    *place = part->count++;
    return part->count > part->capacity / 8 * 5 ? grow_table(self->env, part) : LLP_OK;
}

/* The lookups of one call, grouped by shard. */
typedef struct grouping {
    const llp_lookup *lookups;
    uint64_t keys[LLP_MAX_LOOKUPS];
    uint16_t order[LLP_MAX_LOOKUPS];
    uint16_t bounds[SHARDS + 2];
} grouping;

static llp_status encode_group(llp_dictionary *self, const grouping *groups, uint32_t number) {
    shard *part = &self->shards[number];
    /* A table stays too full if another thread has failed to grow it. */
    if (part->count >= part->capacity / 8 * 5)
        LLP_TRY(grow_table(self->env, part));
    const size_t end = groups->bounds[number + 1];
    for (size_t i = groups->bounds[number]; i < end; i++) {
        if (i + 2 * PREFETCH_DISTANCE < end)
            __builtin_prefetch(home_of(part, groups->keys[groups->order[i + 2 * PREFETCH_DISTANCE]]));
        if (self->kind == LLP_IDS_NAMES && i + PREFETCH_DISTANCE < end) {
            const slot *soon = home_of(part, groups->keys[groups->order[i + PREFETCH_DISTANCE]]);
            if (soon->value)
                __builtin_prefetch(record_at(part, soon));
        }
        const llp_lookup *lookup = &groups->lookups[groups->order[i]];
        uint32_t place = 0;
        LLP_TRY(find_or_add(self, part, lookup, groups->keys[groups->order[i]], &place));
        *lookup->code = self->first_code + place * SHARDS + number;
    }
    return LLP_OK;
}

static void group(llp_id_kind kind, const llp_lookup *lookups, size_t count, grouping *groups) {
    groups->lookups = lookups;
    memset(groups->bounds, 0, sizeof groups->bounds);
    for (size_t i = 0; i < count; i++) {
        const llp_lookup *lookup = &lookups[i];
        groups->keys[i] =
            kind == LLP_IDS_NAMES ? XXH3_64bits(lookup->name.at, lookup->name.size) : (uint64_t)lookup->key;
        groups->bounds[shard_of(groups->keys[i]) + 2]++;
    }
    for (size_t i = 2; i < LLP_COUNT(groups->bounds); i++)
        groups->bounds[i] = (uint16_t)(groups->bounds[i] + groups->bounds[i - 1]);
    for (size_t i = 0; i < count; i++)
        groups->order[groups->bounds[shard_of(groups->keys[i]) + 1]++] = (uint16_t)i;
}

llp_status llp_dictionary_encode(llp_dictionary *dictionary, const llp_lookup *lookups, size_t count) {
    if (!count)
        return LLP_OK;
    grouping groups;
    group(dictionary->kind, lookups, count, &groups);
    /* Threads start at different shards, so that they do not queue behind each other. */
    const uint32_t first = shard_of(groups.keys[count / 2]);
    llp_status status = LLP_OK;
    for (uint32_t i = 0; i < SHARDS && status == LLP_OK; i++) {
        const uint32_t number = (first + i) % SHARDS;
        if (groups.bounds[number] == groups.bounds[number + 1])
            continue;
        pthread_mutex_lock(&dictionary->shards[number].lock);
        status = encode_group(dictionary, &groups, number);
        pthread_mutex_unlock(&dictionary->shards[number].lock);
    }
    return status;
}

uint64_t llp_dictionary_size(const llp_dictionary *dictionary) {
    uint64_t size = 0;
    for (size_t i = 0; i < SHARDS; i++)
        size += dictionary->shards[i].count;
    return size;
}

llp_status llp_dictionary_list(const llp_dictionary *dictionary, uint32_t number, llp_buffer *entries, uint64_t *size) {
    const shard *part = &dictionary->shards[number];
    for (uint64_t i = 0; i < part->capacity; i++) {
        const slot *at = &part->slots[i];
        if (!at->value)
            continue;
        const record *name = dictionary->kind == LLP_IDS_NAMES ? record_at(part, at) : NULL;
        const uint64_t bytes = llp_entry_bytes(name ? name->size : 0);
        LLP_TRY(llp_buffer_reserve(dictionary->env, entries, *size + bytes, 1));
        llp_entry *entry = memset((char *)entries->items + *size, 0, bytes);
        entry->key = name ? name->first_seen : (int64_t)at->key;
        if (name) {
            entry->size = name->size;
            memcpy(entry->name, name->name, name->size);
        }
        *size += bytes;
    }
    return LLP_OK;
}

typedef void entry_fn(llp_dictionary *self, uint32_t entry, uint64_t key, const record *name);

typedef struct visit {
    llp_dictionary *self;
    entry_fn *run;
} visit;

static llp_status visit_shard(void *state, uint64_t number, uint32_t worker) {
    (void)worker;
    const visit *job = state;
    const shard *part = &job->self->shards[number];
    for (uint64_t i = 0; i < part->capacity; i++) {
        const slot *at = &part->slots[i];
        if (!at->value)
            continue;
        const record *name = job->self->kind == LLP_IDS_NAMES ? record_at(part, at) : NULL;
        job->run(job->self, job->self->starts[number] + (name ? name->place : (uint32_t)(at->value - 1)), at->key,
                 name);
    }
    return LLP_OK;
}

static llp_status each_entry(llp_dictionary *self, entry_fn *run) {
    return llp_parallel_for(self->env, SHARDS, visit_shard, &(visit){self, run});
}

static void store_sort_key(llp_dictionary *self, uint32_t entry, uint64_t key, const record *name) {
    self->sort_keys[entry] = name ? (uint64_t)name->first_seen : key ^ SIGN_BIT;
}

static uint64_t sort_key(const void *state, uint32_t entry) {
    return ((const uint64_t *)state)[entry];
}

static void store_id_or_size(llp_dictionary *self, uint32_t entry, uint64_t key, const record *name) {
    if (name)
        self->ids->name_starts[self->numbers[entry]] = name->size + 1;
    else
        self->ids->numbers[self->numbers[entry]] = (int64_t)key;
}

static void store_name(llp_dictionary *self, uint32_t entry, uint64_t key, const record *name) {
    (void)key;
    memcpy(self->ids->names + self->ids->name_starts[self->numbers[entry]], name->name, name->size);
}

/* The names lie in the order of their nodes. */
static llp_status make_names(llp_dictionary *self, uint32_t count, llp_ids *ids) {
    *ids = (llp_ids){.kind = LLP_IDS_NAMES, .nodes = count};
    ids->name_starts = llp_alloc_bulk(self->env, count, sizeof *ids->name_starts);
    if (!ids->name_starts)
        return LLP_ERROR_MEMORY;
    LLP_TRY(each_entry(self, store_id_or_size));
    for (uint32_t node = 0; node < count; node++) {
        const uint64_t size = ids->name_starts[node];
        ids->name_starts[node] = ids->name_bytes;
        ids->name_bytes += size;
    }
    ids->names = llp_alloc_bulk(self->env, ids->name_bytes, 1);
    return ids->names ? each_entry(self, store_name) : LLP_ERROR_MEMORY;
}

llp_status llp_dictionary_number(llp_dictionary *dictionary, llp_ids *ids) {
    llp_env *env = dictionary->env;
    uint32_t count = 0;
    for (size_t i = 0; i < SHARDS; i++) {
        dictionary->starts[i] = count;
        count += dictionary->shards[i].count;
    }
    dictionary->ids = ids;
    dictionary->sort_keys = llp_alloc_bulk(env, count, sizeof *dictionary->sort_keys);
    dictionary->numbers = dictionary->sort_keys ? llp_alloc_bulk(env, count, sizeof *dictionary->numbers) : NULL;
    if (!dictionary->numbers)
        return LLP_ERROR_MEMORY;
    LLP_TRY(each_entry(dictionary, store_sort_key));
    LLP_TRY(llp_order_by(env, count, &(llp_node_order){.key = sort_key, .state = dictionary->sort_keys},
                         dictionary->numbers));
    if (dictionary->kind == LLP_IDS_NAMES)
        return make_names(dictionary, count, ids);
    LLP_TRY(llp_ids_alloc_numbers(env, count, ids));
    return each_entry(dictionary, store_id_or_size);
}

void llp_dictionary_decode(const llp_dictionary *dictionary, uint32_t *codes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const uint32_t code = codes[i] - dictionary->first_code;
        codes[i] = dictionary->numbers[dictionary->starts[code % SHARDS] + code / SHARDS];
    }
}
