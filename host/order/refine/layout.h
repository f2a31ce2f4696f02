/*
 * A range as the present order would encode it: who copies from whom, and which gaps remain. Moves are priced against
 * it while it stands still. Positions are those of the whole order, so that gaps which leave the range have their true
 * length. Rows are numbered as in the excerpt.
 */
#ifndef LLP_ORDER_REFINE_LAYOUT_H
#define LLP_ORDER_REFINE_LAYOUT_H

#include "host/order/refine/excerpt.h"
#include "host/order/refine/pairs.h"

/* An arc that is not copied, seen from its column. */
typedef struct llp_residual {
    uint32_t row;
    uint32_t before, after; /* the gaps to the row's neighbouring residuals; 0 for none */
} llp_residual;

typedef struct llp_column {
    const llp_residual *residuals;
    uint32_t count;
} llp_column;

typedef struct llp_pair_scratch {
    llp_marks marks[2];
    llp_matches matches;
} llp_pair_scratch;

typedef struct llp_layout {
    const llp_range_excerpt *excerpt;
    uint32_t first, end; /* the range */
    bool wide;           /* whether to use wide vector instructions */
    llp_prices prices;

    /* Here nodes are those of the excerpt, and places are counted from `first`. */
    uint32_t *place;
    uint32_t *node_at;
    llp_sets shared; /* for each node, the sets of siblings that it is in */
    llp_sets rows;   /* in the present order */

    uint32_t *price_sums; /* at the starts of the nodes' `rows` */
    bool *repeats;
    int32_t *savings;
    uint8_t *reference;
    uint32_t *residual_lists; /* at the starts of `rows` */
    uint32_t *residual_count;
    uint32_t *column_starts;
    llp_residual *residuals;
    uint32_t lengths[2];
    int64_t (*stretch)[2];

    uint32_t workers;
    llp_pair_scratch *scratch; /* one for each */
} llp_layout;

/* Starts from the excerpt's order. The excerpt must outlive the layout, which may be freed even after a failure. */
llp_status llp_layout_init(llp_env *env, const llp_range_excerpt *excerpt, const llp_bv_options *bv,
                           llp_layout *layout);
void llp_layout_free(llp_layout *layout);

/* Moves what is at each place p to destination[p]. */
llp_status llp_layout_rearrange(llp_env *env, llp_layout *layout, const uint32_t *destination);

/* Works out everything else, for moving runs of `shortest` to `longest` nodes; see also sources.h. */
llp_status llp_layout_survey(llp_env *env, llp_layout *layout, uint32_t shortest, uint32_t longest, bool is_thorough);

static inline llp_list_view llp_row_residuals(const llp_layout *layout, uint32_t row) {
    const llp_list_view residuals = {layout->residual_lists + layout->rows.starts[row], layout->residual_count[row]};
    return residuals;
}

/* The rest take a position inside the range. */

static inline llp_list_view llp_row_at(const llp_layout *layout, uint32_t at) {
    return llp_set_at(&layout->rows, at - layout->first);
}

static inline llp_priced_row llp_priced_row_at(const llp_layout *layout, uint32_t at) {
    const llp_list_view own = llp_row_at(layout, at);
    const llp_priced_row row = {own.list, layout->price_sums + layout->rows.starts[at - layout->first], own.length};
    return row;
}

static inline llp_list_view llp_residuals_at(const llp_layout *layout, uint32_t at) {
    return llp_row_residuals(layout, at - layout->first);
}

/* Whether the row equals the one before it, as on the web many do. */
static inline bool llp_repeats_at(const llp_layout *layout, uint32_t at) {
    return layout->repeats[at - layout->first];
}

/* Entry r - 1 is what the row would save by copying from r places back. */
static inline int32_t *llp_savings_at(const llp_layout *layout, uint32_t at) {
    return layout->savings + (size_t)(at - layout->first) * LLP_REACH;
}

/* How far back the row copies from; 0 for none. */
static inline uint32_t llp_reference_at(const llp_layout *layout, uint32_t at) {
    return layout->reference[at - layout->first];
}

static inline llp_column llp_column_at(const llp_layout *layout, uint32_t at) {
    const uint32_t *starts = layout->column_starts + (at - layout->first);
    const llp_column column = {layout->residuals + starts[0], starts[1] - starts[0]};
    return column;
}

/*
 * Entry i is what the gaps that pass over the place before this position would pay for lengths[i] more nodes, up to a
 * constant, and the streaks there for being torn. The position may be the range's end.
 */
static inline const int64_t *llp_stretch_at(const llp_layout *layout, uint32_t at) {
    return layout->stretch[at - layout->first];
}

#endif
