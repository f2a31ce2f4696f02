/* One view of the library's options and the command line's own. */
#ifndef LLP_CLI_OPTIONS_H
#define LLP_CLI_OPTIONS_H

#include "host/cli/cli.h"

typedef struct llp_cli_option {
    const char *name;
    const char *group;
    const char *value; /* NULL for a flag */
    const char *help;
    char letter; /* its short form, or 0 */
    bool own;    /* kept at `offset` in llp_cli_options, and not passed to the library */
    size_t offset;
    const char *preset;
    const char *choices;
} llp_cli_option;

/* False past the last option. */
bool llp_cli_option_at(size_t index, llp_cli_option *option);

/* Walks a command's options in the order of its groups. Start from {.groups = command->groups}. */
typedef struct llp_cli_option_walk {
    const char *groups;
    size_t index;
    bool in_common;
    llp_cli_option option;
} llp_cli_option_walk;

bool llp_cli_next_option(llp_cli_option_walk *walk);

/* Finds the command's option of that name, in the command's own words. */
bool llp_cli_find_option(const llp_cli_command *command, const char *name, llp_cli_option *option);

/* Fills in the command, its options and its operands. It reorders argv. */
llp_status llp_cli_parse_arguments(llp_cli *cli, int argc, char **argv);

#endif
