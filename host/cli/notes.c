#include "host/cli/notes.h"

#include "host/cli/options.h"
#include "host/cli/progress.h"
#include "host/cli/text.h"

#include <stdarg.h>
#include <string.h>

void llp_cli_print_message(const llp_cli *cli, const char *label, const char *line) {
    /* Standard error has no buffer, and the ranks of llp-mpi share it, so the line is put together first. */
    char text[4 * sizeof cli->message] = "";
    FILE *buffer = fmemopen(text, sizeof text - 1, "w");
    if (buffer) {
        llp_cli_print_visibly(buffer, line);
        fclose(buffer);
    }
    fprintf(stderr, "%s: %s%s\n", cli->program->name, label, buffer ? text : "out of memory");
}

void llp_cli_show_note(void *user, const char *line) {
    const llp_cli *cli = user;
    if (cli->options.quiet && strncmp(line, LLP_WARNING_PREFIX, strlen(LLP_WARNING_PREFIX)) != 0)
        return;
    llp_cli_erase_progress();
    llp_cli_print_message(cli, "", line);
}

llp_status llp_cli_note(llp_cli *cli, const char *format, ...) {
    char line[sizeof cli->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    llp_cli_show_note(cli, line);
    if (!json_object_get(cli->results, "notes"))
        json_object_set_new(cli->results, "notes", json_array());
    const int failed = json_array_append_new(json_object_get(cli->results, "notes"), llp_cli_json_string(line));
    return failed ? llp_cli_out_of_memory(cli) : LLP_OK;
}

llp_status llp_cli_note_ignored(llp_cli *cli, const char *unused, const char *subject) {
    for (llp_cli_option_walk walk = {.groups = cli->command->groups}; llp_cli_next_option(&walk);) {
        const llp_cli_option *option = &walk.option;
        const char *value = llp_cli_given(cli, option->name);
        const bool asked = option->value ? value != NULL : llp_cli_is_on(value);
        if (!asked || (!llp_cli_is_choice(unused, option->name) && !llp_cli_is_choice(unused, option->group)))
            continue;
        LLP_CLI_TRY(llp_cli_note(cli, "--%s is ignored: %s does not use it", option->name, subject));
    }
    return LLP_OK;
}
