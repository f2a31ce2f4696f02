/* Finds an edge list's weights among its columns. */
#ifndef LLP_FORMATS_READ_EDGES_WEIGHT_COLUMN_H
#define LLP_FORMATS_READ_EDGES_WEIGHT_COLUMN_H

#include "host/formats/read/edges/fields.h"
#include "host/formats/read/stream/input.h"

/*
 * The column that `wanted` gives by name or by number from 1. Without that, the one whose name speaks of a weight, or
 * else the one after the ends. `header` and `wanted` may be NULL.
 */
llp_status llp_choose_weight_column(const llp_input *input, const llp_row *header, llp_columns ends, const char *wanted,
                                    uint32_t *column);

/* The field's text or, where NetworkX has written {'weight': 3} in it, that value, which is empty if it has not. */
llp_span llp_weight_in_row(const llp_row *row, uint32_t column);

#endif
