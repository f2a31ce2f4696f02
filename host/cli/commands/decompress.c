#include "host/cli/commands/commands.h"

#include "host/cli/formats.h"

/* It is convert, with the defaults of someone who wants the input back. */
static llp_status run(llp_cli *cli) {
    LLP_CLI_TRY(llp_cli_give(cli, "from", "bv"));
    if (!llp_cli_given(cli, "original-ids"))
        LLP_CLI_TRY(llp_cli_give(cli, "original-ids", "true"));
    if (!llp_cli_given(cli, "weights"))
        LLP_CLI_TRY(llp_set_option(cli->context, "stored-weights", "true"));
    LLP_CLI_TRY(llp_cli_take_format_from_name(cli));
    return llp_convert_command.run(cli);
}

static const llp_cli_wording wordings[] = {
    {"output", "The file to write, or '-' for standard output", "FILE"},
    {"to", "The format, whatever FILE's name suggests", .preset = "from the name, or else edges"},
    {"pack", "How to pack the file, whatever its name suggests", .preset = "from the name"},
    {"original-ids", "On by default; --original-ids=false writes the new node numbers"},
    {"weights", "Any stored weights are written by default; --weights=false leaves them out"},
    {0}};

const llp_cli_command llp_decompress_command = {
    .name = "decompress",
    .usage = "BASE -o FILE",
    .summary = "Get the arcs back, in their original ids",
    .details = "Writes the arcs of a compressed graph, sorted, with the ids or names that the input had. FILE's name "
               "chooses the format: .csv, .mtx, .metis, .graph-txt or .npy, or else an edge list with tabs. A further "
               ".gz, .bz2, .xz or .zst packs it.",
    .example = "out/graph -o edges.csv",
    .groups = "target output write ids weights general",
    .common = "output|to|force",
    .wordings = wordings,
    .min_operands = 1,
    .max_operands = 1,
    .run = run};
