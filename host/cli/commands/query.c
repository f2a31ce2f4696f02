#include "host/cli/commands/commands.h"

#include "host/cli/progress.h"
#include "host/cli/signals.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct query {
    llp_cli *cli;
    llp_store *store;
    llp_cursor *cursor;
    uint32_t *nodes;
    bool original_ids;
    bool predecessors;
    bool on_terminal;
    llp_weight_type weight_type;
    llp_weight *weights; /* of the list in hand */
    uint32_t weights_room;
} query;

static llp_status find_node(const query *q, const char *id, uint32_t *node) {
    llp_cli *cli = q->cli;
    if (q->original_ids)
        return llp_store_find_id(cli->context, q->store, id, node);
    const char *rest = llp_cli_parse_number(id, node);
    if (!rest || *rest)
        return llp_cli_fail(cli, LLP_ERROR_ARGUMENT,
                            "'%s' is not a node number; --original-ids takes the input's own ids or names", id);
    if (*node >= llp_store_nodes(q->store))
        return llp_cli_fail(cli, LLP_ERROR_INPUT,
                            "%s has no node %s: its %" PRIu32
                            " nodes are numbered from 0; --original-ids takes the input's own ids",
                            cli->operands[0], id, llp_store_nodes(q->store));
    return LLP_OK;
}

/* For programs, a name is quoted as in CSV, if it would otherwise be read as two columns or as a quoted name. */
static void print_name(const query *q, const char *name, char after) {
    if (q->on_terminal) {
        llp_cli_print_visibly(stdout, name);
    } else if (*name != '"' && !strchr(name, '\t')) {
        fputs(name, stdout);
    } else {
        putchar('"');
        for (; *name; name++)
            printf("%s%c", *name == '"' ? "\"" : "", *name);
        putchar('"');
    }
    putchar(after);
}

static llp_status print_list(const query *q, const char *id, const uint32_t *list, uint32_t degree) {
    for (uint32_t i = 0; i < degree && !ferror(stdout); i++) {
        const char *neighbour = NULL;
        const char after = q->weight_type ? '\t' : '\n';
        if (q->original_ids) {
            LLP_CLI_TRY(llp_store_original_id(q->cli->context, q->store, list[i], &neighbour));
            print_name(q, id, '\t');
            print_name(q, neighbour, after);
        } else {
            printf("%s\t%" PRIu32 "%c", id, list[i], after);
        }
        if (q->weight_type) {
            char text[LLP_WEIGHT_TEXT_SIZE];
            llp_weight_text(q->weight_type, q->weights[i], text);
            puts(text);
        }
    }
    return LLP_OK;
}

/* Original ids are strings, because JSON's numbers cannot hold them all. */
static llp_status node_as_json(const query *q, uint32_t node, json_t **value) {
    const char *id = NULL;
    if (q->original_ids)
        LLP_CLI_TRY(llp_store_original_id(q->cli->context, q->store, node, &id));
    *value = id ? llp_cli_json_string(id) : json_integer(node);
    return LLP_OK;
}

/* JSON has no numbers for inf and nan, so those are strings. */
static json_t *weight_as_json(llp_weight_type type, llp_weight weight) {
    char text[LLP_WEIGHT_TEXT_SIZE];
    if (type == LLP_WEIGHTS_INTEGER)
        return json_integer(weight.integer);
    if (isfinite(weight.real))
        return json_real(weight.real);
    llp_weight_text(type, weight, text);
    return json_string(text);
}

static llp_status record_weights(const query *q, uint32_t degree, json_t *answer) {
    json_t *weights = json_array();
    if (json_object_set_new(answer, "weights", weights) != 0)
        return llp_cli_out_of_memory(q->cli);
    for (uint32_t i = 0; i < degree; i++)
        if (json_array_append_new(weights, weight_as_json(q->weight_type, q->weights[i])) != 0)
            return llp_cli_out_of_memory(q->cli);
    return LLP_OK;
}

static llp_status record_list(const query *q, uint32_t node, const uint32_t *list, uint32_t degree) {
    const char *key = q->predecessors ? "predecessors" : "successors";
    json_t *value = NULL;
    LLP_CLI_TRY(node_as_json(q, node, &value));
    json_t *answer = json_pack("{s:o,s:[]}", "node", value, key);
    if (json_array_append_new(json_object_get(q->cli->results, "results"), answer) != 0)
        return llp_cli_out_of_memory(q->cli);
    for (uint32_t i = 0; i < degree; i++) {
        LLP_CLI_TRY(node_as_json(q, list[i], &value));
        if (json_array_append_new(json_object_get(answer, key), value) != 0)
            return llp_cli_out_of_memory(q->cli);
    }
    return q->weight_type ? record_weights(q, degree, answer) : LLP_OK;
}

static llp_status fetch_weights(query *q, uint32_t node) {
    const llp_list_kind kind = q->predecessors ? LLP_LIST_PREDECESSORS : LLP_LIST_SUCCESSORS;
    uint32_t degree = 0;
    llp_status status = llp_cursor_degrees(q->cursor, kind, 1, &node, &degree);
    if (degree > q->weights_room) {
        free(q->weights);
        q->weights_room = degree;
        if (!(q->weights = calloc(degree, sizeof *q->weights)))
            return llp_cli_out_of_memory(q->cli);
    }
    if (status == LLP_OK)
        status = llp_cursor_weights(q->cursor, kind, 1, &node, degree, q->weights);
    return status == LLP_OK ? LLP_OK : llp_cli_fail(q->cli, status, "%s", llp_cursor_error_message(q->cursor));
}

static llp_status answer(query *q, const char *id, uint32_t node) {
    const uint32_t *list = NULL;
    uint32_t degree = 0;
    if (q->weight_type)
        LLP_CLI_TRY(fetch_weights(q, node));
    const llp_status status = q->predecessors ? llp_cursor_predecessors(q->cursor, node, &list, &degree)
                                              : llp_cursor_successors(q->cursor, node, &list, &degree);
    if (status != LLP_OK)
        return llp_cli_fail(q->cli, status, "%s", llp_cursor_error_message(q->cursor));
    LLP_CLI_TRY(q->cli->options.json ? record_list(q, node, list, degree) : print_list(q, id, list, degree));
    return llp_cli_stop_signal() ? LLP_CANCELLED : LLP_OK;
}

/* After "--", a dash is a name like any other. */
static bool is_standard_input(const llp_cli *cli, int operand) {
    return strcmp(cli->operands[operand], "-") == 0 && operand < cli->first_literal;
}

/* A program that asks one node at a time waits for each answer, so none may stay in the buffer while we wait too. */
static void flush_unless_input_is_ready(void) {
    if (poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, 0) != 1)
        fflush(stdout);
}

/* A name may have blanks at its ends, so it loses only the line's ending. */
static llp_status answer_line(query *q, char *line, size_t length, uint64_t number) {
    const char *padding = q->original_ids ? "\r\n" : " \t\r\n";
    if (strlen(line) != length)
        return llp_cli_fail(q->cli, LLP_ERROR_INPUT, "standard input, line %" PRIu64 ": it is not text", number);
    while (length && strchr(padding, line[length - 1]))
        line[--length] = '\0';
    line += strspn(line, padding);
    if (!*line)
        return LLP_OK;
    uint32_t node = 0;
    const llp_status status = find_node(q, line, &node);
    if (status == LLP_OK)
        return answer(q, line, node);
    char cause[sizeof q->cli->message];
    snprintf(cause, sizeof cause, "%s", llp_cli_message(q->cli, status));
    return llp_cli_fail(q->cli, LLP_ERROR_INPUT, "standard input, line %" PRIu64 ": %s", number, cause);
}

static llp_status answer_standard_input(query *q) {
    char *line = NULL;
    size_t room = 0;
    llp_status status = LLP_OK;
    for (uint64_t number = 1; status == LLP_OK && !feof(stdin) && !ferror(stdout); number++) {
        flush_unless_input_is_ready();
        const ssize_t length = getline(&line, &room, stdin);
        if (llp_cli_stop_signal())
            status = LLP_CANCELLED;
        else if (length >= 0)
            status = answer_line(q, line, (size_t)length, number);
        else if (!feof(stdin))
            status = llp_cli_fail(q->cli, LLP_ERROR_IO, "cannot read standard input: %s", strerror(errno));
    }
    free(line);
    return status;
}

static llp_status answer_all(query *q) {
    llp_cli *cli = q->cli;
    LLP_CLI_TRY(llp_store_open(cli->context, cli->operands[0], &q->store));
    llp_cli_erase_progress();
    q->weight_type = llp_store_weight_type(q->store);
    cli->has_exact_reals = q->weight_type == LLP_WEIGHTS_REAL;
    LLP_CLI_TRY(llp_cursor_new(cli->context, q->store, &q->cursor));
    q->nodes = calloc((size_t)cli->operand_count, sizeof *q->nodes);
    if (!q->nodes ||
        json_object_update_new(cli->results, json_pack("{s:I,s:I,s:[]}", "nodes", (json_int_t)llp_store_nodes(q->store),
                                                       "arcs", (json_int_t)llp_store_arcs(q->store), "results")) != 0)
        return llp_cli_out_of_memory(cli);
    /* One unknown node among the arguments means no answers, rather than some. */
    for (int i = 1; i < cli->operand_count; i++)
        if (!is_standard_input(cli, i))
            LLP_CLI_TRY(find_node(q, cli->operands[i], &q->nodes[i]));
    for (int i = 1; i < cli->operand_count; i++)
        LLP_CLI_TRY(is_standard_input(cli, i) ? answer_standard_input(q) : answer(q, cli->operands[i], q->nodes[i]));
    return LLP_OK;
}

static llp_status run(llp_cli *cli) {
    query q = {.cli = cli,
               .original_ids = llp_cli_is_on(llp_cli_given(cli, "original-ids")),
               .predecessors = llp_cli_is_on(llp_cli_given(cli, "predecessors")),
               .on_terminal = isatty(STDOUT_FILENO)};
    const llp_status status = answer_all(&q);
    free(q.nodes);
    free(q.weights);
    llp_cursor_free(q.cursor);
    llp_store_free(q.store);
    return status;
}

static const llp_cli_wording wordings[] = {
    {"original-ids", "Take and print the ids or names that the input had"},
    {"predecessors", "List predecessors; the graph must have been compressed with --predecessors"},
    {"weights", "Print each arc's weight as a third column"},
    {"perm-format", "Has no effect: the format of BASE.perm is detected"},
    {0}};

const llp_cli_command llp_query_command = {
    .name = "query",
    .usage = "BASE NODE...",
    .summary = "List the neighbours of nodes",
    .details =
        "Prints a line 'NODE<TAB>neighbour' for each successor of each NODE, by random access to the compressed graph. "
        "Nodes have their new numbers unless --original-ids is given. A NODE of '-' reads nodes from standard input, "
        "one a line. Put -- before names that start with a dash.",
    .example = "out/graph 42 --original-ids",
    .groups = "ids predecessors weights permutation general",
    .common = "original-ids|predecessors|weights|json",
    .wordings = wordings,
    .min_operands = 2,
    .max_operands = INT_MAX,
    .run = run};
