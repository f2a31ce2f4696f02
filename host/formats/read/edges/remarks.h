/* What the user is told about the odd rows of an edge list. Each kind is remarked on once, for the first such file. */
#ifndef LLP_FORMATS_READ_EDGES_REMARKS_H
#define LLP_FORMATS_READ_EDGES_REMARKS_H

#include "host/formats/read/edges/rows.h"

/* All zero has none. They wait for the last file, since an earlier one may be another rank's. */
typedef struct llp_remarks {
    bool seen[LLP_ODDITIES];
    uint64_t places[LLP_ODDITIES]; /* of the file that each is about */
    char texts[LLP_ODDITIES][LLP_MESSAGE_SIZE];
    uint64_t ignored_columns;
    uint64_t skipped_rows;
} llp_remarks;

typedef struct llp_remarked_file {
    const char *title; /* NULL for a graph's only file */
    uint64_t place;    /* a number that rises from file to file */
    const llp_row_layout *layout;
    bool keeps_weights;
} llp_remarked_file;

void llp_remarks_add(llp_remarks *remarks, const llp_remarked_file *file, const llp_row_findings *findings);

/* Where each rank has read files of its own, leaves each remark with one of them. Collective. */
llp_status llp_remarks_join_ranks(llp_env *env, llp_remarks *remarks);

void llp_remarks_report(llp_env *env, const llp_remarks *remarks);

#endif
