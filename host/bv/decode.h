/* Decodes a whole BV graph from memory. Damage gives LLP_ERROR_INPUT, with a message that does not name the file. */
#ifndef LLP_BV_DECODE_H
#define LLP_BV_DECODE_H

#include "host/bv/locate.h"

/* Tells that the decoder is done with so many bytes of each file. It is called in a task, beside the decoding. */
typedef void llp_bv_passed_fn(void *state, uint64_t graph_bytes, uint64_t offsets_bytes);

/*
 * Decodes and validates every list, on all cores, and packs them as it goes. `offsets` is as for llp_bv_locator_open,
 * and `passed` may be NULL. Collective: each rank decodes a share of the file, and the last one passes all of it.
 * Advances progress by the arcs.
 */
llp_status llp_bv_decode(llp_env *env, const llp_bv_source *source, const uint8_t *offsets, uint64_t offsets_size,
                         llp_bv_passed_fn *passed, void *state, llp_lists *lists);

#endif
