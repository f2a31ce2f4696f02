#include "host/cli/commands/commands.h"

static void print_phases(const llp_cli *cli) {
    const double arcs = llp_cli_number(cli, "arcs");
    json_t *report = llp_cli_load_report(cli);
    const char *phase = NULL;
    json_t *rate = NULL;
    printf("%-12s %10s %12s\n", "phase", "seconds", "arcs/s");
    json_object_foreach(json_object_get(report, "arcs_per_second"), phase, rate) {
        printf("%-12s %10.3f %12s\n", phase, arcs / json_number_value(rate),
               llp_cli_rounded(json_number_value(rate)).text);
    }
    json_decref(report);
}

static void print_bench(const llp_cli *cli) {
    llp_cli_print_graph_size(cli, stdout);
    if (llp_cli_number(cli, "arcs") == 0)
        return;
    print_phases(cli);
    if (llp_cli_number(cli, "apm.arcs_per_second") > 0)
        printf("Clustering: %s arcs/s over all gammas; loading one label an arc and nothing else: %s arcs/s\n",
               llp_cli_rounded(llp_cli_number(cli, "apm.arcs_per_second")).text,
               llp_cli_rounded(llp_cli_number(cli, "apm.bound_arcs_per_second")).text);
    printf("Size: %.3f bits per link\n", llp_cli_number(cli, "bits_per_link"));
    printf("Random access: %.2f ns per link\n", llp_cli_number(cli, "random_ns_per_link"));
    printf("Sequential access: %.2f ns per link\n", llp_cli_number(cli, "sequential_ns_per_link"));
}

static llp_status run(llp_cli *cli) {
    LLP_CLI_TRY(llp_bench(cli->context, cli->operands[0]));
    if (llp_cli_prints_results(cli))
        print_bench(cli);
    return LLP_OK;
}

static const llp_cli_wording wordings[] = {{"level", "The level to time"}, {0}};

const llp_cli_command llp_bench_command = {.name = "bench",
                                           .usage = "INPUT",
                                           .summary = "Time each phase, and access to the result",
                                           .details =
                                               "Prints the throughput of each phase of compress, and the nanoseconds "
                                               "per link of random and sequential access. Writes no files.",
                                           .example = "edges.txt --threads 4",
                                           .groups = "order llp shuffle hosts bv read device general",
                                           .common = "level|threads|json",
                                           .wordings = wordings,
                                           .min_operands = 1,
                                           .max_operands = 1,
                                           .run = run};
