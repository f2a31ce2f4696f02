/* The commands of llp, one a file. */
#ifndef LLP_CLI_COMMANDS_H
#define LLP_CLI_COMMANDS_H

#include "host/cli/cli.h"
#include "host/cli/summary.h"

extern const llp_cli_command llp_compress_command, llp_decompress_command, llp_order_command, llp_cluster_command,
    llp_convert_command, llp_verify_command, llp_query_command, llp_stats_command, llp_compare_command,
    llp_plot_command, llp_generate_command, llp_bench_command, llp_devices_command;

extern const llp_cli_program llp_program;

#endif
