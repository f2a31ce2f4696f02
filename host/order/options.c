#include "host/order/options.h"

#include <string.h>

#define FIELD(name) offsetof(llp_order_options, name)

llp_order_name llp_name_order(llp_order_kind kind) {
    const char *at = LLP_ORDER_NAMES;
    for (unsigned skipped = 0; skipped < kind; skipped++)
        at += strcspn(at, "|") + 1;
    llp_order_name name = {{0}};
    memcpy(name.text, at, strcspn(at, "|"));
    return name;
}

const char *llp_level_name(llp_level level) {
    static const char *const names[] = {[LLP_LEVEL_FAST] = "fast",
                                        [LLP_LEVEL_STANDARD] = "standard",
                                        [LLP_LEVEL_HIGH] = "high",
                                        [LLP_LEVEL_MAX] = "max"};
    return names[level];
}

const llp_option llp_order_option_table[] = {
    {"order", "order", llp_parse_choice, FIELD(order), .value = "NAME", .preset = "llp", .choices = LLP_ORDER_NAMES,
     .help = "How to renumber the nodes"},
    {"level", "llp", llp_parse_choice, FIELD(level), .value = "NAME", .preset = "standard", .choices = LLP_LEVEL_NAMES,
     .help = "Trade time for size; access stays as fast"},
    {"gammas", "llp", llp_parse_gammas, FIELD(gammas), .value = "LIST", .maximum = LLP_MAX_GAMMAS,
     .help = "Resolutions, as 0.125, 1/8 or -3; the level chooses them by default"},
    {"compose", "llp", llp_parse_choice, FIELD(compose), .value = "NAME", .preset = "auto",
     .choices = "auto|sweep|ranked|paper",
     .help = "Layer the clusterings from fine to coarse, by their cost, or by random draws"},
    {"shuffle", "shuffle", llp_parse_optional, FIELD(shuffle), .value = "SEED", .maximum = UINT64_MAX,
     .help = "Renumber at random first, as the paper's experiments do"},
    {"urls", "hosts", llp_parse_text, FIELD(urls), .value = "FILE", .help = "The URL of each node, one a line"},
    {"hosts", "hosts", llp_parse_text, FIELD(hosts), .value = "FILE", .help = "The host of each node, one a line"},
    {"gamma", "cluster", llp_parse_gammas, FIELD(gamma), .value = "G", .maximum = 1,
     .help = "The resolution, as 0.125, 1/8 or -3; 1/16 by default, and larger gives smaller clusters"},
    {"rule", "cluster", llp_parse_choice, FIELD(rule), .value = "NAME", .preset = "apm",
     .choices = "apm|lpa|modularity", .help = "What a node maximises when it picks a label"},
    {0}};
