/* The readers of the formats other than BV. Each hands one file's arcs to the collector, and read.c builds the graph.
 */
#ifndef LLP_FORMATS_READ_READERS_H
#define LLP_FORMATS_READ_READERS_H

#include "host/formats/options.h"
#include "host/formats/read/edges/collector.h"
#include "host/formats/read/edges/edge_list.h"
#include "host/formats/read/stream/input.h"

typedef struct llp_reading {
    llp_env *env;
    const llp_format_options *options;
    llp_graph *graph;
    llp_collector collector;
    bool several_paths; /* the caller named several; one folder or archive may hold several files too */
    bool several_files;
    llp_sharing sharing; /* of the file in hand, if its format allows it */

    /* The file in hand. */
    llp_input input;
    llp_lines lines;
    llp_format format;
    const char *format_name; /* in the report */
    bool undirected;         /* the file says so, and may give only one direction of each edge */
    bool is_skew;            /* and then the other direction has the negated weight */

    /* What readers keep for the next file, or until the graph is built. */
    uint64_t metis_edges;
    llp_edge_lists edge_lists;
    llp_paths weighted_files; /* for messages about weights, as is the unit if that is not the line */
    const char *weights_unit;
} llp_reading;

typedef llp_status llp_reader(llp_reading *reading);
llp_reader llp_read_edge_list;
llp_reader llp_read_adjacency_lists;
llp_reader llp_read_matrix_market;
llp_reader llp_read_dimacs;
llp_reader llp_read_tve;
llp_reader llp_read_metis;
llp_reader llp_read_ascii_graph;
llp_reader llp_read_pairs;
llp_reader llp_read_npy;
llp_reader llp_read_binary_csr;
llp_reader llp_read_ligra;

/* What is left to do when the graph has been built from that many arcs, repeats included. */
typedef llp_status llp_finisher(llp_reading *reading, uint64_t arcs_read);
llp_finisher llp_finish_edge_list;
llp_finisher llp_finish_metis;

/* Refuses decoded text that is plainly no graph, and tells its format unless *format already does. */
llp_status llp_detect_format(llp_reading *reading, llp_format *format);
/* What a file is and what to do with it, if it is known not to be a graph that can be read; else NULL. */
const char *llp_foreign_kind(const llp_reading *reading, llp_span text);
/* Whether each line holds a node and then its successors. */
bool llp_is_adjacency_list(const llp_reading *reading, llp_span text);

/* Opens the collector, or checks that the earlier files numbered their nodes in the same way. */
llp_status llp_use_numbering(llp_reading *reading, const llp_numbering *numbering);
/* The same for the ids from `first` on of a file that states its count of nodes. */
llp_status llp_expect_nodes(llp_reading *reading, uint64_t count, int64_t first);
/* The numbering of a list of integer pairs, which the "nodes" option may fix. */
llp_numbering llp_integer_numbering(const llp_format_options *options);
/* The kind of ids that the earlier files had, or else the "id-kind" option. */
llp_id_reading llp_id_kind_so_far(const llp_reading *reading);
llp_status llp_refuse_nodes_among_names(llp_env *env);

/* Reports that rows had values beside the arcs, such as "weights", and whether --weights would keep any. */
void llp_report_ignored(llp_env *env, uint32_t columns, const char *what, bool could_keep);

/* Graphalytics keeps a graph's nodes in NAME.v and its direction in NAME.properties. The kind stays none without. */
llp_status llp_read_graphalytics_files(llp_reading *reading, llp_ids *nodes);

/* The Open Graph Benchmark keeps its count of nodes, isolated ones included, beside edge.csv. */
llp_status llp_read_ogb_count(llp_reading *reading, llp_optional *nodes);

/* Makes UTF-8 of names that are in a legacy code page. */
llp_status llp_decode_legacy_names(llp_env *env, llp_ids *ids);

#endif
