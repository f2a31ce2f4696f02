/* Finds where each record of a BV graph starts. Damage gives LLP_ERROR_INPUT, with a message that names no file. */
#ifndef LLP_BV_LOCATE_H
#define LLP_BV_LOCATE_H

#include "host/bv/record_reader.h"

/* Goes through the records in order. Either way is serial, since each code starts where the one before ends. */
typedef struct llp_bv_locator {
    llp_env *env;
    const llp_bv_source *source;
    llp_bit_stream offsets; /* without bytes if it skims the records */
    uint64_t offsets_position;
    uint32_t node;     /* the next one */
    uint64_t position; /* of that node's record */
    uint32_t *degrees; /* while skimming, a ring of the latest ones */
    uint32_t ring_mask;
    llp_bv_tally tally; /* while skimming, all but the residuals' bits */
} llp_bv_locator;

/*
 * Positions are read from the bytes of .offsets, which LLP_BV_PADDING zeros must follow, or with NULL found by skimming
 * the records. Close the locator even after a failure.
 */
llp_status llp_bv_locator_open(llp_env *env, const llp_bv_source *source, const uint8_t *offsets, uint64_t offsets_size,
                               llp_bv_locator *locator);
void llp_bv_locator_close(llp_bv_locator *locator);

/* Gives the bit at which each of the next `count` records starts, and then the last one's end. */
llp_status llp_bv_locate_next(llp_bv_locator *locator, uint32_t count, uint64_t *positions);

/* The same for all records, for llp_free. */
llp_status llp_bv_locate(llp_env *env, const llp_bv_source *source, const uint8_t *offsets, uint64_t offsets_size,
                         uint64_t **positions);

/* Where the stored graph's own bits go, whatever its codes. */
llp_status llp_bv_tally_source(llp_env *env, const llp_bv_source *source, llp_bv_tally *tally);

/* Fails unless the header claims that many arcs. */
llp_status llp_bv_check_arcs(llp_env *env, const llp_bv_source *source, uint64_t arcs);

/* Records that a node's record is damaged, and returns LLP_ERROR_INPUT. */
llp_status llp_bv_fail_record(llp_env *env, uint32_t node, llp_bv_fault fault);

#endif
