/* Finds the node that has an original id, through a hash table of 8 bytes a node. */
#ifndef LLP_GRAPH_ID_INDEX_H
#define LLP_GRAPH_ID_INDEX_H

#include "host/graph/ids.h"

/* An id is a name, or a number if the name is NULL. */
typedef struct llp_id {
    const char *name;
    int64_t number;
} llp_id;

static inline llp_id llp_id_of(const llp_ids *ids, uint32_t node) {
    if (ids->kind == LLP_IDS_NAMES)
        return (llp_id){llp_ids_name(ids, node), 0};
    return (llp_id){NULL, ids->kind == LLP_IDS_NUMBERS ? ids->numbers[node] : node};
}

bool llp_same_id(llp_id first, llp_id second);

typedef struct llp_id_index {
    const llp_ids *ids;
    uint32_t nodes;
    uint32_t *table; /* open addressing: 1 + a node, or 0. NULL if the node numbers are the ids */
    uint64_t slots;
} llp_id_index;

/* `ids` must outlive the index. Free it even after a failure. */
llp_status llp_id_index_build(llp_env *env, const llp_ids *ids, uint32_t nodes, llp_id_index *index);
void llp_id_index_free(llp_id_index *index);

/* Of the nodes that share an id, which only a foreign file can have, it finds the lowest. */
bool llp_id_index_find(const llp_id_index *index, llp_id id, uint32_t *node);

#endif
