#include "host/formats/read/edges/headers.h"

#define SOURCE_WORDS "source|src|from|origin|sender|citing|follower|von|quelle|origen|origine"
#define TARGET_WORDS                                                                                                   \
    "target|dst|destination|destino|dest|tgt|trg|to|receiver|recipient|cited|followee|followed|nach|ziel|cible"
#define NODE_WORDS "node|vertex|id|name|label|user|page|url|person|author|character|protein|gene|entity|account"
/* These name a node too, but a column such as "source_ip" may as well describe one, so they count only in pairs. */
#define ENDPOINT_WORDS                                                                                                 \
    NODE_WORDS "|address|addr|ip|host|station|airport|city|country|wallet|domain|paper|article|symbol|interactor|"     \
               "index|idx|key|code|location|email|title"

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

/* With NODE_WORDS, "fromnodeid" gives "from". */
static llp_span without_words(llp_span core, const char *words) {
    for (size_t size = 0; (size = llp_starts_with(core, words));)
        core = llp_span_after(core, size);
    for (size_t size = 0; (size = llp_ends_with(core, words));)
        core.size -= size;
    return core;
}

static llp_span core_of(const plain_name *name) {
    return without_words(whole_of(name), NODE_WORDS);
}

/* Neo4j's "person:START_ID(People)" gives ":START_ID", and so does the "_start" of its exports. */
static llp_span neo4j_role_or_all(llp_span name) {
    if (llp_is_one_of(name, "_start|_end"))
        return llp_span_of(llp_is_one_of(name, "_start") ? ":start_id" : ":end_id");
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
    return !plain.size || llp_starts_with(whole_of(&plain), "unnamed0") ||
           llp_is_one_of(whole_of(&plain), "rowid|rownumber|edgeid|linkid|arcid");
}

bool llp_names_attribute(llp_span name) {
    const plain_name plain = simplify(name);
    return llp_is_one_of(whole_of(&plain),
                         "id|index|idx|no|nr|edge|link|weight|count|value|score|rating|time|timestamp|"
                         "date|year|type|relation|predicate|interaction");
}

bool llp_names_measure(llp_span name) {
    const plain_name plain = simplify(name);
    llp_span text = whole_of(&plain);
    while (text.size && llp_is_digit(text.at[text.size - 1]))
        text.size--;
    if (llp_ends_with(text, "account|airport"))
        return false;
    return llp_is_one_of(text, "w|ts|day|age|relation|predicate|interaction") ||
           llp_ends_with(text,
                         "date|time|timestamp|year|month|hour|duration|port|lat|latitude|lng|lon|longitude|weight|"
                         "count|value|score|rating|amount|price|cost|length|distance|bytes|type");
}

bool llp_numbers_columns(const llp_row *row, uint32_t first) {
    for (uint32_t column = first; column < LLP_MIN(row->count, LLP_MAX_COLUMNS); column++) {
        uint64_t number = 0;
        if (!llp_parse_count(row->fields[column].text, &number) || number != column - first)
            return false;
    }
    return row->count >= first + 2;
}

/* The parts in which a pair's names differ. What they have in common is their stem, which may name a node. */
typedef struct contrast {
    const char *first;
    const char *second;
    llp_pair_kind bare; /* without a stem */
    llp_pair_kind of_nodes;
    llp_pair_kind of_others;
} contrast;

static const contrast contrasts[] = {{SOURCE_WORDS, TARGET_WORDS, LLP_ID_ROLES, LLP_NODE_ROLES, LLP_OTHER_ROLES},
                                     {"start", "end", LLP_VAGUE_PAIR, LLP_NODE_ROLES, LLP_VAGUE_PAIR},
                                     {"orig", "dest", LLP_NODE_ROLES, LLP_NODE_ROLES, LLP_OTHER_ROLES},
                                     {"origh", "resph", LLP_NODE_ROLES, LLP_NODE_ROLES}, /* Zeek's id.orig_h */
                                     {"pickup|pu", "dropoff|do", LLP_VAGUE_PAIR, LLP_NODE_ROLES},
                                     {"head", "tail", LLP_NAMED_ENDS, LLP_NAMED_ENDS},
                                     {"tail", "head", LLP_NAMED_ENDS, LLP_NAMED_ENDS},
                                     {"parent", "child", LLP_NAMED_ENDS, LLP_NAMED_ENDS},
                                     {"child", "parent", LLP_NAMED_ENDS, LLP_NAMED_ENDS},
                                     {"subject", "object", LLP_NAMED_ENDS, LLP_NAMED_ENDS},
                                     {"caller|payer", "callee|payee", LLP_NAMED_ENDS, LLP_NAMED_ENDS},
                                     {"user", "friend|item|movie|product", LLP_NAMED_ENDS, LLP_NAMED_ENDS},
                                     {"node", "neighbor|neighbour", LLP_NAMED_ENDS, LLP_NAMED_ENDS},
                                     {"1", "2", LLP_NO_PAIR, LLP_NUMBERED_NODES, LLP_VAGUE_PAIR},
                                     {"a", "b", LLP_VAGUE_PAIR, LLP_NUMBERED_NODES, LLP_VAGUE_PAIR},
                                     {"u", "v", LLP_VAGUE_PAIR, LLP_NUMBERED_NODES},
                                     {"x", "y", LLP_NO_PAIR, LLP_NUMBERED_NODES},
                                     {"i", "j", LLP_VAGUE_PAIR},
                                     {"h", "t", LLP_VAGUE_PAIR}};

static llp_pair_kind kind_by_stem(const contrast *words, llp_span before, llp_span after) {
    if (!before.size && !after.size)
        return words->bare;
    /* "src1" and "dst1" are more likely nodes. */
    if (llp_mentions(before, "0|1|2|3|4|5|6|7|8|9") || llp_mentions(after, "0|1|2|3|4|5|6|7|8|9"))
        return LLP_NO_PAIR;
    const llp_span last = after.size ? after : before;
    const bool only_nodes = !without_words(before, ENDPOINT_WORDS).size && !without_words(after, ENDPOINT_WORDS).size;
    if (words->of_nodes == LLP_NODE_ROLES && llp_ends_with(last, ENDPOINT_WORDS))
        return llp_ends_with(last, "id") ? LLP_ID_ROLES : LLP_NODE_ROLES;
    if (only_nodes)
        return words->of_nodes;
    return before.size + after.size > 1 || words->of_others == LLP_VAGUE_PAIR ? words->of_others : LLP_NO_PAIR;
}

static llp_pair_kind kind_of_plain_pair(llp_span first, llp_span second) {
    llp_pair_kind best = LLP_NO_PAIR;
    for (size_t at = 0; at < LLP_MIN(first.size, second.size); at++) {
        const llp_span rests[2] = {llp_span_after(first, at), llp_span_after(second, at)};
        for (size_t i = 0; i < LLP_COUNT(contrasts); i++) {
            const size_t own = llp_starts_with(rests[0], contrasts[i].first);
            const size_t other = own ? llp_starts_with(rests[1], contrasts[i].second) : 0;
            const llp_span after = llp_span_after(rests[0], own);
            if (!other || !llp_span_equal(after, llp_span_after(rests[1], other)))
                continue;
            const llp_pair_kind kind = kind_by_stem(&contrasts[i], (llp_span){first.at, at}, after);
            best = LLP_MAX(best, kind);
        }
        if (first.at[at] != second.at[at])
            break;
    }
    return best;
}

llp_pair_kind llp_kind_of_pair(llp_span first, llp_span second) {
    const plain_name names[2] = {simplify(first), simplify(second)};
    return kind_of_plain_pair(whole_of(&names[0]), whole_of(&names[1]));
}

bool llp_names_source_and_target(llp_span first, llp_span second) {
    return llp_pair_has_roles(llp_kind_of_pair(first, second));
}

bool llp_names_pair(llp_span first, llp_span second) {
    return llp_kind_of_pair(first, second) > LLP_VAGUE_PAIR ||
           (llp_is_one_of(first, "start") && llp_is_one_of(second, "end"));
}

static void consider_pair(llp_named_pair *best, llp_pair_kind kind, llp_columns columns) {
    const llp_columns held = best->columns;
    if (kind > best->kind)
        *best = (llp_named_pair){kind, columns, {LLP_NO_COLUMN, LLP_NO_COLUMN}};
    else if (kind && kind == best->kind && best->rival.source == LLP_NO_COLUMN && columns.source != held.source &&
             columns.source != held.target && columns.target != held.source && columns.target != held.target)
        best->rival = columns;
}

llp_named_pair llp_find_named_pair(const llp_row *row) {
    const uint32_t count = LLP_MIN(row->count, LLP_MAX_COLUMNS);
    plain_name names[LLP_MAX_COLUMNS];
    for (uint32_t column = 0; column < count; column++) {
        const llp_span name = row->fields[column].text;
        names[column] = llp_is_numeric(name) || llp_names_measure(name) ? (plain_name){0} : simplify(name);
    }
    llp_named_pair best = {LLP_NO_PAIR};
    for (uint32_t distance = 1; distance < count; distance++)
        for (uint32_t left = 0, right = distance; right < count; left++, right++) {
            const llp_span pair[2] = {whole_of(&names[left]), whole_of(&names[right])};
            consider_pair(&best, kind_of_plain_pair(pair[0], pair[1]), (llp_columns){left, right});
            consider_pair(&best, kind_of_plain_pair(pair[1], pair[0]), (llp_columns){right, left});
        }
    return best;
}
