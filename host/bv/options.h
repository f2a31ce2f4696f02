/* How a graph is encoded. */
#ifndef LLP_BV_OPTIONS_H
#define LLP_BV_OPTIONS_H

#include "host/bv/codes.h"
#include "host/core/option.h"

typedef enum llp_references { LLP_REFERENCES_BEST, LLP_REFERENCES_GREEDY } llp_references;

typedef enum llp_bv_field {
    LLP_BV_OUTDEGREES,
    LLP_BV_REFERENCES,
    LLP_BV_BLOCK_COUNT,
    LLP_BV_BLOCKS,
    LLP_BV_INTERVALS,
    LLP_BV_RESIDUALS,
    LLP_BV_OFFSETS,
    LLP_BV_FIELDS
} llp_bv_field;

/* The encoder settles "auto" into "chosen". */
typedef enum llp_codes { LLP_CODES_DEFAULT, LLP_CODES_AUTO, LLP_CODES_CHOSEN } llp_codes;

/* Who must be able to open the file. */
typedef enum llp_bv_peer { LLP_BOTH_PEERS, LLP_JAVA_PEER, LLP_RUST_PEER } llp_bv_peer;

/* For min_interval and zeta_k: the encoder picks the value that suits the graph. */
#define LLP_BV_AUTO UINT32_MAX
#define LLP_BV_UNBOUNDED_CHAINS UINT32_C(2147483647)

typedef struct llp_bv_options {
    uint32_t window;
    uint32_t max_ref_count;
    uint32_t min_interval;
    uint32_t zeta_k;
    llp_references references;
    bool portable; /* for tests: use no instruction that some processors lack */
    llp_codes codes;
    llp_bv_peer codes_for;
    llp_code chosen[LLP_BV_FIELDS]; /* with LLP_CODES_CHOSEN */
} llp_bv_options;

extern const llp_option llp_bv_option_table[];

/* The field's name in .properties, such as "BLOCK_COUNT". */
const char *llp_bv_field_name(llp_bv_field field);

llp_code llp_bv_default_code(llp_bv_field field, uint32_t zeta_k);

/* Under settled options. */
llp_code llp_bv_code_of(const llp_bv_options *options, llp_bv_field field);

/* Whether the peer reads that field in that code. Both is less than each, as they disagree on the block count. */
bool llp_bv_peer_opens(llp_bv_peer peer, llp_bv_field field, llp_code code);

#endif
