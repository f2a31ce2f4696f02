#include "host/cli/commands/commands.h"

#include <inttypes.h>

static llp_status cluster_part(llp_cli *cli) {
    uint32_t part = 0;
    uint32_t parts = 0;
    const char *rest = llp_cli_parse_number(cli->options.part, &part);
    rest = rest && *rest == '/' ? llp_cli_parse_number(rest + 1, &parts) : NULL;
    if (!rest || *rest || part >= parts)
        return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "--part takes I/N with I from 0 to N-1, such as 0/4, not '%s'",
                            cli->options.part);
    if (!llp_cli_given(cli, "work-dir"))
        return llp_cli_fail(cli, LLP_ERROR_ARGUMENT, "--part needs --work-dir, where the parts leave their results");
    if (cli->options.output)
        LLP_CLI_TRY(llp_cli_check_output(cli, LLP_OUTPUT_COMPRESSED));
    LLP_CLI_TRY(llp_check_options(cli->context, LLP_WORK_ORDER));
    LLP_CLI_TRY(llp_cli_read_graph(cli));

    llp_split *split = NULL;
    LLP_CLI_TRY(llp_split_open(cli->context, cli->graph, &split));
    const llp_status status = llp_split_cluster(cli->context, split, part, parts);
    const uint32_t runs = llp_split_runs(split);
    llp_split_free(split);
    FILE *stream = status == LLP_OK ? llp_cli_summary_stream(cli) : NULL;
    if (stream && runs == 0)
        fputs("This job has nothing to cluster. Run the command without --part.\n", stream);
    else if (stream && part >= runs)
        fprintf(stream,
                "Part %" PRIu32 "/%" PRIu32 " has nothing to cluster: only the parts below %" PRIu32
                " have a gamma. After the last part, run the command without --part.\n",
                part, parts, runs);
    else if (stream)
        fprintf(stream, "Part %" PRIu32 "/%" PRIu32 " is in %s. After the last part, run the command without --part.\n",
                part, parts, llp_cli_given(cli, "work-dir"));
    return status;
}

static llp_status run(llp_cli *cli) {
    if (cli->options.part)
        return cluster_part(cli);
    LLP_CLI_TRY(llp_cli_check_output(cli, LLP_OUTPUT_COMPRESSED));
    LLP_CLI_TRY(llp_check_options(cli->context, LLP_WORK_ORDER));
    LLP_CLI_TRY(llp_cli_read_graph(cli));
    LLP_CLI_TRY(llp_compress(cli->context, cli->graph, cli->options.output));
    llp_cli_print_summary(cli);
    return LLP_OK;
}

const llp_cli_command llp_compress_command = {
    .name = "compress",
    .usage = "INPUT... -o BASE",
    .summary = "Renumber a graph and store it compressed",
    .details = "Renumbers the graph so that it compresses well, and writes BASE.graph, BASE.offsets and "
               "BASE.properties in WebGraph's BV format, with the permutation in BASE.perm. The input's format is "
               "detected; '-' is standard input.",
    .example = "edges.txt.gz -o out/graph",
    .groups = LLP_CLI_COMPRESS_GROUPS " part",
    .common = LLP_CLI_COMPRESS_COMMON,
    .wordings = llp_cli_compress_wordings,
    .min_operands = 1,
    .max_operands = INT_MAX,
    .run = run};
