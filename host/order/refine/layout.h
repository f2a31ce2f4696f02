/*
 * The graph as the present order would encode it: who copies from whom, and which gaps remain. Moves are priced against
 * it while it stands still. Rows and columns are positions in the order.
 */
#ifndef LLP_ORDER_REFINE_LAYOUT_H
#define LLP_ORDER_REFINE_LAYOUT_H

#include "host/graph/csr.h"
#include "host/order/refine/pairs.h"

/* An arc that is not copied, seen from its column. */
typedef struct llp_residual {
    uint32_t row;
    uint32_t before, after; /* the gaps to the row's neighbouring residuals; 0 for none */
} llp_residual;

/* Each column has room for all of its arcs. They come in no fixed order, so only sums may be taken over them. */
typedef struct llp_column {
    uint64_t start;
    uint32_t residuals;
} llp_column;

typedef struct llp_pair_scratch {
    llp_marks marks[2];
    llp_matches matches;
} llp_pair_scratch;

typedef struct llp_layout {
    uint32_t nodes;
    bool wide; /* whether to use wide vector instructions */
    llp_prices prices;
    llp_csr transpose;  /* in the graph's own numbers */
    uint32_t *position; /* of each node */
    uint32_t *node_at;
    llp_csr rows; /* the graph in the present order: the caller's at first, then `moved` */
    llp_csr moved;

    int32_t *savings;   /* see llp_savings_at */
    uint8_t *reference; /* how far back each row copies from; 0 for none */

    uint32_t *residual_lists; /* at the offsets of `rows` */
    uint32_t *residual_count;
    llp_column *columns;
    llp_residual *residuals;

    /* stretch[i][p]: what the gaps that pass over the place before position p would pay for lengths[i] more nodes. */
    uint32_t lengths[2];
    int64_t *stretch[2];

    llp_pair_scratch *scratch; /* one for each thread */
} llp_layout;

/* Starts from the graph's own order. The graph must outlive the layout, which may be freed even after a failure. */
llp_status llp_layout_init(llp_env *env, const llp_csr *graph, const llp_bv_options *bv, llp_layout *layout);
void llp_layout_free(llp_layout *layout);

/* Moves what is at each position p to destination[p]. */
llp_status llp_layout_rearrange(llp_env *env, llp_layout *layout, const uint32_t *destination);

/* Works out everything else, for moving runs of `shortest` to `longest` nodes. */
llp_status llp_layout_survey(llp_env *env, llp_layout *layout, uint32_t shortest, uint32_t longest);

static inline llp_list_view llp_row_at(const llp_layout *layout, uint32_t row) {
    return (llp_list_view){llp_list(&layout->rows, row), llp_degree(&layout->rows, row)};
}

static inline llp_list_view llp_residuals_at(const llp_layout *layout, uint32_t row) {
    return (llp_list_view){layout->residual_lists + layout->rows.offsets[row], layout->residual_count[row]};
}

/* Entry r - 1 is what the row would save by copying from r places back. */
static inline int32_t *llp_savings_at(const llp_layout *layout, uint32_t row) {
    return layout->savings + (uint64_t)row * LLP_REACH;
}

#endif
