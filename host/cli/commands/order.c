#include "host/cli/commands/commands.h"

static llp_status run(llp_cli *cli) {
    LLP_CLI_TRY(llp_cli_check_output(cli, LLP_OUTPUT_FILE));
    LLP_CLI_TRY(llp_check_options(cli->context, LLP_WORK_ORDER));
    LLP_CLI_TRY(llp_cli_read_graph(cli, cli->operands[0]));
    LLP_CLI_TRY(llp_order_write(cli->context, cli->graph, cli->options.output));
    llp_cli_print_summary(cli);
    return LLP_OK;
}

const llp_cli_command llp_order_command = {
    .name = "order",
    .usage = "INPUT -o FILE",
    .summary = "Compute only the permutation",
    .details = "Writes the permutation that compress would use: the new number of each node. The BV options matter "
               "where an order is chosen by its compressed size.",
    .example = "edges.txt -o graph.perm --perm-format text",
    .groups = "target output order llp shuffle hosts permutation bv read transpose device general",
    .min_operands = 1,
    .max_operands = 1,
    .run = run};
