/* What the names in a header row say about its columns. */
#ifndef LLP_FORMATS_READ_EDGES_HEADERS_H
#define LLP_FORMATS_READ_EDGES_HEADERS_H

#include "host/formats/read/edges/fields.h"

#define LLP_NO_COLUMN UINT32_MAX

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
/* Names that differ only in a word for either end, such as "from_station" and "to_station". */
bool llp_names_source_and_target(llp_span first, llp_span second);
/* Such as "node1" and "node2", or "parent" and "child": a header, unless the data has such names too. */
bool llp_names_pair(llp_span first, llp_span second);

#endif
