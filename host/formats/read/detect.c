/* Tells a text's format from its first lines. Its name counts only where the content could be two formats. */
#include "host/formats/metis.h"
#include "host/formats/read/readers.h"

#include "host/core/hash.h"

#define SURVEYED_BYTES (64U << 10)
#define SURVEYED_UNSOUND_LINES 256U

static bool next_content(llp_span *text, const char *comments, llp_span *line) {
    while (llp_next_line(text, line))
        if (line->size && !llp_starts_with(*line, comments))
            return true;
    return false;
}

static bool is_dimacs(llp_span text) {
    llp_span line;
    llp_span word;
    uint64_t sizes[2];
    return next_content(&text, "c", &line) && llp_next_word(&line, &word) && llp_is_one_of(word, "p") &&
           llp_next_word(&line, &word) && !llp_is_digit(*word.at) && llp_parse_counts(line, sizes, 2) == 2;
}

static bool is_tve(llp_span text) {
    llp_span line;
    llp_span words[2];
    uint64_t node = 0;
    return next_content(&text, "#", &line) && llp_starts_with(line, "t |t\t") && llp_next_word(&line, words) &&
           llp_next_word(&line, words) && llp_next_word(&line, words) && next_content(&text, "#", &line) &&
           llp_next_word(&line, words) && llp_is_one_of(words[0], "v") && llp_next_word(&line, &words[1]) &&
           llp_parse_count(words[1], &node);
}

/* The format that the text's first lines name, or else that of edge lists. */
static llp_format declared_format(llp_span text, llp_span line, const char **name) {
    llp_span first_word;
    llp_next_word(&(llp_span){line.at, line.size}, &first_word);
    const struct {
        bool declared;
        llp_format format;
        const char *name;
    } signs[] = {
        {llp_mentions((llp_span){line.at, LLP_MIN(line.size, 32)}, "%matrixmarket|% matrixmarket"), LLP_FORMAT_MTX,
         "Matrix Market"},
        {is_dimacs(text), LLP_FORMAT_DIMACS, "DIMACS"},
        {llp_is_one_of(first_word, "adjacencygraph|weightedadjacencygraph"), LLP_FORMAT_LIGRA, "an AdjacencyGraph"},
        {is_tve(text), LLP_FORMAT_TVE, "a file of t, v and e lines"}};
    for (size_t i = 0; i < LLP_COUNT(signs); i++)
        if (signs[i].declared) {
            *name = signs[i].name;
            return signs[i].format;
        }
    return LLP_FORMAT_EDGES;
}

/* How the lines after a header fare as lists of neighbours. */
typedef struct survey {
    bool sound; /* every number is where one belongs, and in range */
    uint64_t lines;
    uint64_t entries;
    uint64_t imbalance; /* 0 when every entry has its reverse */
    bool loops;
    bool increasing;
    uint64_t own_starts; /* lines that start with their own node */
    bool ended;          /* by an empty line */
    bool gaps;           /* numbers follow that */
    uint64_t fewest;     /* words on a line that has any */
    uint64_t most;
} survey;

static void survey_line(llp_span line, const llp_list_shape *shape, uint64_t first, survey *found) {
    const uint64_t node = first + found->lines;
    uint64_t words = 0;
    uint64_t previous = 0;
    for (llp_span word; llp_next_word(&line, &word); words++) {
        uint64_t target = 0;
        if (words < shape->leading || (shape->edge_weights && (words - shape->leading) % 2))
            continue;
        found->sound &= llp_parse_count(word, &target) && target - first < shape->nodes;
        found->increasing &= words == 0 || target > previous;
        found->loops |= target == node;
        found->own_starts += words == 0 && target == node;
        found->imbalance += llp_hash(node, target) - llp_hash(target, node);
        found->entries++;
        previous = target;
    }
    found->ended |= !words;
    if (words) {
        found->gaps |= found->ended;
        found->fewest = LLP_MIN(found->fewest, words);
        found->most = LLP_MAX(found->most, words);
        found->sound &= found->lines < shape->nodes;
    }
    found->lines++;
}

/* It stops early where more lines could not make the file valid: if it is unsound already, or goes on beyond the text.
 */
static survey survey_lists(llp_span text, bool complete, const llp_list_shape *shape, uint64_t first) {
    const size_t spared = complete ? 0 : llp_excess(text.size, SURVEYED_BYTES);
    survey found = {.sound = true, .increasing = true, .fewest = UINT64_MAX};
    for (llp_span line;
         text.size > spared && (found.sound || found.lines < SURVEYED_UNSOUND_LINES) && llp_next_line(&text, &line);)
        if (first == 0 || !llp_starts_with(line, "%"))
            survey_line(line, shape, first, &found);
    return found;
}

static llp_status refuse_ambiguity(llp_env *env, const char *format, const char *as_edges) {
    return llp_fail(env, LLP_ERROR_INPUT,
                    "it is ambiguous, being valid both as %s and as an edge list; give --from %s "
                    "or %s",
                    format, format, as_edges);
}

/* Lines of 2 to 4 numbers, as many as the header has, could be an edge list. */
static llp_status consider_metis(llp_reading *reading, const llp_head *head, llp_span header, llp_span rest,
                                 llp_format *format) {
    llp_list_shape shape;
    if (!llp_parse_metis_header(header, &shape))
        return LLP_OK;
    uint64_t numbers[4];
    const uint64_t header_words = llp_parse_counts(header, numbers, LLP_COUNT(numbers));
    const survey found = survey_lists(rest, head->complete, &shape, 1);
    const bool uniform = found.fewest == header_words && found.most == header_words;
    /* Blank lines may have been trimmed from the end. */
    const uint64_t most_nodes = uniform || !found.most ? found.lines : 2 * found.lines;
    const bool valid = found.sound && head->complete && shape.nodes && shape.nodes <= most_nodes &&
                       found.entries == 2 * shape.edges && !found.imbalance && !found.loops;
    bool is_metis = false;
    if (llp_input_is_named(&reading->input, ".graph|.metis|.mgraph")) {
        /* A damaged file should fail as METIS, and not pass as an edge list. */
        is_metis = (found.most && !uniform) || (found.sound && (shape.nodes || !shape.edges));
    } else if (uniform || (!found.most && shape.nodes <= 2)) {
        if (valid && !llp_input_is_named(&reading->input, ".tsv|.edges|.edgelist|.el|.e"))
            return refuse_ambiguity(reading->env, "metis", "--from edges");
    } else {
        const bool long_lists = found.most > 4 && found.fewest < found.most;
        is_metis = valid || (found.sound && found.most && (!head->complete || long_lists));
    }
    *format = is_metis ? LLP_FORMAT_METIS : LLP_FORMAT_EDGES;
    return LLP_OK;
}

static llp_status consider_ascii_graph(llp_reading *reading, const llp_head *head, uint64_t nodes, llp_span rest,
                                       llp_format *format) {
    const survey found = survey_lists(rest, head->complete, &(llp_list_shape){.nodes = nodes}, 0);
    const bool like_edges = found.fewest == 2 && found.most == 2;
    /* WebGraph puts a space after every successor. */
    const bool spaced = memmem(rest.at, rest.size, " \n", 2) || memmem(rest.at, rest.size, " \r", 2);
    /* It also sorts them, so unsorted rows of one small width are as likely to be arcs with weights. */
    const bool like_table = !found.increasing && !found.gaps && found.fewest == found.most && found.most <= 4;
    const bool named = llp_input_is_named(&reading->input, ".graph-txt");
    if (!named && found.sound && !found.increasing && !like_table && found.own_starts == found.lines)
        return llp_fail(reading->env, LLP_ERROR_INPUT,
                        "it is ambiguous whether each line starts with its node or with a loop; give --from adjlist "
                        "--header yes or --from graph-txt");
    if (named || (found.sound && (!like_edges || spaced) && !like_table))
        *format = LLP_FORMAT_GRAPH_TXT;
    else if (found.sound && (!head->complete || found.lines >= nodes))
        return refuse_ambiguity(reading->env, "graph-txt", "--header yes, which skips the count above the arcs");
    return LLP_OK;
}

/* METIS and ASCIIGraph have nothing but numbers, the first of which count the nodes. */
static llp_status consider_counted_lists(llp_reading *reading, const llp_head *head, llp_format *format) {
    llp_span rest = head->text;
    llp_span line = {"", 0};
    uint64_t nodes = 0;
    next_content(&rest, "", &line);
    if (llp_parse_count(line, &nodes))
        return consider_ascii_graph(reading, head, nodes, rest, format);
    if (llp_starts_with(line, "%") && !next_content(&rest, "%", &line))
        return LLP_OK;
    return consider_metis(reading, head, line, rest, format);
}

llp_status llp_detect_format(llp_reading *reading, llp_format *format) {
    llp_head head;
    LLP_TRY(llp_lines_head(&reading->lines, &head));
    const char *kind = llp_foreign_kind(reading, head.text);
    if (kind)
        return llp_fail(reading->env, LLP_ERROR_INPUT, "this is %s", kind);
    if (*format != LLP_FORMAT_DETECT)
        return LLP_OK;

    llp_span line = {"", 0};
    next_content(&(llp_span){head.text.at, head.text.size}, "", &line);
    const llp_format_options *options = reading->options;
    const bool described = options->columns || options->separator || options->header || options->id_kind;
    *format = declared_format(head.text, line, &kind);
    if (*format != LLP_FORMAT_EDGES && described)
        llp_note(reading->env, "this is %s, so the options for edge lists were ignored", kind);
    if (*format != LLP_FORMAT_EDGES || llp_starts_with(line, "% sym |% asym |% bip "))
        return LLP_OK;
    if (!described && !llp_input_is_named(&reading->input, ".adjlist"))
        LLP_TRY(consider_counted_lists(reading, &head, format));
    if (*format == LLP_FORMAT_EDGES && !options->columns && llp_is_adjacency_list(reading, head.text))
        *format = LLP_FORMAT_ADJLIST;
    return LLP_OK;
}
