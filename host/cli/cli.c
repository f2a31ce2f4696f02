/* The life of one command: set up, run, report. */
#include "host/cli/cli.h"

#include "host/cli/help.h"
#include "host/cli/notes.h"
#include "host/cli/progress.h"
#include "host/cli/signals.h"
#include "host/cli/summary.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#define JSON_FORMAT(exact) (JSON_INDENT(2) | JSON_REAL_PRECISION((exact) ? 17U : 12U))

int llp_cli_exit_status(llp_status status) {
    return status == LLP_OK ? 0 : status == LLP_ERROR_ARGUMENT ? 2 : 1;
}

const char *llp_cli_message(const llp_cli *cli, llp_status status) {
    if (status == LLP_CANCELLED && llp_cli_stop_signal())
        return "interrupted; the work was cancelled";
    return cli->message[0] ? cli->message : llp_error_message(cli->context);
}

/* Otherwise an output file could get the number of a closed stream, and messages would be written into it. */
static void occupy_closed_streams(void) {
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0)
            return;
}

static void on_progress(void *user, const char *phase, uint64_t done, uint64_t total, const char *unit) {
    const llp_cli *cli = user;
    if (!cli->options.quiet && !(llp_cli_writes_to_stdout(cli) && isatty(STDOUT_FILENO)))
        llp_cli_show_progress(NULL, phase, done, total, unit);
}

static llp_status print_json(llp_cli *cli) {
    json_t *report = llp_cli_load_report(cli);
    json_t *own_notes = json_object_get(cli->results, "notes");
    json_t *library_notes = json_object_get(report, "notes");
    const bool joined = !own_notes || !library_notes || json_array_extend(own_notes, library_notes) == 0;
    const bool complete = report && joined && json_object_update(report, cli->results) == 0;
    if (complete) {
        json_dumpf(report, stdout, JSON_FORMAT(cli->has_exact_reals));
        putchar('\n');
    }
    json_decref(report);
    return complete ? LLP_OK : llp_cli_out_of_memory(cli);
}

static llp_status run(llp_cli *cli, int argc, char **argv) {
    if (!cli->context || !cli->given || !cli->results)
        return llp_cli_out_of_memory(cli);
    LLP_CLI_TRY(llp_cli_parse_arguments(cli, argc, argv));
    if (cli->options.version) {
        printf("%s %s\n", cli->program->name, llp_version());
    } else if (cli->options.help && cli->command) {
        llp_cli_print_help(cli->program, cli->command, cli->short_help);
    } else if (cli->options.help) {
        llp_cli_print_overview(stdout, cli->program);
    } else {
        llp_set_note_callback(cli->context, llp_cli_show_note, cli);
        if (llp_cli_can_show_progress())
            llp_set_progress_callback(cli->context, on_progress, cli);
        const llp_status status = cli->command->run(cli);
        llp_cli_erase_progress();
        if (status != LLP_OK)
            return llp_cli_stop_signal() ? LLP_CANCELLED : status;
        if (cli->options.json)
            return print_json(cli);
    }
    return LLP_OK;
}

static llp_status flush_results(llp_cli *cli) {
    if (fflush(stdout) == 0 && !ferror(stdout))
        return LLP_OK;
    return llp_cli_fail(cli, LLP_ERROR_IO, "cannot write to standard output: %s", strerror(errno));
}

static void print_failure(const llp_cli *cli, llp_status status) {
    const char *program = cli->program->name;
    const char *message = llp_cli_message(cli, status);
    if (!llp_cli_pipe_broke())
        llp_cli_print_message(cli, "error: ", message);
    if (status == LLP_ERROR_ARGUMENT)
        fprintf(stderr, "See '%s%s%s --help'.\n", program, cli->command ? " " : "",
                cli->command ? cli->command->name : "");
    if (!cli->options.json)
        return;
    json_t *text = llp_cli_json_string(message);
    fputs("{\"error\": ", stdout);
    if (!text || json_dumpf(text, stdout, JSON_ENCODE_ANY) != 0)
        fputs("\"out of memory\"", stdout);
    printf(", \"status\": \"%s\"}\n", llp_status_name(status));
    json_decref(text);
}

int llp_cli_main(const llp_cli_program *program, int argc, char **argv) {
    occupy_closed_streams();
    if (argc < 2) {
        llp_cli_print_overview(stderr, program);
        return llp_cli_exit_status(LLP_ERROR_ARGUMENT);
    }
    llp_cli cli = {.program = program, .context = llp_context_new(), .given = json_object(), .results = json_object()};
    llp_cli_watch_signals(cli.context);
    llp_status status = run(&cli, argc, argv);
    if (status == LLP_OK)
        status = flush_results(&cli);
    if (status != LLP_OK)
        print_failure(&cli, status);

    llp_cli_watch_signals(NULL);
    llp_node_map_free(cli.map);
    llp_graph_free(cli.graph);
    llp_context_free(cli.context);
    json_decref(cli.given);
    json_decref(cli.results);
    return llp_cli_exit_status(status);
}
