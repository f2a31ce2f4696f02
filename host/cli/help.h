/* The text of -h and --help, and the arrangement of options that the manual page shares with it. */
#ifndef LLP_CLI_HELP_H
#define LLP_CLI_HELP_H

#include "host/cli/options.h"

void llp_cli_print_overview(FILE *stream, const llp_cli_program *program);
/* The short help has only the command's common options. */
void llp_cli_print_help(const llp_cli_program *program, const llp_cli_command *command, bool is_short);

/* `heading` is NULL unless the option is the first under it. */
typedef void llp_cli_option_printer(const char *heading, const llp_cli_option *option);
/* These two together list each of the command's options once, in the command's own words. */
void llp_cli_list_common_options(const llp_cli_command *command, llp_cli_option_printer *print);
void llp_cli_list_other_options(const llp_cli_command *command, llp_cli_option_printer *print);

/* An option's help, followed by its choices and its default. */
void llp_cli_describe_option(const llp_cli_option *option, char *text, size_t size);

#endif
