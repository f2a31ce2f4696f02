/* The report, for people. */
#ifndef LLP_CLI_SUMMARY_H
#define LLP_CLI_SUMMARY_H

#include "host/cli/cli.h"
#include "host/cli/text.h"

/* Where a summary goes: standard output unless the output itself does. NULL with --quiet or --json. */
FILE *llp_cli_summary_stream(const llp_cli *cli);
/* Whether to print results that even --quiet leaves: true without --json. */
bool llp_cli_prints_results(const llp_cli *cli);

/* The input's size, the files written and their total, bits per link, and the time by phase. */
void llp_cli_print_summary(const llp_cli *cli);
/* The line "N nodes, M arcs". */
void llp_cli_print_graph_size(const llp_cli *cli, FILE *stream);

/* The report's entry at a printf-style key: NaN or NULL where there is none. */
double llp_cli_number(const llp_cli *cli, const char *key, ...) __attribute__((format(printf, 2, 3)));
const char *llp_cli_string(const llp_cli *cli, const char *key, ...) __attribute__((format(printf, 2, 3)));
/* The whole report, for json_decref; NULL when memory has run out. */
json_t *llp_cli_load_report(const llp_cli *cli);

#endif
