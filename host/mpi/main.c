/* llp-mpi: every rank reads the graph and clusters it at its share of the gammas; rank 0 layers and compresses. */
#include "host/cli/cli.h"
#include "host/cli/summary.h"
#include "host/mpi/placement.h"
#include "host/mpi/ranks.h"

#include <mpi.h>
#include <string.h>

/* Rank 0 parses the arguments and checks the output and the options alone, so that help and such errors are printed
 * once. */
static enum { ALONE, TOGETHER, PARTED } stage = ALONE;

static void print_note(void *user, const char *line) {
    (void)user;
    fprintf(stderr, "llp-mpi: rank %d: %s\n", llp_mpi_rank(), line);
}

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

static llp_status do_share(llp_cli *cli, llp_split **split) {
    const int rank = llp_mpi_rank();
    const bool with_notes = !cli->options.quiet;
    if (rank > 0) {
        cli->options.quiet = "true";
        cli->options.json = NULL;
    }
    LLP_CLI_TRY(llp_cli_read_graph(cli));
    LLP_CLI_TRY(llp_mpi_check_graph(cli));
    LLP_CLI_TRY(llp_split_open(cli->context, cli->graph, split));
    /* Earlier notes were the same on every rank. */
    if (rank > 0 && with_notes)
        llp_set_note_callback(cli->context, print_note, NULL);
    const uint32_t runs = (uint32_t)llp_mpi_from_root(llp_split_runs(*split));
    if (runs)
        LLP_CLI_TRY(llp_split_cluster(cli->context, *split, (uint32_t)rank, (uint32_t)llp_mpi_ranks()));
    return llp_mpi_collect(cli, *split, runs);
}

/* The others give up their memory and their hold on the work folder before rank 0 goes on. */
static void part(llp_cli *cli, llp_split **split) {
    if (llp_mpi_rank() > 0) {
        llp_split_free(*split);
        llp_graph_free(cli->graph);
        *split = NULL;
        cli->graph = NULL;
    }
    llp_mpi_from_root(true);
    stage = PARTED;
}

static llp_status finish(llp_cli *cli, llp_split *split, const llp_mpi_placement *placement) {
    llp_mpi_take_all_cores(placement);
    LLP_CLI_TRY(llp_split_compress(cli->context, split, cli->options.output));
    if (json_object_set_new(cli->results, "ranks", json_integer(llp_mpi_ranks())) != 0)
        return llp_cli_out_of_memory(cli);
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
    llp_split *split = NULL;
    llp_mpi_take_cores(&placement);
    llp_status status = llp_mpi_take_gpu(cli, &placement);
    if (status == LLP_OK)
        status = do_share(cli, &split);
    if (status == LLP_OK)
        part(cli, &split);
    if (status == LLP_OK && llp_mpi_rank() == 0)
        status = finish(cli, split, &placement);
    llp_split_free(split);
    llp_mpi_placement_free(&placement);
    return status == LLP_OK ? LLP_OK : name_rank(cli, status);
}

static const llp_cli_command compress = {
    .name = "compress",
    .usage = "INPUT... -o BASE",
    .summary = "Renumber a graph and store it compressed, sharing out the gammas",
    .details =
        "Writes the same bytes as 'llp compress'. Start it with mpirun or srun. Every rank reads INPUT and holds "
        "the whole graph; --threads and --memory-limit apply to each rank. Ranks beyond the number of gammas, "
        "12 by default, stay idle.",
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
