/* Writes .properties. Numbers go through integers, so that no locale can change them. */
#include "host/bv/properties.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

typedef struct page {
    char *text;
    size_t length;
} page;

static void put(page *out, const char *format, ...) LLP_PRINTF(2);

/* The longest possible text is under 3,000 bytes. */
static void put(page *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    out->length += (size_t)vsnprintf(out->text + out->length, LLP_BV_PROPERTIES_SIZE - out->length, format, arguments);
    va_end(arguments);
}

static void put_count(page *out, const char *key, uint64_t value) {
    put(out, "%s=%" PRIu64 "\n", key, value);
}

/* Three decimals at most. A ratio with nothing to divide by is 0, which every reader can parse. */
static void put_ratio(page *out, const char *prefix, const char *key, double dividend, double divisor) {
    const uint64_t thousandths = divisor > 0 ? (uint64_t)llround(dividend / divisor * 1000) : 0;
    put(out, "%s%s=%" PRIu64 ".%03" PRIu64, prefix, key, thousandths / 1000, thousandths % 1000);
    while (out->text[out->length - 1] == '0')
        out->length--;
    out->length -= out->text[out->length - 1] == '.';
    put(out, "\n");
}

static void put_part(page *out, const char *part, uint64_t bits, uint32_t nodes) {
    put(out, "bitsfor%s=%" PRIu64 "\n", part, bits);
    put_ratio(out, "avgbitsfor", part, (double)bits, nodes);
}

/* As in Java, the averages take each gap to lie in the middle of its bin. */
static void put_gaps(page *out, const char *prefix, const uint64_t bins[LLP_BV_GAP_BINS]) {
    uint32_t used = LLP_BV_GAP_BINS;
    while (used && !bins[used - 1])
        used--;
    double gaps = 0, sum = 0, log_sum = 0;
    put(out, "%sexpstats=", prefix);
    for (uint32_t bin = 0; bin < used; bin++) {
        put(out, "%s%" PRIu64, bin ? "," : "", bins[bin]);
        gaps += (double)bins[bin];
        const double middle = (double)((UINT64_C(3) << bin) - 1) / 2;
        sum += (double)bins[bin] * middle;
        log_sum += (double)bins[bin] * log2(middle + 1);
    }
    put(out, "\n");
    put_ratio(out, prefix, "avggap", sum, gaps);
    put_ratio(out, prefix, "avgloggap", log_sum, gaps);
}

/* log2 of the number of graphs with as many nodes and arcs, by Stirling's formula. */
static double entropy_bound(uint32_t nodes, uint64_t arcs) {
    const uint64_t pairs = (uint64_t)nodes * nodes;
    const double rarer = (double)LLP_MIN(arcs, pairs - arcs);
    if (rarer == 0)
        return 0;
    const double share = rarer / (double)pairs;
    return (-rarer * log(share) - ((double)pairs - rarer) * log1p(-share) - log(2 * M_PI * rarer * (1 - share)) / 2) /
           M_LN2;
}

static bool is_for_rust_alone(const llp_bv_options *options) {
    bool suits_both = true;
    for (llp_bv_field field = 0; field < LLP_BV_FIELDS; field++)
        suits_both &= llp_bv_peer_opens(LLP_BOTH_PEERS, field, llp_bv_code_of(options, field));
    return options->codes_for == LLP_RUST_PEER && !suits_both;
}

/* Without RESIDUALS_ZETA, webgraph-rs ignores zetak. It has no flag for the block count, and fails on spaces. */
static void put_flags(page *out, const llp_bv_options *options) {
    const char *separator = "";
    put(out, "compressionflags=");
    for (llp_bv_field field = 0; field < LLP_BV_FIELDS; field++) {
        const llp_code code = llp_bv_code_of(options, field);
        if (llp_same_code(code, llp_bv_default_code(field, 3)) ||
            (field == LLP_BV_BLOCK_COUNT && options->codes_for == LLP_RUST_PEER))
            continue;
        const bool follows_zetak = field == LLP_BV_RESIDUALS && code.kind == LLP_CODE_ZETA;
        put(out, "%s%s_%s", separator, llp_bv_field_name(field), follows_zetak ? "ZETA" : llp_name_code(code).text);
        separator = "|";
    }
    put(out, "\n");
}

static void put_parameters(page *out, const llp_bv_encoded *encoded) {
    const llp_bv_options *options = &encoded->options;
    put(out, "#BVGraph properties\ngraphclass=it.unimi.dsi.%swebgraph.BVGraph\n",
        encoded->nodes > INT32_MAX ? "big." : "");
    /* Java refuses version 1, and would otherwise misread the block count. */
    put(out, "%s", is_for_rust_alone(options) ? "version=1\nendianness=big\n" : "version=0\n");
    put_count(out, "nodes", encoded->nodes);
    put_count(out, "arcs", encoded->arcs);
    put_count(out, "windowsize", options->window);
    put_count(out, "maxrefcount", options->max_ref_count);
    put_count(out, "minintervallength", options->min_interval);
    put_count(out, "zetak", options->zeta_k);
    put_flags(out, options);
}

size_t llp_bv_format_properties(const llp_bv_encoded *encoded, char text[LLP_BV_PROPERTIES_SIZE]) {
    page out = {text, 0};
    const llp_bv_tally *tally = &encoded->tally;
    const llp_bv_statistics *statistics = &encoded->statistics;
    const uint32_t nodes = encoded->nodes;
    put_parameters(&out, encoded);
    put_count(&out, "length", tally->bits);
    put_ratio(&out, "", "bitsperlink", (double)tally->bits, (double)encoded->arcs);
    put_ratio(&out, "", "bitspernode", (double)tally->bits, nodes);
    put_ratio(&out, "", "compratio", (double)tally->bits, entropy_bound(nodes, encoded->arcs));
    put_ratio(&out, "", "avgref", (double)statistics->chain_sum, nodes);
    put_ratio(&out, "", "avgdist", (double)statistics->reference_sum, nodes);
    put_count(&out, "copiedarcs", tally->copied_arcs);
    put_count(&out, "intervalisedarcs", tally->interval_arcs);
    put_count(&out, "residualarcs", tally->residual_arcs);
    put_part(&out, "outdegrees", tally->outdegree_bits, nodes);
    put_part(&out, "references", tally->reference_bits, nodes);
    put_part(&out, "blocks", tally->block_bits, nodes);
    put_part(&out, "intervals", tally->interval_bits, nodes);
    put_part(&out, "residuals", tally->residual_bits, nodes);
    put_gaps(&out, "successor", statistics->successor_gaps);
    put_gaps(&out, "residual", statistics->residual_gaps);
    return out.length;
}
