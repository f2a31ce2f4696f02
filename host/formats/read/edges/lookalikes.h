/* Rows that would parse as arcs, and may be something else. `first` is the sample's first row of arcs. */
#ifndef LLP_FORMATS_READ_EDGES_LOOKALIKES_H
#define LLP_FORMATS_READ_EDGES_LOOKALIKES_H

#include "host/formats/read/edges/sample.h"

/* If that row could be "NODES ARCS" or "NODES NODES ARCS" for the rows below, its ARCS. */
llp_optional llp_rows_stated_by(const llp_sample *sample, uint32_t first);
llp_status llp_refuse_size_row(llp_env *env, uint64_t line);

/* Refuses lists of neighbours, a transposed edge list, and a row that may state sizes and has a width of its own. */
llp_status llp_check_integer_rows(llp_env *env, const llp_sample *sample, uint32_t first, bool may_state_sizes);

/* Refuses a dense adjacency matrix whose entries start in that column. */
llp_status llp_check_not_matrix(llp_env *env, const llp_sample *sample, uint32_t first, uint32_t column);

/* Refuses rows such as "a -> b" or "a knows b", whose target is the third column. */
llp_status llp_check_not_triples(llp_env *env, const llp_sample *sample, uint32_t first);

/* Refuses rows of names that blanks would split as well as the sample's separator does. A file called CSV has no
 * decimal commas between blanks. */
llp_status llp_check_separator(llp_env *env, const llp_sample *sample, uint32_t first, bool called_csv);

/* Refuses rows under a comment that could be their header, and names other columns than `source` and the next. */
llp_status llp_check_comment_header(llp_env *env, const llp_sample *sample, llp_span text, uint32_t source);

/* Whether a name is an integer with punctuation around it, as in "(0, 1)" or "0: 1 2". */
bool llp_is_decorated_integer(llp_span name);

#endif
