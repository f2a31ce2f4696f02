#include "host/measure/plot/style.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

llp_label llp_decimal_label(double value, int decimals) {
    long long unit = 1;
    for (int i = 0; i < decimals; i++)
        unit *= 10;
    const long long scaled = llround(value * (double)unit);
    llp_label label;
    /* Zero at a precision of zero prints nothing. */
    snprintf(label.text, sizeof label.text, "%s%lld%s%.*lld", scaled < 0 ? "-" : "", llabs(scaled) / unit,
             decimals ? "." : "", LLP_MIN(decimals, 9), llabs(scaled) % unit);
    return label;
}

llp_label llp_short_label(uint64_t value) {
    static const char *const suffixes[] = {"", "k", "M", "G", "T", "P", "E"};
    size_t suffix = 0;
    uint64_t unit = 1;
    for (; value / unit >= 1000; suffix++)
        unit *= 1000;
    llp_label label;
    snprintf(label.text, sizeof label.text, "%.8s%s",
             llp_decimal_label((double)value / (double)unit, value % unit != 0).text, suffixes[suffix]);
    return label;
}

static llp_label with_commas(uint64_t value) {
    char digits[24];
    const int count = snprintf(digits, sizeof digits, "%" PRIu64, value);
    llp_label label = {{0}};
    char *at = label.text;
    for (int i = 0; i < count; i++) {
        if (i && (count - i) % 3 == 0)
            *at++ = ',';
        *at++ = digits[i];
    }
    return label;
}

llp_label llp_size_label(const llp_lists *graph) {
    llp_label label;
    snprintf(label.text, sizeof label.text, "%.26s node%s, %.26s arc%s", with_commas(graph->nodes).text,
             graph->nodes == 1 ? "" : "s", with_commas(graph->arcs).text, graph->arcs == 1 ? "" : "s");
    return label;
}

uint64_t llp_round_step(uint64_t range, uint32_t steps) {
    static const uint64_t factors[] = {1, 2, 5};
    for (uint64_t power = 1;; power *= 10)
        for (size_t i = 0; i < LLP_COUNT(factors); i++)
            if (factors[i] * power * steps >= range)
                return factors[i] * power;
}

uint32_t llp_ramp_colour(uint32_t place, uint32_t count) {
    /* Lightness falls steadily, so the order survives grey print and colour blindness. */
    static const uint32_t stops[] = {0xF2BC58, 0xEA7A3C, 0xC23A5A, 0x6A2080, 0x14103C};
    const uint32_t last = LLP_COUNT(stops) - 1;
    const uint32_t position = count > 1 ? place * last * 256 / (count - 1) : last * 128;
    const uint32_t stop = LLP_MIN(position / 256, last - 1);
    const uint32_t weight = position - stop * 256;
    uint32_t colour = 0;
    for (int shift = 0; shift < 24; shift += 8)
        colour |= ((stops[stop] >> shift & 255) * (256 - weight) + (stops[stop + 1] >> shift & 255) * weight) / 256
                  << shift;
    return colour;
}
