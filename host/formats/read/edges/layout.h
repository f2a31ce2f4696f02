/* Works out how an edge list is laid out: its separator, title, header, columns and kind of id. */
#ifndef LLP_FORMATS_READ_EDGES_LAYOUT_H
#define LLP_FORMATS_READ_EDGES_LAYOUT_H

#include "host/formats/read/edges/columns.h"
#include "host/formats/read/edges/headers.h"
#include "host/formats/read/stream/lines.h"

typedef struct llp_row_layout {
    char separator;
    uint32_t source;
    uint32_t target;
    uint32_t weight;    /* LLP_NO_COLUMN unless weights are read */
    uint32_t direction; /* Gephi's column "Type", or LLP_NO_COLUMN */
    uint32_t node;      /* Neo4j's column "_id", filled in the rows that are nodes, or LLP_NO_COLUMN */
    /* Unless they are 0, these show a row in which an id has been split. */
    uint32_t columns; /* the most that a row may have */
    uint32_t words;   /* llp_row_words of every row that has not the first row's shape: */
    uint32_t width;
    bool ends_in_number;
    bool names;
    bool header_may_repeat; /* one of numbers, such as a data frame's "0,1", may also be an arc */
    bool three_decimals;    /* ids are written like 7.000 */
    llp_answer comments;
    char *header;              /* that line, for llp_free; NULL without one */
    uint64_t skipped_lines;    /* of title and header */
    llp_optional stated_rows;  /* if the first row could be "NODES ARCS" or "NODES NODES ARCS", its ARCS */
    uint64_t first_line;       /* of the first row of arcs, or UINT64_MAX if the sample has none */
    uint64_t first_sound_line; /* of the first that has two ids of the right kind, likewise */
    uint32_t sample_width;     /* of the sample's last row; 0 without one */
    uint64_t top_row;          /* a hash of the first row if no header was found; else 0 */
    bool is_empty;             /* the file has no row below its header */
    llp_contender contender;
} llp_row_layout;

/*
 * Fills a zeroed layout, and takes the lines that precede the arcs. A graph's later files are given the `earlier`
 * layout, and follow it unless they show another.
 */
llp_status llp_detect_layout(const llp_input *input, llp_lines *lines, const llp_format_options *options,
                             const llp_row_layout *earlier, llp_row_layout *layout);

#endif
