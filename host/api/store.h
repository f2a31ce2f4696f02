/* The public store and cursor. */
#ifndef LLP_API_STORE_H
#define LLP_API_STORE_H

#include "host/api/context.h"
#include "host/bv/query.h"
#include "host/formats/label_files.h"
#include "host/graph/id_index.h"

/* A checksum needs the whole file, which for a larger graph would defeat mapping it. */
#define LLP_LARGEST_CHECKSUMMED (1024 * LLP_MIB)

/* The graph itself, and the two parts whose lists together are its predecessors. */
enum { LLP_STORE_MAIN, LLP_STORE_SYMMETRIC, LLP_STORE_REST_TRANSPOSED, LLP_STORE_GRAPHS };

typedef struct llp_stored_graph {
    char *base; /* NULL if the graph is not open */
    llp_bv_mapping file;
    llp_bv_indexed lists;
} llp_stored_graph;

struct llp_store {
    llp_stored_graph graphs[LLP_STORE_GRAPHS];
    bool has_ids;
    llp_ids ids;
    llp_id_index id_index;
    llp_label_files labels;
    llp_bv_index label_index;
};

struct llp_cursor {
    const llp_store *store;
    llp_bv_query queries[LLP_STORE_GRAPHS];
    llp_buffer merged;
    llp_env env; /* its own, since a cursor may outlive its context and run beside it */
};

/* Opens the graph alone, whatever the options ask for. */
llp_status llp_store_open_base(llp_env *env, const char *base, llp_store **store);

/* A store that reads from `encoded`, which must outlive it. */
llp_status llp_store_of_encoded(llp_env *env, const llp_bv_encoded *encoded, llp_store **store);

llp_status llp_store_load_ids(llp_env *env, llp_store *store);

/* Opens the weights if the options ask for them. `path` is the name that the user gave. */
llp_status llp_store_open_weights(llp_env *env, const llp_format_options *options, const char *path, llp_store *store);

/* What the queries for many nodes check first, and how they refuse room that their answers do not fill exactly. */
llp_status llp_check_batch(llp_cursor *cursor, llp_list_kind kind, uint64_t count, const uint32_t *nodes,
                           bool has_room);
llp_status llp_refuse_room(llp_cursor *cursor);

llp_status llp_cursor_open(llp_env *env, const llp_store *store, llp_cursor **cursor);

#endif
