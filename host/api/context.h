/* The public context. A call that does work runs between llp_env_enter and llp_env_leave. */
#ifndef LLP_API_CONTEXT_H
#define LLP_API_CONTEXT_H

#include "host/job/job.h"

struct llp_context {
    llp_env env;
    llp_settings settings;
    char *report_text; /* for free() */
    char *id_text;     /* for llp_free() */
};

void llp_report_graph_size(llp_env *env, const llp_lists *lists);

/*
 * Ends a call that makes a graph: after success, makes it plain unless the "packed" option is on, and reports its size.
 * It takes over what was made, whatever the status.
 */
llp_status llp_hand_out_graph(llp_context *context, llp_status status, llp_graph *made, llp_graph **graph);

/* Reads a packed graph that the job may consume. What the options alone rule out is refused before that. */
llp_status llp_read_for_job(llp_context *context, const char *const *paths, size_t count, llp_graph **graph);

/* Opens the output, runs the job to its end and closes it. */
llp_status llp_finish_job(llp_context *context, llp_job *job, const char *base);

/* Why a name could not be a line of a .nodes file, such as "is empty", or NULL. */
const char *llp_flaw_of_name(const char *name, size_t size);

/* Wraps `values` in a node map. It takes them over even when it fails. */
llp_status llp_node_map_adopt(llp_env *env, uint32_t nodes, uint32_t *values, llp_node_map **map);

/* Fails unless the map is NULL or a permutation of the graph's nodes. */
llp_status llp_check_given_permutation(llp_env *env, const llp_graph *graph, const llp_node_map *permutation);

#endif
