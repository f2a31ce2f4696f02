/* Writes a graph in any supported format. */
#ifndef LLP_FORMATS_WRITE_WRITE_H
#define LLP_FORMATS_WRITE_WRITE_H

#include "host/bv/options.h"
#include "host/formats/options.h"
#include "host/graph/graph.h"

/* Writes the "to" option's format, with the original ids in it or beside it, all or nothing. */
llp_status llp_write_graph(llp_env *env, const llp_graph *graph, const llp_format_options *options,
                           const llp_bv_options *bv, const char *path);

/* Fails if the options ask for weights, and for a format that has no place for them. */
llp_status llp_check_weighted_format(llp_env *env, const llp_format_options *options);
/* Fails if the options ask for weights, and the graph has none. */
llp_status llp_check_has_weights(llp_env *env, const llp_format_options *options, const llp_graph *graph);

#endif
