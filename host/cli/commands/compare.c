#include "host/cli/commands/commands.h"

#include <math.h>
#include <string.h>

typedef struct column {
    const char *key;
    const char *title;
    int decimals;
    bool is_share; /* the table shows a percentage, and CSV the fraction */
    bool needs_hosts;
} column;

static const column columns[] = {{"bits_per_link", "bits/link", 3},  {"gain_over_bfs", "gain on BFS", 1, true},
                                 {"gap_cost", "gap cost", 3},        {"distance_cost", "distance", 3},
                                 {"copied_arcs", "copied", 1, true}, {"ht", "HT", 2, true, true},
                                 {"vi", "VI", 3, false, true},       {"seconds", "seconds", 2}};

static bool is_shown(const llp_cli *cli, const column *shown) {
    return !shown->needs_hosts || llp_cli_given(cli, "urls") || llp_cli_given(cli, "hosts");
}

static int width_of(const column *shown) {
    const int width = (int)strlen(shown->title);
    return width < 7 ? 7 : width;
}

static void print_cell(const column *shown, double value, bool csv) {
    if (csv && isnan(value))
        putchar(',');
    else if (csv)
        printf(",%.6f", value);
    else if (isnan(value))
        printf("  %*s", width_of(shown), "-");
    else if (shown->is_share)
        printf("  %*.*f%%", width_of(shown) - 1, shown->decimals, 100 * value);
    else
        printf("  %*.*f", width_of(shown), shown->decimals, value);
}

static void print_table(const llp_cli *cli) {
    const bool csv = cli->options.csv != NULL;
    const int name_width = csv ? 0 : 9;
    printf("%-*s", name_width, "order");
    for (size_t i = 0; i < LLP_CLI_COUNT(columns); i++)
        if (is_shown(cli, &columns[i]))
            printf("%s%*s", csv ? "," : "  ", csv ? 0 : width_of(&columns[i]), csv ? columns[i].key : columns[i].title);
    putchar('\n');
    for (size_t row = 0; row < llp_report_length(cli->context, "orders"); row++) {
        printf("%-*s", name_width, llp_cli_string(cli, "orders.%zu.order", row));
        for (size_t i = 0; i < LLP_CLI_COUNT(columns); i++)
            if (is_shown(cli, &columns[i]))
                print_cell(&columns[i], llp_cli_number(cli, "orders.%zu.%s", row, columns[i].key), csv);
        putchar('\n');
    }
}

static llp_status run(llp_cli *cli) {
    LLP_CLI_TRY(llp_check_options(cli->context, LLP_WORK_COMPARE));
    LLP_CLI_TRY(llp_cli_read_graph(cli));
    LLP_CLI_TRY(llp_compare(cli->context, cli->graph));
    if (llp_cli_prints_results(cli))
        print_table(cli);
    return LLP_OK;
}

static const llp_cli_wording wordings[] = {
    {"urls", "The URL of each node, one a line; adds the measures HT and VI, and the orders url and host-gray"},
    {"hosts", "The host of each node, one a line; adds the measures HT and VI, and the order host-gray"},
    {0}};

const llp_cli_command llp_compare_command = {
    .name = "compare",
    .usage = "INPUT...",
    .summary = "Measure every ordering on a graph",
    .details = "Prints a row for each ordering, with its measures, its time and its gain over breadth-first order.",
    .example = "edges.txt --shuffle 1 --orders bfs,gray,llp",
    .groups = "compare csv llp shuffle hosts bv read transpose device general",
    .common = "orders|shuffle|csv|json",
    .wordings = wordings,
    .min_operands = 1,
    .max_operands = INT_MAX,
    .run = run};
