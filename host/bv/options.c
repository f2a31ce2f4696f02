#include "host/bv/options.h"

#include "host/core/error.h"

#include <inttypes.h>
#include <string.h>

#define FIELD(name) offsetof(llp_bv_options, name)

static llp_status parse_number_or(llp_env *env, const llp_option *option, const char *text, const char *word,
                                  uint32_t meaning, uint32_t *field) {
    if (text && strcmp(text, word) == 0) {
        *field = meaning;
        return LLP_OK;
    }
    if (llp_parse_u32(env, option, text, field) == LLP_OK)
        return LLP_OK;
    llp_clear_error(env);
    return llp_fail(env, LLP_ERROR_ARGUMENT,
                    "--%s takes '%s' or a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", option->name, word,
                    option->minimum, option->maximum, text);
}

static llp_status parse_auto(llp_env *env, const llp_option *option, const char *text, void *field) {
    return parse_number_or(env, option, text, "auto", LLP_BV_AUTO, field);
}

static llp_status parse_limit(llp_env *env, const llp_option *option, const char *text, void *field) {
    return parse_number_or(env, option, text, "unbounded", LLP_BV_UNBOUNDED_CHAINS, field);
}

const llp_option llp_bv_option_table[] = {
    {"window", "bv", llp_parse_u32, FIELD(window), .value = "N", .preset = "7", .maximum = 65535,
     .help = "How many earlier lists a list may copy from"},
    {"max-ref-count", "bv", parse_limit, FIELD(max_ref_count), .value = "N", .preset = "3",
     .maximum = LLP_BV_UNBOUNDED_CHAINS, .help = "Longest chain of copies, or 'unbounded', which slows random access"},
    {"min-interval", "bv", parse_auto, FIELD(min_interval), .value = "N", .preset = "4", .maximum = INT32_MAX,
     .help = "Shortest run stored as an interval; 0 for none, or 'auto'"},
    {"zeta-k", "bv", parse_auto, FIELD(zeta_k), .value = "K", .preset = "3", .minimum = 1, .maximum = 7,
     .help = "Parameter of the gaps' zeta code, or 'auto'"},
    {"references", "bv", llp_parse_choice, FIELD(references), .value = "NAME", .preset = "best",
     .choices = "best|greedy", .help = "Search for the lists to copy from, or choose as Java does"},
    {"codes", "bv", llp_parse_choice, FIELD(codes), .value = "NAME", .preset = "default", .choices = "default|auto",
     .help = "WebGraph's usual codes, or the best for each field"},
    {"codes-for", "bv", llp_parse_choice, FIELD(codes_for), .value = "READER", .preset = "both",
     .choices = "both|java|webgraph-rs", .help = "Who must be able to read what --codes auto chooses"},
    {0}};

const char *llp_bv_field_name(llp_bv_field field) {
    static const char *const names[] = {"OUTDEGREES", "REFERENCES", "BLOCK_COUNT", "BLOCKS",
                                        "INTERVALS",  "RESIDUALS",  "OFFSETS"};
    return names[field];
}

llp_code llp_bv_default_code(llp_bv_field field, uint32_t zeta_k) {
    if (field == LLP_BV_RESIDUALS)
        return (llp_code){LLP_CODE_ZETA, zeta_k};
    return (llp_code){field == LLP_BV_REFERENCES ? LLP_CODE_UNARY : LLP_CODE_GAMMA, 0};
}

llp_code llp_bv_code_of(const llp_bv_options *options, llp_bv_field field) {
    return options->codes == LLP_CODES_CHOSEN ? options->chosen[field] : llp_bv_default_code(field, options->zeta_k);
}

bool llp_bv_peer_opens(llp_bv_peer peer, llp_bv_field field, llp_code code) {
    enum {
        UNARY = 1 << LLP_CODE_UNARY,
        GAMMA = 1 << LLP_CODE_GAMMA,
        DELTA = 1 << LLP_CODE_DELTA,
        ZETA = 1 << LLP_CODE_ZETA
    };
    static const uint32_t java_kinds[LLP_BV_FIELDS] = {
        [LLP_BV_OUTDEGREES] = GAMMA | DELTA,
        [LLP_BV_REFERENCES] = UNARY | GAMMA | DELTA,
        [LLP_BV_BLOCK_COUNT] = UNARY | GAMMA | DELTA,
        [LLP_BV_BLOCKS] = GAMMA | DELTA,
        [LLP_BV_INTERVALS] = GAMMA,
        [LLP_BV_RESIDUALS] = GAMMA | DELTA | ZETA,
        [LLP_BV_OFFSETS] = GAMMA,
    };
    if (peer == LLP_RUST_PEER && field != LLP_BV_OFFSETS)
        return true;
    if (peer == LLP_BOTH_PEERS && (field == LLP_BV_BLOCK_COUNT || field == LLP_BV_BLOCKS))
        return code.kind == LLP_CODE_GAMMA;
    return java_kinds[field] >> code.kind & 1;
}
