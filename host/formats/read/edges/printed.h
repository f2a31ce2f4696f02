/* Tables as psql, sqlite3, MySQL, cypher-shell, Spark or Markdown print them: a header, a rule, and padded cells. */
#ifndef LLP_FORMATS_READ_EDGES_PRINTED_H
#define LLP_FORMATS_READ_EDGES_PRINTED_H

#include "host/formats/read/stream/lines.h"

/*
 * If the text is such a table, stacks a source on *top that gives `lines` the header and the rows with tabs between
 * their cells. Titles, rules and footers become blank lines.
 */
llp_status llp_unprint_table(llp_lines *lines, llp_source **top, bool *found);

#endif
