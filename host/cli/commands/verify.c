#include "host/cli/commands/commands.h"

#include "host/cli/text.h"

static llp_status run(llp_cli *cli) {
    const char *base = cli->operands[cli->operand_count - 1];
    if (cli->operand_count > 1) {
        LLP_CLI_TRY(llp_check_input(cli->context, base, LLP_INPUT_BV));
        LLP_CLI_TRY(llp_cli_read_graph(cli));
    }
    LLP_CLI_TRY(llp_verify(cli->context, cli->graph, base));
    FILE *stream = llp_cli_summary_stream(cli);
    if (!stream)
        return LLP_OK;
    fputs("OK: ", stream);
    llp_cli_print_visibly(stream, base);
    const char *held = llp_cli_number(cli, "verified.weights") == 1 ? "arcs and weights" : "arcs";
    if (cli->graph)
        fprintf(stream, " holds exactly the %s of ", held);
    else
        fputs(" is intact", stream);
    llp_cli_print_visibly(stream, cli->graph ? cli->operands[0] : "");
    fputs(cli->operand_count > 2 ? " and the other inputs.\n" : ".\n", stream);
    return LLP_OK;
}

static const llp_cli_wording wordings[] = {
    {"symmetrize", "BASE was made from INPUT with --symmetrize"},
    {"transpose", "BASE was made from INPUT with --transpose"},
    {"weights", "Also decode the weights, and compare them with those of INPUT"},
    {"predecessors", "Also check that the predecessor graphs hold exactly the graph's arcs"},
    {"perm-format", "The format of BASE.perm", .preset = "detected"},
    {0}};

const llp_cli_command llp_verify_command = {
    .name = "verify",
    .usage = "[INPUT...] BASE",
    .summary = "Check a compressed graph",
    .details = "Checks that BASE holds exactly INPUT's arcs; give the options that INPUT was read with. With "
               "BASE alone, checks its checksums and decodes every list. A difference gives exit status 1.",
    .example = "edges.txt.gz out/graph",
    .groups = "permutation predecessors read weights weighing transpose general",
    .common = "symmetrize|transpose|weights|json",
    .wordings = wordings,
    .min_operands = 1,
    .max_operands = INT_MAX,
    .ends_with_base = true,
    .run = run};
