#include "host/cli/options.h"

#include <string.h>

#define OWN(name) .own = true, .offset = offsetof(llp_cli_options, name)

static const llp_cli_option own_options[] = {
    {"output", "target", "PATH", "Where to write", 'o', OWN(output)},
    {"apply", "apply", "PERM", "Renumber the nodes by this permutation file", OWN(apply)},
    {"transpose", "transpose", NULL, "Reverse every arc of the input", OWN(transpose)},
    {"part", "part", "I/N",
     "For job arrays: only cluster share I (from 0) of N into --work-dir; a run without --part then finishes the job",
     OWN(part)},
    {"check", "check", NULL, "Compare each device's result with the reference", OWN(check)},
    {"csv", "csv", NULL, "Print the table as CSV", OWN(csv)},
    {"json", "common", NULL, "Print one JSON object on standard output", OWN(json)},
    {"quiet", "common", NULL, "Print no progress, notes or summary", 'q', OWN(quiet)},
    {"help", "common", NULL, "Print the help: all of it, or with -h only the common options", 'h', OWN(help)},
    {"version", "common", NULL, "Print the version", 'V', OWN(version)},
};

const llp_cli_wording llp_cli_compress_wordings[] = {
    {"output", "The base name of the files to write", "BASE"},
    {"level", "Spend more time for a smaller file, which is as fast to read"},
    {"work-dir", "Keep scratch files and checkpoints here; the same command then resumes an interrupted job"},
    {"predecessors", "Also store what 'query --predecessors' needs"},
    {"perm-format", "The format of BASE.perm", .preset = "java"},
    {"urls", "The URL of each node, one a line, for --order url and host-gray"},
    {"hosts", "The host of each node, one a line, for --order host-gray"},
    {0}};

bool llp_cli_option_at(size_t index, llp_cli_option *option) {
    if (index < LLP_CLI_COUNT(own_options)) {
        *option = own_options[index];
        return true;
    }
    index -= LLP_CLI_COUNT(own_options);
    *option = (llp_cli_option){.name = llp_option_describe(index, LLP_OPTION_NAME),
                               .group = llp_option_describe(index, LLP_OPTION_GROUP),
                               .value = llp_option_describe(index, LLP_OPTION_VALUE),
                               .help = llp_option_describe(index, LLP_OPTION_HELP),
                               .preset = llp_option_describe(index, LLP_OPTION_DEFAULT),
                               .choices = llp_option_describe(index, LLP_OPTION_CHOICES)};
    if (option->name && strcmp(option->name, "force") == 0)
        option->letter = 'f';
    return option->name != NULL;
}

bool llp_cli_next_option(llp_cli_option_walk *walk) {
    for (;;) {
        const size_t length = strcspn(walk->groups, " ");
        while (llp_cli_option_at(walk->index++, &walk->option))
            if (strlen(walk->option.group) == length && strncmp(walk->option.group, walk->groups, length) == 0)
                return true;
        walk->index = 0;
        if (walk->groups[length]) {
            walk->groups += length + 1;
        } else if (!walk->in_common) {
            walk->groups = "common";
            walk->in_common = true;
        } else {
            return false;
        }
    }
}

static void reword(const llp_cli_command *command, llp_cli_option *option) {
    for (const llp_cli_wording *wording = command->wordings; wording && wording->name; wording++)
        if (strcmp(wording->name, option->name) == 0) {
            option->help = wording->help;
            option->value = wording->value ? wording->value : option->value;
            option->preset = wording->preset ? wording->preset : option->preset;
        }
}

bool llp_cli_find_option(const llp_cli_command *command, const char *name, llp_cli_option *option) {
    for (llp_cli_option_walk walk = {.groups = command->groups}; llp_cli_next_option(&walk);)
        if (strcmp(walk.option.name, name) == 0) {
            *option = walk.option;
            reword(command, option);
            return true;
        }
    return false;
}
