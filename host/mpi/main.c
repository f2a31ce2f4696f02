/* llp-mpi: the library's own job, with MPI for its collective operations. */
#include "host/cli/cli.h"
#include "host/cli/summary.h"
#include "host/mpi/placement.h"
#include "host/mpi/ranks.h"

#include <mpi.h>
#include <string.h>

/* Rank 0 parses the arguments and checks the output and the options alone, so that help and such errors are printed
 * once. */
static enum { ALONE, TOGETHER, PARTED } stage = ALONE;

static llp_status start_others(llp_cli *cli) {
    LLP_CLI_TRY(llp_cli_check_output(cli, LLP_OUTPUT_COMPRESSED));
    for (int i = 0; i < cli->operand_count; i++)
        if (llp_mpi_ranks() > 1 && strcmp(cli->operands[i], "-") == 0)
            return llp_cli_fail(cli, LLP_ERROR_ARGUMENT,
                                "every rank reads the input, so it must be a file and not '-'");
    LLP_CLI_TRY(llp_check_options(cli->context, LLP_WORK_ORDER));
    llp_mpi_from_root(true);
    stage = TOGETHER;
    return LLP_OK;
}

static llp_status compress_together(llp_cli *cli, const llp_mpi_placement *placement) {
    llp_collectives collectives = llp_mpi_collectives();
    collectives.machine_ranks = (uint32_t)placement->local_ranks;
    /* Rank 0 speaks for all. */
    if (collectives.rank > 0) {
        cli->options.quiet = "true";
        cli->options.json = NULL;
        llp_set_note_callback(cli->context, NULL, NULL);
        llp_set_progress_callback(cli->context, NULL, NULL);
    }
    LLP_CLI_TRY(llp_compress_on_ranks(cli->context, &collectives, (const char *const *)cli->operands,
                                      (size_t)cli->operand_count, cli->options.transpose != NULL, cli->options.output));
    llp_mpi_from_root(true);
    stage = PARTED;
    if (json_object_set_new(cli->results, "ranks", json_integer(llp_mpi_ranks())) != 0)
        return llp_cli_out_of_memory(cli);
    if (collectives.rank == 0)
        llp_cli_print_summary(cli);
    return LLP_OK;
}

static llp_status name_rank(llp_cli *cli, llp_status status) {
    char message[sizeof cli->message];
    snprintf(message, sizeof message, "%s", llp_cli_message(cli, status));
    return llp_cli_fail(cli, status, "rank %d: %s", llp_mpi_rank(), message);
}

static llp_status run(llp_cli *cli) {
    if (llp_mpi_rank() == 0)
        LLP_CLI_TRY(start_others(cli));
    llp_mpi_placement placement;
    llp_mpi_take_cores(&placement);
    llp_status status = llp_mpi_take_gpu(cli, &placement);
    if (status == LLP_OK)
        status = compress_together(cli, &placement);
    llp_mpi_placement_free(&placement);
    return status == LLP_OK ? LLP_OK : name_rank(cli, status);
}

static const llp_cli_command compress = {
    .name = "compress",
    .usage = "INPUT... -o BASE",
    .summary = "Renumber a graph and store it compressed, on several ranks",
    .details = "Writes the same bytes as 'llp compress'. Start it with mpirun or srun. Every rank must see INPUT, and "
               "holds a share of its lists; --threads and --memory-limit apply to each rank.",
    .example = "edges.txt.gz -o out/graph --work-dir scratch",
    .groups = LLP_CLI_COMPRESS_GROUPS,
    .common = LLP_CLI_COMPRESS_COMMON,
    .wordings = llp_cli_compress_wordings,
    .min_operands = 1,
    .max_operands = INT_MAX,
    .run = run};

static const llp_cli_command *const commands[] = {&compress, NULL};
static const llp_cli_program program = {"llp-mpi", "Compress a graph by Layered Label Propagation on several machines",
                                        commands};

int main(int argc, char **argv) {
    int threading = 0;
    int exit_status = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
    if (llp_mpi_rank() > 0 && llp_mpi_from_root(false))
        stage = TOGETHER;
    if (llp_mpi_rank() == 0 || stage == TOGETHER)
        exit_status = llp_cli_main(&program, argc, argv);
    if (llp_mpi_rank() == 0 && stage == ALONE)
        llp_mpi_from_root(false);
    /* The others would wait for this rank for ever. */
    if (stage == TOGETHER) {
        fflush(stdout);
        MPI_Abort(MPI_COMM_WORLD, exit_status ? exit_status : 1);
    }
    MPI_Finalize();
    return exit_status;
}
