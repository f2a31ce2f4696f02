#include "host/measure/options.h"

#include "host/core/error.h"

#include <string.h>

#define FIELD(name) offsetof(llp_measure_options, name)
#define SEPARATORS ", "

static llp_status parse_orders(llp_env *env, const llp_option *option, const char *text, void *field) {
    llp_order_list list = {0};
    bool listed[LLP_ORDER_KINDS] = {false};
    for (const char *at = text ? text + strspn(text, SEPARATORS) : ""; *at; at += strspn(at, SEPARATORS)) {
        const size_t length = strcspn(at, SEPARATORS);
        const int kind = llp_find_choice(LLP_ORDER_NAMES, at, length);
        if (kind < 0)
            return llp_fail(env, LLP_ERROR_ARGUMENT, "--%s: there is no order '%.*s'; choose from %s", option->name,
                            (int)length, at, LLP_ORDER_NAMES);
        if (!listed[kind])
            list.kinds[list.count++] = (llp_order_kind)kind;
        listed[kind] = true;
        at += length;
    }
    if (text && !list.count)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "--%s needs at least one of %s", option->name, LLP_ORDER_NAMES);
    *(llp_order_list *)field = list;
    return LLP_OK;
}

const llp_option llp_measure_option_table[] = {
    {"orders", "compare", parse_orders, FIELD(orders), .value = "LIST",
     .help = "The orderings to compare, separated by commas; by default all that apply"},
    {"size", "plot", llp_parse_u32, FIELD(size), .value = "PIXELS", .preset = "512", .minimum = 256, .maximum = 4096,
     .help = "The side of each matrix"},
    {"title", "plot", llp_parse_text, FIELD(title), .value = "TEXT", .help = "The graph's name in the picture"},
    {"plot-format", "plot", llp_parse_choice, FIELD(picture_format), .value = "NAME", .choices = "png|svg|pdf",
     .minimum = 1,
     .help = "The format where the name has no such ending; by default png for a matrix, and otherwise svg"},
    {0}};
