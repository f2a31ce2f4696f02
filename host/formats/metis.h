/* What METIS's reader, its writer and the detection of formats share. */
#ifndef LLP_FORMATS_METIS_H
#define LLP_FORMATS_METIS_H

#include "host/formats/read/stream/source.h"
#include "host/graph/builder.h"

/* A file with a header, and then a line for each node. ASCIIGraph has that shape too. */
typedef struct llp_list_shape {
    uint64_t nodes;
    uint64_t edges;
    uint64_t leading;  /* numbers before the neighbours: the node's size and weights */
    bool edge_weights; /* one after each neighbour */
} llp_list_shape;

/* False unless the line is "nodes edges [format [weights]]". */
bool llp_parse_metis_header(llp_span line, llp_list_shape *shape);

/* The first arc that has no reverse or, with `loops`, is a loop. Its source is UINT32_MAX if there is none. */
llp_status llp_find_one_way_arc(llp_env *env, const llp_lists *graph, bool loops, llp_arc *arc, uint64_t *loop_count);

#endif
