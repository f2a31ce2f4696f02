#include "host/formats/read/edges/headers.h"

#define SOURCE_WORDS "source|src|from|origin|sender|citing|follower|von|quelle|origen|origine"
#define TARGET_WORDS                                                                                                   \
    "target|dst|destination|destino|dest|tgt|trg|to|receiver|recipient|cited|followee|followed|nach|ziel|cible"
#define NODE_WORDS "node|vertex|id|name|label|user|page|url|person|author|character|protein|gene|entity|account"

/* A name in lower case, with only its letters and digits. */
typedef struct plain_name {
    size_t size;
    char letters[48];
} plain_name;

static plain_name simplify(llp_span name) {
    plain_name plain = {0};
    for (size_t i = 0; i < name.size && plain.size < sizeof plain.letters; i++) {
        const char c = llp_lower(name.at[i]);
        if (llp_is_digit(c) || (c >= 'a' && c <= 'z') || (unsigned char)c >= 0x80)
            plain.letters[plain.size++] = c;
    }
    return plain;
}

static llp_span whole_of(const plain_name *name) {
    return (llp_span){name->letters, name->size};
}

/* "fromnodeid" gives "from". */
static llp_span core_of(const plain_name *name) {
    llp_span core = whole_of(name);
    for (size_t size = 0; (size = llp_starts_with(core, NODE_WORDS));)
        core = llp_span_after(core, size);
    for (size_t size = 0; (size = llp_ends_with(core, NODE_WORDS));)
        core.size -= size;
    return core;
}

/* Neo4j's "person:START_ID(People)" gives ":START_ID". */
static llp_span neo4j_role_or_all(llp_span name) {
    const char *colon = memchr(name.at, ':', name.size);
    const size_t size = colon ? llp_starts_with(llp_span_between(colon, name.at + name.size), ":start_id|:end_id") : 0;
    return size ? (llp_span){colon, size} : name;
}

/* A bare "start" or "end" is as likely a time, so those count only as in "start_id". */
static uint32_t find_role(const llp_row *row, const char *words, const char *with_node_word, bool *rivals) {
    uint32_t found = LLP_NO_COLUMN;
    plain_name chosen = {0};
    for (uint32_t column = 0; column < LLP_MIN(row->count, LLP_MAX_COLUMNS); column++) {
        const plain_name name = simplify(neo4j_role_or_all(row->fields[column].text));
        const llp_span core = core_of(&name);
        if (!llp_is_one_of(core, words) && !(core.size < name.size && llp_is_one_of(core, with_node_word)))
            continue;
        if (found != LLP_NO_COLUMN) {
            *rivals |= !llp_span_equal(core, core_of(&chosen)) || llp_span_equal(whole_of(&name), whole_of(&chosen));
            continue;
        }
        found = column;
        chosen = name;
    }
    return found;
}

llp_named_columns llp_find_named_columns(const llp_row *row) {
    llp_named_columns named = {.rivals = false};
    named.source = find_role(row, SOURCE_WORDS, "start", &named.rivals);
    named.target = find_role(row, TARGET_WORDS, "end", &named.rivals);
    return named;
}

uint32_t llp_find_column(const llp_row *row, llp_span name) {
    for (uint32_t column = 0; column < LLP_MIN(row->count, LLP_MAX_COLUMNS); column++) {
        const llp_span text = llp_trim(row->fields[column].text);
        size_t same = 0;
        while (same < text.size && same < name.size && llp_lower(text.at[same]) == llp_lower(name.at[same]))
            same++;
        if (same == name.size && same == text.size)
            return column;
    }
    return LLP_NO_COLUMN;
}

bool llp_names_row_numbers(llp_span name) {
    const plain_name plain = simplify(name);
    return !plain.size || llp_is_one_of(whole_of(&plain), "unnamed0|rowid|rownumber|edgeid|linkid|arcid");
}

bool llp_names_attribute(llp_span name) {
    const plain_name plain = simplify(name);
    return llp_is_one_of(whole_of(&plain),
                         "id|index|idx|no|nr|edge|link|weight|count|value|score|rating|time|timestamp|"
                         "date|year|type|relation|predicate|interaction");
}

bool llp_names_source_and_target(llp_span first, llp_span second) {
    const plain_name names[2] = {simplify(first), simplify(second)};
    for (size_t at_end = 0; at_end < 2; at_end++) {
        llp_span rests[2];
        bool marked = true;
        for (size_t i = 0; i < 2; i++) {
            const llp_span whole = whole_of(&names[i]);
            const size_t size = (at_end ? llp_ends_with : llp_starts_with)(whole, i ? TARGET_WORDS : SOURCE_WORDS);
            rests[i] = (llp_span){whole.at + (at_end ? 0 : size), whole.size - size};
            marked &= size > 0;
        }
        /* "src1" and "dst1" are more likely nodes. */
        if (marked && rests[0].size > 1 && llp_span_equal(rests[0], rests[1]) &&
            !llp_mentions(rests[0], "0|1|2|3|4|5|6|7|8|9"))
            return true;
    }
    return false;
}

bool llp_names_pair(llp_span first, llp_span second) {
    static const char *const pairs[][2] = {{"parent", "child"}, {"child", "parent"}, {"head", "tail"},
                                           {"tail", "head"},    {"start", "end"},    {"subject", "object"},
                                           {"user", "friend"},  {"user", "item"},    {"node", "neighbor|neighbour"}};
    const plain_name names[2] = {simplify(first), simplify(second)};
    for (size_t i = 0; i < LLP_COUNT(pairs); i++)
        if (llp_is_one_of(whole_of(&names[0]), pairs[i][0]) && llp_is_one_of(whole_of(&names[1]), pairs[i][1]))
            return true;
    if (llp_names_source_and_target(first, second))
        return true;
    const llp_span cores[2] = {core_of(&names[0]), core_of(&names[1])};
    return cores[0].size < names[0].size && cores[1].size < names[1].size && llp_is_one_of(cores[0], "1|a|u|x") &&
           llp_is_one_of(cores[1], "2|b|v|y");
}
