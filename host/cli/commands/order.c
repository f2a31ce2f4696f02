#include "host/cli/commands/commands.h"

static llp_status run(llp_cli *cli) {
    LLP_CLI_TRY(llp_cli_check_column_output(cli));
    LLP_CLI_TRY(llp_check_options(cli->context, LLP_WORK_ORDER));
    LLP_CLI_TRY(llp_cli_read_graph(cli));
    LLP_CLI_TRY(llp_order_write(cli->context, cli->graph, cli->options.output));
    llp_cli_print_summary(cli);
    return LLP_OK;
}

static const llp_cli_wording wordings[] = {
    {"output", "The file for the permutation, or '-' for standard output", "FILE"},
    {"original-ids", "Write lines 'id<TAB>new number', with the input's own ids or names"},
    {"perm-format", "The format of FILE; java is big-endian 32-bit integers",
     .preset = "npy for a name that ends in .npy, or else java"},
    {"level", "Spend more time for an order that compresses better"},
    {"work-dir", "Keep scratch files and checkpoints here; the same command then resumes an interrupted job"},
    {"urls", "The URL of each node, one a line, for --order url and host-gray"},
    {"hosts", "The host of each node, one a line, for --order host-gray"},
    {0}};

const llp_cli_command llp_order_command = {
    .name = "order",
    .usage = "INPUT... -o FILE",
    .summary = "Compute only the permutation",
    .details = "Writes the permutation that compress would use: the new number of each node. If the input has ids or "
               "names of its own, they go in FILE.ids or FILE.nodes, in the same order. The BV options matter "
               "where an order is chosen by its compressed size.",
    .example = "edges.txt -o order.tsv --original-ids",
    .groups = "target output ids order llp shuffle hosts permutation bv read transpose device general",
    .common = "output|original-ids|perm-format|level|threads|force",
    .wordings = wordings,
    .min_operands = 1,
    .max_operands = INT_MAX,
    .run = run};
