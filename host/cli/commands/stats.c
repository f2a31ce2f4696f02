#include "host/cli/commands/commands.h"

#include <math.h>

/* Prints the figure if the report has it. */
static void print_row(const char *label, double value, int decimals, const char *unit) {
    if (!isnan(value))
        printf("%-32s %9.*f%s\n", label, decimals, value, unit);
}

static void print_where_bits_go(const llp_cli *cli) {
    static const char *const parts[] = {"outdegrees", "references", "blocks", "intervals", "residuals"};
    const double total = llp_cli_number(cli, "bits.total");
    const double arcs = llp_cli_number(cli, "arcs");
    for (size_t i = 0; i < LLP_CLI_COUNT(parts) && arcs > 0; i++) {
        const double bits = llp_cli_number(cli, "bits.%s", parts[i]);
        printf("  %-30s %9.3f  %5.1f%%\n", parts[i], bits / arcs, 100 * bits / total);
    }
}

static void print_stats(const llp_cli *cli) {
    llp_cli_print_graph_size(cli, stdout);
    const double reencoded = llp_cli_number(cli, "reencoded_bits_per_link");
    print_row(isnan(reencoded) ? "Bits per link" : "Bits per link, as stored", llp_cli_number(cli, "bits_per_link"), 3,
              "");
    print_where_bits_go(cli);
    print_row("Bits per link, encoded anew", reencoded, 3, "");
    print_row("Copied arcs", 100 * llp_cli_number(cli, "copied_arcs"), 1, "%");
    print_row("Arcs in intervals", 100 * llp_cli_number(cli, "interval_arcs"), 1, "%");
    print_row("Residual arcs", 100 * llp_cli_number(cli, "residual_arcs"), 1, "%");
    print_row("Average gap cost", llp_cli_number(cli, "gap_cost"), 3, "");
    print_row("Average distance cost", llp_cli_number(cli, "distance_cost"), 3, "");
    print_row("Hosts", llp_cli_number(cli, "hosts"), 0, "");
    print_row("Host transition (HT)", 100 * llp_cli_number(cli, "ht"), 2, "%");
    print_row("Variation of information (VI)", llp_cli_number(cli, "vi"), 3, " bits");
}

static llp_status run(llp_cli *cli) {
    LLP_CLI_TRY(llp_check_options(cli->context, LLP_WORK_STATS));
    LLP_CLI_TRY(llp_cli_read_graph(cli));
    LLP_CLI_TRY(llp_stats(cli->context, cli->graph, cli->map));
    if (llp_cli_prints_results(cli))
        print_stats(cli);
    return LLP_OK;
}

static const llp_cli_wording wordings[] = {{"apply", "Measure the order that this permutation file would give"},
                                           {"shuffle", "Measure a random order, from this seed"},
                                           {"urls", "The URL of each node, one a line; adds the measures HT and VI"},
                                           {"hosts", "The host of each node, one a line; adds the measures HT and VI"},
                                           {"perm-format", "The format of PERM", .preset = "detected"},
                                           {0}};

const llp_cli_command llp_stats_command = {
    .name = "stats",
    .usage = "INPUT...",
    .summary = "Measure the order that a graph has",
    .details = "Prints bits per link and where the bits go, the gap and distance costs, and the share of copied arcs. "
               "--urls or --hosts adds the host transition (HT) and the variation of information (VI).",
    .example = "edges.txt --apply out/graph.perm",
    .groups = "apply permutation shuffle hosts bv read transpose general",
    .common = "apply|urls|hosts|json",
    .wordings = wordings,
    .min_operands = 1,
    .max_operands = INT_MAX,
    .run = run};
