/* Parses Java's properties syntax, and the keys that say how a BV graph is coded. */
#include "host/bv/properties.h"

#include "host/core/error.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define TEXT_SIZE 512U
#define BLANKS " \t\f"

#define KEY_NAMES                                                                                                      \
    "graphclass|version|endianness|nodes|arcs|windowsize|maxrefcount|minintervallength|zetak|compressionflags|"        \
    "underlyinggraph|labelspec"
enum {
    CLASS,
    VERSION,
    ENDIANNESS,
    NODES,
    ARCS,
    WINDOW,
    MAX_REF_COUNT,
    MIN_INTERVAL,
    ZETA_K,
    FLAGS,
    UNDERLYING,
    LABELSPEC,
    KEYS
};

typedef struct entry {
    bool given;
    char key[32];
    char value[TEXT_SIZE];
} entry;

typedef struct scanner {
    const char *at;
    const char *end;
} scanner;

static bool next_is(const scanner *text, const char *characters) {
    return text->at < text->end && *text->at && strchr(characters, *text->at);
}

static void skip(scanner *text, const char *characters) {
    while (next_is(text, characters))
        text->at++;
}

/* The character for the escape after a backslash. Nothing outside ASCII matters here. */
static char unescape(scanner *text) {
    const char letter = *text->at++;
    if (letter != 'u')
        return (char)(strchr("tnrf", letter) ? ' ' : letter);
    int code = 0;
    for (int digit = 0; digit < 4 && next_is(text, "0123456789abcdefABCDEF"); digit++, text->at++)
        code = code * 16 + (*text->at <= '9' ? *text->at - '0' : (*text->at | 0x20) - 'a' + 10);
    return (char)(code < 0x80 ? code : '?');
}

/* Copies up to one of `stops`, joining continued lines. Text that is too long or unprintable gets a '?'. */
static void scan_text(scanner *text, const char *stops, char *out, size_t size) {
    size_t length = 0;
    while (text->at < text->end && !next_is(text, stops)) {
        char character = *text->at++;
        if (character == '\\' && next_is(text, "\r\n")) {
            if (*text->at++ == '\r' && next_is(text, "\n"))
                text->at++;
            skip(text, BLANKS);
            continue;
        }
        if (character == '\\' && text->at < text->end)
            character = unescape(text);
        if (character == '\t' || character == '\f')
            character = ' ';
        if (length + 1 < size)
            out[length++] = (char)(character < ' ' || character > '~' ? '?' : character);
        else
            out[length - 1] = '?';
    }
    while (length && out[length - 1] == ' ')
        length--;
    out[length] = '\0';
}

static void scan_entries(scanner text, entry entries[KEYS]) {
    if (text.end - text.at >= 3 && memcmp(text.at, "\xEF\xBB\xBF", 3) == 0)
        text.at += 3;
    for (skip(&text, BLANKS "\r\n"); text.at < text.end; skip(&text, BLANKS "\r\n")) {
        if (next_is(&text, "#!")) {
            while (text.at < text.end && !next_is(&text, "\r\n"))
                text.at++;
            continue;
        }
        entry line = {.given = true};
        scan_text(&text, BLANKS "=:\r\n", line.key, sizeof line.key);
        skip(&text, BLANKS);
        text.at += next_is(&text, "=:");
        skip(&text, BLANKS);
        scan_text(&text, "\r\n", line.value, sizeof line.value);
        const int key = llp_find_choice(KEY_NAMES, line.key, strlen(line.key));
        if (key >= 0)
            entries[key] = line;
    }
}

/* Leaves *number as it is if the key is absent. */
static llp_status parse_number(llp_env *env, const entry *line, uint64_t least, uint64_t most, uint64_t *number) {
    if (!line->given)
        return LLP_OK;
    uint64_t value = 0;
    bool valid = line->value[0] != '\0';
    for (const char *digit = line->value; valid && *digit; digit++)
        valid = *digit >= '0' && *digit <= '9' && !__builtin_mul_overflow(value, 10, &value) &&
                !__builtin_add_overflow(value, *digit - '0', &value);
    if (!valid || value < least || value > most)
        return llp_fail(env, LLP_ERROR_INPUT, "%s is '%.40s', but must be a whole number from %" PRIu64 " to %" PRIu64,
                        line->key, line->value, least, most);
    *number = value;
    return LLP_OK;
}

static bool is_one_of(const entry *line, const char *choices) {
    return !line->given || llp_find_choice(choices, line->value, strlen(line->value)) >= 0;
}

static llp_status check_kind(llp_env *env, const entry entries[KEYS]) {
    if (!is_one_of(&entries[CLASS], "it.unimi.dsi.webgraph.BVGraph|it.unimi.dsi.big.webgraph.BVGraph|"
                                    "class it.unimi.dsi.webgraph.BVGraph|class it.unimi.dsi.big.webgraph.BVGraph"))
        return llp_fail(env, LLP_ERROR_INPUT, "graphclass is '%.80s', but only BVGraph can be read; convert it first",
                        entries[CLASS].value);
    if (!is_one_of(&entries[VERSION], "0|1"))
        return llp_fail(env, LLP_ERROR_INPUT, "version is '%.40s', but only versions 0 and 1 are known",
                        entries[VERSION].value);
    if (!is_one_of(&entries[ENDIANNESS], "big|little"))
        return llp_fail(env, LLP_ERROR_INPUT, "endianness is '%.40s', but must be big or little",
                        entries[ENDIANNESS].value);
    if (!entries[NODES].given || !entries[ARCS].given)
        return llp_fail(env, LLP_ERROR_INPUT, "the key '%s' is missing: the file is cut short, or not a BV graph's",
                        entries[NODES].given ? "arcs" : "nodes");
    return LLP_OK;
}

static bool find_code(const char *name, size_t length, uint32_t zeta_k, llp_code *code) {
    const bool numbered = length && name[length - 1] >= '1' && name[length - 1] <= '9';
    const int kind = llp_find_choice("UNARY|GAMMA|DELTA|ZETA|PI|GOLOMB|NIBBLE|OMEGA", name, length - numbered);
    if (kind < 0 || (numbered ? kind != LLP_CODE_ZETA && kind != LLP_CODE_PI : kind == LLP_CODE_PI))
        return false;
    *code = (llp_code){(llp_code_kind)kind, numbered ? (uint32_t)(name[length - 1] - '0') : zeta_k};
    return true;
}

static llp_status parse_flag(llp_env *env, const char *flag, size_t length, uint32_t zeta_k, llp_bv_header *header) {
    const char *split = memrchr(flag, '_', length);
    const size_t field_length = split ? (size_t)(split - flag) : 0;
    const int field =
        llp_find_choice("OUTDEGREES|REFERENCES|BLOCK_COUNT|BLOCKS|INTERVALS|RESIDUALS|OFFSETS", flag, field_length);
    if (split && field >= 0 && find_code(split + 1, length - field_length - 1, zeta_k, &header->codes[field]))
        return LLP_OK;
    return llp_fail(env, LLP_ERROR_INPUT, "compressionflags has the unknown flag '%.*s'", (int)length, flag);
}

static llp_status parse_codes(llp_env *env, const entry entries[KEYS], llp_bv_header *header) {
    uint64_t zeta_k = 3;
    LLP_TRY(parse_number(env, &entries[ZETA_K], 1, INT32_MAX, &zeta_k));
    for (int field = 0; field < LLP_BV_FIELDS; field++)
        header->codes[field] = llp_bv_default_code((llp_bv_field)field, (uint32_t)zeta_k);
    const char *flag = entries[FLAGS].value;
    for (flag += strspn(flag, "| "); *flag; flag += strspn(flag, "| ")) {
        const size_t length = strcspn(flag, "| ");
        LLP_TRY(parse_flag(env, flag, length, (uint32_t)zeta_k, header));
        flag += length;
    }
    /* webgraph-rs, whose files alone have the key "endianness", writes the block count in the code of the blocks. */
    if (entries[ENDIANNESS].given && !strstr(entries[FLAGS].value, "BLOCK_COUNT_"))
        header->codes[LLP_BV_BLOCK_COUNT] = header->codes[LLP_BV_BLOCKS];
    return LLP_OK;
}

llp_status llp_bv_parse_properties(llp_env *env, const char *text, size_t size, llp_bv_header *header) {
    entry entries[KEYS] = {0};
    if (size)
        scan_entries((scanner){text, text + size}, entries);
    LLP_TRY(check_kind(env, entries));

    uint64_t nodes = 0, arcs = 0, window = 7, min_interval = 4, max_ref_count = 3;
    LLP_TRY(parse_number(env, &entries[NODES], 0, LLP_MAX_NODES, &nodes));
    LLP_TRY(parse_number(env, &entries[ARCS], 0, nodes * nodes, &arcs));
    LLP_TRY(parse_number(env, &entries[WINDOW], 0, UINT32_MAX, &window));
    LLP_TRY(parse_number(env, &entries[MIN_INTERVAL], 0, UINT32_MAX, &min_interval));
    if (strcmp(entries[MAX_REF_COUNT].value, "-1") != 0)
        LLP_TRY(parse_number(env, &entries[MAX_REF_COUNT], 0, UINT64_MAX, &max_ref_count));
    *header = (llp_bv_header){.nodes = (uint32_t)nodes,
                              .arcs = arcs,
                              .window = (uint32_t)window,
                              .min_interval = (uint32_t)min_interval,
                              .little_endian = strcmp(entries[ENDIANNESS].value, "little") == 0};
    return parse_codes(env, entries, header);
}

bool llp_bv_parse_underlying(const char *text, size_t size, char *base, size_t room) {
    entry entries[KEYS] = {0};
    if (size)
        scan_entries((scanner){text, text + size}, entries);
    snprintf(base, room, "%s", entries[UNDERLYING].value);
    return *base && strstr(entries[CLASS].value, "ArcLabelled");
}

llp_status llp_bv_parse_labelspec(llp_env *env, const char *text, size_t size, char *spec, size_t room) {
    entry entries[KEYS] = {0};
    if (size)
        scan_entries((scanner){text, text + size}, entries);
    snprintf(spec, room, "%s", entries[LABELSPEC].value);
    if (!strstr(entries[CLASS].value, "BitStreamArcLabelledImmutableGraph") ||
        strstr(entries[ENDIANNESS].value, "little"))
        return llp_fail(
            env, LLP_ERROR_INPUT,
            "weights can only be read from a big-endian BitStreamArcLabelledImmutableGraph, which this is not");
    return LLP_OK;
}

llp_bv_header llp_bv_header_of(const llp_bv_encoded *encoded) {
    llp_bv_header header = {.nodes = encoded->nodes,
                            .arcs = encoded->arcs,
                            .window = encoded->options.window,
                            .min_interval = encoded->options.min_interval};
    for (int field = 0; field < LLP_BV_FIELDS; field++)
        header.codes[field] = llp_bv_code_of(&encoded->options, (llp_bv_field)field);
    return header;
}
