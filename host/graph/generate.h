/* Seeded graphs with heavy-tailed degrees and nested communities, randomly numbered. */
#ifndef LLP_GRAPH_GENERATE_H
#define LLP_GRAPH_GENERATE_H

#include "host/core/option.h"
#include "host/graph/lists.h"

typedef enum llp_graph_kind { LLP_KIND_SOCIAL, LLP_KIND_WEB } llp_graph_kind;

typedef struct llp_generate_options {
    llp_optional nodes;
    llp_optional arcs;
    llp_graph_kind kind;
} llp_generate_options;

extern const llp_option llp_generate_option_table[];

/* Exactly that many nodes and arcs, without loops. Advances progress by twice the arcs. */
llp_status llp_generate(llp_env *env, const llp_generate_options *options, llp_lists *graph);

#endif
