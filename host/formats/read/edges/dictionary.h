/* The set of ids or names that a file uses, filled by many threads and then numbered in a fixed order. */
#ifndef LLP_FORMATS_READ_EDGES_DICTIONARY_H
#define LLP_FORMATS_READ_EDGES_DICTIONARY_H

#include "host/core/buffer.h"
#include "host/core/parallel.h"
#include "host/formats/read/stream/source.h"
#include "host/graph/ids.h"

typedef struct llp_dictionary llp_dictionary;

#define LLP_MAX_LOOKUPS 8192U

typedef struct llp_lookup {
    int64_t key;   /* the id; for a name, where in the file it stands */
    llp_span name; /* unused for ids */
    uint32_t *code;
} llp_lookup;

/* Codes run from `first_code` up to the largest 32-bit value, and depend on the threads' timing. */
llp_status llp_dictionary_new(llp_env *env, llp_id_kind kind, uint32_t first_code, llp_dictionary **dictionary);
void llp_dictionary_free(llp_dictionary *dictionary);

/* Thread-safe. Adds what is new, and stores the code of each lookup. */
llp_status llp_dictionary_encode(llp_dictionary *dictionary, const llp_lookup *lookups, size_t count);
uint64_t llp_dictionary_size(const llp_dictionary *dictionary);

#define LLP_DICTIONARY_SHARDS 64U

/* An id or a name on its way to another rank. */
typedef struct llp_entry {
    int64_t key; /* as in a lookup */
    uint32_t size;
    char name[];
} llp_entry;

static inline uint64_t llp_entry_bytes(uint32_t name_size) {
    return llp_divide_up(offsetof(llp_entry, name) + name_size, sizeof(int64_t)) * sizeof(int64_t);
}

/* Appends one shard's entries to the `*size` bytes that are in use. An id has the same shard on every rank. */
llp_status llp_dictionary_list(const llp_dictionary *dictionary, uint32_t number, llp_buffer *entries, uint64_t *size);

/* Gives every rank the ids that any has, and each name its first place. Codes stay as they are. Collective. */
llp_status llp_dictionary_join_ranks(llp_env *env, llp_dictionary *dictionary);

/* Numbers ids in increasing order and names in order of first appearance. Nothing can be added afterwards. */
llp_status llp_dictionary_number(llp_dictionary *dictionary, llp_ids *ids);
/* Then replaces codes by those numbers. */
void llp_dictionary_decode(const llp_dictionary *dictionary, uint32_t *codes, size_t count);

#endif
