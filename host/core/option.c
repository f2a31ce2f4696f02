#include "host/core/option.h"

#include "host/core/cpu_quota.h"
#include "host/core/error.h"
#include "host/core/memory.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

llp_status llp_parse_flag(llp_env *env, const llp_option *option, const char *text, void *field) {
    const int place = text ? llp_find_choice("false|true|0|1", text, strlen(text)) : 0;
    if (place < 0)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "--%s takes true or false, not '%s'", option->name, text);
    *(bool *)field = place % 2;
    return LLP_OK;
}

llp_status llp_parse_u64(llp_env *env, const llp_option *option, const char *text, void *field) {
    uint64_t value = 0;
    if (text) {
        char *end = NULL;
        errno = 0;
        value = strtoull(text, &end, 10);
        if (!isdigit((unsigned char)text[0]) || *end || errno || value < option->minimum || value > option->maximum)
            return llp_fail(env, LLP_ERROR_ARGUMENT,
                            "--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", option->name,
                            option->minimum, option->maximum, text);
    }
    *(uint64_t *)field = value;
    return LLP_OK;
}

llp_status llp_parse_u32(llp_env *env, const llp_option *option, const char *text, void *field) {
    uint64_t value = 0;
    LLP_TRY(llp_parse_u64(env, option, text, &value));
    *(uint32_t *)field = (uint32_t)value;
    return LLP_OK;
}

llp_status llp_parse_optional(llp_env *env, const llp_option *option, const char *text, void *field) {
    llp_optional *optional = field;
    LLP_TRY(llp_parse_u64(env, option, text, &optional->value));
    optional->given = text != NULL;
    return LLP_OK;
}

/* Not strtod, whose decimal point follows the caller's locale. Returns 0 for anything that is not a size. */
static double size_in_bytes(const char *text) {
    double number = 0;
    double scale = 1;
    for (; isdigit((unsigned char)*text); text++)
        number = number * 10 + (*text - '0');
    if (*text == '.')
        for (text++; isdigit((unsigned char)*text); text++) {
            scale /= 10;
            number += scale * (*text - '0');
        }
    static const char units[] = "KMGT";
    const char *unit = *text ? strchr(units, toupper((unsigned char)*text)) : NULL;
    if (unit) {
        number *= (double)(UINT64_C(1) << (10 * (unit - units + 1)));
        text += strcasecmp(text + 1, "iB") == 0 ? 2 : 1;
    }
    return *text == '\0' || strcasecmp(text, "B") == 0 ? number : 0;
}

llp_status llp_parse_size(llp_env *env, const llp_option *option, const char *text, void *field) {
    const double bytes = text ? size_in_bytes(text) : 0;
    if (text && (bytes < 1 || bytes > 1e18))
        return llp_fail(env, LLP_ERROR_ARGUMENT, "--%s takes a size such as 512M or 1.5G, not '%s'", option->name,
                        text);
    *(uint64_t *)field = (uint64_t)bytes;
    return LLP_OK;
}

int llp_find_choice(const char *choices, const char *text, size_t length) {
    for (int place = 0; *choices; place++) {
        const size_t choice_length = strcspn(choices, "|");
        if (choice_length == length && memcmp(choices, text, length) == 0)
            return place;
        choices += choice_length + (choices[choice_length] == '|');
    }
    return -1;
}

llp_status llp_parse_choice(llp_env *env, const llp_option *option, const char *text, void *field) {
    const int place = text ? llp_find_choice(option->choices, text, strlen(text)) : 0;
    if (place < 0)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "--%s takes one of %s, not '%s'", option->name, option->choices, text);
    const int value = text ? place + (int)option->minimum : 0;
    memcpy(field, &value, sizeof value);
    return LLP_OK;
}

llp_status llp_parse_text(llp_env *env, const llp_option *option, const char *text, void *field) {
    char *copy = NULL;
    if (text) {
        if (!*text)
            return llp_fail(env, LLP_ERROR_ARGUMENT, "--%s needs a value that is not empty", option->name);
        copy = llp_copy_string(env, text);
        if (!copy)
            return LLP_ERROR_MEMORY;
    }
    llp_free(*(char **)field);
    *(char **)field = copy;
    return LLP_OK;
}

#define FIELD(name) offsetof(llp_general_options, name)

const llp_option llp_general_option_table[] = {
    {"threads", "general", llp_parse_u32, FIELD(threads), .value = "N", .minimum = 1, .maximum = LLP_MAX_THREADS,
     .help = "Threads to use; by default OMP_NUM_THREADS, or else every core that the process may use"},
    {"seed", "general", llp_parse_u64, FIELD(seed), .value = "S", .preset = "0", .maximum = UINT64_MAX,
     .help = "Seed of every random choice"},
    {"memory-limit", "general", llp_parse_size, FIELD(memory_limit), .value = "SIZE",
     .help = "Most memory to use, mapped files aside, such as 512M or 8G"},
    {"work-dir", "general", llp_parse_text, FIELD(work_dir), .value = "DIR", .help = "The folder for scratch files"},
    {"force", "output", llp_parse_flag, FIELD(force), .help = "Replace existing output"},
    {0}};
