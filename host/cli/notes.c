#include "host/cli/notes.h"

#include "host/cli/options.h"
#include "host/cli/progress.h"

#include <string.h>

void llp_cli_show_note(void *user, const char *line) {
    const llp_cli *cli = user;
    if (cli->options.quiet && strncmp(line, LLP_WARNING_PREFIX, strlen(LLP_WARNING_PREFIX)) != 0)
        return;
    llp_cli_erase_progress();
    fprintf(stderr, "%s: %s\n", cli->program->name, line);
}

static llp_status note(llp_cli *cli, const char *line) {
    llp_cli_show_note(cli, line);
    if (!json_object_get(cli->results, "notes"))
        json_object_set_new(cli->results, "notes", json_array());
    const int failed = json_array_append_new(json_object_get(cli->results, "notes"), json_string(line));
    return failed ? llp_cli_out_of_memory(cli) : LLP_OK;
}

llp_status llp_cli_note_ignored(llp_cli *cli, const char *unused, const char *subject) {
    for (llp_cli_option_walk walk = {.groups = cli->command->groups}; llp_cli_next_option(&walk);) {
        const llp_cli_option *option = &walk.option;
        const char *value = llp_cli_given(cli, option->name);
        const bool asked = option->value ? value != NULL : llp_cli_is_on(value);
        if (!asked || (!llp_cli_is_choice(unused, option->name) && !llp_cli_is_choice(unused, option->group)))
            continue;
        char line[128];
        snprintf(line, sizeof line, "--%s is ignored: %s does not use it", option->name, subject);
        LLP_CLI_TRY(note(cli, line));
    }
    return LLP_OK;
}

llp_status llp_cli_note_ignored_by_format(llp_cli *cli) {
    const char *format = llp_cli_given(cli, "to");
    if (!format || strcmp(format, "bv") == 0)
        return LLP_OK;
    return llp_cli_note_ignored(cli, "bv|ef|predecessors", "a format other than BV");
}
