/* The state that layout.c and header_row.c share while they work out a layout. */
#ifndef LLP_FORMATS_READ_EDGES_DETECTIVE_H
#define LLP_FORMATS_READ_EDGES_DETECTIVE_H

#include "host/formats/read/edges/layout.h"

#define LLP_MAX_TITLE_ROWS 20U
#define LLP_NO_ROW UINT32_MAX

typedef struct llp_detective {
    llp_env *env;
    const llp_input *input;
    llp_format_options options;
    const llp_row_layout *earlier; /* of the graph's first file, or NULL in that */
    llp_span wanted[2];            /* from --columns */
    llp_sample sample;
    llp_profile profile;
    llp_row_layout *layout;
    bool columns_known;
    bool columns_by_number;
    uint32_t header; /* a row of the sample, or LLP_NO_ROW */
    uint32_t first;  /* the first row of arcs */
} llp_detective;

static inline uint32_t llp_id_columns_in(const llp_detective *self, uint64_t columns) {
    return (uint32_t)llp_has_column(columns, self->layout->source) + llp_has_column(columns, self->layout->target);
}

static inline bool llp_is_numeric_row(const llp_detective *self, uint32_t row) {
    return row < self->sample.count && llp_id_columns_in(self, self->sample.rows[row].numeric) == 2;
}

static inline void llp_set_header(llp_detective *self, uint32_t row) {
    self->header = row;
    self->first = row + 1;
}

/* Looks for a header whose words name both ends. Where they leave no doubt, that settles the columns too. */
llp_status llp_find_header_by_words(llp_detective *self);

/* Once the columns are assumed, looks for a header or titles that differ from the rows below them. */
llp_status llp_find_numbered_header(llp_detective *self);
void llp_find_header_by_shape(llp_detective *self);
/* For --header yes. A title that a blank line sets apart does not count. */
void llp_take_first_row_as_header(llp_detective *self);

/* Refuses names among which a later row could be the header. */
llp_status llp_check_no_header_below(const llp_detective *self);

#endif
