/* Completion for bash and zsh. */
#include "host/packaging/describe.h"

#include <string.h>

static void print_choices(const char *choices) {
    for (; *choices; choices++)
        putchar(*choices == '|' ? ' ' : *choices);
}

/* --device takes more than a fixed list, but these are the words worth offering. */
static const char *choices_of(const llp_cli_option *option) {
    return strcmp(option->name, "device") == 0 ? "auto|cpu|cuda" : option->choices;
}

static bool takes_path(const llp_cli_option *option) {
    static const char *const words[] = {"PATH", "FILE", "PERM", "DIR"};
    for (size_t i = 0; i < LLP_CLI_COUNT(words); i++)
        if (strcmp(option->value, words[i]) == 0)
            return true;
    return false;
}

/* With no words to offer, `complete -o default` falls back on file names. */
static void print_bash_values(void) {
    llp_cli_option option;
    for (size_t i = 0; llp_cli_option_at(i, &option); i++) {
        if (!option.value)
            continue;
        printf("    --%s) ", option.name);
        if (choices_of(&option)) {
            printf("words='");
            print_choices(choices_of(&option));
            printf("' ");
        } else if (!takes_path(&option)) {
            printf("compopt +o default 2>/dev/null ");
        }
        puts(";;");
    }
}

static void print_bash_command(const llp_cli_command *command) {
    printf("        %s:*:-*) words='", command->name);
    for (llp_cli_option_walk walk = {.groups = command->groups}; llp_cli_next_option(&walk);)
        printf("--%s ", walk.option.name);
    puts("' ;;");
    if (command->first_choices) {
        printf("        %s:2:*) words='", command->name);
        print_choices(command->first_choices);
        puts("' ;;");
    }
}

void llp_print_bash_completion(const llp_cli_program *program) {
    puts("# shellcheck shell=bash disable=SC2221,SC2222\n"
         "_llp() {\n"
         "    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words=\n"
         "    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
         "    [[ $current == = ]] && current=\n"
         "    case $previous in");
    print_bash_values();
    printf("    *)\n"
           "        case ${COMP_WORDS[1]}:$COMP_CWORD:$current in\n"
           "        *:1:-*) words='--help --version' ;;\n"
           "        *:1:* | help:2:*) words='help");
    for (const llp_cli_command *const *command = program->commands; *command; command++)
        printf(" %s", (*command)->name);
    puts("' ;;");
    for (const llp_cli_command *const *command = program->commands; *command; command++)
        print_bash_command(*command);
    puts("        esac\n"
         "        ;;\n"
         "    esac\n"
         "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")\n"
         "}\n"
         "complete -o default -F _llp llp");
}

/* Text inside single quotes and an _arguments specification. */
static void print_zsh_text(const char *text) {
    for (; *text; text++)
        if (*text == '\'')
            fputs("'\\''", stdout);
        else
            printf("%s%c", strchr("[]:\\", *text) ? "\\" : "", *text);
}

static void print_zsh_option(const llp_cli_option *option) {
    const char *joiner = option->value ? "=" : "";
    if (option->letter)
        printf("        {-%c,--%s%s}'[", option->letter, option->name, joiner);
    else
        printf("        '--%s%s[", option->name, joiner);
    print_zsh_text(option->help);
    putchar(']');
    if (option->value && choices_of(option)) {
        printf(":%s:(", option->value);
        print_choices(choices_of(option));
        putchar(')');
    } else if (option->value) {
        printf(":%s:%s", option->value, takes_path(option) ? "_files" : " ");
    }
    puts("' \\");
}

static void print_zsh_command(const llp_cli_command *command) {
    printf("%s)\n    _arguments -S \\\n", command->name);
    for (llp_cli_option_walk walk = {.groups = command->groups}; llp_cli_next_option(&walk);) {
        llp_cli_option worded;
        if (llp_cli_find_option(command, walk.option.name, &worded))
            print_zsh_option(&worded);
    }
    if (command->first_choices) {
        printf("        '1:kind:(");
        print_choices(command->first_choices);
        puts(")' \\");
    }
    puts("        '*:file:_files'\n    ;;");
}

void llp_print_zsh_completion(const llp_cli_program *program) {
    puts("#compdef llp\n\nif ((CURRENT == 2)); then\n    local -a llp_commands=(");
    for (const llp_cli_command *const *command = program->commands; *command; command++) {
        printf("        '%s:", (*command)->name);
        print_zsh_text((*command)->summary);
        puts("'");
    }
    puts("    )\n    _describe command llp_commands\n    return\nfi\nshift words\n((CURRENT--))\ncase $words[1] in");
    for (const llp_cli_command *const *command = program->commands; *command; command++)
        print_zsh_command(*command);
    puts("esac");
}
