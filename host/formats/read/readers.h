/* The readers of the formats other than BV. */
#ifndef LLP_FORMATS_READ_READERS_H
#define LLP_FORMATS_READ_READERS_H

#include "host/formats/options.h"
#include "host/formats/read/edges/collector.h"
#include "host/formats/read/stream/input.h"

typedef struct llp_reading {
    llp_env *env;
    const llp_format_options *options;
    llp_input input;
    llp_lines lines;
    llp_collector collector; /* the reader opens it, and its caller closes it */
    llp_graph *graph;
    const char *format; /* its name in the report */
    bool undirected;    /* the file says so, and may give only one direction of each edge */
} llp_reading;

typedef llp_status llp_reader(llp_reading *reading);
llp_reader llp_read_edge_list;
llp_reader llp_read_matrix_market;
llp_reader llp_read_dimacs;
llp_reader llp_read_metis;
llp_reader llp_read_ascii_graph;
llp_reader llp_read_pairs;
llp_reader llp_read_binary_csr;

/* Refuses decoded text that is plainly no graph, and tells its format unless *format already does. */
llp_status llp_detect_format(llp_reading *reading, llp_format *format);

/* Opens the collector for the ids from `first` on of a file that states its count of nodes. */
llp_status llp_expect_nodes(llp_reading *reading, uint64_t count, int64_t first);
/* The numbering of a list of integer pairs, which the "nodes" option may fix. */
llp_numbering llp_integer_numbering(const llp_format_options *options);

/* Reports that rows had values beside the arcs, such as "weights". */
void llp_report_ignored(llp_env *env, uint32_t columns, const char *what);

/* Graphalytics keeps a graph's nodes in NAME.v and its direction in NAME.properties. The kind stays none without. */
llp_status llp_read_graphalytics_files(llp_reading *reading, llp_ids *nodes);

/* Makes UTF-8 of names that are in a legacy code page. */
llp_status llp_decode_legacy_names(llp_env *env, llp_ids *ids);

#endif
