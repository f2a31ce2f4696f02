/* Files with one entry a node: permutations and original ids. */
#ifndef LLP_FORMATS_NODE_FILES_H
#define LLP_FORMATS_NODE_FILES_H

#include "host/formats/options.h"
#include "host/formats/output/output.h"
#include "host/graph/ids.h"

/* Reads and validates. *permutation is for llp_free. */
llp_status llp_permutation_load(llp_env *env, const char *path, llp_perm_format format, uint32_t nodes,
                                uint32_t **permutation);

/* Also serves for labels, as text. */
llp_status llp_node_values_save(llp_env *env, const uint32_t *values, uint32_t nodes, llp_perm_format format,
                                llp_output_file *file);

/* A file of its own for a permutation or a labelling. */
typedef struct llp_node_column {
    const char *path;
    llp_perm_format asked; /* if unset, NumPy's for a path that ends in .npy */
    bool holds_labels;     /* which are text by default */
    bool with_id_column;   /* lines "id<TAB>value" */
} llp_node_column;

/* Also fails if the column's settings contradict each other. Close *output even then. */
llp_status llp_node_column_open(llp_env *env, const llp_node_column *column, llp_output **output);

/* Adds the file to that output, with the ids in it or beside it. Notes a misleading name. */
llp_status llp_node_column_save(llp_env *env, const llp_node_column *column, const uint32_t *values, uint32_t nodes,
                                const llp_ids *ids, llp_output *output);

/*
 * Reads BASE.ids or BASE.nodes, or else derives the ids from BASE.perm. With none of them, the kind is none. For
 * callers that were asked for the original ids: a damaged or missing file is an error.
 */
llp_status llp_ids_load(llp_env *env, const char *base, uint32_t nodes, llp_ids *ids);

/* The same for callers that only pass the ids on: a file that cannot be trusted is left out, with a note. */
llp_status llp_ids_load_if_sound(llp_env *env, const char *base, uint32_t nodes, llp_ids *ids);

/* ".nodes" for names, and ".ids" for numbers. */
const char *llp_ids_suffix(const llp_ids *ids);

/* Adds .ids or .nodes to the output, or nothing if the kind is none. */
llp_status llp_ids_save(llp_env *env, const llp_ids *ids, llp_output *output);

#endif
