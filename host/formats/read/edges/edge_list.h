/* What the reader of edge lists keeps from one of a graph's files to the next, and until the graph is built. */
#ifndef LLP_FORMATS_READ_EDGES_EDGE_LIST_H
#define LLP_FORMATS_READ_EDGES_EDGE_LIST_H

#include "host/formats/read/edges/remarks.h"

typedef struct llp_edge_lists {
    bool has_first;
    llp_row_layout first; /* of the first file that has a header or rows */
    llp_ids listed;       /* the nodes of a Graphalytics graph */
    llp_remarks remarks;
} llp_edge_lists;

void llp_edge_lists_free(llp_edge_lists *lists);

#endif
