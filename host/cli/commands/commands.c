#include "host/cli/commands/commands.h"

static const llp_cli_command *const commands[] = {&llp_compress_command, &llp_decompress_command,
                                                  &llp_order_command,    &llp_cluster_command,
                                                  &llp_convert_command,  &llp_verify_command,
                                                  &llp_query_command,    &llp_stats_command,
                                                  &llp_compare_command,  &llp_plot_command,
                                                  &llp_generate_command, &llp_bench_command,
                                                  &llp_devices_command,  NULL};

const llp_cli_program llp_program = {"llp", "renumber a graph and compress it in WebGraph's BV format", commands};
