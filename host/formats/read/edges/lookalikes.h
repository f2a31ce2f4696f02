/* Rows that would parse as arcs, and may be something else. `first` is the sample's first row of arcs. */
#ifndef LLP_FORMATS_READ_EDGES_LOOKALIKES_H
#define LLP_FORMATS_READ_EDGES_LOOKALIKES_H

#include "host/formats/read/edges/profile.h"
#include "host/formats/read/stream/input.h"

/* If that row could be "NODES ARCS" or "NODES NODES ARCS" for the rows below, its ARCS. */
llp_optional llp_rows_stated_by(const llp_sample *sample, uint32_t first);
llp_status llp_refuse_size_row(llp_env *env, uint64_t line);

/* Refuses lists of neighbours, and a row that may state sizes and has a width of its own. */
llp_status llp_check_integer_rows(llp_env *env, const llp_sample *sample, uint32_t first, bool may_state_sizes);

/* Refuses a row of sources above a row of targets, whose ids start in that column. */
llp_status llp_check_not_transposed(const llp_input *input, const llp_sample *sample, uint32_t first, uint32_t column);

/* Refuses a dense adjacency matrix whose entries start in that column. */
llp_status llp_check_not_matrix(llp_env *env, const llp_sample *sample, uint32_t first, uint32_t column);

/* Refuses NetworkX's rows if the blanks between their columns also stand in their names. */
llp_status llp_check_whole_names(llp_env *env, const llp_sample *sample, uint32_t first);

/* Refuses rows such as "a -> b" or "a knows b", whose target is the third column. */
llp_status llp_check_not_triples(llp_env *env, const llp_sample *sample, uint32_t first);

/* Refuses rows of names that blanks would split as well as the sample's separator does. A file called CSV has no
 * decimal commas between blanks. */
llp_status llp_check_separator(llp_env *env, const llp_sample *sample, uint32_t first, bool called_csv);

/* Returns the last comment above the sample's first row, and splits what follows its mark into fields. */
llp_span llp_split_comment_above(const llp_sample *sample, llp_row *row);

/* Refuses rows under a comment that could be their header, and names other columns than `source` and the next. */
llp_status llp_check_comment_header(llp_env *env, const llp_sample *sample, uint32_t source, bool *agrees);

/* Tells whether a first row such as "0,1" is pandas' header, and warns where it could be that or an arc. */
llp_status llp_weigh_numbered_row(const llp_input *input, const llp_sample *sample, bool ids_recur, bool *is_header);

/* Mentions a first row whose two names stand nowhere else, and warns if it is unlike the others in that. */
llp_status llp_weigh_first_names(const llp_input *input, const llp_sample *sample, uint32_t first,
                                 const llp_profile *profile, llp_columns columns);

/* Warns if no name starts two rows, and the targets look like lists of names, as in "anna<TAB>bob,carl,dora". */
llp_status llp_check_single_targets(const llp_input *input, const llp_sample *sample, uint32_t first,
                                    llp_columns columns);

/* Whether a name is an integer with punctuation around it, as in "(0, 1)" or "0: 1 2". */
bool llp_is_decorated_integer(llp_span name);

#endif
