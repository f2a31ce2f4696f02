/* What the names in a header row say about its columns. */
#ifndef LLP_FORMATS_READ_EDGES_HEADERS_H
#define LLP_FORMATS_READ_EDGES_HEADERS_H

#include "host/formats/read/edges/fields.h"

typedef struct llp_named_columns {
    uint32_t source; /* the first that is named like one, or LLP_NO_COLUMN */
    uint32_t target;
    bool rivals; /* others are named in another way for the same thing, such as "from" beside "source" */
} llp_named_columns;

llp_named_columns llp_find_named_columns(const llp_row *row);
/* The first column with just this name, whatever its case, or LLP_NO_COLUMN. */
uint32_t llp_find_column(const llp_row *row, llp_span name);

/* A spreadsheet's or a data frame's column of row numbers. */
bool llp_names_row_numbers(llp_span name);
/* Something other than an arc's end, such as "weight", or possibly so, such as "id". */
bool llp_names_attribute(llp_span name);
/* Wider than that: any name that ends in a word for a time, a place or an amount, such as "start_date" or "srcPort". */
bool llp_names_measure(llp_span name);
/* Whether the fields from that column on are 0, 1, 2 and so on, as pandas names columns that have no names. */
bool llp_numbers_columns(const llp_row *row, uint32_t first);

/* Two names that differ in one part only make a pair. These are its kinds, from the least to the most telling. */
typedef enum llp_pair_kind {
    LLP_NO_PAIR,
    LLP_VAGUE_PAIR,     /* "V1" and "V2", or "a" and "b" */
    LLP_NUMBERED_NODES, /* "node1" and "node2" */
    LLP_OTHER_ROLES,    /* "from_shelf" and "to_shelf" */
    LLP_NAMED_ENDS,     /* "head" and "tail", or "user_id" and "item_id" */
    LLP_NODE_ROLES,     /* "src_ip" and "dst_ip" */
    LLP_ID_ROLES        /* "start_station_id" and "end_station_id" */
} llp_pair_kind;

llp_pair_kind llp_kind_of_pair(llp_span first, llp_span second);

static inline bool llp_pair_has_roles(llp_pair_kind kind) {
    return kind == LLP_OTHER_ROLES || kind >= LLP_NODE_ROLES;
}

/* Names that differ only in a word for either end, such as "from_station" and "to_station". */
bool llp_names_source_and_target(llp_span first, llp_span second);
/* Such as "node1" and "node2", or "parent" and "child": a header, unless the data has such names too. */
bool llp_names_pair(llp_span first, llp_span second);

typedef struct llp_named_pair {
    llp_pair_kind kind;
    llp_columns columns;
    llp_columns rival; /* two other columns that are named as tellingly; its source is LLP_NO_COLUMN without */
} llp_named_pair;

/* The most telling pair among the columns that are not named as measures; of equals, the closest. */
llp_named_pair llp_find_named_pair(const llp_row *row);

#endif
