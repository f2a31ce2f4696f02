/* Not getopt_long: it takes negative ids for options, and its abbreviations would break when options are added. */
#include "host/cli/options.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

#define LONGEST_SUGGESTION 32

/* Every command accepts these, so that a script can pass the same ones to all. */
#define TOLERATED_GROUPS "general device output"

typedef struct suggestion {
    const char *typed;
    const char *best;
    size_t distance;
} suggestion;

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours each count one. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t cost[LONGEST_SUGGESTION + 1][LONGEST_SUGGESTION + 1];
    for (size_t i = 0; i <= a_length; i++)
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] =
                smaller(cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]), smaller(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = smaller(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[a_length][b_length];
}

static void consider(suggestion *found, const char *name) {
    const size_t typed_length = strlen(found->typed);
    const size_t length = strlen(name);
    if (typed_length > LONGEST_SUGGESTION || length > LONGEST_SUGGESTION)
        return;
    const bool abbreviates = typed_length >= 3 && strncmp(found->typed, name, typed_length) == 0;
    const size_t distance = abbreviates ? 1 : edit_distance(found->typed, typed_length, name, length);
    if (distance <= (length + 1) / 3 && (!found->best || distance < found->distance)) {
        found->best = name;
        found->distance = distance;
    }
}

static llp_status choose_command(llp_cli *cli, const char *name) {
    suggestion found = {.typed = name};
    for (const llp_cli_command *const *command = cli->program->commands; *command; command++) {
        if (strcmp((*command)->name, name) == 0) {
            cli->command = *command;
            return LLP_OK;
        }
        consider(&found, (*command)->name);
    }
    if (found.best)
        return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "there is no command '%s'; did you mean '%s'?", name, found.best);
    return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "there is no command '%s'", name);
}

static bool is_option(const char *argument) {
    return argument[0] == '-' && argument[1] && !isdigit((unsigned char)argument[1]);
}

/* `spelling` has its dashes and no value. */
static bool matches(const llp_cli_option *option, const char *spelling) {
    return spelling[1] == '-' ? strcmp(spelling + 2, option->name) == 0 : spelling[1] == option->letter && !spelling[2];
}

static bool find_in_groups(const char *groups, const char *spelling, llp_cli_option *option) {
    for (llp_cli_option_walk walk = {.groups = groups}; llp_cli_next_option(&walk);)
        if (matches(&walk.option, spelling)) {
            *option = walk.option;
            return true;
        }
    return false;
}

static llp_status refuse_option(llp_cli *cli, const char *groups, const char *spelling) {
    suggestion found = {.typed = spelling + strspn(spelling, "-")};
    for (llp_cli_option_walk walk = {.groups = groups}; llp_cli_next_option(&walk);)
        consider(&found, walk.option.name);
    llp_cli_option option;
    bool exists = false;
    for (size_t i = 0; !exists && llp_cli_option_at(i, &option); i++)
        exists = matches(&option, spelling);

    if (exists && !cli->command)
        return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "%s goes after the command", spelling);
    if (exists && found.best)
        return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "%s does not take %s; did you mean --%s?", cli->command->name,
                            spelling, found.best);
    if (exists)
        return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "%s does not take %s", cli->command->name, spelling);
    if (found.best)
        return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "there is no option %s; did you mean --%s?", spelling, found.best);
    return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "there is no option %s", spelling);
}

static llp_status store_option(llp_cli *cli, const llp_cli_option *option, const char *value) {
    if (option->own) {
        if (!*value)
            return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "--%s needs a value that is not empty", option->name);
        memcpy((char *)&cli->options + option->offset, &value, sizeof value);
        return LLP_OK;
    }
    return llp_cli_give(cli, option->name, value);
}

/* Takes one option. Its value may be argv[*next]. */
static llp_status take_option(llp_cli *cli, const char *argument, char **argv, int *next) {
    const bool joined = strncmp(argument, "-o", 2) == 0 && argument[2] && argument[2] != '=';
    const size_t length = joined ? 2 : strcspn(argument, "=");
    const char *value = argument[length] ? argument + length + !joined : NULL;
    char spelling[128];
    snprintf(spelling, sizeof spelling, "%.*s", (int)smaller(length, sizeof spelling - 1), argument);

    const char *groups = cli->command ? cli->command->groups : "";
    llp_cli_option option;
    if (!find_in_groups(groups, spelling, &option) && !find_in_groups(TOLERATED_GROUPS, spelling, &option))
        return refuse_option(cli, groups, spelling);
    if (option.letter == 'h')
        cli->short_help = spelling[1] == 'h';
    if (!option.value) {
        if (value && option.own)
            return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "%s takes no value", spelling);
        return store_option(cli, &option, value ? value : "true");
    }
    if (!value) {
        if (!argv[*next] || strncmp(argv[*next], "--", 2) == 0)
            return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "%s needs a value: %s", spelling,
                                option.choices ? option.choices : option.value);
        value = argv[(*next)++];
    }
    return store_option(cli, &option, value);
}

/* Letters may be joined, as in -qf and -fo FILE. No value may follow them, or -force would name the output "rce". */
static llp_status take_options(llp_cli *cli, char **argv, int *next) {
    const char *argument = argv[(*next)++];
    const char *rest = argument + 1 + strspn(argument + 1, "fq");
    if (*rest && strcmp(rest, "o") != 0)
        return take_option(cli, argument, argv, next);
    for (const char *letter = argument + 1; *letter; letter++)
        LLP_CLI_TRY(take_option(cli, (const char[]){'-', *letter, '\0'}, argv, next));
    return LLP_OK;
}

static int is_standard_input(const char *path) {
    return path && strcmp(path, "-") == 0;
}

static int readers_of_standard_input(const llp_cli *cli) {
    int inputs = 0;
    for (int i = 0; i < cli->operand_count && strstr(cli->command->usage, "INPUT"); i++)
        inputs += is_standard_input(cli->operands[i]);
    return inputs + is_standard_input(cli->options.apply) + is_standard_input(llp_cli_given(cli, "urls")) +
           is_standard_input(llp_cli_given(cli, "hosts"));
}

/* A further INPUT that does not exist is more likely a slip, such as a forgotten -o, so it counts as wrong usage. */
static llp_status check_further_inputs(llp_cli *cli) {
    const llp_cli_command *command = cli->command;
    const int end = strstr(command->usage, "INPUT...") ? cli->operand_count - command->ends_with_base : 0;
    for (int i = command->first_choices ? 2 : 1; i < end; i++)
        if (!is_standard_input(cli->operands[i]) && access(cli->operands[i], F_OK) != 0 && errno == ENOENT)
            return llp_cli_fail(cli, LLP_ERROR_ARGUMENT,
                                "unexpected argument '%s': a further input must be a file or folder, and there is none "
                                "of that name; the usage is: %s %s %s",
                                cli->operands[i], cli->program->name, command->name, command->usage);
    return LLP_OK;
}

static llp_status check_operands(llp_cli *cli) {
    const llp_cli_command *command = cli->command;
    if (!command)
        return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "a command is needed");
    if (cli->operand_count < command->min_operands)
        return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "too few arguments; the usage is: %s %s %s", cli->program->name,
                            command->name, command->usage);
    if (cli->operand_count > command->max_operands)
        return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "unexpected argument '%s'; the usage is: %s %s %s",
                            cli->operands[command->max_operands], cli->program->name, command->name, command->usage);
    if (command->first_choices && !llp_cli_is_choice(command->first_choices, cli->operands[0]))
        return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "%s starts with one of %s, not '%s'", command->name,
                            command->first_choices, cli->operands[0]);
    LLP_CLI_TRY(check_further_inputs(cli));
    if (cli->options.json && cli->options.csv)
        return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "--json and --csv both need standard output; choose one");
    if (cli->options.json && llp_cli_writes_to_stdout(cli))
        return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "--json and '-o -' both need standard output; write to a file");
    if (readers_of_standard_input(cli) > 1)
        return llp_cli_fail(cli, LLP_ERROR_ARGUMENT,
                            "only one input can be '-', standard input; name a file for the others");
    return LLP_OK;
}

llp_status llp_cli_parse_arguments(llp_cli *cli, int argc, char **argv) {
    /* A mistake that comes before --json is still reported as JSON. */
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
        if (strcmp(argv[i], "--json") == 0)
            cli->options.json = "true";

    cli->operands = argv;
    bool options_ended = false;
    for (int next = 1; next < argc && !cli->options.version && !(cli->options.help && cli->command);) {
        if (!options_ended && is_option(argv[next]) && strcmp(argv[next], "--") != 0) {
            LLP_CLI_TRY(take_options(cli, argv, &next));
            continue;
        }
        char *argument = argv[next++];
        if (!options_ended && strcmp(argument, "--") == 0)
            options_ended = true;
        else if (cli->command)
            cli->operands[cli->operand_count++] = argument;
        else if (strcmp(argument, "help") == 0)
            cli->options.help = "true";
        else
            LLP_CLI_TRY(choose_command(cli, argument));
        if (!options_ended)
            cli->first_literal = cli->operand_count;
    }
    return cli->options.help || cli->options.version ? LLP_OK : check_operands(cli);
}
