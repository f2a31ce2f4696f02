/* Numbers, scales and colours that the pictures share. Nothing here follows the caller's locale. */
#ifndef LLP_MEASURE_PLOT_STYLE_H
#define LLP_MEASURE_PLOT_STYLE_H

#include "host/graph/lists.h"

/* Colours are 0xRRGGBB. */
#define LLP_PAPER 0xFFFFFFU
#define LLP_INK 0x202020U
#define LLP_FAINT_INK 0x686868U

#define LLP_TEXT_SIZE 14
#define LLP_SMALL_TEXT_SIZE 12

typedef struct llp_label {
    char text[80];
} llp_label;

/* A round number, as 500, 20k or 1.5M. */
llp_label llp_short_label(uint64_t value);
llp_label llp_decimal_label(double value, int decimals);
/* Such as "69,244 nodes, 276,143 arcs". */
llp_label llp_size_label(const llp_lists *graph);

/* The smallest of 1, 2, 5, 10, 20 ... that cuts the range into at most that many steps. */
uint64_t llp_round_step(uint64_t range, uint32_t steps);

/* Colour `place` of `count`, from light to dark. */
uint32_t llp_ramp_colour(uint32_t place, uint32_t count);

#endif
