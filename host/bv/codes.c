#include "host/bv/codes.h"

#include <inttypes.h>
#include <stdio.h>

llp_code_name llp_name_code(llp_code code) {
    static const char *const kinds[] = {"UNARY", "GAMMA", "DELTA", "ZETA", "PI", "GOLOMB", "NIBBLE", "OMEGA"};
    llp_code_name name;
    if (code.kind == LLP_CODE_ZETA || code.kind == LLP_CODE_PI)
        snprintf(name.text, sizeof name.text, "%s%" PRIu32, kinds[code.kind], code.parameter);
    else
        snprintf(name.text, sizeof name.text, "%s", kinds[code.kind]);
    return name;
}

static void set_zeta(llp_code_table *table, uint32_t magnitude, uint32_t k) {
    const uint32_t h = magnitude / k;
    const bool is_short = magnitude == h * k;
    const uint32_t field = (h + 1) * k - is_short;
    table->length[magnitude] = (uint8_t)(h + 1 + field);
    table->bias[magnitude] = (UINT64_C(1) << field) - (is_short ? UINT64_C(1) << magnitude : 0);
}

/* For codes in which `head`, of that many bits, takes the place of the leading one of value + 1. */
static void set_head(llp_code_table *table, uint32_t magnitude, uint64_t head, uint32_t head_length) {
    table->length[magnitude] = (uint8_t)(head_length + magnitude);
    table->bias[magnitude] = (head - 1) << magnitude;
}

llp_code_table llp_code_table_of(llp_code code) {
    llp_code_table table = {.is_unary = code.kind == LLP_CODE_UNARY};
    const uint32_t k = code.parameter;
    for (uint32_t magnitude = 0; magnitude < LLP_MAGNITUDES; magnitude++) {
        if (code.kind == LLP_CODE_ZETA)
            set_zeta(&table, magnitude, k);
        else if (code.kind == LLP_CODE_PI)
            set_head(&table, magnitude, 1U << k | magnitude % (1U << k), (magnitude >> k) + 1 + k);
        else if (code.kind == LLP_CODE_DELTA)
            set_head(&table, magnitude, magnitude + 1, llp_gamma_length(magnitude));
        else
            set_head(&table, magnitude, 1, magnitude + 1);
    }
    return table;
}
