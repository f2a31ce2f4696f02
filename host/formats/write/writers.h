/* The writers of the formats other than BV. They advance progress by the graph's arcs. Weights are NULL unless the
 * format holds them. */
#ifndef LLP_FORMATS_WRITE_WRITERS_H
#define LLP_FORMATS_WRITE_WRITERS_H

#include "host/formats/options.h"
#include "host/formats/output/output.h"
#include "host/graph/graph.h"

/* Writes edges, csv, mtx, pairs32, pairs64 or npy: an entry for each arc, between `ids` unless their kind is none. */
llp_status llp_write_arcs(llp_env *env, const llp_lists *graph, const llp_weights *weights, const llp_ids *ids,
                          llp_format format, llp_output_file *file);

/* Writes metis, graph-txt, csr or ligra: a list for each node. */
llp_status llp_write_lists(llp_env *env, const llp_lists *graph, const llp_weights *weights, llp_format format,
                           llp_output_file *file);

#endif
