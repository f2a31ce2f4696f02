#include "host/cli/commands/commands.h"

#include "host/cli/formats.h"

static llp_status run(llp_cli *cli) {
    LLP_CLI_TRY(llp_cli_settle_format(cli));
    LLP_CLI_TRY(llp_cli_check_output(cli, LLP_OUTPUT_GRAPH));
    LLP_CLI_TRY(llp_set_option(cli->context, "packed", "true"));
    LLP_CLI_TRY(llp_graph_generate(cli->context, &cli->graph));
    LLP_CLI_TRY(llp_graph_write(cli->context, cli->graph, cli->options.output));
    llp_cli_print_summary(cli);
    return LLP_OK;
}

static const llp_cli_wording wordings[] = {
    {"output", "The file to write, or the base name of a BV graph's files", "OUT"},
    {"predecessors", "With BV, also store what 'query --predecessors' needs"},
    {0}};

const llp_cli_command llp_generate_command = {.name = "generate",
                                              .usage = "-o OUT --nodes N --arcs M",
                                              .summary = "Make a seeded graph with communities",
                                              .details =
                                                  "Writes a randomly numbered graph with heavy-tailed degrees and "
                                                  "nested communities. The same options and seed give the same graph.",
                                              .example = "-o social --nodes 100000 --arcs 2000000",
                                              .groups = "target output generate write bv ef predecessors general",
                                              .common = "output|nodes|arcs|kind|to|seed|force",
                                              .wordings = wordings,
                                              .min_operands = 0,
                                              .max_operands = 0,
                                              .run = run};
