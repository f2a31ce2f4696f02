/* What is peculiar to NetworkX's two adjacency formats. */
#ifndef LLP_FORMATS_READ_NETWORKX_H
#define LLP_FORMATS_READ_NETWORKX_H

#include "host/formats/read/stream/lines.h"

/* NetworkX starts both, and no other, with three comments: the command line, the time and the graph's name. */
bool llp_has_networkx_comments(llp_span text);

/* In the multiline form, a node and its degree have one line, and then each successor and its {...} another. */
bool llp_is_multiline_adjacency(llp_span text);

/*
 * Stacks a source on *top that turns this form into plain adjacency lists for `lines`, with tabs between the ids. A
 * successor's line gets its source in front, and a source's line keeps only the node.
 */
llp_status llp_flatten_multiline_adjacency(llp_lines *lines, llp_source **top);

#endif
