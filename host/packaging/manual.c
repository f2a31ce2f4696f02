/* The manual page, in roff. */
#include "host/packaging/describe.h"

#include <string.h>

static void print_text(const char *text) {
    if (*text == '.')
        fputs("\\&", stdout);
    for (; *text; text++) {
        const char *escape = *text == '-' ? "\\-" : *text == '\\' ? "\\e" : *text == '\'' ? "\\(aq" : NULL;
        if (escape)
            fputs(escape, stdout);
        else
            putchar(*text);
    }
}

static void print_option(const char *heading, const llp_cli_option *option) {
    if (heading)
        printf(".PP\n%s:\n", heading);
    printf(".TP\n");
    if (option->letter)
        printf("\\fB\\-%c\\fR, ", option->letter);
    printf("\\fB\\-\\-");
    print_text(option->name);
    printf("\\fR \\fI%s\\fR\n", option->value ? option->value : "");
    char text[1024];
    llp_cli_describe_option(option, text, sizeof text);
    print_text(text);
    printf(".\n");
}

static void print_command(const llp_cli_program *program, const llp_cli_command *command) {
    printf(".SS %s %s ", program->name, command->name);
    print_text(command->usage);
    putchar('\n');
    print_text(command->details);
    printf("\n.IP\n.EX\n%s %s ", program->name, command->name);
    print_text(command->example);
    printf("\n.EE\n");
    llp_cli_list_common_options(command, print_option);
    llp_cli_list_other_options(command, print_option);
}

void llp_print_manual(const llp_cli_program *program) {
    printf(".TH LLP 1 \"\" \"llp %s\" \"User Commands\"\n.ad l\n.SH NAME\n%s \\- ", llp_version(), program->name);
    print_text(program->summary);
    printf("\n.SH SYNOPSIS\n.B %s\n.I COMMAND\n.RI [ ARGUMENTS \"] [\" OPTIONS ]\n", program->name);
    puts(".SH DESCRIPTION\n"
         ".B llp\n"
         "renumbers a graph by Layered Label Propagation, so that it compresses well, and stores it in the format\n"
         "that Java WebGraph and webgraph\\-rs read.\n"
         "For one version, input, options and seed, the output is the same on every machine.\n"
         ".PP\n"
         "A BV graph is named by its base or by any of its files.\n"
         "Results go to standard output; progress, notes and errors go to standard error.\n"
         ".SH COMMANDS");
    for (const llp_cli_command *const *command = program->commands; *command; command++)
        print_command(program, *command);
    puts(".SH ENVIRONMENT\n"
         ".B OMP_NUM_THREADS\n"
         "is the default of\n"
         ".BR \\-\\-threads .\n"
         ".SH EXIT STATUS\n"
         "0 is success, 1 a failure or an interruption, and 2 wrong usage.\n"
         ".SH SEE ALSO\n"
         "The full manual is in\n"
         ".I share/doc/llp\n"
         "under the installation prefix.\n"
         ".B mpirun llp\\-mpi compress\n"
         "spreads the main job over several machines.");
}
