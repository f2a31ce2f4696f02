/* What the readers need in order to keep weights. */
#ifndef LLP_FORMATS_READ_WEIGHTS_H
#define LLP_FORMATS_READ_WEIGHTS_H

#include "host/formats/read/readers.h"
#include "host/graph/weights/text.h"

/* Refuses text that is no weight, by its line. The text must lie in a chunk. */
llp_status llp_parse_weight(llp_env *env, uint64_t line, llp_span text, bool as_real, llp_weight *weight,
                            bool *is_real);

/* Parses the weight of the arc that is collected next. */
llp_status llp_weigh_by_text(llp_batch *batch, uint64_t line, llp_span text, bool as_real);

/* The same for the word at *cursor, in a line that ends in a newline. Moves on to the next word, or the newline. */
llp_status llp_weigh_by_word(llp_batch *batch, uint64_t line, const char **cursor, bool as_real);

/* For an input that lacks what the options ask for. `what` is such as "a pattern matrix". */
llp_status llp_refuse_weightless(llp_env *env, const char *what);

/* Before a file in that format is read. */
llp_status llp_begin_weighted_file(llp_reading *reading, const char *format, bool may_have_weights);

/* Reads the weights of the BV graph `base`, or mentions them if they are not wanted. */
llp_status llp_read_stored_weights(llp_reading *reading, const char *path, const char *base);

/* Sorts the graph's weights, with the reverses that its lists are about to get. Does nothing without weights. */
llp_status llp_finish_weights(llp_reading *reading);

#endif
