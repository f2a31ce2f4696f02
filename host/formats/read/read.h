/* Reads a graph in any supported format. */
#ifndef LLP_FORMATS_READ_READ_H
#define LLP_FORMATS_READ_READ_H

#include "host/formats/options.h"
#include "host/graph/graph.h"

/* Fills a zeroed graph from one or more files or folders. Starts the phase "read", and reports what it found under
 * "input". */
llp_status llp_read_graph(llp_env *env, const char *const *paths, size_t count, const llp_format_options *options,
                          llp_graph *graph);

/* Reports the kind of ids that the input had, and notes how they were numbered. */
void llp_report_ids(llp_env *env, const llp_graph *graph);

#endif
