/* Parses an edge list's rows into arcs. */
#ifndef LLP_FORMATS_READ_EDGES_ROWS_H
#define LLP_FORMATS_READ_EDGES_ROWS_H

#include "host/formats/read/edges/collector.h"
#include "host/formats/read/edges/layout.h"

/* What the summary mentions beside the arcs. */
typedef enum llp_oddity {
    LLP_EXTRA_COLUMNS,
    LLP_PADDED_IDS,
    LLP_REPEATED_HEADER,
    LLP_COMMENT_AMONG_NAMES,
    LLP_NAME_LIKE_COMMENT,
    LLP_ROW_OF_MANY_LINES,
    LLP_UNDIRECTED_ROW,
    LLP_NODE_ROW,
    LLP_FOOTER,
    LLP_GUARDED_FORMULA, /* a name in quotes that has an apostrophe before what a spreadsheet would run */
    LLP_BARE_FORMULA,
    LLP_ODDITIES
} llp_oddity;

typedef struct llp_row_findings {
    uint64_t counts[LLP_ODDITIES];
    uint64_t first_lines[LLP_ODDITIES];
    uint32_t widest; /* the most columns of a row that has extra ones */
} llp_row_findings;

llp_status llp_collect_rows(llp_collector *collector, llp_lines *lines, const llp_row_layout *layout,
                            llp_row_findings *findings);

#endif
