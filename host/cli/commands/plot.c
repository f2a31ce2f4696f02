#include "host/cli/commands/commands.h"

#include "host/cli/notes.h"

#include <string.h>

static llp_status note_ignored(llp_cli *cli) {
    const char *kind = cli->operands[0];
    if (strcmp(kind, "clusters") == 0)
        return llp_cli_note_ignored(cli, "size|permutation|order|compose|hosts|compare|bv", "plot clusters");
    if (strcmp(kind, "costs") == 0)
        return llp_cli_note_ignored(cli, "size|permutation|order", "plot costs");
    if (cli->options.apply)
        return llp_cli_note_ignored(cli, "order|llp|hosts|compare|bv", "plot matrix with --apply");
    return llp_cli_note_ignored(cli, "permutation|compare", "plot matrix");
}

static llp_status run(llp_cli *cli) {
    const char *input = cli->operands[1];
    const char *name = strrchr(input, '/') ? strrchr(input, '/') + 1 : input;
    if (!llp_cli_given(cli, "title") && *name && strcmp(name, "-") != 0)
        LLP_CLI_TRY(llp_set_option(cli->context, "title", name));
    LLP_CLI_TRY(llp_cli_check_output(cli, LLP_OUTPUT_FILE));
    LLP_CLI_TRY(note_ignored(cli));
    LLP_CLI_TRY(llp_check_plot(cli->context, cli->operands[0], cli->options.apply != NULL, cli->options.output));
    LLP_CLI_TRY(llp_cli_read_graph(cli));
    LLP_CLI_TRY(llp_plot(cli->context, cli->graph, cli->operands[0], cli->map, cli->options.output));
    llp_cli_print_summary(cli);
    return LLP_OK;
}

static const llp_cli_wording wordings[] = {
    {"output", "The picture: a name that ends in .png, .svg or .pdf, or '-' for standard output", "FILE"},
    {"title", "The graph's name in the picture", .preset = "the input's file name"},
    {"apply", "For matrix, show this permutation file's order on the right"},
    {"order", "For matrix, the order to show on the right"},
    {"orders", "For costs, the orderings to show, separated by commas; by default all that apply"},
    {"perm-format", "The format of PERM", .preset = "detected"},
    {0}};

const llp_cli_command llp_plot_command = {
    .name = "plot",
    .usage = "KIND INPUT... -o FILE",
    .summary = "Draw the matrix, the clusters or the costs",
    .details =
        "KIND is matrix (the adjacency matrix before and after renumbering), clusters (cluster sizes at each "
        "resolution) or costs (bits per link against gap and distance cost). FILE's ending chooses PNG, SVG or PDF.",
    .example = "matrix edges.txt -o matrix.png",
    .groups = "target output plot apply permutation order llp shuffle hosts compare bv read transpose device general",
    .common = "output|title|size|shuffle|apply|force",
    .wordings = wordings,
    .first_choices = "matrix|clusters|costs",
    .min_operands = 2,
    .max_operands = INT_MAX,
    .run = run};
