/* A BV graph's files, mapped into memory. */
#ifndef LLP_FORMATS_READ_BV_INPUT_H
#define LLP_FORMATS_READ_BV_INPUT_H

#include "host/bv/decode.h"

/* LLP_BV_PADDING zeros follow the bytes. */
typedef struct llp_bv_mapping {
    uint8_t *bytes; /* read-only; NULL if the file is absent */
    uint64_t size;
} llp_bv_mapping;

typedef struct llp_bv_input {
    llp_bv_mapping graph;
    llp_bv_mapping offsets;
    llp_bv_source source;
} llp_bv_input;

/* Parses BASE.properties and maps BASE.graph, and BASE.offsets if it exists. Close the input even after a failure. */
llp_status llp_bv_input_open(llp_env *env, const char *base, llp_bv_input *input);
void llp_bv_input_close(llp_bv_input *input);

llp_status llp_bv_map(llp_env *env, const char *base, const char *suffix, bool optional, llp_bv_mapping *mapping);
void llp_bv_unmap(llp_bv_mapping *mapping);

/* After the decoder has found damage: finds which file is to blame, and rewrites the error to say so. */
llp_status llp_bv_explain_damage(llp_env *env, const char *base, const llp_bv_input *input);

#endif
