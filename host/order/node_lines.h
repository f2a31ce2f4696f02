/* A text file with a URL or a host name for each node. */
#ifndef LLP_ORDER_NODE_LINES_H
#define LLP_ORDER_NODE_LINES_H

#include "host/formats/read/stream/source.h"

/* Both arrays are bulk memory. */
typedef struct llp_node_lines {
    uint32_t count;
    char *text;
    llp_span *entries; /* within `text`, without surrounding spaces or quotes */
} llp_node_lines;

/* Skips blank lines and comments, and fails unless `nodes` entries remain. Free the lines even if this fails. */
llp_status llp_node_lines_load(llp_env *env, const char *path, uint32_t nodes, llp_node_lines *lines);
void llp_node_lines_free(llp_node_lines *lines);

/* A URL without its scheme, user, port and path. A bare host name is its own host; "http:/x" has none. */
llp_span llp_host_of(llp_span url);

#endif
