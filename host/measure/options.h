/* What to compare and how to draw. */
#ifndef LLP_MEASURE_OPTIONS_H
#define LLP_MEASURE_OPTIONS_H

#include "host/order/options.h"

#define LLP_ORDER_KINDS (LLP_ORDER_PAPER_LLP + 1)

/* Without repeats. */
typedef struct llp_order_list {
    uint32_t count; /* 0 when unset */
    llp_order_kind kinds[LLP_ORDER_KINDS];
} llp_order_list;

typedef enum llp_picture_format {
    LLP_PICTURE_UNSET,
    LLP_PICTURE_PNG,
    LLP_PICTURE_SVG,
    LLP_PICTURE_PDF
} llp_picture_format;

typedef struct llp_measure_options {
    llp_order_list orders;
    uint32_t size;
    char *title;
    llp_picture_format picture_format;
} llp_measure_options;

extern const llp_option llp_measure_option_table[];

#endif
