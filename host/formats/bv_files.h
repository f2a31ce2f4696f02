/* BV graphs on disk. */
#ifndef LLP_FORMATS_BV_FILES_H
#define LLP_FORMATS_BV_FILES_H

#include "host/bv/encode.h"
#include "host/formats/options.h"
#include "host/formats/output/output.h"

/* The base name if `path` is a BV graph's base or one of its files, else NULL in *base. For llp_free. */
llp_status llp_bv_find_named_base(llp_env *env, const char *path, char **base);

/* The same, but for an arc-labelled graph it is the base name of the graph that has the arcs. */
llp_status llp_bv_find_base(llp_env *env, const char *path, char **base);

/* Decodes and validates a whole graph; collective. Starts the phase "read". */
llp_status llp_bv_read(llp_env *env, const char *base, llp_lists *graph, uint64_t *graph_bytes);

/* Reports "input.stored_bytes": the size of the graph with its offsets, permutation and ids. */
void llp_bv_report_stored_bytes(llp_env *env, const char *base);

/* Where the stored graph's own bits go. It reads every record, on one thread. */
llp_status llp_bv_read_tally(llp_env *env, const char *base, llp_bv_tally *tally);

/*
 * Encodes the graph and adds its files to an LLP_BV_FILES output, with what "ef" and "predecessors" ask for. Call it
 * after adding any other files, because .properties holds their checksums. Starts the phases "encode" and "write", and
 * reports the sizes. Collective: the output is NULL on every rank but the first.
 */
llp_status llp_bv_write(llp_env *env, const llp_lists *graph, const llp_bv_options *bv,
                        const llp_format_options *format, llp_output *output);

/* The report of llp_bv_write. */
void llp_bv_report(llp_env *env, const llp_bv_encoded *encoded);

#endif
