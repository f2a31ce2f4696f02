#include "host/cli/commands/commands.h"

static void print_cpu(const llp_cli *cli) {
    printf("CPU: %s\n", llp_cli_string(cli, "cpu.model"));
    printf("  packages %.0f, NUMA nodes %.0f, cores %.0f, hardware threads %.0f, of which llp may use %.0f\n",
           llp_cli_number(cli, "cpu.packages"), llp_cli_number(cli, "cpu.numa_nodes"), llp_cli_number(cli, "cpu.cores"),
           llp_cli_number(cli, "cpu.hardware_threads"), llp_cli_number(cli, "cpu.usable_threads"));
    printf("  vector instructions: %s in use; available:", llp_cli_string(cli, "cpu.isa"));
    for (size_t i = 0; i < llp_report_length(cli->context, "cpu.isas"); i++)
        printf(" %s", llp_cli_string(cli, "cpu.isas.%zu", i));
    putchar('\n');
}

static void print_gpus(const llp_cli *cli) {
    for (size_t i = 0; i < llp_report_length(cli->context, "gpus"); i++) {
        const char *name = llp_cli_string(cli, "gpus.%zu.name", i);
        const char *problem = llp_cli_string(cli, "gpus.%zu.problem", i);
        printf("GPU %.0f: %s\n", llp_cli_number(cli, "gpus.%zu.index", i), name ? name : "unknown");
        if (problem)
            printf("  unusable: %s\n", problem);
        else
            printf("  compute capability %s, %.0f multiprocessors, %s\n",
                   llp_cli_string(cli, "gpus.%zu.compute_capability", i),
                   llp_cli_number(cli, "gpus.%zu.multiprocessors", i),
                   llp_cli_bytes(llp_cli_number(cli, "gpus.%zu.memory_bytes", i)).text);
    }
    if (llp_cli_string(cli, "no_gpu"))
        printf("No GPU: %s\n", llp_cli_string(cli, "no_gpu"));
}

static void print_checks(const llp_cli *cli) {
    for (size_t i = 0; i < llp_report_length(cli->context, "checks"); i++) {
        const char *problem = llp_cli_string(cli, "checks.%zu.problem", i);
        printf("Check of %s: ", llp_cli_string(cli, "checks.%zu.device", i));
        if (llp_cli_number(cli, "checks.%zu.identical", i) == 1)
            printf("identical to the reference, %s arcs/s\n",
                   llp_cli_rounded(llp_cli_number(cli, "checks.%zu.arcs_per_second", i)).text);
        else
            printf("FAILED: %s\n", problem ? problem : "the labels differ");
    }
}

static void print_jobs(const llp_cli *cli) {
    for (size_t i = 0; i < llp_report_length(cli->context, "jobs"); i++)
        printf("Whole job on %s: %.2f s, of which %.2f s to cluster\n", llp_cli_string(cli, "jobs.%zu.device", i),
               llp_cli_number(cli, "jobs.%zu.seconds", i), llp_cli_number(cli, "jobs.%zu.cluster_seconds", i));
}

/* A failed check still leaves a report worth seeing. */
static llp_status run(llp_cli *cli) {
    const llp_status status = llp_devices(cli->context, cli->options.check != NULL);
    if (llp_cli_string(cli, "cpu.isa") && llp_cli_prints_results(cli)) {
        print_cpu(cli);
        print_gpus(cli);
        print_checks(cli);
        print_jobs(cli);
    }
    return status;
}

const llp_cli_command llp_devices_command = {
    .name = "devices",
    .usage = "",
    .summary = "List the CPU and the GPUs",
    .details = "Lists the CPU's topology and vector instructions, and each GPU or the reason why there is none. "
               "--nodes, --arcs and --kind choose the graph on which --check compares and times them.",
    .example = "--check",
    .groups = "check generate device general",
    .common = "check|json",
    .min_operands = 0,
    .max_operands = 0,
    .run = run};
