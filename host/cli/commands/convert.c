#include "host/cli/commands/commands.h"

#include "host/cli/formats.h"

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
    LLP_CLI_TRY(llp_cli_settle_format(cli));
    LLP_CLI_TRY(llp_cli_check_output(cli, LLP_OUTPUT_GRAPH));
    LLP_CLI_TRY(llp_cli_read_graph(cli));
    if (cli->map)
        LLP_CLI_TRY(llp_graph_permute(cli->context, cli->graph, cli->map));
    if (llp_cli_given(cli, "shuffle"))
        LLP_CLI_TRY(shuffle(cli));
    LLP_CLI_TRY(llp_graph_write(cli->context, cli->graph, cli->options.output));
    llp_cli_print_summary(cli);
    return LLP_OK;
}

static const llp_cli_wording wordings[] = {
    {"output", "The file to write, or the base name of a BV graph's files", "OUT"},
    {"predecessors", "With BV, also store what 'query --predecessors' needs"},
    {"original-ids", "Undo any renumbering, and write the ids or names that the nodes first had"},
    {"perm-format", "The format of PERM", .preset = "detected"},
    {0}};

const llp_cli_command llp_convert_command = {
    .name = "convert",
    .usage = "INPUT... -o OUT",
    .summary = "Change a graph's format",
    .details = "Writes the graph in the format that --to names, keeping the order of the nodes unless --apply or "
               "--shuffle is given. '-o -' is standard output, for every format but BV.",
    .example = "edges.txt --to mtx -o graph.mtx",
    .groups =
        "target output write apply permutation shuffle ids bv ef predecessors read weights weighing transpose general",
    .common = "output|to|original-ids|apply|symmetrize|weights|force",
    .wordings = wordings,
    .min_operands = 1,
    .max_operands = INT_MAX,
    .run = run};
