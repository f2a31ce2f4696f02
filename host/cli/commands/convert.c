#include "host/cli/commands/commands.h"

#include "host/cli/notes.h"

/* The library's natural order after a shuffle is the shuffle itself. */
static llp_status shuffle(llp_cli *cli) {
    llp_node_map *permutation = NULL;
    LLP_CLI_TRY(llp_set_option(cli->context, "order", "natural"));
    LLP_CLI_TRY(llp_order(cli->context, cli->graph, &permutation));
    const llp_status status = llp_graph_permute(cli->context, cli->graph, permutation);
    llp_node_map_free(permutation);
    return status;
}

static llp_status run(llp_cli *cli) {
    LLP_CLI_TRY(llp_cli_check_output(cli, LLP_OUTPUT_GRAPH));
    LLP_CLI_TRY(llp_cli_note_ignored_by_format(cli));
    LLP_CLI_TRY(llp_cli_read_graph(cli, cli->operands[0]));
    if (cli->map)
        LLP_CLI_TRY(llp_graph_permute(cli->context, cli->graph, cli->map));
    if (llp_cli_given(cli, "shuffle"))
        LLP_CLI_TRY(shuffle(cli));
    LLP_CLI_TRY(llp_graph_write(cli->context, cli->graph, cli->options.output));
    llp_cli_print_summary(cli);
    return LLP_OK;
}

const llp_cli_command llp_convert_command = {
    .name = "convert",
    .usage = "INPUT -o OUT",
    .summary = "Change a graph's format",
    .details = "Writes the graph in the format that --to names, keeping the order of the nodes unless --apply or "
               "--shuffle is given. '-o -' is standard output, for every format but BV.",
    .example = "out/graph --to edges --original-ids -o -",
    .groups = "target output write apply permutation shuffle ids bv ef predecessors read transpose general",
    .min_operands = 1,
    .max_operands = 1,
    .run = run};
