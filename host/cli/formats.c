#include "host/cli/formats.h"

#include "host/cli/notes.h"

#include <ctype.h>
#include <string.h>

typedef struct meaning {
    const char *endings; /* between '|' */
    const char *value;
} meaning;

/* Stands for the formats that are not written. */
#define FOREIGN "foreign"

static const meaning packings[] = {{"gz", "gzip"}, {"bz2", "bzip2"}, {"xz", "xz"}, {"zst", "zstd"}, {0}};

/* ".txt" is missing because it suits every format that is text. */
static const meaning formats[] = {
    {"tsv|edges|edgelist|el", "edges"},
    {"csv", "csv"},
    {"mtx", "mtx"},
    {"metis|graph", "metis"},
    {"graph-txt", "graph-txt"},
    {"npy", "npy"},
    {"adj", "ligra"},
    {"pairs32", "pairs32"},
    {"pairs64", "pairs64"},
    {"csr", "csr"},
    {"bin|npz|pt|mat|json|parquet|xlsx|h5|graphml|gml|gexf|dot|gr|dimacs|tar|tgz", FOREIGN},
    {0}};

/* If the first *length bytes of `name` have one of the endings, cuts it off and returns what it means. */
static const char *take_ending(const char *name, size_t *length, const meaning *meanings) {
    const char *dot = memrchr(name, '.', *length);
    char ending[16] = "";
    for (size_t i = 0; dot && dot + 1 + i < name + *length && i + 1 < sizeof ending; i++)
        ending[i] = (char)tolower((unsigned char)dot[1 + i]);
    for (; dot && meanings->endings; meanings++)
        if (llp_cli_is_choice(meanings->endings, ending)) {
            *length = (size_t)(dot - name);
            return meanings->value;
        }
    return NULL;
}

typedef struct suggestion {
    const char *packing; /* either may be NULL */
    const char *format;
} suggestion;

static suggestion read_name(const char *name) {
    size_t length = name ? strlen(name) : 0;
    const char *packing = name ? take_ending(name, &length, packings) : NULL;
    return (suggestion){packing, name ? take_ending(name, &length, formats) : NULL};
}

static bool is_format(const char *format, const char *name) {
    return format && strcmp(format, name) == 0;
}

llp_status llp_cli_take_format_from_name(llp_cli *cli) {
    const suggestion named = read_name(cli->options.output);
    if (!llp_cli_given(cli, "to"))
        LLP_CLI_TRY(
            llp_cli_give(cli, "to", named.format && !is_format(named.format, FOREIGN) ? named.format : "edges"));
    if (!llp_cli_given(cli, "pack") && named.packing)
        LLP_CLI_TRY(llp_cli_give(cli, "pack", named.packing));
    return LLP_OK;
}

static llp_status note_misleading_name(llp_cli *cli, const char *written, const char *named) {
    /* ".bin" is a fair name for the binary formats. */
    if (!named || is_format(written, named) ||
        (is_format(named, FOREIGN) && llp_cli_is_choice("pairs32|pairs64|csr", written)))
        return LLP_OK;
    if (is_format(named, FOREIGN))
        return llp_cli_note(cli, "%s is in the format '%s', despite its name; --to chooses among the formats of llp",
                            cli->options.output, written);
    return llp_cli_note(cli, "%s is in the format '%s', despite its name; --to %s writes what the name suggests",
                        cli->options.output, written, named);
}

llp_status llp_cli_settle_format(llp_cli *cli) {
    const suggestion named = read_name(cli->options.output);
    if (!llp_cli_given(cli, "to") && is_format(named.format, "npy") && !named.packing)
        LLP_CLI_TRY(llp_cli_give(cli, "to", "npy"));
    const char *written = llp_cli_given(cli, "to");
    if (!written || is_format(written, "bv"))
        return llp_cli_note_ignored(cli, "pack", "the BV format");
    LLP_CLI_TRY(note_misleading_name(cli, written, named.format));
    return llp_cli_note_ignored(cli, "bv|ef|predecessors", "a format other than BV");
}
