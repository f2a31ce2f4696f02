/* A weight as text. Nothing here depends on the locale. */
#ifndef LLP_GRAPH_WEIGHTS_TEXT_H
#define LLP_GRAPH_WEIGHTS_TEXT_H

#include "host/core/env.h"

typedef enum llp_weight_form {
    LLP_INTEGER_FORM,
    LLP_REAL_FORM, /* it has a point or an exponent, or is inf or nan */
    LLP_NO_NUMBER,
    LLP_INTEGER_TOO_LARGE,
    LLP_REAL_OUT_OF_RANGE /* it would become infinite, or zero */
} llp_weight_form;

/* Reads the number at *cursor, and moves that to its end. Something that is no part of a number must follow it. */
llp_weight_form llp_scan_weight(const char **cursor, bool as_real, llp_weight *weight);

/*
 * Writes fewer than LLP_WEIGHT_TEXT_SIZE bytes that read back as the same weight, and returns their end. A real gets no
 * more digits than it needs, but never looks like an integer.
 */
char *llp_put_weight(char *at, llp_weight_type type, llp_weight weight);

typedef struct llp_weight_words {
    char text[LLP_WEIGHT_TEXT_SIZE];
} llp_weight_words;
llp_weight_words llp_spell_weight(llp_weight_type type, llp_weight weight);

/*
 * Most reals were typed with a few decimals. Dividing their digits by a power of ten gives them back exactly, because
 * both numbers are exact as doubles.
 */
#define LLP_MOST_DECIMALS 22U
#define LLP_DECIMAL_DIGITS_LIMIT 1e15
double llp_from_decimal(int64_t digits, uint32_t decimals);
/* False unless some digits below the limit give this very real. */
bool llp_to_decimal(double real, uint32_t decimals, int64_t *digits);

#endif
