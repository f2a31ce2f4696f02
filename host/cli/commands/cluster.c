#include "host/cli/commands/commands.h"

static void print_clusters(const llp_cli *cli, FILE *stream) {
    fprintf(stream, "Clusters: %s after %.0f rounds, with modularity %.4f\n",
            llp_cli_count(llp_cli_number(cli, "clusters")).text, llp_cli_number(cli, "rounds"),
            llp_cli_number(cli, "modularity"));
    if (llp_cli_number(cli, "clusters") > 0)
        fprintf(stream, "Sizes: smallest %s, median %s, mean %.1f, largest %s; %s of one node\n",
                llp_cli_count(llp_cli_number(cli, "sizes.smallest")).text,
                llp_cli_count(llp_cli_number(cli, "sizes.median")).text, llp_cli_number(cli, "sizes.mean"),
                llp_cli_count(llp_cli_number(cli, "sizes.largest")).text,
                llp_cli_count(llp_cli_number(cli, "sizes.singletons")).text);
}

static llp_status run(llp_cli *cli) {
    LLP_CLI_TRY(llp_cli_check_column_output(cli));
    LLP_CLI_TRY(llp_check_options(cli->context, LLP_WORK_CLUSTER));
    LLP_CLI_TRY(llp_cli_read_graph(cli));
    LLP_CLI_TRY(llp_cluster_write(cli->context, cli->graph, cli->options.output));
    llp_cli_print_summary(cli);
    FILE *stream = llp_cli_summary_stream(cli);
    if (stream)
        print_clusters(cli, stream);
    return LLP_OK;
}

static const llp_cli_wording wordings[] = {
    {"output", "The file for the labels: text, or NumPy's format if it ends in .npy; '-' is standard output", "FILE"},
    {"original-ids", "Write lines 'id<TAB>label', with the input's own ids or names"},
    {0}};

const llp_cli_command llp_cluster_command = {
    .name = "cluster",
    .usage = "INPUT... -o FILE",
    .summary = "Cluster a graph at one resolution",
    .details = "Clusters the symmetrized graph by label propagation, writes each node's label on a line of its own, "
               "and sums up the sizes of the clusters. If the input has ids or names of its own, they go in FILE.ids "
               "or FILE.nodes, in the same order.",
    .example = "edges.txt --gamma 1/16 -o labels.txt",
    .groups = "target output ids cluster shuffle read transpose device general",
    .common = "output|gamma|original-ids|threads|force",
    .wordings = wordings,
    .min_operands = 1,
    .max_operands = INT_MAX,
    .run = run};
