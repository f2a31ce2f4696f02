/* Lines that the user should see on standard error, and under "notes" with --json. */
#ifndef LLP_CLI_NOTES_H
#define LLP_CLI_NOTES_H

#include "host/cli/cli.h"

/* One line on standard error, after the program's name and the label. */
void llp_cli_print_message(const llp_cli *cli, const char *label, const char *line);

/* An llp_note_fn, whose `user` is the llp_cli. */
void llp_cli_show_note(void *user, const char *line);

/* A note of the program's own. */
llp_status llp_cli_note(llp_cli *cli, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Notes each option that was given although `subject` does not use it. `unused` has options and groups, between '|'. */
llp_status llp_cli_note_ignored(llp_cli *cli, const char *unused, const char *subject);

#endif
