/*
 * Joins the encoder's waves into .graph and .offsets. That is serial, so it is left as two tasks, one for each file,
 * which run beside the next wave.
 */
#ifndef LLP_BV_SPLICE_H
#define LLP_BV_SPLICE_H

#include "host/bv/references.h"
#include "host/core/ranks.h"

/* A stream of big-endian words, whose last word may be unfinished. */
typedef struct llp_bv_tail {
    uint64_t bits;
    uint64_t last_word;
} llp_bv_tail;

typedef struct llp_bv_splicer {
    llp_env *env;
    llp_bv_sink sink;
    uint64_t given_bits; /* of .graph, by all ranks */
    llp_bv_tail tails[LLP_BV_STREAMS];

    /* What waits for the tasks. On rank 0, the words and the choices of each rank's wave. */
    bool is_waiting;
    llp_bytes *out, *words, *choices;
    llp_buffer wave_bits, received_words, received_choices;

    llp_buffer offset_words;
    uint32_t node;
    uint64_t position;
    uint32_t *depths; /* a ring of the latest chains' lengths */
    uint32_t ring_mask;
    uint64_t chain_sum, reference_sum;
} llp_bv_splicer;

/* Close it even after a failure. */
llp_status llp_bv_splicer_open(llp_env *env, uint32_t window, llp_bv_sink sink, llp_bv_splicer *splicer);
void llp_bv_splicer_close(llp_bv_splicer *splicer);

/* Tells how many bits this rank's wave has, and learns at which bit of its first word it must start. Collective. */
llp_status llp_bv_splicer_place(llp_bv_splicer *splicer, uint64_t bits, uint32_t *first_bit);

/* Hands the wave over. Its words must last until the tasks have run. Collective. */
llp_status llp_bv_splicer_take(llp_bv_splicer *splicer, const llp_bv_wave *wave, llp_bytes words);

/* Task number `stream`, for llp_bv_wave_taker.follow_up. */
llp_status llp_bv_splice(llp_bv_splicer *splicer, llp_bv_stream stream);

/* Writes the last bytes, and fills in the sizes and the statistics of the chains. */
llp_status llp_bv_splicer_finish(llp_bv_splicer *splicer, llp_bv_encoded *encoded);

#endif
