/* The instantaneous codes of the BV format: their names, and the lengths of those that the encoder writes. */
#ifndef LLP_BV_CODES_H
#define LLP_BV_CODES_H

#include <stdbool.h>
#include <stdint.h>

/* For code that is compiled once for each value of a constant argument, or for each instruction set. */
#define LLP_BV_INLINE static inline __attribute__((always_inline))
#define LLP_BV_RARELY(condition) __builtin_expect(!!(condition), 0)

typedef enum llp_code_kind {
    LLP_CODE_UNARY,
    LLP_CODE_GAMMA,
    LLP_CODE_DELTA,
    LLP_CODE_ZETA,
    LLP_CODE_PI,
    LLP_CODE_GOLOMB,
    LLP_CODE_NIBBLE,
    LLP_CODE_OMEGA
} llp_code_kind;

typedef struct llp_code {
    llp_code_kind kind;
    uint32_t parameter; /* k of zeta and pi; Golomb's modulus */
} llp_code;

/* For value >= 1. */
LLP_BV_INLINE uint32_t llp_floor_log2(uint64_t value) {
    return 63U ^ (uint32_t)__builtin_clzll(value);
}

LLP_BV_INLINE uint64_t llp_fold_sign(int64_t value) {
    return ((uint64_t)value << 1) ^ (uint64_t)(value >> 63);
}

/* Negative results wrap around. */
LLP_BV_INLINE uint64_t llp_unfold_sign(uint64_t value) {
    return (value >> 1) ^ (0 - (value & 1));
}

LLP_BV_INLINE uint32_t llp_gamma_length(uint64_t value) {
    return 2 * llp_floor_log2(value + 1) + 1;
}

static inline bool llp_same_code(llp_code one, llp_code other) {
    return one.kind == other.kind && one.parameter == other.parameter;
}

/* Its name in .properties, such as "GAMMA" or "PI2". */
typedef struct llp_code_name {
    char text[24];
} llp_code_name;
llp_code_name llp_name_code(llp_code code);

/* The shape of a gamma, delta, zeta or pi code depends only on floor(log2(value + 1)), which is at most 33 in a graph.
 */
#define LLP_MAGNITUDES 34U

typedef struct llp_code_table {
    bool is_unary; /* and then the rest means nothing */
    uint8_t length[LLP_MAGNITUDES];
    uint64_t bias[LLP_MAGNITUDES]; /* value + 1 + bias is the code, without its leading zeros */
} llp_code_table;

/* For unary or one of those four. */
llp_code_table llp_code_table_of(llp_code code);

#endif
