#include "host/cli/help.h"

#include <string.h>

#define LINE_WIDTH 80
#define HELP_COLUMN 26

/* The options that are not common stand under these headings. The last takes whatever group the others do not name. */
static const struct {
    const char *heading;
    const char *groups;
} sections[] = {{"Reading the input", "read|weights|weighing|transpose"},
                {"Ordering the nodes", "order|llp|shuffle|hosts|apply|compare|cluster"},
                {"Output", "target|output|write|ids|permutation|ef|predecessors|plot|csv"},
                {"The BV format", "bv"},
                {"The generated graph", "generate"},
                {"Processors and GPUs", "device"},
                {"General", ""}};

/* Prints words from `indent`, where the cursor already is, and ends the line. */
static void print_wrapped(const char *text, int indent) {
    for (int column = indent; *text;) {
        const int length = (int)strcspn(text, " ");
        if (column > indent && column + 1 + length > LINE_WIDTH) {
            printf("\n%*s", indent, "");
            column = indent;
        }
        column += printf("%s%.*s", column > indent ? " " : "", length, text);
        text += length + (text[length] == ' ');
    }
    putchar('\n');
}

static void append(char *text, size_t size, const char *more, size_t length) {
    const size_t used = strlen(text);
    snprintf(text + used, size - used, "%.*s", (int)length, more);
}

void llp_cli_describe_option(const llp_cli_option *option, char *text, size_t size) {
    snprintf(text, size, "%s", option->help);
    for (const char *choice = option->choices; choice && *choice;) {
        const size_t length = strcspn(choice, "|");
        append(text, size, choice == option->choices ? ". One of " : ", ", choice == option->choices ? 9 : 2);
        append(text, size, choice, length);
        choice += length + (choice[length] == '|');
    }
    const size_t used = strlen(text);
    if (option->preset && option->value)
        snprintf(text + used, size - used, " (default %s)", option->preset);
}

void llp_cli_list_common_options(const llp_cli_command *command, llp_cli_option_printer *print) {
    const char *heading = "Common options";
    for (const char *rest = command->common; *rest; rest += *rest == '|') {
        char name[64];
        const size_t length = strcspn(rest, "|");
        snprintf(name, sizeof name, "%.*s", (int)length, rest);
        rest += length;
        llp_cli_option option;
        if (llp_cli_find_option(command, name, &option)) {
            print(heading, &option);
            heading = NULL;
        }
    }
}

static size_t section_of(const llp_cli_option *option) {
    size_t section = 0;
    while (section + 1 < LLP_CLI_COUNT(sections) && !llp_cli_is_choice(sections[section].groups, option->group))
        section++;
    return section;
}

void llp_cli_list_other_options(const llp_cli_command *command, llp_cli_option_printer *print) {
    for (size_t section = 0; section < LLP_CLI_COUNT(sections); section++) {
        const char *heading = sections[section].heading;
        for (llp_cli_option_walk walk = {.groups = command->groups}; llp_cli_next_option(&walk);) {
            llp_cli_option option;
            if (section_of(&walk.option) == section && !llp_cli_is_choice(command->common, walk.option.name) &&
                llp_cli_find_option(command, walk.option.name, &option)) {
                print(heading, &option);
                heading = NULL;
            }
        }
    }
}

static void print_option(const char *heading, const llp_cli_option *option) {
    if (heading)
        printf("\n%s:\n", heading);
    int column = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
    column += printf("--%s %s", option->name, option->value ? option->value : "");
    if (column >= HELP_COLUMN) {
        putchar('\n');
        column = 0;
    }
    printf("%*s", HELP_COLUMN - column, "");
    char text[1024];
    llp_cli_describe_option(option, text, sizeof text);
    print_wrapped(text, HELP_COLUMN);
}

void llp_cli_print_overview(FILE *stream, const llp_cli_program *program) {
    const llp_cli_command *first = program->commands[0];
    fprintf(stream, "%s: %s\n\nUsage: %s COMMAND [ARGUMENTS] [OPTIONS]\n\nCommands:\n", program->name, program->summary,
            program->name);
    const llp_cli_command *const *command = program->commands;
    do
        fprintf(stream, "  %-11s %s\n", (*command)->name, (*command)->summary);
    while (*++command);
    fprintf(stream, "\nExample: %s %s %s\n\n", program->name, first->name, first->example);
    fprintf(stream, "'%s COMMAND -h' lists a command's common options, and --help all of them.\n", program->name);
    fprintf(stream, "'%s --version' prints the version.\n", program->name);
}

void llp_cli_print_help(const llp_cli_program *program, const llp_cli_command *command, bool is_short) {
    printf("Usage: %s %s %s%s[OPTIONS]\n\n", program->name, command->name, command->usage, *command->usage ? " " : "");
    print_wrapped(command->details, 0);
    printf("\nExample: %s %s %s\n", program->name, command->name, command->example);
    llp_cli_list_common_options(command, print_option);
    if (is_short)
        printf("\n'%s %s --help' lists every option.\n", program->name, command->name);
    else
        llp_cli_list_other_options(command, print_option);
}
