/* What a program needs to run commands over the library. llp and llp-mpi are both built on it. */
#ifndef LLP_CLI_CLI_H
#define LLP_CLI_CLI_H

#include <llp.h>

#include <jansson.h>
#include <limits.h>
#include <stdbool.h>

#define LLP_CLI_TRY(call)                                                                                              \
    do {                                                                                                               \
        const llp_status try_status = (call);                                                                          \
        if (try_status != LLP_OK)                                                                                      \
            return try_status;                                                                                         \
    } while (0)

#define LLP_CLI_COUNT(array) (sizeof(array) / sizeof *(array))

/* The option groups of the main job. */
#define LLP_CLI_COMPRESS_GROUPS                                                                                        \
    "target output order llp shuffle hosts bv ef predecessors permutation read weights weighing transpose device "     \
    "general"

typedef struct llp_cli llp_cli;

/* What an option means for one command, where the general description would be vague. A list ends with {0}. */
typedef struct llp_cli_wording {
    const char *name;
    const char *help;
    const char *value;  /* the word for its value, if that differs too */
    const char *preset; /* how to describe its default, if that differs too */
} llp_cli_wording;

/* For the main job, in llp and in llp-mpi. */
#define LLP_CLI_COMPRESS_COMMON "output|level|symmetrize|weights|threads|memory-limit|work-dir|force"
extern const llp_cli_wording llp_cli_compress_wordings[];

typedef struct llp_cli_command {
    const char *name;
    const char *usage;   /* what follows the name */
    const char *summary; /* one line */
    const char *details; /* one paragraph */
    const char *example; /* what follows the name */
    const char *groups;  /* its option groups, separated by spaces */
    const char *common;  /* the options that most users need, separated by '|', in the order of the help */
    const llp_cli_wording *wordings;
    const char *first_choices; /* what the first operand may be, separated by '|'; NULL for anything */
    int min_operands;
    int max_operands;
    bool ends_with_base; /* the last operand is no INPUT */
    llp_status (*run)(llp_cli *cli);
} llp_cli_command;

typedef struct llp_cli_program {
    const char *name;
    const char *summary;
    const llp_cli_command *const *commands; /* ends with NULL */
} llp_cli_program;

/* The options that the library does not know. Each is NULL unless given; a flag is then "true". */
typedef struct llp_cli_options {
    const char *output;
    const char *apply;
    const char *transpose;
    const char *part;
    const char *check;
    const char *csv;
    const char *json;
    const char *quiet;
    const char *help;
    const char *version;
} llp_cli_options;

struct llp_cli {
    const llp_cli_program *program;
    const llp_cli_command *command;
    llp_context *context;
    llp_cli_options options;
    char **operands;
    int operand_count;
    int first_literal;    /* the first operand that came after "--", or else operand_count */
    bool short_help;      /* -h was given, and not --help */
    json_t *given;        /* the library's options that were set, by name */
    json_t *results;      /* what --json prints beside the library's report */
    bool has_exact_reals; /* among those, such as weights, which need all their digits */
    llp_graph *graph;
    llp_node_map *map;  /* freed at the end, like the graph */
    char message[2048]; /* why the command failed, when the library does not know */
};

/* Parses the arguments, runs the command and prints the outcome. Returns the exit status. */
int llp_cli_main(const llp_cli_program *program, int argc, char **argv);

/* Records why the command fails, and returns `status`. LLP_ERROR_ARGUMENT is wrong usage. */
llp_status llp_cli_fail(llp_cli *cli, llp_status status, const char *format, ...) __attribute__((format(printf, 3, 4)));
llp_status llp_cli_out_of_memory(llp_cli *cli);
/* The message that goes with a failure. */
const char *llp_cli_message(const llp_cli *cli, llp_status status);
int llp_cli_exit_status(llp_status status);

/* The value given for one of the library's options, or NULL. */
const char *llp_cli_given(const llp_cli *cli, const char *name);
/* Sets one of the library's options, as if the user had given it. */
llp_status llp_cli_give(llp_cli *cli, const char *name, const char *value);
/* Whether a flag's value, which may be NULL, turns it on. */
bool llp_cli_is_on(const char *value);
/* Whether `text` is one of the choices, which are separated by '|'. */
bool llp_cli_is_choice(const char *choices, const char *text);
/* Whether -o names standard output. */
bool llp_cli_writes_to_stdout(const llp_cli *cli);
/* Reads the decimal number at the start of `text`. Returns what follows it, or NULL without a 32-bit number. */
const char *llp_cli_parse_number(const char *text, uint32_t *value);
/* A JSON string, even from text that is not UTF-8. NULL when memory has run out. */
json_t *llp_cli_json_string(const char *text);

/* Requires -o, and checks that it can be written. */
llp_status llp_cli_check_output(llp_cli *cli, llp_output_kind kind);
/* The same for a permutation or a labelling, in which --original-ids asks for a column of ids. */
llp_status llp_cli_check_column_output(llp_cli *cli);
/* Reads cli->graph from every INPUT, with --transpose done, and --apply's permutation into cli->map. */
llp_status llp_cli_read_graph(llp_cli *cli);

#endif
