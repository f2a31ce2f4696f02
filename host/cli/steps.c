/* The steps that commands share. */
#include "host/cli/cli.h"

#include "host/cli/signals.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

llp_status llp_cli_fail(llp_cli *cli, llp_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cli->message, sizeof cli->message, format, arguments);
    va_end(arguments);
    return status;
}

llp_status llp_cli_out_of_memory(llp_cli *cli) {
    return llp_cli_fail(cli, LLP_ERROR_MEMORY, "out of memory");
}

const char *llp_cli_given(const llp_cli *cli, const char *name) {
    return json_string_value(json_object_get(cli->given, name));
}

llp_status llp_cli_give(llp_cli *cli, const char *name, const char *value) {
    LLP_CLI_TRY(llp_set_option(cli->context, name, value));
    return json_object_set_new(cli->given, name, json_string_nocheck(value)) ? llp_cli_out_of_memory(cli) : LLP_OK;
}

bool llp_cli_is_on(const char *value) {
    return value && (strcmp(value, "true") == 0 || strcmp(value, "1") == 0);
}

bool llp_cli_is_choice(const char *choices, const char *text) {
    for (size_t length = 0; *choices; choices += length + (choices[length] == '|')) {
        length = strcspn(choices, "|");
        if (strlen(text) == length && strncmp(choices, text, length) == 0)
            return true;
    }
    return false;
}

bool llp_cli_writes_to_stdout(const llp_cli *cli) {
    const char *output = cli->options.output;
    return output && (strcmp(output, "-") == 0 || strcmp(output, "/dev/stdout") == 0);
}

const char *llp_cli_parse_number(const char *text, uint32_t *value) {
    char *end = NULL;
    const unsigned long long number = strtoull(text, &end, 10);
    *value = (uint32_t)number;
    return isdigit((unsigned char)*text) && number <= UINT32_MAX ? end : NULL;
}

json_t *llp_cli_json_string(const char *text) {
    json_t *string = json_string(text);
    char *ascii = string ? NULL : strdup(text);
    if (!ascii)
        return string;
    for (char *byte = ascii; *byte; byte++)
        if ((unsigned char)*byte > 127)
            *byte = '?';
    string = json_string(ascii);
    free(ascii);
    return string;
}

llp_status llp_cli_check_output(llp_cli *cli, llp_output_kind kind) {
    if (!cli->options.output)
        return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "-o is needed to name the output; the usage is: %s %s %s",
                            cli->program->name, cli->command->name, cli->command->usage);
    return llp_check_output(cli->context, cli->options.output, kind);
}

llp_status llp_cli_check_column_output(llp_cli *cli) {
    LLP_CLI_TRY(llp_set_option(cli->context, "id-column", llp_cli_given(cli, "original-ids")));
    return llp_cli_check_output(cli, LLP_OUTPUT_COLUMN);
}

llp_status llp_cli_read_graph(llp_cli *cli) {
    const int first = cli->command->first_choices ? 1 : 0;
    const size_t count = (size_t)(cli->operand_count - first - cli->command->ends_with_base);
    if (cli->options.apply)
        LLP_CLI_TRY(llp_check_input(cli->context, cli->options.apply, LLP_INPUT_FILE));
    LLP_CLI_TRY(llp_set_option(cli->context, "packed", "true"));
    LLP_CLI_TRY(llp_graph_read_all(cli->context, (const char *const *)cli->operands + first, count, &cli->graph));
    llp_graph_mark_disposable(cli->graph);
    if (cli->options.apply)
        LLP_CLI_TRY(llp_permutation_read(cli->context, cli->options.apply, llp_graph_nodes(cli->graph), &cli->map));
    if (cli->options.transpose)
        LLP_CLI_TRY(llp_graph_transpose(cli->context, cli->graph));
    /* Ctrl-C also ends the program that feeds a pipe, and its input must not pass for the whole graph. */
    return llp_cli_stop_signal() ? LLP_CANCELLED : LLP_OK;
}
