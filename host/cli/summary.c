#include "host/cli/summary.h"

#include "host/cli/options.h"
#include "host/cli/progress.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

#define LONGEST_KEY 128
/* Phases that take less of the time than this are left out of the summary. */
#define LEAST_SHARE_SHOWN 0.1

double llp_cli_number(const llp_cli *cli, const char *key, ...) {
    char path[LONGEST_KEY];
    va_list arguments;
    va_start(arguments, key);
    vsnprintf(path, sizeof path, key, arguments);
    va_end(arguments);
    return llp_report_number(cli->context, path);
}

const char *llp_cli_string(const llp_cli *cli, const char *key, ...) {
    char path[LONGEST_KEY];
    va_list arguments;
    va_start(arguments, key);
    vsnprintf(path, sizeof path, key, arguments);
    va_end(arguments);
    return llp_report_text(cli->context, path);
}

json_t *llp_cli_load_report(const llp_cli *cli) {
    const char *text = llp_report_json(cli->context);
    return text ? json_loads(text, 0, NULL) : NULL;
}

bool llp_cli_prints_results(const llp_cli *cli) {
    llp_cli_erase_progress();
    return !cli->options.json;
}

FILE *llp_cli_summary_stream(const llp_cli *cli) {
    if (!llp_cli_prints_results(cli) || cli->options.quiet)
        return NULL;
    return llp_cli_writes_to_stdout(cli) ? stderr : stdout;
}

void llp_cli_print_graph_size(const llp_cli *cli, FILE *stream) {
    const double nodes = llp_cli_number(cli, "nodes");
    const double arcs = llp_cli_number(cli, "arcs");
    fprintf(stream, "%s node%s, %s arc%s\n", llp_cli_count(nodes).text, nodes == 1 ? "" : "s", llp_cli_count(arcs).text,
            arcs == 1 ? "" : "s");
}

/* A BV input counts with all its files, as the output does. */
static double input_bytes(const llp_cli *cli) {
    const double stored = llp_cli_number(cli, "input.stored_bytes");
    return isnan(stored) ? llp_cli_number(cli, "input.bytes") : stored;
}

static void print_input(const llp_cli *cli, FILE *stream) {
    if (isnan(input_bytes(cli)))
        return;
    const int first = cli->command->first_choices ? 1 : 0;
    const char *name = cli->operands[first];
    fputs("Read ", stream);
    llp_cli_print_visibly(stream, strcmp(name, "-") == 0 ? "standard input" : name);
    if (cli->operand_count > first + 1)
        fprintf(stream, " and %d more", cli->operand_count - first - 1);
    fprintf(stream, ": %s\n", llp_cli_bytes(input_bytes(cli)).text);
}

/* Such as "93.9% smaller" or "4.2 times as large". */
static llp_cli_text change(double before, double after) {
    llp_cli_text result;
    if (after >= 2 * before)
        snprintf(result.text, sizeof result.text, "%.1f times as large", after / before);
    else
        snprintf(result.text, sizeof result.text, "%.1f%% %s", fabs(1 - after / before) * 100,
                 after <= before ? "smaller" : "larger");
    return result;
}

/* A permutation or a picture does not stand in for its input, so their sizes are not compared. */
static bool wrote_graph(const llp_cli *cli) {
    llp_cli_option option;
    return !isnan(llp_cli_number(cli, "graph_bytes")) || llp_cli_find_option(cli->command, "to", &option);
}

static void print_size(FILE *stream, double bytes, const char *name) {
    fprintf(stream, "  %9s  ", llp_cli_bytes(bytes).text);
    llp_cli_print_visibly(stream, name);
}

static void print_files(const llp_cli *cli, FILE *stream) {
    const size_t files = llp_report_length(cli->context, "output.files");
    const double total = llp_cli_number(cli, "output.bytes");
    for (size_t i = 0; i < files; i++) {
        const char *path = llp_cli_string(cli, "output.files.%zu.path", i);
        print_size(stream, llp_cli_number(cli, "output.files.%zu.bytes", i), path ? path : "");
        if (files > 1)
            fputc('\n', stream);
    }
    if (files > 1)
        print_size(stream, total, "in all");
    if (wrote_graph(cli) && input_bytes(cli) > 0)
        fprintf(stream, ", %s %s the input", change(input_bytes(cli), total).text,
                total >= 2 * input_bytes(cli) ? "as" : "than");
    fputc('\n', stream);
}

static void print_bits_per_link(const llp_cli *cli, FILE *stream) {
    const double before = llp_cli_number(cli, "input.bits_per_link");
    const double after = llp_cli_number(cli, "bits_per_link");
    if (isnan(after) || llp_cli_number(cli, "arcs") == 0)
        return;
    fprintf(stream, "Bits per link: %.3f in the .graph file", after);
    if (before > 0)
        fprintf(stream, ", against %s%.3f in the input's order",
                llp_cli_number(cli, "input.bits_per_link_estimated") == 1 ? "about " : "", before);
    fputc('\n', stream);

    const double weights = llp_cli_number(cli, "weights.bits_per_link");
    if (!isnan(weights))
        fprintf(stream, "Weights: %.3f bits per link in the .labels file\n", weights);
    const double both_ways = llp_cli_number(cli, "predecessors.bits_per_link");
    if (!isnan(both_ways))
        fprintf(stream, "With predecessors: %.3f bits per link\n", both_ways);
}

static void print_time(const llp_cli *cli, FILE *stream) {
    const double total = llp_cli_number(cli, "seconds.total");
    const double threads = llp_cli_number(cli, "threads");
    const char *device = llp_cli_string(cli, "device");
    fprintf(stream, "Time: %s on %.0f thread%s", llp_cli_duration(total).text, threads, threads == 1 ? "" : "s");
    if (device && strcmp(device, "cpu") != 0)
        fprintf(stream, " and %s", device);

    json_t *report = llp_cli_load_report(cli);
    const char *phase = NULL;
    json_t *seconds = NULL;
    int shown = 0;
    json_object_foreach(json_object_get(report, "seconds"), phase, seconds) {
        const double share = json_number_value(seconds) / total;
        if (share >= LEAST_SHARE_SHOWN && strcmp(phase, "total") != 0)
            fprintf(stream, "%s%s %.0f%%", shown++ ? ", " : " (", phase, share * 100);
    }
    fputs(shown ? ")\n" : "\n", stream);
    json_decref(report);
}

void llp_cli_print_summary(const llp_cli *cli) {
    FILE *stream = llp_cli_summary_stream(cli);
    if (!stream)
        return;
    print_input(cli, stream);
    fputs("Wrote ", stream);
    llp_cli_print_visibly(stream, llp_cli_writes_to_stdout(cli) ? "standard output" : cli->options.output);
    fputs(": ", stream);
    llp_cli_print_graph_size(cli, stream);
    print_files(cli, stream);
    print_bits_per_link(cli, stream);
    print_time(cli, stream);
}
