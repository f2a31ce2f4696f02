/* Reads and validates one node's record. Whole-graph decoding and queries both go through here. */
#ifndef LLP_BV_RECORD_READER_H
#define LLP_BV_RECORD_READER_H

#include "host/bv/bit_reader.h"
#include "host/bv/properties.h"

typedef enum llp_bv_fault {
    LLP_BV_SOUND,
    LLP_BV_CUT_SHORT,
    LLP_BV_BAD_DEGREE,
    LLP_BV_BAD_REFERENCE,
    LLP_BV_BAD_BLOCKS,
    LLP_BV_BAD_INTERVAL,
    LLP_BV_BAD_SUCCESSOR,
    LLP_BV_REPEATED_SUCCESSOR,
    LLP_BV_MISPLACED
} llp_bv_fault;

/* Completes "the record of node N ...". */
const char *llp_bv_fault_text(llp_bv_fault fault);

/* The start of a record. `position` moves on as the record is read. */
typedef struct llp_bv_head {
    uint64_t position;
    uint32_t node;
    uint32_t degree;
    uint32_t reference; /* how many nodes back the copied list is; 0 for none */
} llp_bv_head;

typedef struct llp_bv_source llp_bv_source;

/* Writes head->degree successors. `copied` is the referenced list, if there is one. */
typedef llp_bv_fault llp_bv_body_fn(const llp_bv_source *source, llp_bv_head *head, const uint32_t *copied,
                                    uint32_t copied_degree, uint32_t *list);

#define LLP_BV_ROOM 32U

typedef struct llp_bv_reader {
    /* `position` must be at most the stream's length. */
    llp_bv_fault (*head)(const llp_bv_source *source, uint32_t node, uint64_t position, llp_bv_head *head);
    llp_bv_body_fn *body;
    /* Quicker, but may read LLP_BV_ROOM entries past both lists, and spoil those past its own. */
    llp_bv_body_fn *roomy_body;
    /* Only finds the record's end. Adds its arcs, and the bits of its blocks and intervals, to the tally. */
    llp_bv_fault (*skip)(const llp_bv_source *source, llp_bv_head *head, uint32_t copied_degree, llp_bv_tally *tally);
} llp_bv_reader;

/* A .graph file in memory. */
struct llp_bv_source {
    llp_bv_header header;
    llp_bit_stream stream;
    llp_bv_reader read;
};

/* From slowest to fastest. All give the same results. */
typedef enum llp_bv_path { LLP_BV_ANY_CODES, LLP_BV_USUAL_CODES, LLP_BV_USUAL_CODES_WIDE } llp_bv_path;

/* LLP_BV_PADDING zeros must follow the bytes. The source gets the fastest reader that its codes and the CPU allow. */
llp_bv_source llp_bv_source_of(const llp_bv_header *header, const uint8_t *bytes, uint64_t size);

llp_bv_source llp_bv_source_of_encoded(const llp_bv_encoded *encoded);

/* Chooses the reader again; tests hold it back with `fastest`. */
void llp_bv_choose_reader(llp_bv_source *source, llp_bv_path fastest);

#endif
